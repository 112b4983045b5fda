//! Puts a price on what a lenient step has violated.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::base::error::Result;
use crate::engine::dotted::{Call, Judge};
use crate::engine::principles::{Admitter, Demand, Violation};
use crate::model::category::FrameId;
use crate::model::grammar::Model;
use crate::tools::explain::costs::{self, Cost, Costs};

/// What one step violated.
#[derive(Clone, Copy)]
pub(in crate::tools::explain) struct Price {
    /// Of all but LP.
    pub cost: Cost,
    pub breaks_order: bool,
    /// Whether the AP is all that it violated.
    pub only_disagrees: bool,
    /// The same for the same violations, and 0 for none.
    pub faults: u64,
}

impl Price {
    /// The cost, where a wrong order is the first of its local tree.
    pub fn with_order(self) -> Cost {
        self.cost + if self.breaks_order { costs::ORDER } else { 0 }
    }
}

/// The judge of the search for near misses. It never gives an error.
pub(in crate::tools::explain) struct Pricing<'m> {
    pub costs: Costs<'m>,
    /// Roughly proportional to the time that the principles have taken.
    pub work: u64,
    /// The FCRs and LP statements.
    statements: usize,
}

impl<'m> Pricing<'m> {
    pub fn new(model: &'m Model) -> Self {
        Pricing {
            costs: Costs::new(model),
            work: 0,
            statements: model.fcrs.len() + model.lps.len(),
        }
    }
}

impl Judge for Pricing<'_> {
    type Note = Price;

    fn judge(
        &mut self,
        admitter: &mut Admitter,
        call: Call,
        answer: Result<Option<FrameId>>,
    ) -> Result<Option<(FrameId, Price)>> {
        let (violations, heap) = admitter.violations();
        self.work += (8 + 2 * heap.size() + self.statements) as u64;
        // The parser stayed within the limits, so a category that passes one is made of faults,
        // and is no near miss.
        let Ok(Some(frame)) = answer else {
            return Ok(None);
        };
        let written = match call {
            Call::Fill { written, .. } => Some(written),
            _ => None,
        };
        let mut price = Price {
            cost: self.costs.step(violations, heap, written),
            breaks_order: false,
            only_disagrees: true,
            faults: 0,
        };
        for violation in violations {
            price.breaks_order |= matches!(violation, Violation::Order { .. });
            price.only_disagrees &= matches!(
                violation,
                Violation::Clash {
                    demand: Demand::Agreement,
                    ..
                }
            );
            price.faults = price.faults.wrapping_add(match violation {
                Violation::Clash { demand, path, .. } => FxBuildHasher.hash_one((1, demand, path)),
                Violation::Order { pair, .. } => FxBuildHasher.hash_one((2, pair)),
                Violation::Unsettled { .. } => 3,
            });
        }
        Ok(Some((frame, price)))
    }
}
