//! Signals that must not simply end the process.
//!
//! Where a handler cannot be set, the signal keeps its usual effect, so that is no reason to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use gpsg::Cancellation;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// Calls `write`, which makes files and must get to clean up after itself. A signal to end waits for
/// that, and a limit on the size of files is an error of the write. It is for a command's last step.
pub(super) fn undisturbed<T>(write: impl FnOnce() -> T) -> T {
    let is_done = Arc::new(AtomicBool::new(false));
    let waiting = Arc::new(AtomicUsize::new(0));
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_default(signal, Arc::clone(&is_done));
        let _ = flag::register_usize(signal, Arc::clone(&waiting), signal as usize);
    }
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    let result = write();
    is_done.store(true, Ordering::SeqCst);
    if let signal @ 1.. = waiting.load(Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
    result
}

/// Lets Ctrl-C cancel the work at hand.
pub(super) struct Interrupts {
    is_pressed: Arc<AtomicBool>,
    is_idle: Arc<AtomicBool>,
}

impl Interrupts {
    /// With `ends_when_idle`, Ctrl-C between two pieces of work still ends the process.
    pub fn catch(ends_when_idle: bool) -> Interrupts {
        let interrupts = Interrupts {
            is_pressed: Arc::default(),
            is_idle: Arc::new(AtomicBool::new(true)),
        };
        if ends_when_idle {
            let _ = flag::register_conditional_default(SIGINT, Arc::clone(&interrupts.is_idle));
        }
        let _ = flag::register(SIGINT, Arc::clone(&interrupts.is_pressed));
        interrupts
    }

    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        let is_pressed = Arc::clone(&self.is_pressed);
        is_pressed.store(false, Ordering::SeqCst);
        self.is_idle.store(false, Ordering::SeqCst);
        let result = Cancellation::when(move || is_pressed.load(Ordering::Relaxed)).watch(work);
        self.is_idle.store(true, Ordering::SeqCst);
        result
    }
}
