//! Keeps of a filled daughter only what can still matter, so that edges which differ in the rest
//! are one.

use smallvec::SmallVec;

use super::constraints::{Constraint, Unknown};
use super::plan::category_values;
use super::{Filled, Workspace};
use crate::model::category::{Atom, Bindings, Category, Extends, Feature, Ref, Shape, Value};
use crate::model::grammar::Daughter;

type Features = SmallVec<[Feature; 32]>;

/// What the LP statements are sure to find among retired daughters, as sorted lists of sides.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct EarlierSisters {
    /// Those without variables that one of the daughters extends.
    pub passed: Vec<u32>,
    /// Those that a pile bars.
    pub barred: Vec<u32>,
}

impl EarlierSisters {
    pub fn common(&self, other: &EarlierSisters) -> EarlierSisters {
        let mut common = self.clone();
        common.passed.retain(|side| other.passed.contains(side));
        common.barred.retain(|side| other.barred.contains(side));
        common
    }
}

impl Workspace<'_> {
    pub(super) fn earlier_sisters(&mut self, daughters: &[Filled]) -> EarlierSisters {
        let precedence = &self.model.precedence;
        let mut passed = Vec::new();
        for filled in daughters.iter().filter(|filled| filled.may_follow) {
            for &follower in &self.relevant(filled.category).followers {
                let side = &precedence.sides[follower];
                let verdict = self
                    .heap
                    .extends(filled.category, side, &mut Bindings::default());
                if verdict == Extends::Yes && !side.has_variables() {
                    passed.push(follower as u32);
                }
            }
        }
        passed.sort_unstable();
        passed.dedup();
        EarlierSisters {
            passed,
            barred: self.barred.clone(),
        }
    }

    /// An excerpt of a daughter, with the features that the principles and later sisters will look
    /// at. `None` if they would all pass it by.
    pub(super) fn retire(
        &mut self,
        written: &Daughter,
        filled: Filled,
        is_last: bool,
    ) -> Option<Filled> {
        let (mut features, takes_part) = self.principled_features(written, filled.category);
        let principled = features.len();
        let may_follow = !is_last && self.ordering_features(filled.category, &mut features);
        if !takes_part && !may_follow {
            return None;
        } else if self.compares_sisters {
            return Some(filled);
        }
        if !may_follow {
            features.truncate(principled);
        }
        for &feature in &features[principled..] {
            let is_open = self.heap.shape_of(filled.category, feature) == Shape::Unspecified;
            if is_open
                && !features[..principled].contains(&feature)
                && self.loose.iter().all(|loose| loose.1 != feature)
            {
                self.loose
                    .push((self.heap.value(filled.category, feature), feature));
            }
        }
        features.sort_unstable();
        features.dedup();
        let category = self.heap.excerpt(filled.category, &features);
        Some(Filled {
            daughter: filled.daughter,
            category,
            may_follow,
        })
    }

    /// What the FFP, the HFC and the AP read, and whether they would notice if the daughter were
    /// gone.
    pub(super) fn principled_features(
        &self,
        daughter: &Daughter,
        category: Ref,
    ) -> (Features, bool) {
        let model = self.model;
        let mut features: Features = model
            .foot
            .iter()
            .copied()
            .filter(|&feature| !daughter.category.mentions(feature))
            .collect();
        let rises = features
            .iter()
            .any(|&feature| self.heap.shape_of(category, feature) != Shape::Atom(Atom::UNDEFINED));
        let feet = features.len();
        if daughter.head {
            features.extend_from_slice(&model.head);
        }
        if !model.agreement.is_empty() {
            features.extend(category_values(model, &daughter.category));
            if daughter.category.tag.is_some() || self.may_agree(category) {
                features.extend(model.agreement.iter().copied().chain([Feature::AGR]));
            }
        }
        let takes_part = rises || features.len() > feet;
        (features, takes_part)
    }

    fn may_agree(&self, category: Ref) -> bool {
        match self
            .heap
            .lookup(category, Feature::AGR)
            .map(|value| self.heap.shape(value))
        {
            Some(shape) => !matches!(shape, Shape::Atom(Atom::UNDEFINED | Atom::MINUS)),
            None => self.pending.iter().any(|constraint| {
                let [condition, consequence] = self.patterns(constraint.statement);
                self.heap.find(constraint.subjects[0]) == self.heap.find(category)
                    && (consequence.mentions(Feature::AGR)
                        || condition.tag.is_some()
                        || consequence.tag.is_some())
            }),
        }
    }

    /// Adds what LP statements read, and says whether one could make a later sister precede the
    /// category.
    fn ordering_features(&mut self, category: Ref, features: &mut Features) -> bool {
        let precedence = &self.model.precedence;
        let mut may_follow = false;
        let relevant = self.relevant(category);
        if relevant.followers.len() < precedence.followers.len()
            && !features.contains(&Feature::CAT)
        {
            // The name rules out the others.
            features.push(Feature::CAT);
        }
        for side in relevant
            .followers
            .iter()
            .map(|&side| &precedence.sides[side])
        {
            // Of a side that is ruled out, one value that shows it is enough.
            let clashes = |(feature, wanted): &&(Feature, Value)| match (
                wanted,
                self.heap.shape_of(category, *feature),
            ) {
                (Value::Atom(wanted), Shape::Atom(found)) => *wanted != found,
                (Value::Atom(_), Shape::Category) | (Value::Category(_), Shape::Atom(_)) => true,
                _ => false,
            };
            match side.features.iter().find(clashes) {
                Some((feature, _)) if features.contains(feature) => {}
                Some(&(feature, _)) => features.push(feature),
                None => {
                    may_follow |=
                        self.heap.extends(category, side, &mut Bindings::default()) != Extends::No;
                    features.extend(side.features.iter().map(|&(feature, _)| feature));
                }
            }
        }
        may_follow
    }

    /// Binds a variable that only LP statements can see, if some value satisfies those that are
    /// pending and all that may come. Otherwise each repetition of a starred daughter would
    /// constrain each other one.
    pub(super) fn release(
        &mut self,
        (variable, feature): Unknown,
        daughters: &[Filled],
        constraints: &mut Vec<Constraint>,
    ) {
        let variable = self.heap.find(variable);
        let mut uses = 0;
        let mut seen = rustc_hash::FxHashSet::default();
        for daughter in daughters {
            self.heap.walk(daughter.category, |node, _| {
                uses += usize::from(Ref::node(node) == variable);
                seen.insert(node)
            });
        }
        let precedence = &self.model.precedence;
        let is_ignored = |value: Atom| {
            let looks_for = |side: &Category| {
                matches!(side.get(feature), Some(Value::Variable(_)))
                    || side.atom(feature) == Some(value)
            };
            !precedence
                .followers
                .iter()
                .any(|&side| looks_for(&precedence.sides[side]))
        };
        let (concerned, others): (Vec<Constraint>, Vec<Constraint>) =
            constraints.iter().partition(|constraint| {
                self.unknowns(constraint)
                    .iter()
                    .any(|unknown| unknown.0 == variable)
            });
        if uses == 1
            && let Some(value) = self.harmless_value((variable, feature), &concerned, is_ignored)
            && self.heap.try_unify(&[variable, Ref::atom(value)])
        {
            *constraints = others;
        }
    }
}
