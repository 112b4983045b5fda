//! A lexicon that the copies of a model share.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::Lexicon;

/// A copy costs nothing, and the ids of the words that one has met are good in all.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedLexicon(Arc<Lexicon>);

impl Deref for SharedLexicon {
    type Target = Lexicon;

    fn deref(&self) -> &Lexicon {
        &self.0
    }
}

impl DerefMut for SharedLexicon {
    fn deref_mut(&mut self) -> &mut Lexicon {
        Arc::make_mut(&mut self.0)
    }
}
