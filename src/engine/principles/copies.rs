//! Rules that differ only in how many copies of a daughter they have.
//!
//! A metarule that applies to its own output gives a rule for each number of adverbials that the
//! sentence has room for. The principles cannot count, so all these rules can have the same partial
//! trees, and each unification is needed only once for all of them.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::model::category::{Category, FrameId};
use crate::model::grammar::{Daughter, Progress, Rule};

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

    fn daughters<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Daughter> {
        self.0.iter().map(|&kept| &rule.daughters[kept as usize])
    }
}

/// A step of all the rules that fold to one, which has this number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct SharedStep {
    rule: usize,
    partial: Option<FrameId>,
    /// `None` for the step to the mother.
    filling: Option<Filling>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Filling {
    subtree: FrameId,
    /// The place that is filled, and then those that are still open.
    places: SmallVec<[u32; 4]>,
}

/// The steps so far of rules with a pile. Each is also in the memo of a chart, which counts it
/// towards the limits.
#[derive(Default)]
pub(super) struct SharedSteps {
    rules: Vec<(Category, Vec<Daughter>)>,
    /// The hash and the number of each rule.
    numbers: HashTable<(u64, usize)>,
    pub results: FxHashMap<SharedStep, Option<FrameId>>,
}

impl SharedSteps {
    fn number(&mut self, rule: &Rule, folding: &Folding) -> usize {
        let mut hasher = FxBuildHasher.build_hasher();
        rule.mother.hash(&mut hasher);
        for daughter in folding.daughters(rule) {
            daughter.hash(&mut hasher);
        }
        let hash = hasher.finish();
        let is_same = |&(_, number): &(u64, usize)| {
            let (mother, daughters) = &self.rules[number];
            *mother == rule.mother && folding.daughters(rule).eq(daughters)
        };
        if let Some(&(_, number)) = self.numbers.find(hash, is_same) {
            return number;
        }
        let number = self.rules.len();
        self.rules.push((
            rule.mother.clone(),
            folding.daughters(rule).cloned().collect(),
        ));
        self.numbers
            .insert_unique(hash, (hash, number), |&(hash, _)| hash);
        number
    }

    pub fn fill(
        &mut self,
        (rule, folding): (&Rule, &Folding),
        partial: Option<FrameId>,
        (daughter, progress): (usize, &Progress),
        subtree: FrameId,
    ) -> SharedStep {
        let mut places: SmallVec<[u32; 4]> = SmallVec::new();
        places.push(folding.fold(daughter) as u32);
        for open in progress.open(rule) {
            let place = folding.fold(open) as u32;
            if places[1..].last() != Some(&place) {
                places.push(place);
            }
        }
        SharedStep {
            rule: self.number(rule, folding),
            partial,
            filling: Some(Filling { subtree, places }),
        }
    }

    pub fn finish(
        &mut self,
        (rule, folding): (&Rule, &Folding),
        partial: Option<FrameId>,
    ) -> SharedStep {
        SharedStep {
            rule: self.number(rule, folding),
            partial,
            filling: None,
        }
    }
}
