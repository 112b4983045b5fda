//! A word with one of its categories.

use std::sync::Arc;

use crate::base::diagnostic::Place;
use crate::model::category::Category;

/// A group of entries, and a place in it. A group is a lexeme, or the answer to a question about a
/// word that is not listed.
///
/// Ids are ordered as the grammar is written, whatever was looked up first. So the order of trees
/// does not depend on earlier sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EntryId(pub u32, pub u32);

impl EntryId {
    pub(super) fn all(group: u32, count: usize) -> impl Iterator<Item = EntryId> {
        (0..count as u32).map(move |index| EntryId(group, index))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub word: Arc<str>,
    /// The word that it is a form of: itself, unless a paradigm or a suffix made it.
    pub stem: Arc<str>,
    pub category: Category,
    pub place: Place,
    /// In a probabilistic grammar.
    pub probability: Option<f64>,
    /// The parts of a compound or of a word with suffixes. Other words have none.
    pub morphs: Box<[Morph]>,
    /// The grammar does not have the word, and this is one thing that it might be.
    pub is_guess: bool,
}

/// A part of a word, as it is written there. A suffix may have a gloss and no letters.
#[derive(Clone, Debug)]
pub(crate) struct Morph {
    pub letters: Box<str>,
    pub gloss: Arc<str>,
}

impl Entry {
    pub fn new(word: &str, category: Category, place: Place) -> Self {
        let word: Arc<str> = word.into();
        Entry::form_of(Arc::clone(&word), word, category, place)
    }

    pub fn form_of(stem: Arc<str>, word: Arc<str>, category: Category, place: Place) -> Self {
        Entry {
            word,
            stem,
            category,
            place,
            probability: None,
            morphs: Box::default(),
            is_guess: false,
        }
    }

    /// Two entries that have the same identity are one analysis.
    pub(super) fn identity(&self) -> (&str, &str, &Category) {
        (&self.word, &self.stem, &self.category)
    }
}

/// Keeps the first of each identity, unless it is among `earlier`.
pub(super) fn distinct<'e>(
    entries: Vec<Entry>,
    earlier: impl IntoIterator<Item = &'e Entry>,
) -> Vec<Entry> {
    let mut seen: rustc_hash::FxHashSet<_> = earlier.into_iter().map(Entry::identity).collect();
    let is_new: Vec<bool> = entries
        .iter()
        .map(|it| seen.insert(it.identity()))
        .collect();
    let kept = entries
        .into_iter()
        .zip(is_new)
        .filter(|&(_, is_new)| is_new);
    kept.map(|(entry, _)| entry).collect()
}
