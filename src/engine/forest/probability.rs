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
        scales: i32::MAX / 2,
    };

    pub fn new(factor: f64) -> Probability {
        Probability { factor, scales: 0 }.scaled()
    }

    fn scaled(mut self) -> Probability {
        if self.factor == 0.0 {
            return Probability::ZERO;
        }
        while self.factor < SCALE {
            self.factor /= SCALE;
            self.scales += 1;
        }
        self
    }

    /// The factor that it has with so many scales, which are no more than its own.
    #[inline]
    fn factor_at(self, scales: i32) -> f64 {
        const POWERS: [f64; 5] = [
            1.0,
            SCALE,
            SCALE * SCALE,
            SCALE * SCALE * SCALE,
            SCALE * SCALE * SCALE * SCALE,
        ];
        self.factor * POWERS.get((self.scales - scales) as usize).unwrap_or(&0.0)
    }

    /// The product, with a factor that may be as small as the square of `SCALE`.
    #[inline]
    fn times(self, other: Probability) -> Probability {
        Probability {
            factor: self.factor * other.factor,
            scales: self
                .scales
                .saturating_add(other.scales)
                .min(Probability::ZERO.scales),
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
        let scales = self.scales.min(before.scales);
        before.factor_at(scales) >= self.factor_at(scales) * (1.0 - SETTLED)
    }
}

impl Mul for Probability {
    type Output = Probability;

    fn mul(self, other: Probability) -> Probability {
        self.times(other).scaled()
    }
}

impl Add for Probability {
    type Output = Probability;

    #[inline]
    fn add(self, other: Probability) -> Probability {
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
    of_rules: Vec<Probability>,
    sums: Vec<Probability>,
    /// For each node, whether its sum can no longer grow.
    is_final: Vec<bool>,
}

impl Inside<'_> {
    #[inline(always)]
    fn of_step(&self, step: ForestStep) -> Probability {
        let sum = |node: NodeId| self.sums[node.0 as usize];
        match step {
            ForestStep::Daughter {
                sisters: Some(sisters),
                subtree,
                ..
            } => sum(sisters).times(sum(subtree)),
            ForestStep::Daughter { subtree, .. } => sum(subtree),
            ForestStep::Phrase {
                rule,
                daughters: Some(daughters),
            } => self.of_rules[rule as usize].times(sum(daughters)),
            _ => Probability::new(
                self.packed
                    .step_probability(step, self.model)
                    .unwrap_or(1.0),
            ),
        }
    }

    /// Sums the nodes over one stretch of words, which is where a cycle stays. Steps that depend on
    /// no cycle are added once, and the others until nothing changes or the `budget` of steps ends.
    fn settle(&mut self, nodes: &[NodeId], budget: &mut usize) -> bool {
        let packed = self.packed;
        let mut open = Vec::new();
        let mut steps = Vec::new();
        for &node in nodes {
            let mut fixed = Probability::ZERO;
            let first = steps.len();
            for &step in packed.steps(node) {
                if packed.may_keep_span(step)
                    && step.below().any(|below| !self.is_final[below.0 as usize])
                {
                    steps.push(step);
                } else {
                    fixed = fixed + self.of_step(step);
                }
            }
            self.sums[node.0 as usize] = fixed.scaled();
            if steps.len() > first {
                open.push((node, fixed, first..steps.len()));
            } else {
                self.is_final[node.0 as usize] = true;
            }
        }
        for (node, ..) in &open {
            self.is_final[node.0 as usize] = true;
        }
        loop {
            let mut is_settled = true;
            for (node, fixed, within) in &open {
                let within = &steps[within.clone()];
                let sum = within
                    .iter()
                    .fold(*fixed, |sum, &step| sum + self.of_step(step))
                    .scaled();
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
            of_rules: self
                .rules
                .iter()
                .map(|rule| Probability::new(rule.probability.unwrap_or(1.0)))
                .collect(),
            is_final: vec![false; self.size()],
            sums: vec![Probability::ZERO; self.size()],
        };
        let (order, _) = self.bottom_up();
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
