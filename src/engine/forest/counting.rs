//! The exact number of analyses in a packed forest.

use super::packed::{NodeId, Packed};
use crate::base::clock;
use crate::base::count::{Count, ShortSum};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};

/// The clock is read after so many steps or digits.
const BETWEEN_CHECKS: u64 = 1 << 16;

/// From so many digits on, a number is dropped when nothing needs it any more. Keeping all would
/// take memory that grows with the square of a long sentence.
const WORTH_DROPPING: u64 = 300;

impl Packed {
    /// With `limits`, an error if the time is up or the number is too long to work with.
    pub fn count(&self, limits: Option<&Limits>) -> Result<Count> {
        let (order, cyclic) = self.bottom_up();
        if cyclic {
            return Ok(Count::INFINITE);
        }
        let mut counts = vec![Count::ZERO; self.size()];
        let mut last_users = Vec::new();
        let mut work = 0;
        for &node in &order {
            let mut sum = Count::ZERO;
            let mut short = ShortSum::default();
            for step in self.steps(node) {
                let mut factors = step.below().map(|below| &counts[below.0 as usize]);
                let a = factors.next().unwrap_or(&Count::ONE);
                let b = factors.next().unwrap_or(&Count::ONE);
                if !short.add_product(a, b) {
                    sum = sum.plus(&a.times(b));
                }
                work += sum.long_digits().unwrap_or(1);
                if work > BETWEEN_CHECKS
                    && let Some(limits) = limits
                {
                    work = 0;
                    check(&sum, limits)?;
                }
            }
            let sum = short.total().plus(&sum);
            if last_users.is_empty() && sum.long_digits() > Some(WORTH_DROPPING) {
                last_users = self.last_users(&order);
            }
            counts[node.0 as usize] = sum;
            if last_users.is_empty() {
                continue;
            }
            for below in self.steps(node).iter().flat_map(|step| step.below()) {
                if last_users[below.0 as usize] == Some(node) {
                    counts[below.0 as usize] = Count::ZERO;
                }
            }
        }
        let roots = self.roots.iter().map(|root| &counts[root.0 as usize]);
        Ok(roots.fold(Count::ZERO, Count::plus))
    }

    /// For each node but the roots, the last in `order` that stands right above it.
    fn last_users(&self, order: &[NodeId]) -> Vec<Option<NodeId>> {
        let mut users = vec![None; self.size()];
        for &node in order {
            for below in self.steps(node).iter().flat_map(|step| step.below()) {
                users[below.0 as usize] = Some(node);
            }
        }
        for root in &self.roots {
            users[root.0 as usize] = None;
        }
        users
    }
}

fn check(count: &Count, limits: &Limits) -> Result<()> {
    if count.long_digits() > Some(limits.steps as u64) {
        let cause = "the number of analyses has too many digits";
        return Err(limits.exceeded(Limit::Steps, cause));
    }
    clock::check()
}
