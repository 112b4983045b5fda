//! Stops running work from another thread.
//!
//! The signal is found through the working thread and is not passed down as an argument. So every
//! phase that looks at its deadline obeys it, and a grammar that many threads share holds none.

use std::cell::RefCell;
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
/// std::thread::spawn(move || signal.cancel());
///
/// let error = cancellation.watch(|| parser.parse(&"a ".repeat(5000))).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// assert_eq!(parser.parse("a a a")?.count().to_u64(), Some(2));
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A signal that has not been given.
    pub fn new() -> Self {
        Cancellation::default()
    }

    /// Stops all work that is watched by this signal, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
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

/// The signal is given by setting the flag, which is all that a signal handler may do.
impl From<Arc<AtomicBool>> for Cancellation {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Cancellation(flag)
    }
}

pub(super) fn is_watched() -> bool {
    WATCHING.with_borrow(|watching| !watching.is_empty())
}

/// An error if the work of this thread is cancelled.
pub(super) fn check() -> Result<()> {
    if WATCHING.with_borrow(|watching| watching.iter().any(Cancellation::is_cancelled)) {
        let diagnostic = Diagnostic::error("the work is cancelled");
        return Err(Error::new(ErrorKind::Cancelled, vec![diagnostic]));
    }
    Ok(())
}
