//! The clock that a timeout is read from.
//!
//! Like a cancellation, a running clock is found through the working thread. So all phases of one
//! piece of work share it, however they come to be called.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::cancellation;
use super::diagnostic::Diagnostic;
use super::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug)]
struct Clock {
    start: Instant,
    allowed: Duration,
}

thread_local! {
    static RUNNING: Cell<Option<Clock>> = const { Cell::new(None) };
}

impl Clock {
    fn start(allowed: Duration) -> Clock {
        Clock {
            start: Instant::now(),
            allowed,
        }
    }

    fn check(self) -> Result<()> {
        if self.start.elapsed() <= self.allowed {
            return Ok(());
        }
        let seconds = self.allowed.as_secs_f64();
        let diagnostic = Diagnostic::error(format!("the timeout of {seconds} s is reached"))
            .help("allow more time with --timeout");
        Err(Error::new(ErrorKind::Limit, vec![diagnostic]))
    }
}

/// Calls `work` on a clock, which is a new one unless the thread has one running.
pub(super) fn timed<T>(timeout: Option<Duration>, work: impl FnOnce() -> T) -> T {
    // A guard, so that a panic in `work` does not leave the clock on the thread.
    struct Stop;
    impl Drop for Stop {
        fn drop(&mut self) {
            RUNNING.set(None);
        }
    }
    match timeout {
        Some(allowed) if RUNNING.get().is_none() => {
            RUNNING.set(Some(Clock::start(allowed)));
            let _stop = Stop;
            work()
        }
        _ => work(),
    }
}

/// Calls `work` with the thread's clock stopped.
pub(super) fn untimed<T>(work: impl FnOnce() -> T) -> T {
    let Some(mut clock) = RUNNING.take() else {
        return work();
    };
    let stopped = Instant::now();
    let result = work();
    clock.start += stopped.elapsed();
    RUNNING.set(Some(clock));
    result
}

/// An error if the thread's time is up, or its work is cancelled. Once it is, it stays so for the
/// rest of that work: a loop may just end early, if its caller checks before it uses the result.
pub(crate) fn check() -> Result<()> {
    cancellation::check()?;
    RUNNING.get().map_or(Ok(()), Clock::check)
}

/// Whether [`check`] can fail at all for the present work.
pub(crate) fn can_stop() -> bool {
    RUNNING.get().is_some() || cancellation::is_watched()
}

/// The end of the time for work that may outlast the call that began it, such as a listing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline(Option<Clock>);

impl Deadline {
    pub(super) fn new(timeout: Option<Duration>) -> Deadline {
        match (timeout, RUNNING.get()) {
            // The thread's clock ends first, and only that one can be stopped for a while.
            (Some(allowed), Some(running)) if running.allowed <= allowed => Deadline(None),
            _ => Deadline(timeout.map(Clock::start)),
        }
    }

    /// An error if the time is up, or the work is cancelled.
    pub fn check(&self) -> Result<()> {
        check()?;
        self.0.map_or(Ok(()), Clock::check)
    }
}
