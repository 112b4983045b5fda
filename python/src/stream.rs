//! A Python iterator over a listing that borrows, and so has to stay on a thread of its own.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use gpsg::{Cancellation, Error, Limits};
use pyo3::prelude::*;

use crate::data::exception;
use crate::work::{lock, receive, stack_size};

/// Becomes a Python object on the thread that asked for it.
type Item = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

/// Each item is made only when it is asked for.
#[pyclass(frozen, module = "gpsg._native")]
pub struct Stream {
    requests: Sender<()>,
    items: Mutex<Receiver<Item>>,
    cancellation: Cancellation,
}

/// The other end of a [`Stream`].
pub struct Supplier {
    requests: Receiver<()>,
    items: Sender<Item>,
    limits: Limits,
}

impl Supplier {
    /// Answers requests from the listing that `open` gives. Each item has the whole timeout.
    pub fn supply<T, Listing>(self, open: impl FnOnce() -> Result<Listing, Error>)
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
        Listing: Iterator<Item = Result<T, Error>>,
    {
        let mut listing = self.limits.timed(open);
        while self.requests.recv().is_ok() {
            let next = match &mut listing {
                Ok(listing) => self.limits.timed(|| listing.next()),
                Err(error) => Some(Err(error.clone())),
            };
            let Some(next) = next else { return };
            let is_last = next.is_err();
            let item: Item = Box::new(|py| {
                let value = next.map_err(|error| exception(py, &error))?;
                pyo3::IntoPyObjectExt::into_py_any(value, py)
            });
            if self.items.send(item).is_err() || is_last {
                return;
            }
        }
    }
}

impl Stream {
    pub fn new(limits: &Limits, serve: impl FnOnce(Supplier) + Send + 'static) -> PyResult<Stream> {
        let (requests, requested) = mpsc::channel();
        let (supplied, items) = mpsc::channel();
        let supplier = Supplier {
            requests: requested,
            items: supplied,
            limits: limits.clone(),
        };
        let cancellation = Cancellation::new();
        let signal = cancellation.clone();
        let builder = thread::Builder::new().stack_size(stack_size(limits));
        builder.spawn(move || signal.watch(|| serve(supplier)))?;
        Ok(Stream {
            requests,
            items: Mutex::new(items),
            cancellation,
        })
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let item = py.detach(|| {
            let items = lock(&self.items);
            // If the supplier has ended, `receive` says so.
            let _ = self.requests.send(());
            receive(&items).inspect_err(|_| self.cancellation.cancel())
        })?;
        item.map(|item| item(py)).transpose()
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}
