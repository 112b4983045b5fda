//! Gives a filler, its gap and the slashed categories between them one index.

use crate::engine::forest::Node;
use crate::model::category::{Category, Value};

const LETTERS: [char; 6] = ['i', 'j', 'k', 'l', 'm', 'n'];

/// The indices of one node.
#[derive(Clone, Default)]
pub(super) struct NodeIndices {
    /// That of what it lacks.
    pub gap: Option<String>,
    /// That of the gap which it fills, or else of what it lacks.
    pub label: Option<String>,
}

/// Takes the nodes of a tree, each before its children, from left to right.
#[derive(Default)]
pub(super) struct Indices {
    /// For the nodes whose mothers have come, the next one last.
    waiting: Vec<NodeIndices>,
    used: usize,
}

/// What a node lacks.
fn missing(node: Node<'_>) -> Option<&Category> {
    match node.category().get(node.model().slash?)? {
        Value::Category(category) => Some(category),
        _ => None,
    }
}

/// The nearest sister that is such a category, with those on the left first.
fn filler(sisters: &[Node], of: usize, lacked: &Category) -> Option<usize> {
    let fits =
        |&at: &usize| !sisters[at].is_terminal() && sisters[at].category().is_compatible(lacked);
    (0..of).rev().chain(of + 1..sisters.len()).find(fits)
}

impl Indices {
    pub fn next(&mut self, node: Node) -> NodeIndices {
        let own = self.waiting.pop().unwrap_or_default();
        let daughters: Vec<Node> = node.children().collect();
        let mut below = vec![NodeIndices::default(); daughters.len()];
        for (at, &daughter) in daughters.iter().enumerate() {
            let Some(lacked) = missing(daughter) else {
                continue;
            };
            if missing(node).is_some_and(|above| above.is_compatible(lacked)) {
                below[at].gap.clone_from(&own.gap);
            } else if let Some(filler) = filler(&daughters, at, lacked) {
                // One filler may serve several sisters.
                below[at].gap = Some(
                    below[filler]
                        .label
                        .get_or_insert_with(|| self.fresh())
                        .clone(),
                );
            }
        }
        for indices in below.into_iter().rev() {
            let label = indices.label.or_else(|| indices.gap.clone());
            self.waiting.push(NodeIndices { label, ..indices });
        }
        own
    }

    fn fresh(&mut self) -> String {
        let (round, letter) = (
            self.used / LETTERS.len(),
            LETTERS[self.used % LETTERS.len()],
        );
        self.used += 1;
        match round {
            0 => letter.to_string(),
            _ => format!("{letter}{}", round + 1),
        }
    }
}
