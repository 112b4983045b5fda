//! A part of a sentence, as a sentence of its own.

use rustc_hash::FxHashMap;

use super::sentence::{Reading, Sentence};
use crate::model::grammar::EntryId;

/// A lattice that starts at some token of a sentence, and may end at several.
pub(crate) struct Window {
    pub sentence: Sentence,
    /// For each reading that leads to the end, by its start and entry: the tokens that are then
    /// finished in the whole sentence.
    pub ends: FxHashMap<(u32, EntryId), Vec<usize>>,
}

impl Sentence {
    /// From the token `first`, up to `last` if that is given, and otherwise up to any token.
    pub fn window(&self, first: usize, last: Option<usize>) -> Window {
        let tokens = |position: u32| self.finished[position as usize] as usize;
        let origin = self.finished.partition_point(|&it| (it as usize) < first) as u32;
        let mut is_reached = vec![true];
        let mut readings = Vec::new();
        let mut ends: FxHashMap<(u32, EntryId), Vec<usize>> = FxHashMap::default();
        for reading in &self.readings[self.readings.partition_point(|it| it.end <= origin)..] {
            if last.is_some_and(|last| tokens(reading.end) > last) {
                break;
            }
            let Some(start) = reading.start.checked_sub(origin) else {
                continue;
            };
            if is_reached.get(start as usize) != Some(&true) {
                continue;
            }
            let end = reading.end - origin;
            is_reached.resize(end as usize + 1, false);
            is_reached[end as usize] = true;
            readings.push(Reading {
                start,
                end,
                ..*reading
            });
            // A window ends behind a written word, and not inside a contraction.
            let ends_word =
                tokens(reading.end) > tokens(reading.start) || reading.end == self.end();
            if ends_word && last.is_none_or(|last| tokens(reading.end) == last) {
                ends.entry((start, reading.entry))
                    .or_default()
                    .push(tokens(reading.end));
            }
        }
        let end = is_reached.len() as u32;
        readings.extend(
            ends.keys()
                .map(|&(start, entry)| Reading { start, end, entry }),
        );
        readings.sort_unstable();
        let sentence = Sentence {
            source: self.source.clone(),
            tokens: Vec::new(),
            finished: vec![0; end as usize + 1],
            faults: Vec::new(),
            readings,
        };
        Window { sentence, ends }
    }

    /// The tokens that are finished behind a word that starts at this one.
    pub fn word_ends(&self, token: usize) -> Vec<usize> {
        let tokens = |position: u32| self.finished[position as usize] as usize;
        let own = self.readings.iter().filter(|it| tokens(it.start) == token);
        let mut ends: Vec<usize> = own
            .map(|it| tokens(it.end))
            .filter(|&end| end > token)
            .collect();
        ends.dedup();
        if ends.is_empty() {
            ends.push(token + 1);
        }
        ends
    }
}
