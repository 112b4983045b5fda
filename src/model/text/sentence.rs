//! A sentence as the parsers see it.

use std::ops::Range;

use crate::base::diagnostic::{Diagnostic, Place, Source, nearest};
use crate::model::grammar::{EntryId, Model};

/// An entry that can stand between two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reading {
    pub end: u32,
    pub start: u32,
    pub entry: EntryId,
}

/// Why a token has no reading.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    Unknown,
    /// The next word asks for this form of it.
    Form(String),
}

/// A lattice: each path of readings from position 0 to `end` is one way to take the text.
/// With no orthography, the positions are the gaps between the words.
#[derive(Clone)]
pub(crate) struct Sentence {
    pub(super) source: Source,
    pub(super) tokens: Vec<Range<usize>>,
    /// For each position, the number of tokens that are finished there.
    pub(super) finished: Vec<u32>,
    pub(super) faults: Vec<(usize, Fault)>,
    /// Sorted. A reading always leads to a higher position.
    pub readings: Vec<Reading>,
}

impl Sentence {
    /// The text, with single spaces between its words.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// The last position. No path has more readings than this.
    pub fn end(&self) -> u32 {
        self.finished.len() as u32 - 1
    }

    /// Whether every token has a reading.
    pub fn is_readable(&self) -> bool {
        self.faults.is_empty()
    }

    /// The number of tokens.
    pub fn length(&self) -> usize {
        self.tokens.len()
    }

    /// The tokens between two positions.
    pub fn tokens_in(&self, positions: Range<u32>) -> Range<usize> {
        self.finished[positions.start as usize] as usize
            ..self.finished[positions.end as usize] as usize
    }

    /// The text between two positions.
    pub fn place(&self, positions: Range<u32>) -> Place {
        self.token_place(self.tokens_in(positions))
    }

    pub fn token_place(&self, tokens: Range<usize>) -> Place {
        let start = self
            .tokens
            .get(tokens.start)
            .map_or(self.text().len(), |token| token.start);
        self.source.place(
            start..if tokens.is_empty() {
                start
            } else {
                self.tokens[tokens.end - 1].end
            },
        )
    }

    pub fn token(&self, index: usize) -> &str {
        &self.text()[self.tokens[index].clone()]
    }

    pub fn unknown_words(&self) -> impl Iterator<Item = &str> {
        self.faults
            .iter()
            .filter(|(_, fault)| matches!(fault, Fault::Unknown))
            .map(|&(index, _)| self.token(index))
    }

    /// What is wrong with the tokens that have no reading, each word once.
    pub fn diagnostics(&self, model: &Model) -> Vec<Diagnostic> {
        let mut seen = rustc_hash::FxHashSet::default();
        let faults = self
            .faults
            .iter()
            .filter(|(index, _)| seen.insert(self.token(*index)));
        let diagnostics = faults.enumerate().map(|(number, (index, fault))| {
            let word = self.token(*index);
            let diagnostic = match fault {
                Fault::Form(form) => Diagnostic::error(format!("`{word}` must be `{form}` here")),
                // Each hint searches the lexicon, and a text in the wrong language needs none.
                Fault::Unknown => {
                    let diagnostic = Diagnostic::error(format!("unknown word `{word}`"));
                    match hint(word, model, number < 5) {
                        Some(hint) => diagnostic.help(hint),
                        None => diagnostic,
                    }
                }
            };
            diagnostic.at(self.source.place(self.tokens[*index].clone()))
        });
        diagnostics.collect()
    }
}

fn hint(word: &str, model: &Model, search: bool) -> Option<String> {
    let lexicon = &model.lexicon;
    let known = |word: &str| {
        lexicon
            .lookup_ignoring_case(word)
            .first()
            .map(|&entry| &*lexicon[entry].word)
    };
    if let Some(known) = known(word) {
        return Some(format!(
            "the grammar has `{known}`, which differs only in case; see --ignore-case"
        ));
    }
    if let Some(known) = known(word.trim_matches(|c: char| !c.is_alphanumeric())) {
        return Some(format!(
            "the grammar has `{known}`; remove the punctuation, or set it off with a space"
        ));
    }
    if !search {
        return None;
    }
    let near: Vec<String> = nearest(word, lexicon.words())
        .iter()
        .map(|near| format!("`{near}`"))
        .collect();
    if near.is_empty() {
        return None;
    }
    Some(format!("did you mean {}?", near.join(" or ")))
}
