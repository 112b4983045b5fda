//! The analyses of a probabilistic grammar, likeliest first (Lawler's method over Viterbi scores).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packed::StepChoice;
use super::{ForestStep, NodeId, Packed};
use crate::model::grammar::Model;

/// A negative logarithm of a probability, in fixed point, so that sums do not depend on their
/// order.
type Surprisal = u128;

fn cost(probability: Option<f64>) -> Surprisal {
    const UNIT: f64 = (1u64 << 48) as f64;
    // Below the least positive number, so an impossible rule still leaves the others to decide.
    (-probability.unwrap_or(1.0).ln().max(-1e6) * UNIT) as Surprisal
}

pub(super) struct Ranking {
    /// For the choice of root and then each node: its options, cheapest first, with the least that
    /// each can cost.
    options: Vec<Vec<(Surprisal, usize)>>,
    /// Analyses yet to come: what each costs beyond the best, the listed one it parts from, and the
    /// choice where it does.
    queue: BinaryHeap<Reverse<(Surprisal, usize, usize)>>,
    listed: Vec<Vec<StepChoice>>,
    present: Surprisal,
}

impl Ranking {
    /// `None` if nothing in the forest has a probability.
    pub fn new(packed: &Packed, model: &Model) -> Option<Ranking> {
        let probability = |step: &ForestStep| packed.step_probability(*step, model);
        let nodes = || (0..packed.size() as u32).map(NodeId);
        nodes()
            .flat_map(|node| packed.steps(node))
            .find_map(probability)?;
        let mut least = vec![Surprisal::MAX; packed.size()];
        let total = |step: &ForestStep, least: &[Surprisal]| {
            step.below().fold(cost(probability(step)), |sum, below| {
                sum.saturating_add(least[below.0 as usize])
            })
        };
        let (order, cyclic) = packed.bottom_up();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &node in &order {
                let best = packed
                    .steps(node)
                    .iter()
                    .map(|step| total(step, &least))
                    .min()
                    .unwrap_or(Surprisal::MAX);
                changed |= cyclic && best < least[node.0 as usize];
                least[node.0 as usize] = best;
            }
        }
        let sorted = |costs: &mut dyn Iterator<Item = Surprisal>| {
            let mut options: Vec<(Surprisal, usize)> = costs.zip(0..).collect();
            options.sort_unstable();
            options
        };
        let mut options = vec![sorted(
            &mut packed.roots.iter().map(|root| least[root.0 as usize]),
        )];
        options
            .extend(nodes().map(|node| {
                sorted(&mut packed.steps(node).iter().map(|step| total(step, &least)))
            }));
        Some(Ranking {
            options,
            queue: BinaryHeap::new(),
            listed: Vec::new(),
            present: 0,
        })
    }

    fn options(&self, choice: StepChoice) -> &[(Surprisal, usize)] {
        &self.options[choice.node.map_or(0, |node| node.0 as usize + 1)]
    }

    /// The index of the root or step that a choice stands for.
    pub fn option(&self, choice: StepChoice) -> usize {
        self.options(choice)[choice.taken].1
    }

    /// The next choices to follow after these, of which the first `given` were prescribed.
    pub fn successor(&mut self, choices: Vec<StepChoice>, given: usize) -> Option<Vec<StepChoice>> {
        for (position, &choice) in choices.iter().enumerate().skip(given.saturating_sub(1)) {
            if let [(taken, _), (next, _), ..] = self.options(choice)[choice.taken..] {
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
