//! Takes a mutex.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A request that has panicked does not end the others.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
