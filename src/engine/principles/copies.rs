//! Rules that differ only in how many copies of a daughter they have.
//!
//! A metarule that applies to its own output gives a rule for each number of adverbials that the
//! sentence has room for. The principles cannot count, so all these rules can have the same partial
//! trees, and each unification is needed only once for all of them.

use smallvec::SmallVec;

use crate::model::grammar::{Daughter, Rule};

/// So many repetitions of a daughter make a pile.
///
/// Fewer cost little, and are left as they are. Where nothing else orders two trees, the
/// fingerprints of their partial trees do, and stored programs rely on that order.
pub(super) const PILE: usize = 3;

/// The daughters of a rule with a pile of copies, by index, less the copies beyond the pile.
pub(super) struct Folding(SmallVec<[u32; 12]>);

impl Folding {
    /// `None` if the rule has no pile.
    pub fn of(rule: &Rule) -> Option<Folding> {
        if rule.ordered || rule.daughters.len() < PILE {
            return None;
        }
        let mut kept = SmallVec::new();
        let mut first = 0;
        let mut has_pile = false;
        // Equal daughters stand together. The HFC takes heads in their order, so it tells them apart.
        for copies in rule.daughters.chunk_by(|a, b| !a.head && a == b) {
            has_pile |= copies.len() >= PILE;
            kept.extend(first..first + copies.len().min(PILE) as u32);
            first += copies.len() as u32;
        }
        has_pile.then_some(Folding(kept))
    }

    /// The place of a daughter among those that are kept. A further copy has that of the last.
    pub fn fold(&self, daughter: usize) -> usize {
        self.0.partition_point(|&kept| kept as usize <= daughter) - 1
    }

    pub fn unfold(&self, place: usize) -> usize {
        self.0[place] as usize
    }

    pub fn daughters<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Daughter> {
        self.0.iter().map(|&kept| &rule.daughters[kept as usize])
    }
}
