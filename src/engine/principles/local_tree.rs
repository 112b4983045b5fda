//! The steps that build a word, a local tree and a root, with the FFP, the AP and the HFC.

use smallvec::SmallVec;

use super::plan::category_values;
use super::{Demand, Failure, Workspace};
use crate::model::category::{Atom, Bindings, Category, Feature, Ref, Shape};
use crate::model::grammar::Rule;
use crate::model::semantics::Evaluator;

/// A daughter of the rule, by index, and the root of the subtree that fills it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filled {
    pub daughter: usize,
    pub category: Ref,
    /// Whether an LP statement may want a later sister before it.
    pub(super) may_follow: bool,
}

impl Filled {
    pub fn new(daughter: usize, category: Ref) -> Self {
        Filled {
            daughter,
            category,
            may_follow: true,
        }
    }
}

type Refs = SmallVec<[Ref; 8]>;

const UNDEFINED: Shape = Shape::Atom(Atom::UNDEFINED);

impl Workspace<'_> {
    pub fn word(&mut self, entry: &Category) -> Result<Ref, Failure> {
        let word = self.heap.build(entry, &mut Bindings::default())?;
        self.propagate()?;
        for &feature in self
            .model
            .foot
            .iter()
            .filter(|&&feature| !entry.mentions(feature))
        {
            let value = self.heap.value(word, feature);
            self.heap.try_unify(&[value, Ref::UNDEFINED]);
        }
        self.propagate().map(|()| word)
    }

    /// Unifies a daughter with its subtree, which stands to the right of `sisters`.
    pub fn fill(
        &mut self,
        rule: &Rule,
        bindings: &mut Bindings,
        sisters: &[Filled],
        next: Filled,
    ) -> Result<(), Failure> {
        self.fill_written(
            &rule.daughters[next.daughter].category,
            bindings,
            sisters,
            next,
        )
    }

    pub(super) fn fill_written(
        &mut self,
        written: &Category,
        bindings: &mut Bindings,
        sisters: &[Filled],
        next: Filled,
    ) -> Result<(), Failure> {
        let wanted = self.heap.build(written, bindings)?;
        self.require(Demand::Daughter, next.category, wanted)?;
        self.reopen(next.category, written, bindings);
        self.order(
            sisters
                .iter()
                .filter(|sister| sister.may_follow)
                .map(|sister| sister.category),
            next.category,
        );
        self.propagate()
    }

    /// Puts a category of a rule on the heap, with its logic expressions, tuples and sets in normal
    /// form.
    pub fn instantiate(
        &mut self,
        written: &Category,
        bindings: &mut Bindings,
    ) -> Result<Ref, Failure> {
        let category = self.heap.build(written, bindings)?;
        if !self.model.has_compounds {
            return Ok(category);
        }
        Ok(Evaluator::new(&mut self.heap, &self.limits).evaluate(category)?)
    }

    /// Builds the mother over daughters that are all filled, and sorted by their index.
    pub fn finish(
        &mut self,
        rule: &Rule,
        bindings: &mut Bindings,
        daughters: &[Filled],
    ) -> Result<Ref, Failure> {
        let mother = self.instantiate(&rule.mother, bindings)?;
        self.propagate()?;
        self.foot_feature_principle(rule, mother, daughters)?;
        loop {
            let changes = self.heap.changes();
            self.propagate()?;
            self.agreement_principle(rule, mother, daughters)?;
            self.propagate()?;
            self.head_feature_convention(rule, mother, daughters);
            if self.heap.changes() == changes {
                return Ok(mother);
            }
        }
    }

    /// Makes a category the root of a whole tree, as `start` describes it. What is pending is left
    /// to settle.
    pub fn root(&mut self, category: Ref, start: &Category) -> Result<(), Failure> {
        let wanted = self.heap.build(start, &mut Bindings::default())?;
        self.require(Demand::Start, category, wanted)?;
        for &feature in self
            .model
            .foot
            .iter()
            .filter(|&&feature| !start.mentions(feature))
        {
            let value = self.heap.value(category, feature);
            self.require_value(
                Demand::RootFoot,
                (category, feature),
                [value, Ref::UNDEFINED],
            )?;
        }
        self.propagate()
    }

    fn defined_values(&mut self, categories: impl Iterator<Item = Ref>, feature: Feature) -> Refs {
        let mut values: Refs = categories
            .map(|category| self.heap.value(category, feature))
            .collect();
        values.retain(|value| self.heap.shape(*value) != UNDEFINED);
        values
    }

    fn foot_feature_principle(
        &mut self,
        rule: &Rule,
        mother: Ref,
        daughters: &[Filled],
    ) -> Result<(), Failure> {
        for &feature in &self.model.foot {
            let free = daughters
                .iter()
                .filter(|filled| !rule.daughters[filled.daughter].category.mentions(feature));
            let mut values = self.defined_values(free.map(|filled| filled.category), feature);
            let (demand, target) = if rule.mother.mentions(feature) {
                (Demand::ClosedFoot, Ref::UNDEFINED)
            } else {
                (Demand::Foot, self.heap.value(mother, feature))
            };
            if values.is_empty() {
                values.push(Ref::UNDEFINED);
            }
            for value in values {
                self.require_value(demand, (mother, feature), [value, target])?;
            }
        }
        Ok(())
    }

    fn agreement_principle(
        &mut self,
        rule: &Rule,
        mother: Ref,
        daughters: &[Filled],
    ) -> Result<(), Failure> {
        if self.model.agreement.is_empty() {
            return Ok(());
        }
        let mut members: SmallVec<[(Atom, Ref); 8]> = SmallVec::from_elem((Atom::PLUS, mother), 1);
        let daughters = daughters
            .iter()
            .map(|filled| (filled.category, &rule.daughters[filled.daughter].category));
        for (category, written) in std::iter::once((mother, &rule.mother)).chain(daughters) {
            let values = category_values(self.model, written)
                .filter_map(|feature| self.heap.lookup(category, feature));
            for member in std::iter::once(category).chain(values) {
                match self.heap.shape_of(member, Feature::AGR) {
                    Shape::Atom(Atom::PLUS) if member != category || member == mother => {}
                    Shape::Atom(Atom::UNDEFINED | Atom::MINUS) => {}
                    Shape::Atom(group) => members.push((group, member)),
                    _ => {}
                }
            }
        }
        members.sort_by_key(|&(group, _)| group);
        for group in members
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|group| group.len() > 1)
        {
            for &feature in &self.model.agreement {
                let members = group.iter().map(|&(_, member)| member);
                let values = self.defined_values(members.clone(), feature);
                self.require_agreement(members, feature, &values)?;
            }
        }
        Ok(())
    }

    fn head_feature_convention(&mut self, rule: &Rule, mother: Ref, daughters: &[Filled]) {
        let heads = daughters
            .iter()
            .filter(|filled| rule.daughters[filled.daughter].head)
            .map(|filled| filled.category);
        let categories: Refs = std::iter::once(mother).chain(heads).collect();
        if categories.len() == 1 {
            return;
        }
        for &feature in &self.model.head {
            let values: Refs = categories
                .iter()
                .map(|&category| self.heap.value(category, feature))
                .collect();
            if self.heap.try_unify(&values) {
                continue;
            }
            let partners = if self.heap.shape(values[0]) == Shape::Unspecified {
                &[Ref::UNDEFINED]
            } else {
                &values[1..]
            };
            for &partner in partners {
                self.heap.try_unify(&[values[0], partner]);
            }
        }
    }
}
