//! Whether two packed forests hold the same analyses, decided without listing any.
//!
//! A forest is a tree automaton whose states are its nodes. This is the subset construction on both
//! at once: from the words up, it finds each set of nodes that are exactly those with some subtree
//! in common. The forests differ if such a set has a root of one and none of the other. Cycles need
//! no special care, since the sets are finitely many.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::engine::forest::{Derivation, Derivations, ForestStep, NodeId, Packed};
use crate::model::grammar::{Model, Rule};

/// A step whose rule is numbered alike for both forests, over sets of nodes. A word has its
/// positions with it.
type Key = (ForestStep<u32>, [u32; 2]);

/// For each forest, an analysis that only it has, if there is one.
pub(super) fn differences(
    forests: [&Packed; 2],
    model: &Model,
    limits: &Limits,
) -> Result<[Option<Derivation>; 2]> {
    let mut both = Both::new(forests);
    both.find_sets(limits)?;
    let mut is_root = vec![[false; 2]; both.users.len()];
    for (side, forest) in forests.into_iter().enumerate() {
        forest
            .roots
            .iter()
            .for_each(|root| is_root[(both.offsets[side] + root.0) as usize][side] = true);
    }
    let has_root = |set: &[u32], side: usize| set.iter().any(|&node| is_root[node as usize][side]);
    let mut found = [None, None];
    for (side, found) in found.iter_mut().enumerate() {
        let is_own = |set: &[u32]| has_root(set, side) && !has_root(set, 1 - side);
        let Some(only) = both.sets.keys().position(|set| is_own(set)) else {
            continue;
        };
        let witness = Packed::collect(
            both.rules.iter().cloned().collect(),
            [only as u32],
            0,
            |set, steps| {
                steps.push(both.sets[set as usize]);
                0..0
            },
        )?;
        *found = Derivations::new(&witness, model, limits)
            .next()
            .transpose()?;
    }
    Ok(found)
}

/// The nodes of the first forest, and then those of the second.
struct Both {
    offsets: [u32; 2],
    rules: IndexSet<Arc<Rule>, FxBuildHasher>,
    /// The steps with nothing below them, each with its node.
    leaves: Vec<(Key, u32)>,
    /// For each node, the steps that it is below, each with its own node.
    users: Vec<Vec<(ForestStep<u32>, u32)>>,
    /// Each with the last step of a subtree that just its nodes have.
    sets: IndexMap<SmallVec<[u32; 4]>, ForestStep<u32>, FxBuildHasher>,
}

impl Both {
    fn new(forests: [&Packed; 2]) -> Both {
        let (offsets, users) = (
            [0, forests[0].size() as u32],
            vec![Vec::new(); forests[0].size() + forests[1].size()],
        );
        let mut both = Both {
            offsets,
            rules: IndexSet::default(),
            leaves: Vec::new(),
            users,
            sets: IndexMap::default(),
        };
        for (forest, offset) in forests.into_iter().zip(offsets) {
            let mut numbers = vec![None; forest.rules.len()];
            let mut number = |rule: usize| {
                *numbers[rule].get_or_insert_with(|| {
                    both.rules.insert_full(Arc::clone(&forest.rules[rule])).0 as u32
                })
            };
            let shift = |node: NodeId| offset + node.0;
            for node in (0..forest.size() as u32).map(NodeId) {
                for &step in forest.steps(node) {
                    let step = match step {
                        ForestStep::Word(entry) => ForestStep::Word(entry),
                        ForestStep::Phrase { rule, daughters } => ForestStep::Phrase {
                            rule: number(rule as usize),
                            daughters: daughters.map(shift),
                        },
                        ForestStep::Daughter {
                            index,
                            sisters,
                            subtree,
                        } => ForestStep::Daughter {
                            index,
                            sisters: sisters.map(shift),
                            subtree: shift(subtree),
                        },
                    };
                    step.below()
                        .for_each(|below| both.users[below as usize].push((step, shift(node))));
                    if step.below().next().is_none() {
                        both.leaves.push((
                            (step, [forest.span(node).start, forest.span(node).end]),
                            shift(node),
                        ));
                    }
                }
            }
        }
        both
    }

    /// The nodes that have one key form a set.
    fn add(&mut self, found: &mut Vec<(Key, u32)>) {
        found.sort_unstable();
        found.dedup();
        for same in found.chunk_by(|a, b| a.0 == b.0) {
            self.sets
                .entry(same.iter().map(|&(_, node)| node).collect())
                .or_insert(same[0].0.0);
        }
        found.clear();
    }

    fn find_sets(&mut self, limits: &Limits) -> Result<()> {
        let (deadline, mut found) = (limits.deadline(), std::mem::take(&mut self.leaves));
        self.add(&mut found);
        // For each node, the sets so far that it is in. Two sets are combined when the later one
        // has its turn.
        let mut sets_of: Vec<SmallVec<[u32; 2]>> = vec![SmallVec::new(); self.users.len()];
        let (mut set, mut stored) = (0, 0);
        while let Some((members, _)) = self.sets.get_index(set as usize) {
            members
                .iter()
                .for_each(|&node| sets_of[node as usize].push(set));
            for &node in members {
                for &(step, above) in &self.users[node as usize] {
                    let mut add = |step| found.push(((step, [0, 0]), above));
                    match step {
                        ForestStep::Word(_) => {}
                        ForestStep::Phrase { rule, .. } => add(ForestStep::Phrase {
                            rule,
                            daughters: Some(set),
                        }),
                        ForestStep::Daughter {
                            index,
                            sisters: None,
                            ..
                        } => add(ForestStep::Daughter {
                            index,
                            sisters: None,
                            subtree: set,
                        }),
                        ForestStep::Daughter {
                            index,
                            sisters: Some(sisters),
                            subtree,
                        } => {
                            for &other in
                                &sets_of[if node == subtree { sisters } else { subtree } as usize]
                            {
                                let [sisters, subtree] = if node == subtree {
                                    [other, set]
                                } else {
                                    [set, other]
                                };
                                add(ForestStep::Daughter {
                                    index,
                                    sisters: Some(sisters),
                                    subtree,
                                });
                            }
                        }
                    }
                }
            }
            stored += members.len();
            if stored + found.len() > limits.chart_size {
                return Err(
                    limits.exceeded(Limit::ChartSize, "the forests are too large to compare")
                );
            }
            deadline.check()?;
            self.add(&mut found);
            set += 1;
        }
        Ok(())
    }
}
