//! Lets a workspace go on past a violation, and notes it. This is how a rejected sentence gets a
//! tree to explain.
//!
//! A value that clashes is forgotten, so that one fault is not found again further up.

use super::violation::{Demand, FeaturePath, Violation};
use super::{Failure, Workspace};
use crate::model::category::{Atom, Bindings, Category, Feature, Ref, Shape, Value};

/// Clashes deeper than this are laid on the category value that holds them.
const DEEPEST_CLASH: usize = 8;

impl Workspace<'_> {
    /// Rejects the tree, unless the workspace is lenient.
    pub(super) fn violate(&mut self, violation: Violation) -> Result<(), Failure> {
        self.violations
            .as_mut()
            .ok_or(Failure::Rejected)?
            .push(violation);
        Ok(())
    }

    /// Unifies two categories. Where a lenient workspace finds a clash, the wanted value wins.
    #[inline]
    pub(super) fn require(
        &mut self,
        demand: Demand,
        category: Ref,
        wanted: Ref,
    ) -> Result<(), Failure> {
        match self.violations {
            None => Ok(self.heap.unify(category, wanted)?),
            Some(_) if self.heap.try_unify(&[category, wanted]) => Ok(()),
            Some(_) => self.overrule(demand, category, [category, wanted], &FeaturePath::new()),
        }
    }

    fn overrule(
        &mut self,
        demand: Demand,
        category: Ref,
        [own, other]: [Ref; 2],
        path: &FeaturePath,
    ) -> Result<(), Failure> {
        for (feature, wanted) in self.heap.features(other).to_vec() {
            let Some(found) = self.heap.lookup(own, feature) else {
                continue;
            };
            if self.heap.try_unify(&[found, wanted]) {
                continue;
            }
            let path: FeaturePath = path.iter().copied().chain([feature]).collect();
            if path.len() < DEEPEST_CLASH && self.are_namesakes(found, wanted) {
                self.overrule(demand, category, [found, wanted], &path)?;
            } else {
                self.violate(Violation::Clash {
                    demand,
                    category,
                    path,
                    values: [found, wanted],
                })?;
                self.heap.forget(own, feature);
            }
        }
        Ok(self.heap.unify(own, other)?)
    }

    fn are_namesakes(&self, a: Ref, b: Ref) -> bool {
        // A logic expression, tuple or set clashes as a whole. Beside them, every structure has its
        // AGR undefined.
        let is_compound =
            |value| self.heap.shape_of(value, Feature::AGR) != Shape::Atom(Atom::UNDEFINED);
        if self.model.has_compounds && (is_compound(a) || is_compound(b)) {
            return false;
        }
        let names = [a, b].map(|category| self.heap.shape_of(category, Feature::CAT));
        [a, b]
            .iter()
            .all(|&value| self.heap.shape(value) == Shape::Category)
            && (names[0] == names[1] || names.contains(&Shape::Unspecified))
    }

    /// After a daughter has clashed with a variable of its rule, neither value is passed on.
    #[inline]
    pub(super) fn reopen(&mut self, daughter: Ref, written: &Category, bindings: &mut Bindings) {
        for violation in self.violations.iter().flatten() {
            let Violation::Clash {
                demand: Demand::Daughter,
                category,
                path,
                ..
            } = violation
            else {
                continue;
            };
            if *category != daughter {
                continue;
            }
            let mut holder = daughter;
            let mut written = written;
            for &feature in path {
                match written.get(feature) {
                    Some(Value::Category(inner)) => {
                        holder = self.heap.value(holder, feature);
                        written = inner;
                    }
                    Some(Value::Variable(variable)) => {
                        bindings.set(*variable, self.heap.variable());
                        self.heap.forget(holder, feature);
                        break;
                    }
                    _ => break,
                }
            }
        }
    }

    /// Unifies a value of `category`, or of one of its daughters, with the one that a principle
    /// wants.
    #[inline]
    pub(super) fn require_value(
        &mut self,
        demand: Demand,
        (category, feature): (Ref, Feature),
        values: [Ref; 2],
    ) -> Result<(), Failure> {
        match self.violations {
            None => Ok(self.heap.unify(values[1], values[0])?),
            Some(_) if self.heap.try_unify(&values) => Ok(()),
            Some(_) => {
                // A mother that is an island lets the value through, so that it is not missed
                // further up.
                if demand == Demand::ClosedFoot
                    && self.heap.shape_of(category, feature) == Shape::Atom(Atom::UNDEFINED)
                {
                    self.heap.forget(category, feature);
                    let open = self.heap.value(category, feature);
                    self.heap.unify(open, values[0])?;
                }
                self.violate(Violation::Clash {
                    demand,
                    category,
                    path: FeaturePath::from_elem(feature, 1),
                    values,
                })
            }
        }
    }

    /// Unifies the `values` that the members of an agreement group have for a feature.
    #[inline]
    pub(super) fn require_agreement(
        &mut self,
        members: impl Iterator<Item = Ref> + Clone,
        feature: Feature,
        values: &[Ref],
    ) -> Result<(), Failure> {
        if self.violations.is_none() {
            for pair in values.windows(2) {
                self.heap.unify(pair[0], pair[1])?;
            }
            return Ok(());
        }
        if self.heap.try_unify(values) {
            return Ok(());
        }
        let mut specified = values.to_vec();
        specified.retain(|&value| self.heap.shape(value) != Shape::Unspecified);
        let (&first, others) = specified.split_first().ok_or(Failure::Rejected)?;
        let &odd = others
            .iter()
            .find(|&&other| !self.heap.try_unify(&[first, other]))
            .ok_or(Failure::Rejected)?;
        let category = members
            .clone()
            .find(|&member| self.heap.lookup(member, feature) == Some(odd))
            .unwrap_or(odd);
        for member in members {
            self.heap.forget(member, feature);
        }
        let path = FeaturePath::from_elem(feature, 1);
        self.violate(Violation::Clash {
            demand: Demand::Agreement,
            category,
            path,
            values: [first, odd],
        })
    }
}
