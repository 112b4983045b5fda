//! The sentences of one length, word by word in alphabetical order.
//!
//! All trees that start with the same words are followed together, so a sentence comes once however
//! ambiguous it is. Since the lengths are known, every beginning that is tried leads to a sentence.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::Words;
use super::chart::{BinaryProduction, Nonterminal, SENTENCE};
use super::language::Language;
use crate::model::grammar::EntryId;

/// A symbol that starts at some position, and where it ends.
type Stretch = (Nonterminal, usize);

/// What follows when a span has its words. Spans are named by position and index.
#[derive(Clone, Copy)]
enum Sequel {
    /// This span has its words too.
    Ends(usize, usize),
    /// This symbol is wanted for the rest of a span at the same position.
    Wants(Nonterminal, usize),
}

/// What can start at one position, after the words chosen so far.
struct Predictions {
    spans: IndexMap<Stretch, SmallVec<[Sequel; 2]>, FxBuildHasher>,
    /// The words not yet tried, by their place in the alphabet, each with a span that it fills. The
    /// next is last.
    untried: Vec<(u32, usize)>,
}

pub(super) struct Strings {
    length: usize,
    columns: Vec<Predictions>,
    chosen: Vec<EntryId>,
    /// The one sentence of length 0 has no column.
    is_empty_due: bool,
}

impl Strings {
    /// The language must be measured up to the length.
    pub fn new(language: &Language, words: &Words, length: usize) -> Self {
        let exists = language.can_be(SENTENCE, length);
        let mut strings = Strings {
            length,
            columns: Vec::new(),
            chosen: Vec::new(),
            is_empty_due: exists && length == 0,
        };
        if exists && length > 0 {
            strings.predict(
                language,
                words,
                IndexMap::from_iter([((SENTENCE, length), SmallVec::new())]),
            );
        }
        strings
    }

    fn predict(
        &mut self,
        language: &Language,
        words: &Words,
        spans: IndexMap<Stretch, SmallVec<[Sequel; 2]>, FxBuildHasher>,
    ) {
        let position = self.columns.len();
        let mut column = Predictions {
            spans,
            untried: Vec::new(),
        };
        let mut index = 0;
        while let Some((&(symbol, end), _)) = column.spans.get_index(index) {
            let length = end - position;
            let ends = Sequel::Ends(position, index);
            let mut want =
                |span: Stretch, then: Sequel| column.spans.entry(span).or_default().push(then);
            for production in &language.productions[symbol as usize] {
                match *production {
                    BinaryProduction::Word(class) if length == 1 => {
                        column.untried.extend(
                            class
                                .iter()
                                .map(|&entry| (words.alphabet().place(entry), index)),
                        );
                    }
                    BinaryProduction::Unit(only) if language.can_be(only, length) => {
                        want((only, end), ends)
                    }
                    BinaryProduction::Pair(first, second) => {
                        for split in language.splits(first, second, length) {
                            match split {
                                0 => want((second, end), ends),
                                _ if split == length => want((first, end), ends),
                                _ => want((first, position + split), Sequel::Wants(second, index)),
                            }
                        }
                    }
                    _ => {}
                }
            }
            index += 1;
        }
        column.untried.sort_unstable_by(|a, b| b.cmp(a));
        self.columns.push(column);
    }

    pub fn next(&mut self, language: &Language, words: &Words) -> Option<Vec<EntryId>> {
        if std::mem::take(&mut self.is_empty_due) {
            return Some(Vec::new());
        }
        loop {
            while self
                .columns
                .pop_if(|column| column.untried.is_empty())
                .is_some()
            {}
            let position = self.columns.len().checked_sub(1)?;
            let untried = &mut self.columns[position].untried;
            let word = untried.last()?.0;
            let filled = untried.drain(untried.partition_point(|&(other, _)| other > word)..);
            let mut finished: Vec<(usize, usize)> =
                filled.map(|(_, index)| (position, index)).collect();
            self.chosen.truncate(position);
            self.chosen.push(words.alphabet().entry(word));
            if self.chosen.len() == self.length {
                return Some(self.chosen.clone());
            }
            let mut seen = FxHashSet::default();
            let mut next: IndexMap<Stretch, SmallVec<[Sequel; 2]>, FxBuildHasher> =
                IndexMap::default();
            while let Some((start, index)) = finished.pop() {
                if !seen.insert((start, index)) {
                    continue;
                }
                let spans = &self.columns[start].spans;
                for &then in &spans[index] {
                    match then {
                        Sequel::Ends(start, index) => finished.push((start, index)),
                        Sequel::Wants(second, whole) => {
                            let end = spans.keys()[whole].1;
                            next.entry((second, end))
                                .or_default()
                                .push(Sequel::Ends(start, whole));
                        }
                    }
                }
            }
            self.predict(language, words, next);
        }
    }
}
