//! Holds the chart of one sentence to its limits.

use super::Admitter;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limit, Limits};

/// Reading the clock and the tables costs more than making an edge.
const BETWEEN_CHECKS: usize = 1024;

pub(crate) struct Meter {
    limits: Limits,
    deadline: Deadline,
    stored_before: usize,
    spent: usize,
    next_check: usize,
}

impl Meter {
    /// `stored` is the size of the parser's tables before this sentence.
    pub fn new(limits: &Limits, deadline: Deadline, stored: usize) -> Self {
        Meter {
            limits: limits.clone(),
            deadline,
            stored_before: stored,
            spent: 0,
            next_check: 0,
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Counts edges or links, and says whether it is time to `check`.
    #[inline]
    pub fn spend(&mut self, amount: usize) -> bool {
        self.spent += amount;
        self.spent > self.next_check
    }

    pub fn check(&mut self, stored: usize, admitter: &Admitter) -> Result<()> {
        self.next_check = self.limits.chart_size.min(self.spent + BETWEEN_CHECKS);
        let stored = stored.saturating_sub(self.stored_before);
        if self.spent + stored <= self.limits.chart_size {
            return self.deadline.check();
        }
        if stored > self.spent
            && let Some(rule) = admitter.largest_builder()
            && admitter.model().may_grow_at(&rule.place)
        {
            let cause = format!("{} keeps building new categories", rule.describe("rule"));
            let error = self.limits.exceeded(Limit::ChartSize, cause);
            return Err(error.map(|diagnostic| diagnostic.at(rule.place.clone())));
        }
        Err(self
            .limits
            .exceeded(Limit::ChartSize, "the chart is too large"))
    }
}
