//! The analyses of a probabilistic grammar, likeliest first, and those of a grammar with marked
//! rules, plainest first (Lawler's method over Viterbi scores).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::packed::StepChoice;
use super::{ForestStep, NodeId, Packed};
use crate::model::grammar::Model;

/// A negative logarithm of a probability, in fixed point, so that sums do not depend on their
/// order. A grammar has probabilities or marks and never both, so a mark simply counts as one.
type Surprisal = u128;

fn surprisal(probability: Option<f64>) -> Surprisal {
    const UNIT: f64 = (1u64 << 48) as f64;
    // Below the least positive number, so an impossible rule still leaves the others to decide.
    (-probability.unwrap_or(1.0).ln().max(-1e6) * UNIT) as Surprisal
}

/// For each node, the least that a subtree of it costs.
struct Viterbi<'a> {
    model: &'a Model,
    of_rules: Vec<Surprisal>,
    least: Vec<Surprisal>,
}

impl<'a> Viterbi<'a> {
    fn new(packed: &Packed, model: &'a Model) -> Self {
        let mut viterbi = Viterbi {
            model,
            of_rules: packed
                .rules
                .iter()
                .map(|rule| surprisal(rule.probability) + Surprisal::from(model.marks_of(rule)))
                .collect(),
            least: vec![Surprisal::MAX; packed.size()],
        };
        let (order, is_cyclic) = packed.bottom_up();
        let mut within = Vec::new();
        for nodes in order.chunk_by(|&a, &b| packed.span(a) == packed.span(b)) {
            for &node in nodes {
                let mut best = Surprisal::MAX;
                for &step in packed.steps(node) {
                    best = best.min(viterbi.of_step(step));
                    if is_cyclic && packed.may_keep_span(step) {
                        within.push((node, step));
                    }
                }
                viterbi.least[node.0 as usize] = best;
            }
            // A cycle stays over the same words. Its steps are taken again until none gains.
            let mut has_gained = true;
            while std::mem::take(&mut has_gained) {
                for &(node, step) in &within {
                    let cost = viterbi.of_step(step);
                    if cost < viterbi.least[node.0 as usize] {
                        viterbi.least[node.0 as usize] = cost;
                        has_gained = true;
                    }
                }
            }
            within.clear();
        }
        viterbi
    }

    #[inline(always)]
    fn of_step(&self, step: ForestStep) -> Surprisal {
        let least = |node: Option<NodeId>| node.map_or(0, |node| self.least[node.0 as usize]);
        match step {
            ForestStep::Daughter {
                sisters, subtree, ..
            } => least(sisters).saturating_add(least(Some(subtree))),
            ForestStep::Phrase { rule, daughters } => {
                self.of_rules[rule as usize].saturating_add(least(daughters))
            }
            ForestStep::Word(entry) => surprisal(self.model.lexicon[entry].probability),
        }
    }
}

pub(super) struct Ranking<'a> {
    packed: &'a Packed,
    viterbi: Viterbi<'a>,
    /// For the choice of root and each node that a listed analysis has: its options, cheapest first,
    /// with the least that each can cost.
    options: FxHashMap<Option<NodeId>, Vec<(Surprisal, usize)>>,
    /// Analyses yet to come: what each costs beyond the best, the listed one it parts from, and the
    /// choice where it does.
    queue: BinaryHeap<Reverse<(Surprisal, usize, usize)>>,
    listed: Vec<Vec<StepChoice>>,
    present: Surprisal,
}

impl<'a> Ranking<'a> {
    /// `None` if the grammar has no marks, and nothing in the forest has a probability.
    pub fn new(packed: &'a Packed, model: &'a Model) -> Option<Self> {
        if model.marks.is_empty() {
            let mut steps = (0..packed.size() as u32).flat_map(|node| packed.steps(NodeId(node)));
            steps.find_map(|&step| packed.step_probability(step, model))?;
        }
        Some(Ranking {
            packed,
            viterbi: Viterbi::new(packed, model),
            options: FxHashMap::default(),
            queue: BinaryHeap::new(),
            listed: Vec::new(),
            present: 0,
        })
    }

    fn options(&mut self, node: Option<NodeId>) -> &[(Surprisal, usize)] {
        self.options.entry(node).or_insert_with(|| {
            let costs: Vec<Surprisal> = match node {
                Some(node) => self
                    .packed
                    .steps(node)
                    .iter()
                    .map(|&step| self.viterbi.of_step(step))
                    .collect(),
                None => self
                    .packed
                    .roots
                    .iter()
                    .map(|root| self.viterbi.least[root.0 as usize])
                    .collect(),
            };
            let mut options: Vec<(Surprisal, usize)> = costs.into_iter().zip(0..).collect();
            options.sort_unstable();
            options
        })
    }

    /// The index of the root or step that a choice stands for.
    pub fn option(&mut self, choice: StepChoice) -> usize {
        self.options(choice.node)[choice.taken].1
    }

    /// The next choices to follow after these, of which the first `given` were prescribed.
    pub fn successor(&mut self, choices: Vec<StepChoice>, given: usize) -> Option<Vec<StepChoice>> {
        for (position, &choice) in choices.iter().enumerate().skip(given.saturating_sub(1)) {
            if let [(taken, _), (next, _), ..] = self.options(choice.node)[choice.taken..] {
                self.queue.push(Reverse((
                    self.present + (next - taken),
                    self.listed.len(),
                    position,
                )));
            }
        }
        self.listed.push(choices);
        let Reverse((cost, parent, position)) = self.queue.pop()?;
        self.present = cost;
        let mut choices = self.listed[parent][..=position].to_vec();
        choices[position].taken += 1;
        Some(choices)
    }
}
