//! The total probability of a sentence: the inside algorithm on a packed forest.

use std::ops::{Add, Mul};

use super::packed::{ForestStep, NodeId, Packed};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::grammar::Model;

/// A sum over a cycle is taken as reached when a pass adds less than this share to it.
const SETTLED: f64 = 1e-15;

/// 2 to the power of -256. Multiplying by it is exact.
const SCALE: f64 = f64::from_bits((1023 - 256) << 52);

/// `factor × SCALE^scales`. The probability of a long sentence is far below the least `f64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probability {
    factor: f64,
    scales: i32,
}

impl Probability {
    const ZERO: Probability = Probability {
        factor: 0.0,
        scales: 0,
    };

    pub fn new(factor: f64) -> Probability {
        Probability { factor, scales: 0 }.scaled()
    }

    fn scaled(mut self) -> Probability {
        while self.factor < SCALE && self.factor > 0.0 {
            self.factor /= SCALE;
            self.scales += 1;
        }
        self
    }

    /// The factor that it has with so many scales.
    fn factor_at(self, scales: i32) -> f64 {
        if self.scales == scales {
            self.factor
        } else {
            self.factor * SCALE.powi(self.scales - scales)
        }
    }

    /// 0 if it is too small.
    pub fn value(self) -> f64 {
        self.factor_at(0)
    }

    pub fn ln(self) -> f64 {
        self.factor.ln() + f64::from(self.scales) * SCALE.ln()
    }

    fn is_settled_since(self, before: Probability) -> bool {
        self.factor == 0.0 || before.factor_at(self.scales) >= self.factor * (1.0 - SETTLED)
    }
}

impl Mul for Probability {
    type Output = Probability;

    fn mul(self, other: Probability) -> Probability {
        Probability {
            factor: self.factor * other.factor,
            scales: self.scales.saturating_add(other.scales),
        }
        .scaled()
    }
}

impl Add for Probability {
    type Output = Probability;

    fn add(self, other: Probability) -> Probability {
        if self.factor == 0.0 {
            return other;
        } else if other.factor == 0.0 {
            return self;
        }
        let scales = self.scales.min(other.scales);
        Probability {
            factor: self.factor_at(scales) + other.factor_at(scales),
            scales,
        }
    }
}

/// For each node, the sum of the probabilities of its subtrees.
struct Inside<'a> {
    packed: &'a Packed,
    model: &'a Model,
    sums: Vec<Probability>,
}

impl Inside<'_> {
    fn of_step(&self, step: ForestStep) -> Probability {
        let own = self.packed.step_probability(step, self.model);
        let own = Probability::new(own.unwrap_or(1.0));
        step.below()
            .fold(own, |product, below| product * self.sums[below.0 as usize])
    }

    /// Sums the nodes over one stretch of words, which is where a cycle stays. Steps that lead out
    /// of it are added once, and the others until nothing changes or the `budget` of steps ends.
    fn settle(&mut self, nodes: &[NodeId], budget: &mut usize) -> bool {
        let packed = self.packed;
        let span = packed.span(nodes[0]);
        let mut open = Vec::new();
        for &node in nodes {
            let mut fixed = Probability::ZERO;
            let mut within = Vec::new();
            for &step in packed.steps(node) {
                if step.below().any(|below| packed.span(below) == span) {
                    within.push(step);
                } else {
                    fixed = fixed + self.of_step(step);
                }
            }
            self.sums[node.0 as usize] = fixed;
            if !within.is_empty() {
                open.push((node, fixed, within));
            }
        }
        loop {
            let mut is_settled = true;
            for (node, fixed, within) in &open {
                let sum = within
                    .iter()
                    .fold(*fixed, |sum, &step| sum + self.of_step(step));
                let before = std::mem::replace(&mut self.sums[node.0 as usize], sum);
                is_settled &= sum.is_settled_since(before);
                *budget = budget.saturating_sub(within.len());
                if *budget == 0 || !sum.factor.is_finite() {
                    return false;
                }
            }
            if is_settled {
                return true;
            }
        }
    }
}

impl Packed {
    /// The sum over all analyses, also over infinitely many. `None` if that sum does not settle.
    pub fn probability(&self, model: &Model, limits: &Limits) -> Result<Option<Probability>> {
        let deadline = limits.deadline();
        let mut inside = Inside {
            packed: self,
            model,
            sums: vec![Probability::ZERO; self.size()],
        };
        let (mut order, _) = self.bottom_up();
        // The sort is stable, so over the same words a node still follows those below it.
        order.sort_by_key(|&node| (self.span(node).len(), self.span(node).start));
        for nodes in order.chunk_by(|&a, &b| self.span(a) == self.span(b)) {
            deadline.check()?;
            let mut budget = limits.steps.saturating_add(1000 * nodes.len());
            if !inside.settle(nodes, &mut budget) {
                return Ok(None);
            }
        }
        let roots = self.roots.iter().map(|root| inside.sums[root.0 as usize]);
        Ok(Some(roots.fold(Probability::ZERO, Add::add)))
    }
}
