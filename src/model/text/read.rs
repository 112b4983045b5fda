//! From text to a lattice of entries.

use std::ops::Range;

use super::sentence::{Fault, Reading, Sentence};
use crate::base::diagnostic::Source;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::grammar::{EntryId, Model};

impl Sentence {
    /// `text` must be in composed form, as the grammar's words are.
    pub fn read(model: &Model, text: &str, ignore_case: bool, limits: &Limits) -> Result<Sentence> {
        let too_long = || limits.exceeded(Limit::SentenceLength, "the sentence is too long");
        if text
            .split_whitespace()
            .nth(limits.sentence_length)
            .is_some()
        {
            return Err(too_long());
        }
        let source = Source::new(
            "sentence",
            text.split_whitespace().collect::<Vec<_>>().join(" "),
        );
        let mut lattice = Lattice {
            model,
            ignore_case,
            finished: vec![0],
            readings: Vec::new(),
            skips: Vec::new(),
        };
        let tokens = lattice.tokens(source.text());
        let words: Vec<&str> = tokens
            .iter()
            .map(|token| &source.text()[token.clone()])
            .collect();
        let orthography = &model.orthography;
        let is_among = |marks: &[String], word: &str| marks.iter().any(|mark| mark == word);
        // Each mark that is not written closes or opens a phrase whose other mark is, except around
        // the first.
        let hidden = 1 + words
            .iter()
            .filter(|&&word| Some(word) == orthography.absorbed.as_deref())
            .count();
        let mut faults = Vec::new();
        for (index, word) in words.iter().enumerate() {
            if index == 0 || is_among(&orthography.attached, word) {
                lattice.allow_absorbed(hidden);
            }
            if let Some(fault) = lattice.add(word, index == 0, words.get(index + 1).copied()) {
                faults.push((index, fault));
            }
            if lattice.finished.len() - 1 > limits.sentence_length {
                return Err(too_long());
            }
        }
        if words
            .last()
            .is_some_and(|last| !is_among(&orthography.finals, last))
        {
            lattice.allow_absorbed(hidden);
            lattice.allow_final();
        }
        let (finished, readings) = lattice.finish();
        Ok(Sentence {
            source,
            tokens,
            finished,
            faults,
            readings,
        })
    }
}

struct Lattice<'a> {
    model: &'a Model,
    ignore_case: bool,
    finished: Vec<u32>,
    readings: Vec<Reading>,
    /// From any of these positions the last can be reached with no word.
    skips: Vec<Range<u32>>,
}

impl<'a> Lattice<'a> {
    fn last(&self) -> u32 {
        self.finished.len() as u32 - 1
    }

    /// A new position, with `tokens` more finished than at the last.
    fn position(&mut self, tokens: u32) -> u32 {
        self.finished
            .push(self.finished[self.finished.len() - 1] + tokens);
        self.last()
    }

    fn connect(&mut self, start: u32, end: u32, entries: impl IntoIterator<Item = EntryId>) {
        self.readings.extend(
            entries
                .into_iter()
                .map(|entry| Reading { start, end, entry }),
        );
    }

    fn entries(&self, word: &str) -> impl Iterator<Item = EntryId> + use<'a> {
        self.model.lexicon.lookup(word).iter().copied()
    }

    /// Whether `written` can be the grammar's `word`.
    fn is(&self, written: &str, word: &str, first: bool) -> bool {
        written == word
            || (self.ignore_case && written.to_lowercase() == word.to_lowercase())
            || (first && self.model.orthography.capital && uncapitalised(written) == word)
    }

    fn lookup(&self, written: &str, first: bool) -> Vec<EntryId> {
        if self.ignore_case {
            return self.model.lexicon.lookup_ignoring_case(written).to_vec();
        }
        let mut entries: Vec<EntryId> = self.entries(written).collect();
        if first && self.model.orthography.capital {
            let lower = uncapitalised(written);
            if lower != written {
                entries.extend(self.entries(&lower));
            }
        }
        entries
    }

    /// Splits at spaces, and takes attached marks off the end of whatever is not a word with them.
    fn tokens(&self, text: &str) -> Vec<Range<usize>> {
        let mut tokens = Vec::new();
        let mut start = 0;
        for chunk in text.split_terminator(' ') {
            let mut word = chunk;
            let first = tokens.len();
            while let Some(mark) = self
                .model
                .orthography
                .attached
                .iter()
                .filter(|mark| word.len() > mark.len() && word.ends_with(*mark))
                .max_by_key(|mark| mark.len())
                && self.lookup(word, first == 0).is_empty()
            {
                tokens.push(start + word.len() - mark.len()..start + word.len());
                word = &word[..word.len() - mark.len()];
            }
            tokens.push(start..start + word.len());
            tokens[first..].reverse();
            start += chunk.len() + 1;
        }
        tokens
    }

    fn add(&mut self, written: &str, first: bool, next: Option<&str>) -> Option<Fault> {
        let model = self.model;
        let start = self.last();
        let mut entries = self.lookup(written, first);
        let mut fault = Fault::Unknown;
        for variant in &model.orthography.variants {
            let applies = next.is_some_and(|next| variant.applies_before(next));
            if applies && self.is(written, &variant.word, first) {
                entries.retain(|&entry| *model.lexicon[entry].word != variant.word);
                fault = Fault::Form(variant.text.clone());
            } else if self.is(written, &variant.text, first) {
                if applies {
                    entries.extend(self.entries(&variant.word));
                }
                fault = Fault::Form(variant.word.clone());
            }
        }
        let mut last_parts = vec![(start, entries)];
        for contraction in &model.orthography.contractions {
            if !self.is(written, &contraction.text, first) {
                continue;
            }
            let mut from = start;
            for (index, (word, category)) in contraction.parts.iter().enumerate() {
                let entries = self
                    .entries(word)
                    .filter(|&entry| model.lexicon[entry].category.is_compatible(category));
                if index + 1 == contraction.parts.len() {
                    last_parts.push((from, entries.collect()));
                } else {
                    let to = self.position(0);
                    self.connect(std::mem::replace(&mut from, to), to, entries);
                }
            }
        }
        let end = self.position(1);
        let before = self.readings.len();
        for (from, entries) in last_parts {
            self.connect(from, end, entries);
        }
        if self.readings.len() == before {
            Some(fault)
        } else {
            None
        }
    }

    /// Lets the absorbed mark stand here unwritten, up to `most` times.
    fn allow_absorbed(&mut self, most: usize) {
        let Some(mark) = &self.model.orthography.absorbed else {
            return;
        };
        let first = self.last();
        for _ in 0..most {
            let end = self.position(0);
            self.connect(end - 1, end, self.entries(mark));
        }
        self.skips.push(first..self.last());
    }

    fn allow_final(&mut self) {
        let model = self.model;
        let start = self.last();
        if !model.orthography.finals.is_empty() {
            let end = self.position(0);
            for mark in &model.orthography.finals {
                self.connect(start, end, self.entries(mark));
            }
            self.skips.push(start..end);
        }
    }

    /// Replaces the skips by copies of readings, so that each sequence of entries is one path.
    fn finish(mut self) -> (Vec<u32>, Vec<Reading>) {
        let end = self.last();
        let mut may_end = end;
        for skip in self.skips.iter().rev() {
            if skip.end == may_end {
                may_end = skip.start;
            }
        }
        for index in 0..self.readings.len() {
            let reading = self.readings[index];
            if let Ok(skip) = self
                .skips
                .binary_search_by_key(&reading.start, |skip| skip.end)
            {
                self.readings.extend(
                    self.skips[skip]
                        .clone()
                        .map(|start| Reading { start, ..reading }),
                );
            }
        }
        let last = self
            .readings
            .iter()
            .filter(|reading| (may_end..end).contains(&reading.end));
        let last: Vec<Reading> = last.map(|&reading| Reading { end, ..reading }).collect();
        self.readings.extend(last);
        self.readings.sort_unstable();
        self.readings.dedup();
        (self.finished, self.readings)
    }
}

fn uncapitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_lowercase)
        .chain(letters)
        .collect()
}
