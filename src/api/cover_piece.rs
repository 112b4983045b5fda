//! A part of a sentence that has no analysis as a whole.

use std::ops::Range;

use crate::base::diagnostic::Place;
use crate::engine::forest::Tree;

/// A constituent, or a word that is in none. See [`Parser::partial`](crate::Parser::partial).
#[derive(Clone, Debug)]
pub struct CoverPiece {
    pub(super) place: Place,
    pub(super) tree: Option<Tree>,
}

impl CoverPiece {
    /// Its words, as the sentence has them.
    pub fn text(&self) -> &str {
        self.place.text()
    }

    /// Its bytes in [`Forest::sentence`](crate::Forest::sentence).
    pub fn range(&self) -> Range<usize> {
        self.place.span.clone()
    }

    /// Its simplest tree. An unknown word has none, and nor has one that only stands in rules.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }
}
