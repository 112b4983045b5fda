//! Lets a workspace go on past a violation, and notes it. This is how a rejected sentence gets a
//! tree to explain.
//!
//! A value that clashes is forgotten, so that one fault is not found again further up.

use smallvec::SmallVec;

use super::{Failure, Statement, Workspace};
use crate::model::category::{Atom, Bindings, Category, Feature, Ref, Shape, Value};

/// What asked for two values to unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Daughter,
    Start,
    /// By index in `Model::fcrs`.
    Fcr(u32),
    Agreement,
    /// The FFP, for the value of the mother.
    Foot,
    /// The FFP, where the rule gives the mother its value.
    ClosedFoot,
    /// A FOOT feature that `start` does not mention.
    RootFoot,
}

/// Features, from a category inwards.
pub(crate) type Path = SmallVec<[Feature; 2]>;

/// Clashes deeper than this are laid on the category value that holds them.
const DEEPEST_CLASH: usize = 8;

#[derive(Clone, Debug)]
pub(crate) enum Violation {
    /// The value at `path` in `category`, and the one that was demanded. For the AP, two values of
    /// the group.
    Clash {
        demand: Demand,
        category: Ref,
        path: Path,
        values: [Ref; 2],
    },
    /// The earlier and the later sister, against one of `Precedence::pairs`.
    Order { pair: u32, sisters: [Ref; 2] },
    /// No values of the variables satisfy all the statements.
    Unsettled {
        statements: Vec<Statement>,
        variables: Vec<(Ref, Feature)>,
    },
}

impl Workspace<'_> {
    /// Rejects the tree, unless the workspace is lenient.
    pub(super) fn violate(&mut self, violation: Violation) -> Result<(), Failure> {
        self.violations
            .as_mut()
            .map(|violations| violations.push(violation))
            .ok_or(Failure::Rejected)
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
            Some(_) => self.overrule(demand, category, [category, wanted], &Path::new()),
        }
    }

    fn overrule(
        &mut self,
        demand: Demand,
        category: Ref,
        [own, other]: [Ref; 2],
        path: &Path,
    ) -> Result<(), Failure> {
        for (feature, wanted) in self.heap.features(other).to_vec() {
            let Some(found) = self.heap.lookup(own, feature) else {
                continue;
            };
            if self.heap.try_unify(&[found, wanted]) {
                continue;
            }
            let path: Path = path.iter().copied().chain([feature]).collect();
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
            let (mut holder, mut written) = (daughter, written);
            for &feature in path.iter().filter(|_| *category == daughter) {
                match written.get(feature) {
                    Some(Value::Category(inner)) => {
                        (holder, written) = (self.heap.value(holder, feature), inner)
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
                    path: Path::from_elem(feature, 1),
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
            return Ok(values
                .windows(2)
                .try_for_each(|pair| self.heap.unify(pair[0], pair[1]))?);
        } else if self.heap.try_unify(values) {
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
        members.for_each(|member| self.heap.forget(member, feature));
        let path = Path::from_elem(feature, 1);
        self.violate(Violation::Clash {
            demand: Demand::Agreement,
            category,
            path,
            values: [first, odd],
        })
    }
}
