//! Lists the analyses of a packed forest, one at a time.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::packed::StepChoice;
use super::ranking::Ranking;
use super::{ForestStep, NodeId, Packed};
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limit, Limits};
use crate::model::grammar::{EntryId, Model, Rule};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Built {
    Word(EntryId),
    /// By this rule, over so many subtrees.
    Phrase(Arc<Rule>, usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub built: Built,
    /// The daughter of the rule above that it fills.
    pub fills: usize,
}

/// An analysis: its nodes, each after its subtrees, which stand from left to right.
pub(crate) type Derivation = Vec<Part>;

/// A node of a finished tree takes about the memory of so many items of a chart.
const ITEMS_PER_NODE: usize = 32;

enum ListingTask {
    Enter(NodeId),
    Leave(NodeId),
    Fill(usize),
    Close(u32),
}

/// The analyses in which no node stands above itself. The likeliest come first, or those with the
/// fewest marks. Nothing follows an error.
pub(crate) struct Derivations<'a> {
    packed: &'a Packed,
    limits: &'a Limits,
    deadline: Deadline,
    /// The choices of the analyses so far, which a ranking has to keep.
    choices_kept: usize,
    ranking: Option<Ranking<'a>>,
    /// The first choices of the next analysis. All further ones take their first option.
    next: Option<Vec<StepChoice>>,
    on_path: Vec<bool>,
    is_cyclic: bool,
}

impl<'a> Derivations<'a> {
    pub fn new(packed: &'a Packed, model: &'a Model, limits: &'a Limits) -> Self {
        let next = if packed.roots.is_empty() {
            None
        } else {
            Some(Vec::new())
        };
        let on_path = vec![false; packed.size()];
        let (_, is_cyclic) = packed.bottom_up();
        Derivations {
            packed,
            limits,
            deadline: limits.deadline(),
            choices_kept: 0,
            ranking: Ranking::new(packed, model),
            next,
            on_path,
            is_cyclic,
        }
    }

    /// Follows the choices and completes them. They end at a choice that can only lead into a
    /// cycle.
    fn follow(&mut self, choices: &mut Vec<StepChoice>) -> Result<Option<Derivation>> {
        // An empty subtree can stand many times in a tree. Only so does it outgrow the forest.
        let most = self
            .packed
            .size()
            .max(self.limits.chart_size / ITEMS_PER_NODE);
        let mut entered = 0usize;
        let mut made = 0;
        let mut choose = |node: Option<NodeId>| {
            if made == choices.len() {
                choices.push(StepChoice { node, taken: 0 });
            }
            made += 1;
            self.ranking
                .as_mut()
                .map_or(choices[made - 1].taken, |ranking| {
                    ranking.option(choices[made - 1])
                })
        };
        let mut derivation = Derivation::new();
        // For each open phrase, the subtrees that it has so far.
        let mut subtrees: Vec<usize> = Vec::new();
        let mut tasks = vec![ListingTask::Enter(self.packed.roots[choose(None)])];
        while let Some(task) = tasks.pop() {
            match task {
                ListingTask::Enter(node) => {
                    if derivation.len() > most {
                        let cause = "a tree has too many nodes to hold";
                        return Err(self.limits.exceeded(Limit::ChartSize, cause));
                    }
                    if entered.is_multiple_of(256) {
                        self.deadline.check()?;
                    }
                    entered += 1;
                    self.on_path[node.0 as usize] = true;
                    tasks.push(ListingTask::Leave(node));
                    let step = self.packed.steps(node)[choose(Some(node))];
                    if self.is_cyclic && !can_end(self.packed, node, step, &self.on_path) {
                        self.on_path.fill(false);
                        return Ok(None);
                    }
                    match step {
                        ForestStep::Word(entry) => derivation.push(Part {
                            built: Built::Word(entry),
                            fills: 0,
                        }),
                        ForestStep::Phrase { rule, daughters } => {
                            subtrees.push(0);
                            tasks.push(ListingTask::Close(rule));
                            tasks.extend(daughters.map(ListingTask::Enter));
                        }
                        ForestStep::Daughter {
                            index,
                            sisters,
                            subtree,
                        } => {
                            tasks.extend([
                                ListingTask::Fill(index as usize),
                                ListingTask::Enter(subtree),
                            ]);
                            tasks.extend(sisters.map(ListingTask::Enter));
                        }
                    }
                }
                ListingTask::Leave(node) => self.on_path[node.0 as usize] = false,
                ListingTask::Fill(index) => {
                    derivation.last_mut().expect("the subtree is listed").fills = index;
                    *subtrees.last_mut().expect("a phrase is open") += 1;
                }
                ListingTask::Close(rule) => {
                    let rule = Arc::clone(&self.packed.rules[rule as usize]);
                    derivation.push(Part {
                        built: Built::Phrase(rule, subtrees.pop().expect("a phrase is open")),
                        fills: 0,
                    });
                }
            }
        }
        Ok(Some(derivation))
    }

    /// Counts on, as an odometer does.
    fn successor(&self, mut choices: Vec<StepChoice>) -> Option<Vec<StepChoice>> {
        let options = |choice: &StepChoice| {
            choice.node.map_or(self.packed.roots.len(), |node| {
                self.packed.steps(node).len()
            })
        };
        while choices
            .pop_if(|choice| choice.taken + 1 == options(choice))
            .is_some()
        {}
        choices.last_mut()?.taken += 1;
        Some(choices)
    }
}

/// Whether all that is below a step of `node` can be built without the nodes above it. Finding out
/// only on meeting one of them would take exponential time. A cycle stays over the same words, so
/// only those nodes matter.
fn can_end(packed: &Packed, node: NodeId, step: ForestStep, on_path: &[bool]) -> bool {
    let near = |step: ForestStep| {
        step.below()
            .filter(|&below| packed.span(below) == packed.span(node))
    };
    let mut region: IndexMap<NodeId, bool, FxBuildHasher> =
        near(step).map(|below| (below, false)).collect();
    let mut next = 0;
    while let Some((&inner, _)) = region.get_index(next) {
        next += 1;
        if on_path[inner.0 as usize] {
            continue;
        }
        for below in packed.steps(inner).iter().flat_map(|&step| near(step)) {
            region.entry(below).or_default();
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for index in (0..region.len()).rev() {
            let Some((&inner, false)) = region.get_index(index) else {
                continue;
            };
            if !on_path[inner.0 as usize]
                && packed
                    .steps(inner)
                    .iter()
                    .any(|&step| near(step).all(|below| region[&below]))
            {
                region[index] = true;
                changed = true;
            }
        }
    }
    near(step).all(|below| region[&below])
}

impl Iterator for Derivations<'_> {
    type Item = Result<Derivation>;

    fn next(&mut self) -> Option<Result<Derivation>> {
        loop {
            let mut choices = self.next.take()?;
            if self.choices_kept > self.limits.chart_size {
                let cause = "too many trees are listed by their probability or their marks";
                return Some(Err(self.limits.exceeded(Limit::ChartSize, cause)));
            }
            let given = choices.len();
            let derivation = match self.follow(&mut choices) {
                Ok(derivation) => derivation,
                Err(error) => return Some(Err(error)),
            };
            self.next = match &mut self.ranking {
                Some(ranking) => {
                    self.choices_kept += choices.len();
                    ranking.successor(choices, given)
                }
                None => self.successor(choices),
            };
            if let Some(derivation) = derivation {
                return Some(Ok(derivation));
            }
        }
    }
}
