//! Keeps what was built for the parts of a metarule closure that were needed last.

use crate::engine::metarule::Bound;

/// A closure without end has a part for each kind of sentence, so not all can be kept.
const BOUNDS_KEPT: usize = 8;

/// A value is taken out while it is in use, so one that an error has spoilt need not come back.
pub(super) struct BoundCache<T> {
    /// The one used last comes last.
    kept: Vec<(Bound, T)>,
}

impl<T> Default for BoundCache<T> {
    fn default() -> Self {
        BoundCache { kept: Vec::new() }
    }
}

impl<T> BoundCache<T> {
    pub fn take(&mut self, bound: &Bound) -> Option<T> {
        let index = self.kept.iter().position(|(known, _)| known == bound)?;
        Some(self.kept.remove(index).1)
    }

    pub fn keep(&mut self, bound: Bound, value: T) {
        if self.kept.len() == BOUNDS_KEPT {
            self.kept.remove(0);
        }
        self.kept.push((bound, value));
    }
}
