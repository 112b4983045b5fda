//! Sums up a pile of retired daughters, so that a flat phrase has few partial trees.
//!
//! A retired daughter keeps the values that LP statements read. Twelve PPs with twelve prepositions
//! would so give a partial tree for each subset of those, though all that matters is which later
//! sisters are ruled out. The sum says just that: it *bars* sides of LP statements.
//!
//! It also keeps its FOOT values. If each PP may have one, there would be a partial tree for each
//! sequence of them. The FFP is going to unify them all, so the sum does that at once.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::copies::PILE;
use super::plan::PilePlan;
use super::{Failure, Filled, Restriction, Workspace};
use crate::model::category::{Atom, Bindings, Extends, Feature, Ref, Shape};
use crate::model::grammar::Daughter;

/// Stands for any atom that no LP statement looks for.
const OTHER: Ref = Ref::atom(Atom((1 << 30) - 2));

impl Workspace<'_> {
    /// Whether the last of these retired daughters makes a pile with its namesakes.
    pub(super) fn is_pile(&self, daughters: &[Filled]) -> bool {
        let Some(last) = daughters.last() else {
            return false;
        };
        let name = |filled: &Filled| self.heap.shape_of(filled.category, Feature::CAT);
        let is_namesake =
            |other: &&Filled| other.daughter == last.daughter && name(other) == name(last);
        daughters.iter().filter(is_namesake).count() >= PILE
    }

    /// `variables` are the values of the rule's variables.
    pub(super) fn sum_up(
        &mut self,
        plan: &PilePlan,
        variables: &[Ref],
        daughters: &mut Vec<Filled>,
    ) -> Result<(), Failure> {
        self.propagate()?;
        for &feature in &self.model.foot {
            self.join_feet(plan, variables, daughters, feature)?;
        }
        self.bar_sides(plan, daughters);
        self.is_summed_up = true;
        Ok(())
    }

    /// Unifies the values of a FOOT feature that the FFP is sure to unify.
    fn join_feet(
        &mut self,
        plan: &PilePlan,
        variables: &[Ref],
        daughters: &[Filled],
        feature: Feature,
    ) -> Result<(), Failure> {
        let mut values: SmallVec<[Ref; 4]> = SmallVec::new();
        for filled in daughters {
            if !plan.roles[filled.daughter].category.mentions(feature)
                && let Some(value) = self.heap.lookup(filled.category, feature)
                && !matches!(
                    self.heap.shape(value),
                    Shape::Unspecified | Shape::Atom(Atom::UNDEFINED)
                )
            {
                values.push(self.heap.find(value));
            }
        }
        if !values.is_empty() && plan.closed.contains(&feature) {
            return Err(Failure::Rejected);
        }
        values.dedup();
        if values.len() < 2 {
            return Ok(());
        }
        // The FFP passes over a value that is `~` when it runs, and takes one that is open. So no
        // such value may learn anything early: neither one of these daughters, nor one that a later
        // daughter shares with a variable of the rule.
        let affected = self.affected_by(&values);
        let mut is_noticed = false;
        for &variable in variables {
            let mut seen: SmallVec<[usize; 8]> = SmallVec::new();
            self.heap.walk(variable, |node, _| {
                is_noticed |= affected[node];
                let is_new = !seen.contains(&node);
                seen.push(node);
                is_new
            });
        }
        for filled in daughters {
            for &foot in &self.model.foot {
                if let Some(value) = self.heap.lookup(filled.category, foot)
                    && self.heap.shape(value) == Shape::Unspecified
                {
                    is_noticed |= self
                        .heap
                        .find(value)
                        .as_node()
                        .is_some_and(|node| affected[node]);
                }
            }
        }
        if is_noticed {
            return Ok(());
        }
        for pair in values.windows(2) {
            self.heap.unify(pair[0], pair[1])?;
        }
        self.propagate()
    }

    /// The nodes that can change if these values are unified, be it by way of pending FCRs.
    fn affected_by(&self, values: &[Ref]) -> FixedBitSet {
        let reachable = |root: Ref| {
            let mut nodes = FixedBitSet::with_capacity(self.heap.size());
            self.heap.walk(root, |node, _| !nodes.put(node));
            nodes
        };
        let mut affected = FixedBitSet::with_capacity(self.heap.size());
        for &value in values {
            affected.union_with(&reachable(value));
        }
        let fcrs = self
            .pending
            .iter()
            .filter(|it| matches!(it.statement, Restriction::Fcr(_)));
        let mut subjects: Vec<Ref> = fcrs.map(|fcr| fcr.subjects[0]).collect();
        subjects.dedup();
        let mut subjects: Vec<FixedBitSet> = subjects.into_iter().map(reachable).collect();
        while let Some(index) = subjects
            .iter()
            .position(|nodes| !nodes.is_disjoint(&affected))
        {
            affected.union_with(&subjects.swap_remove(index));
        }
        affected
    }

    /// Bars what the retired daughters are sure to rule out, and keeps of them only what is still
    /// undecided or what the principles read.
    fn bar_sides(&mut self, plan: &PilePlan, daughters: &mut Vec<Filled>) {
        let precedence = &self.model.precedence;
        let may_come = |side: usize| plan.to_come.contains(side);
        daughters.retain_mut(|filled| {
            let mut undecided: SmallVec<[Feature; 16]> = SmallVec::new();
            let mut may_follow = false;
            let relevant = self.relevant(filled.category);
            let followers = if filled.may_follow {
                &relevant.followers[..]
            } else {
                &[]
            };
            for &follower in followers {
                let side = &precedence.sides[follower];
                let verdict = self
                    .heap
                    .extends(filled.category, side, &mut Bindings::default());
                if verdict == Extends::No {
                    continue;
                }
                let pairs = precedence
                    .pairs
                    .iter()
                    .filter(|pair| pair.after == follower);
                let mut leaders = pairs.map(|pair| pair.before).filter(|&side| may_come(side));
                if verdict == Extends::Yes && !side.has_variables() {
                    self.barred.extend(leaders.map(|side| side as u32));
                } else if leaders.next().is_some() {
                    may_follow = true;
                    undecided.extend(side.features.iter().map(|&(feature, _)| feature));
                }
            }
            self.reduce(&plan.roles[filled.daughter], filled, may_follow, &undecided)
        });
        self.barred.sort_unstable();
        self.barred.dedup();
        self.barred.retain(|&side| may_come(side as usize));
    }

    /// Makes a smaller excerpt of a retired daughter, and says whether anything is left of it.
    fn reduce(
        &mut self,
        written: &Daughter,
        filled: &mut Filled,
        may_follow: bool,
        undecided: &[Feature],
    ) -> bool {
        let (principled, takes_part) = self.principled_features(written, filled.category);
        if !takes_part && !may_follow {
            return false;
        }
        let mut kept: SmallVec<[Feature; 32]> = SmallVec::new();
        let mut blurred: SmallVec<[Feature; 16]> = SmallVec::new();
        for &(feature, value) in self.heap.features(filled.category) {
            if principled.contains(&feature) || undecided.contains(&feature) {
                kept.push(feature);
            } else if may_follow && matches!(self.heap.shape(value), Shape::Atom(_)) {
                // It has to go on ruling out the sides that it rules out.
                blurred.push(feature);
            } else if may_follow {
                kept.push(feature);
            }
        }
        filled.may_follow = may_follow;
        filled.category = self.heap.excerpt(filled.category, &kept);
        for feature in blurred {
            let value = self.heap.value(filled.category, feature);
            self.heap.try_unify(&[value, OTHER]);
        }
        true
    }
}
