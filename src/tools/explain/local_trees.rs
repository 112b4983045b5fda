//! The ways to build one constituent of a packed forest, without looking below its daughters.

use crate::engine::forest::{ForestStep, NodeId, Packed};
use crate::model::grammar::EntryId;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Local {
    Word(EntryId),
    /// A rule of the forest, and from left to right each daughter of it with the constituent that
    /// fills it.
    Phrase(u32, Vec<(u32, NodeId)>),
}

/// Up to `most` of them. There may be exponentially many, or no end to them.
pub(super) fn some(packed: &Packed, node: NodeId, most: usize) -> Vec<Local> {
    let mut found = Vec::new();
    for step in packed.steps(node) {
        match *step {
            _ if found.len() >= most => break,
            ForestStep::Word(entry) => found.push(Local::Word(entry)),
            ForestStep::Phrase { rule, daughters } => {
                // Each task is the sisters still to unfold, the daughters to their right, and the
                // nodes on the way.
                let mut tasks = vec![(daughters, Vec::new(), Vec::new())];
                while found.len() < most
                    && let Some((sisters, later, mut way)) = tasks.pop()
                {
                    let Some(sisters) = sisters else {
                        found.push(Local::Phrase(rule, later));
                        continue;
                    };
                    // A starred daughter that can be empty leads back to the same sisters.
                    if way.iter().filter(|&&seen| seen == sisters).count() > 1 {
                        continue;
                    }
                    way.push(sisters);
                    for step in packed.steps(sisters).iter().take(most + 1).rev() {
                        if let ForestStep::Daughter {
                            index,
                            sisters,
                            subtree,
                        } = *step
                        {
                            tasks.push((
                                sisters,
                                [&[(index, subtree)], &later[..]].concat(),
                                way.clone(),
                            ));
                        }
                    }
                }
            }
            ForestStep::Daughter { .. } => {}
        }
    }
    found
}

pub(super) fn first(packed: &Packed, node: NodeId) -> Option<Local> {
    some(packed, node, 1).pop()
}
