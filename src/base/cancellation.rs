//! Stops running work from another thread.
//!
//! The signal is found through the working thread and is not passed down as an argument. So every
//! phase that looks at its deadline obeys it, and a grammar that many threads share holds none.

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::diagnostic::Diagnostic;
use super::error::{Error, ErrorKind, Result};

thread_local! {
    /// Those whose `watch` is running on this thread, the outermost first.
    static WATCHING: RefCell<Vec<Cancellation>> = const { RefCell::new(Vec::new()) };
}

/// A signal by which one thread stops the work of others. Clones share it.
///
/// The work ends with an error of the kind [`ErrorKind::Cancelled`]. The parser, generator or
/// runner that did it can still be used.
///
/// ```
/// use gpsg::{Cancellation, ErrorKind, Grammar, Parser};
///
/// let grammar = Grammar::from_text("a.cfg", "S -> S S | 'a'")?;
/// let mut parser = Parser::new(&grammar);
/// let cancellation = Cancellation::new();
/// let signal = cancellation.clone();
/// std::thread::spawn(move || signal.cancel()).join().unwrap();
///
/// let error = cancellation.watch(|| parser.parse(&"a ".repeat(5000))).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// assert_eq!(parser.parse("a a a")?.count().to_u64(), Some(2));
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Cancellation {
    flag: Arc<AtomicBool>,
    is_due: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Cancellation {
    /// A signal that has not been given.
    pub fn new() -> Self {
        Cancellation::default()
    }

    /// A signal that is also given once `is_due` says so. The working thread asks it very often, so
    /// it must be quick. This is for signals that only that thread can see, as an interpreter's are.
    pub fn when(is_due: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Cancellation {
            flag: Arc::default(),
            is_due: Some(Arc::new(is_due)),
        }
    }

    /// Stops all work that is watched by this signal, now and later.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether the signal has been given.
    pub fn is_cancelled(&self) -> bool {
        if self.flag.load(Ordering::Relaxed) {
            return true;
        }
        let is_due = self.is_due.as_ref().is_some_and(|is_due| is_due());
        if is_due {
            self.cancel();
        }
        is_due
    }

    /// Calls `work`. Whatever the library does for it on this thread obeys the signal.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        // A guard, so that a panic in `work` does not leave the signal on the thread.
        struct Watch;
        impl Drop for Watch {
            fn drop(&mut self) {
                WATCHING.with_borrow_mut(Vec::pop);
            }
        }
        WATCHING.with_borrow_mut(|watching| watching.push(self.clone()));
        let _watch = Watch;
        work()
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cancellation").field(&self.flag).finish()
    }
}

pub(super) fn is_watched() -> bool {
    WATCHING.with_borrow(|watching| !watching.is_empty())
}

/// An error if the work of this thread is cancelled.
pub(super) fn check() -> Result<()> {
    if !is_watched() {
        return Ok(());
    }
    // The list is set aside meanwhile, since an `is_due` may itself call the library.
    let watching = WATCHING.take();
    let is_cancelled = watching.iter().any(Cancellation::is_cancelled);
    WATCHING.set(watching);
    if is_cancelled {
        let diagnostic = Diagnostic::error("the work is cancelled");
        return Err(Error::new(ErrorKind::Cancelled, vec![diagnostic]));
    }
    Ok(())
}
