//! Users' regression tests: the analyses or translations of a suite, recorded in a text file.

mod changes;
mod file;

pub(crate) use changes::Changes;

use indexmap::IndexMap;

use crate::api::Forest;
use crate::api::Translation;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::engine::forest::{Tree, Turn};
use crate::model::grammar::quote;

/// The results of one sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Record {
    pub count: Count,
    /// Each in one or more lines. `None` if there are too many to list.
    pub results: Option<Vec<String>>,
}

/// The record of each sentence, in the order of the suite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Snapshot(pub IndexMap<String, Record>);

impl Record {
    /// Trees are sorted as text, because an edit elsewhere in the grammar can change the parser's
    /// order.
    pub fn of_forest(forest: &Forest, most: usize) -> Result<Record> {
        let count = forest.count().clone();
        let is_listed = count <= Count::from(most as u64);
        let mut results: Option<Vec<String>> = is_listed
            .then(|| {
                forest
                    .trees()
                    .map(|tree| Ok(outline(&tree?)))
                    .collect::<Result<_>>()
            })
            .transpose()?;
        results.iter_mut().for_each(|results| results.sort());
        Ok(Record { count, results })
    }

    /// The order stays, since it says which result is the most neutral.
    pub fn of_translation(translation: &Translation, most: usize) -> Record {
        let count = translation.results().len();
        Record {
            count: Count::from(count as u64),
            results: (count <= most).then(|| translation.results().collect()),
        }
    }
}

/// Part of the file format, so it shares nothing with the trees that `parse` prints. It has no line
/// numbers, which every edit would change.
fn outline(tree: &Tree) -> String {
    let (mut lines, mut depth) = (Vec::new(), 0);
    for turn in tree.walk() {
        let Turn::Enter { node, .. } = turn else {
            depth -= 1;
            continue;
        };
        let word = node
            .word()
            .filter(|_| !node.is_terminal())
            .map(|word| format!(" {}", quote(word)));
        let stem = node
            .stem()
            .filter(|&stem| Some(stem) != node.word())
            .map(|stem| format!(" from {}", quote(stem)));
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
        let rule = (!names.is_empty()).then(|| format!(" ({})", names.join(" + ")));
        lines.push(
            "  ".repeat(depth)
                + &node.label()
                + &[word, stem, rule].into_iter().flatten().collect::<String>(),
        );
        depth += 1;
    }
    lines.join("\n")
}
