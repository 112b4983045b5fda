//! From the stretches of a text to positions and readings.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::joining::is_among;
use super::obligatory::{self, LatticeReading};
use super::paths::next_start;
use super::sentence::{Reading, Sentence, TextFault};
use super::stretch::Stretch;
use crate::base::diagnostic::Source;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::grammar::{EntryId, Model};

struct Lattice<'a> {
    model: &'a Model,
    /// For each position, the number of tokens that are finished there.
    finished: Vec<u32>,
    readings: Vec<LatticeReading>,
    /// From any of these positions the last can be reached with no word.
    skips: Vec<Range<u32>>,
}

/// The stretches are sorted by their start, and each is on a way through the whole text.
pub(super) fn sentence(
    model: &Model,
    source: Source,
    stretches: &[Stretch],
    limits: &Limits,
) -> Result<Sentence> {
    let orthography = &model.orthography;
    let text = source.text();
    let is_mark = |stretch: &Stretch, marks: &[String]| {
        stretch
            .entries
            .iter()
            .any(|&entry| is_among(marks, &model.lexicon[entry].word))
    };
    let groups: Vec<&[Stretch]> = stretches
        .chunk_by(|a, b| a.range.start == b.range.start)
        .collect();
    // A token is the text from one place where a word can start to the next.
    let starts = groups.iter().map(|group| group[0].range.start);
    let ends = starts.clone().skip(1).chain([text.len()]);
    let tokens: Vec<Range<usize>> = starts
        .zip(ends)
        .map(|(start, end)| start..text[..end].trim_end().len())
        .collect();
    // Each mark that is not written closes or opens a phrase whose other mark is, except around the
    // first.
    let is_shown = |it: &&Stretch| is_mark(it, orthography.absorbed.as_slice());
    let hidden = 1 + stretches.iter().filter(is_shown).count();
    let mut lattice = Lattice {
        model,
        finished: vec![0],
        readings: Vec::new(),
        skips: Vec::new(),
    };
    // The last word of each stretch waits here for its end to get a position.
    let mut waiting: FxHashMap<usize, Vec<LatticeReading>> = FxHashMap::default();
    for (index, group) in groups.iter().enumerate() {
        if index == 0 || group.iter().any(|it| is_mark(it, &orthography.attached)) {
            lattice.allow_absorbed(hidden);
        }
        let start = lattice.last();
        for stretch in *group {
            let last_words = waiting
                .entry(next_start(text, stretch.range.end))
                .or_default();
            lattice.add(stretch, start, last_words);
        }
        let end = lattice.position(1);
        for mut word in waiting
            .remove(&next_start(text, tokens[index].end))
            .unwrap_or_default()
        {
            word.reading.end = end;
            lattice.readings.push(word);
        }
        lattice.check_length(limits)?;
    }
    let is_final = |it: &Stretch| it.range.end == text.len() && is_mark(it, &orthography.finals);
    if !stretches.is_empty() && !stretches.iter().any(is_final) {
        lattice.allow_absorbed(hidden);
        lattice.allow_final();
    }
    lattice.replace_skips();
    let unreadable = stretches.iter().filter(|stretch| !stretch.is_readable());
    let faults = unreadable.map(|it| TextFault {
        range: it.range.clone(),
        cause: it.fault.clone(),
    });
    let mut sentence = Sentence {
        source: source.clone(),
        tokens,
        finished: lattice.finished,
        faults: faults.collect(),
        readings: Vec::new(),
    };
    obligatory::connect(model, &mut sentence, lattice.readings);
    sentence.readings.sort_unstable();
    sentence.readings.dedup();
    Ok(sentence)
}

/// Words that are not written out, so that no contraction is asked of them.
fn understood(positions: Range<u32>, entries: &[EntryId]) -> impl Iterator<Item = LatticeReading> {
    entries.iter().map(move |&entry| LatticeReading {
        reading: Reading {
            start: positions.start,
            end: positions.end,
            entry,
        },
        written: None,
    })
}

impl Lattice<'_> {
    fn last(&self) -> u32 {
        self.finished.len() as u32 - 1
    }

    /// A new position, with `tokens` more finished than at the last.
    fn position(&mut self, tokens: u32) -> u32 {
        self.finished
            .push(self.finished[self.finished.len() - 1] + tokens);
        self.last()
    }

    fn check_length(&self, limits: &Limits) -> Result<()> {
        if self.last() as usize > limits.sentence_length {
            return Err(limits.exceeded(Limit::SentenceLength, "the sentence is too long"));
        }
        Ok(())
    }

    fn add(&mut self, stretch: &Stretch, start: u32, last_words: &mut Vec<LatticeReading>) {
        for mut word in understood(start..start, &stretch.entries) {
            word.written = Some(stretch.range.clone());
            last_words.push(word);
        }
        for parts in &stretch.contractions {
            let (last, others) = parts.split_last().expect("a contraction has parts");
            let mut from = start;
            for entries in others {
                let to = self.position(0);
                self.readings.extend(understood(from..to, entries));
                from = to;
            }
            last_words.extend(understood(from..from, last));
        }
    }

    /// Lets the absorbed mark stand here unwritten, up to `most` times.
    fn allow_absorbed(&mut self, most: usize) {
        let Some(mark) = &self.model.orthography.absorbed else {
            return;
        };
        let entries = self.model.lexicon.lookup(mark);
        let first = self.last();
        for _ in 0..most {
            let end = self.position(0);
            self.readings.extend(understood(end - 1..end, &entries));
        }
        self.skips.push(first..self.last());
    }

    fn allow_final(&mut self) {
        let Model {
            orthography,
            lexicon,
            ..
        } = self.model;
        if orthography.finals.is_empty() {
            return;
        }
        let start = self.last();
        let end = self.position(0);
        for mark in &orthography.finals {
            self.readings
                .extend(understood(start..end, &lexicon.lookup(mark)));
        }
        self.skips.push(start..end);
    }

    /// Replaces the skips by copies of readings, so that each sequence of entries is one path.
    fn replace_skips(&mut self) {
        let end = self.last();
        let mut may_end = end;
        for skip in self.skips.iter().rev() {
            if skip.end == may_end {
                may_end = skip.start;
            }
        }
        for index in 0..self.readings.len() {
            let own_start = self.readings[index].reading.start;
            if let Ok(skip) = self.skips.binary_search_by_key(&own_start, |skip| skip.end) {
                for start in self.skips[skip].clone() {
                    let mut copy = self.readings[index].clone();
                    copy.reading.start = start;
                    self.readings.push(copy);
                }
            }
        }
        for index in 0..self.readings.len() {
            if (may_end..end).contains(&self.readings[index].reading.end) {
                let mut copy = self.readings[index].clone();
                copy.reading.end = end;
                self.readings.push(copy);
            }
        }
    }
}
