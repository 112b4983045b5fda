//! The results of one sentence, and those of a suite.

use indexmap::IndexMap;

use super::comments::{Comments, Spot};
use crate::api::Forest;
use crate::api::Translation;
use crate::base::clock;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::engine::forest::{Tree, Turn};
use crate::model::grammar::quote;
use crate::notation::decode::single_spaced;

/// The results of one sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// How many there are.
    pub count: Count,
    /// Each in one or more lines. `None` if there are too many to list.
    pub results: Option<Vec<String>>,
}

/// The record of each sentence, in the order of the suite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    pub(super) records: IndexMap<String, Record>,
    pub(super) comments: Comments,
}

impl Snapshot {
    /// The record of a sentence.
    pub fn get(&self, sentence: &str) -> Option<&Record> {
        self.records.get(sentence)
    }

    /// Each sentence with its record.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Record)> {
        self.records
            .iter()
            .map(|(sentence, record)| (sentence.as_str(), record))
    }

    /// Takes over the comments of the snapshot that this one is to replace. Each stays with its
    /// sentence, and those of a sentence that is gone move to the next.
    pub fn keep_comments_of(&mut self, old: &Snapshot) {
        let block_of = |sentence: &String| Some(1 + self.records.get_index_of(sentence)?);
        let comments = old.comments.moved(|spot| {
            if spot.block == 0 || spot == Spot::END {
                return spot;
            }
            let (sentence, record) = old
                .records
                .get_index(spot.block - 1)
                .expect("a comment is at a sentence");
            let Some(block) = block_of(sentence) else {
                let next = old.records[spot.block..].keys().find_map(block_of);
                return next.map_or(Spot::END, |block| Spot { block, line: 0 });
            };
            // Among results that have changed it has no place, so it goes below the count.
            if self.records[sentence] == *record || spot.line < 2 || spot.line == Spot::LAST {
                Spot { block, ..spot }
            } else if self.records[sentence]
                .results
                .as_ref()
                .is_some_and(|all| !all.is_empty())
            {
                Spot { block, line: 2 }
            } else {
                Spot {
                    block,
                    line: Spot::LAST,
                }
            }
        });
        self.comments = comments;
    }

    /// The number of sentences.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether it has no sentence.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }
}

/// White space in a sentence becomes single spaces, as in the file. A sentence that comes twice has
/// its first place and its last record.
impl<Sentence: AsRef<str>> FromIterator<(Sentence, Record)> for Snapshot {
    fn from_iter<I: IntoIterator<Item = (Sentence, Record)>>(records: I) -> Self {
        let records = records
            .into_iter()
            .map(|(sentence, record)| (single_spaced(sentence.as_ref()), record));
        Snapshot {
            records: records.collect(),
            comments: Comments::default(),
        }
    }
}

impl Record {
    /// The analyses of a forest, or only their number if that is above `most`.
    ///
    /// Trees are sorted as text, because an edit elsewhere in the grammar can change the parser's
    /// order.
    ///
    /// # Errors
    /// If listing them reaches a limit, or their text is larger than a file may be.
    pub fn of_forest(forest: &Forest, most: usize) -> Result<Record> {
        let count = forest.count().clone();
        if count > Count::from(most as u64) {
            return Ok(Record {
                count,
                results: None,
            });
        }
        let mut results = Vec::new();
        let limits = forest.grammar().limits();
        let mut room = limits.file_size;
        for tree in forest.trees() {
            results.push(outline(&tree?, &mut room, limits)?);
        }
        results.sort();
        Ok(Record {
            count,
            results: Some(results),
        })
    }

    /// The results of a translation, or only their number if that is above `most`.
    ///
    /// The order stays, since it says which result is the most neutral.
    pub fn of_translation(translation: &Translation, most: usize) -> Record {
        let count = translation.results().len();
        Record {
            count: Count::from(count as u64),
            results: if count <= most {
                Some(translation.results().collect())
            } else {
                None
            },
        }
    }
}

/// Part of the file format, so it shares nothing with the trees that `parse` prints. It has no line
/// numbers, which every edit would change.
fn outline(tree: &Tree, room: &mut usize, limits: &Limits) -> Result<String> {
    let mut spend = |bytes: usize| {
        let too_large =
            || limits.exceeded(Limit::FileSize, "the trees are too large for a snapshot");
        *room = room.checked_sub(bytes).ok_or_else(too_large)?;
        clock::check()
    };
    // The margins grow with the square of the depth, so they are counted before any is made.
    let mut depth = 0;
    for turn in tree.walk() {
        match turn {
            Turn::Enter { .. } => {
                depth += 1;
                spend(2 * depth + 1)?;
            }
            Turn::Leave(_) => depth -= 1,
        }
    }
    let mut lines = Vec::new();
    for turn in tree.walk() {
        let Turn::Enter { node, .. } = turn else {
            depth -= 1;
            continue;
        };
        let mut line = "  ".repeat(depth) + &node.label();
        if let Some(word) = node.word()
            && !node.is_terminal()
        {
            line += &format!(" {}", quote(word));
        }
        if let Some(stem) = node.stem()
            && Some(stem) != node.word()
        {
            line += &format!(" from {}", quote(stem));
        }
        let origins = node.built_by().into_iter().flat_map(|rule| {
            std::iter::once(&rule.origin).chain(
                rule.metarules
                    .iter()
                    .map(|&metarule| &node.model().metarules[metarule].origin),
            )
        });
        let names: Vec<&str> = origins
            .filter_map(|origin| origin.name.as_deref())
            .collect();
        if !names.is_empty() {
            line += &format!(" ({})", names.join(" + "));
        }
        spend(line.len() - 2 * depth)?;
        lines.push(line);
        depth += 1;
    }
    Ok(lines.join("\n"))
}
