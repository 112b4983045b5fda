//! Runs the library's work without the GIL, on a stack that is large enough, until Ctrl-C.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use gpsg::{Cancellation, Error, Limits};
use pyo3::prelude::*;

use crate::data::exception;

/// How often Python is asked for its signals. Each time takes the GIL.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// A panic in one call has become an exception there, and is no reason to fail the next.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A stack that holds the recursion which the nesting limit allows.
pub fn stack_size(limits: &Limits) -> usize {
    limits
        .nesting
        .saturating_mul(8 << 10)
        .saturating_add(2 << 20)
}

/// Python runs signal handlers only when asked, and only on its main thread. So the thread that
/// works has to ask.
struct Signals {
    asked: Instant,
    /// What a handler has raised, such as `KeyboardInterrupt`.
    raised: Option<PyErr>,
}

fn has_raised(signals: &Mutex<Signals>) -> bool {
    let mut signals = lock(signals);
    if signals.asked.elapsed() > SIGNAL_INTERVAL {
        // A daemon thread may still be at work while the interpreter shuts down.
        signals.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
        signals.asked = Instant::now();
    }
    signals.raised.is_some()
}

/// Does one piece of work, with one timeout for all of it.
pub fn work<T: Send>(
    py: Python<'_>,
    limits: &Limits,
    job: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let signals = Arc::new(Mutex::new(Signals {
        asked: Instant::now(),
        raised: None,
    }));
    let watched = Arc::clone(&signals);
    let cancellation = Cancellation::when(move || has_raised(&watched));
    let stack = stack_size(limits);
    let result = py
        .detach(|| stacker::maybe_grow(stack, stack, || cancellation.watch(|| limits.timed(job))));
    let raised = lock(&signals).raised.take();
    match raised {
        Some(raised) => Err(raised),
        None => result.map_err(|error| exception(py, &error)),
    }
}

/// Waits for a message from another thread, without the GIL. `None` if that thread has ended.
pub fn receive<T>(messages: &Receiver<T>) -> PyResult<Option<T>> {
    loop {
        match messages.recv_timeout(SIGNAL_INTERVAL) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {
                Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))?
            }
        }
    }
}

/// Does `job` on each input, on `jobs` threads or else on one for each core. Each input has the
/// whole timeout. In place of a result that failed stands its exception.
pub fn work_on_each<T: Send + for<'py> IntoPyObject<'py>>(
    py: Python<'_>,
    limits: &Limits,
    inputs: &[String],
    jobs: Option<NonZeroUsize>,
    job: impl Fn(&str) -> Result<T, Error> + Sync,
) -> PyResult<Vec<Py<PyAny>>> {
    let threads = jobs
        .or_else(|| thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get);
    let cancellation = Cancellation::new();
    let next = AtomicUsize::new(0);
    let serve = || {
        let mut done = Vec::new();
        while !cancellation.is_cancelled() {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(input) = inputs.get(number) else {
                break;
            };
            done.push((number, limits.timed(|| job(input))));
        }
        done
    };
    let mut done = py.detach(|| {
        thread::scope(|scope| {
            let (sender, messages) = mpsc::channel();
            for started in 0..threads.min(inputs.len()) {
                let sender = sender.clone();
                let (cancellation, serve) = (&cancellation, &serve);
                let builder = thread::Builder::new().stack_size(stack_size(limits));
                match builder.spawn_scoped(scope, move || {
                    sender.send(cancellation.watch(serve)).is_ok()
                }) {
                    Ok(_) => {}
                    // Fewer threads than asked for give the same results.
                    Err(_) if started > 0 => break,
                    Err(cause) => return Err(PyErr::from(cause)),
                }
            }
            drop(sender);
            let mut done = Vec::new();
            while let Some(part) = receive(&messages).inspect_err(|_| cancellation.cancel())? {
                done.extend(part);
            }
            Ok(done)
        })
    })?;
    done.sort_by_key(|&(number, _)| number);
    let object = |(_, result): (usize, Result<T, Error>)| match result {
        Ok(value) => pyo3::IntoPyObjectExt::into_py_any(value, py),
        Err(error) => Ok(exception(py, &error).into_value(py).into_any()),
    };
    done.into_iter().map(object).collect()
}
