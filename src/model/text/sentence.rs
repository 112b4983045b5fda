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

/// Why a written word has no reading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum WordFault {
    Unknown,
    /// Its neighbours ask for this form of it.
    Form(String),
    /// It has this tag, which the grammar lacks.
    Tag(String),
}

#[derive(Clone, Debug)]
pub(super) struct TextFault {
    pub range: Range<usize>,
    pub cause: WordFault,
}

/// A lattice: each path of readings from position 0 to `end` is one way to take the text.
/// With no orthography, the positions are the gaps between the words.
#[derive(Clone)]
pub(crate) struct Sentence {
    pub(super) source: Source,
    pub(super) tokens: Vec<Range<usize>>,
    /// For each position, the number of tokens that are finished there.
    pub(super) finished: Vec<u32>,
    pub(super) faults: Vec<TextFault>,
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
        let unknown = self
            .faults
            .iter()
            .filter(|fault| fault.cause == WordFault::Unknown);
        unknown.map(|fault| &self.text()[fault.range.clone()])
    }

    /// The words whose entries are guesses, as they are written.
    pub fn guessed_words(&self, model: &Model) -> Vec<&str> {
        let guesses = self
            .readings
            .iter()
            .filter(|it| model.lexicon[it.entry].is_guess);
        let mut spans: Vec<Range<usize>> = guesses
            .map(|it| self.place(it.start..it.end).span)
            .collect();
        spans.sort_by_key(|span| (span.start, span.end));
        spans.dedup_by_key(|span| span.start);
        spans.into_iter().map(|span| &self.text()[span]).collect()
    }

    /// What is wrong with the words that have no reading, each word once.
    pub fn diagnostics(&self, model: &Model) -> Vec<Diagnostic> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut diagnostics = Vec::new();
        for fault in &self.faults {
            let word = &self.text()[fault.range.clone()];
            if !seen.insert(word) {
                continue;
            }
            let diagnostic = match &fault.cause {
                WordFault::Form(form) => {
                    Diagnostic::error(format!("`{word}` must be `{form}` here"))
                }
                WordFault::Tag(tag) => Diagnostic::error(format!(
                    "`{word}` is tagged `{tag}`, which is no category or word of the grammar"
                )),
                // Each hint searches the lexicon, and a text in the wrong language needs none.
                WordFault::Unknown => unknown_word(word, model, diagnostics.len() < 5),
            };
            diagnostics.push(diagnostic.at(self.source.place(fault.range.clone())));
        }
        diagnostics
    }
}

/// The error for a word that the grammar lacks. With `search`, it names the nearest that it has.
pub(crate) fn unknown_word(word: &str, model: &Model, search: bool) -> Diagnostic {
    let diagnostic = Diagnostic::error(format!("unknown word `{word}`"));
    let lexicon = &model.lexicon;
    let known = |word: &str| {
        let mut entries = lexicon.lookup_ignoring_case(word);
        entries.extend(lexicon.lookup(&model.orthography.lower_case(word)));
        entries.first().map(|&entry| &*lexicon[entry].word)
    };
    if let Some(known) = known(word) {
        return diagnostic.help(format!(
            "the grammar has `{known}`, which differs only in case; see --ignore-case"
        ));
    }
    if let Some(known) = known(word.trim_matches(|c: char| !c.is_alphanumeric())) {
        return diagnostic.help(format!(
            "the grammar has `{known}`; remove the punctuation, or set it off with a space"
        ));
    }
    if !search {
        return diagnostic;
    }
    let edits = (word.chars().count() / 3).clamp(1, 3);
    let near = nearest(word, lexicon.resembling(word, edits));
    if near.is_empty() {
        return diagnostic;
    }
    diagnostic.help(format!("did you mean `{}`?", near.join("` or `")))
}
