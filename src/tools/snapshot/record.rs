//! The results of one sentence, and those of a suite.

use indexmap::IndexMap;

use crate::api::Forest;
use crate::api::Translation;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::engine::forest::{Tree, Turn};
use crate::model::grammar::quote;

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
pub struct Snapshot(pub(super) IndexMap<String, Record>);

impl Snapshot {
    /// The record of a sentence.
    pub fn get(&self, sentence: &str) -> Option<&Record> {
        self.0.get(sentence)
    }

    /// Each sentence with its record.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Record)> {
        self.0
            .iter()
            .map(|(sentence, record)| (sentence.as_str(), record))
    }

    /// The number of sentences.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no sentence.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// White space in a sentence becomes single spaces, as in the file. A sentence that comes twice has
/// its first place and its last record.
impl<Sentence: AsRef<str>> FromIterator<(Sentence, Record)> for Snapshot {
    fn from_iter<I: IntoIterator<Item = (Sentence, Record)>>(records: I) -> Self {
        let records = records
            .into_iter()
            .map(|(sentence, record)| (single_spaced(sentence.as_ref()), record));
        Snapshot(records.collect())
    }
}

pub(super) fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Record {
    /// The analyses of a forest, or only their number if that is above `most`.
    ///
    /// Trees are sorted as text, because an edit elsewhere in the grammar can change the parser's
    /// order.
    pub fn of_forest(forest: &Forest, most: usize) -> Result<Record> {
        let count = forest.count().clone();
        if count > Count::from(most as u64) {
            return Ok(Record {
                count,
                results: None,
            });
        }
        let mut results = Vec::new();
        for tree in forest.trees() {
            results.push(outline(&tree?));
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
fn outline(tree: &Tree) -> String {
    let mut lines = Vec::new();
    let mut depth = 0;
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
        lines.push(line);
        depth += 1;
    }
    lines.join("\n")
}
