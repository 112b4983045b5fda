//! Which categories can be empty, and which words the others must contain.
//!
//! An *anchor* set of a category is a set of entries of which every constituent of that category
//! has one, such as the prepositions for a PP.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::sketch::{RuleForm, Sketch};
use super::transform::Transform;
use crate::model::category::{Category, Outline};
use crate::model::grammar::{Model, Rule};

/// A form that a basic rule, or a rule derived from it, can have.
struct FormYield<'m> {
    form: RuleForm,
    basic: &'m Rule,
    may_be_empty: bool,
}

/// What words the categories of a grammar can have, with all its derived rules.
pub(super) struct Yields<'m> {
    model: &'m Model,
    forms: Vec<FormYield<'m>>,
    entries: Vec<Outline>,
}

impl<'m> Yields<'m> {
    pub fn new(model: &'m Model, transforms: &[Transform]) -> Self {
        let mut forms = Vec::new();
        for basic in &model.rules {
            for form in Sketch::new(basic, transforms).forms {
                forms.push(FormYield {
                    form,
                    basic,
                    may_be_empty: false,
                });
            }
        }
        // The mothers that are known to be empty, until a pass finds no more.
        let mut empty: Vec<Outline> = Vec::new();
        loop {
            let known = empty.len();
            for each in &mut forms {
                let is_empty = |daughter: &Outline| empty.iter().any(|e| e.is_compatible(daughter));
                if !each.may_be_empty && each.form.needed.iter().all(|d| is_empty(&d.outline)) {
                    each.may_be_empty = true;
                    empty.push(each.form.mother.clone());
                }
            }
            if empty.len() == known {
                break;
            }
        }
        let entries = model
            .lexicon
            .entries()
            .map(|(_, entry)| Outline::of(&entry.category))
            .collect();
        Yields {
            model,
            forms,
            entries,
        }
    }

    fn builders(&self, category: &Outline) -> impl Iterator<Item = &FormYield<'m>> {
        self.forms
            .iter()
            .filter(move |each| each.form.mother.is_compatible(category))
    }

    /// A basic rule by which the category may be empty.
    pub fn empty_by(&self, category: &Outline) -> Option<&'m Rule> {
        self.builders(category)
            .find(|each| each.may_be_empty)
            .map(|each| each.basic)
    }

    fn words(&self, category: &Outline) -> impl Iterator<Item = usize> {
        (0..self.entries.len()).filter(move |&entry| self.entries[entry].is_compatible(category))
    }

    /// Whether the mark that a sentence may leave unwritten can be this daughter.
    fn may_be_absorbed(&self, daughter: &Outline) -> bool {
        let Some(mark) = &self.model.orthography.absorbed else {
            return false;
        };
        let entries = self.model.lexicon.lookup(mark);
        entries
            .iter()
            .any(|entry| self.entries[entry.0 as usize].is_compatible(daughter))
    }

    /// An anchor set of a category that cannot be empty.
    pub fn anchors(&self, category: &Category) -> FixedBitSet {
        let mut anchors = FixedBitSet::with_capacity(self.entries.len());
        let mut open: IndexSet<Outline, FxBuildHasher> = IndexSet::default();
        open.insert(Outline::of(category));
        let mut next = 0;
        while let Some(category) = open.get_index(next).cloned() {
            next += 1;
            anchors.extend(self.words(&category));
            for each in self.builders(&category) {
                let solid = each
                    .form
                    .needed
                    .iter()
                    .filter(|daughter| self.empty_by(&daughter.outline).is_none());
                // Any one daughter will do, and the best adds fewest anchors. An unwritten mark is
                // the worst, because it would anchor a daughter at every gap.
                let best = solid.min_by_key(|daughter| {
                    (
                        self.may_be_absorbed(&daughter.outline),
                        !open.contains(&daughter.outline),
                        self.builders(&daughter.outline).next().is_some(),
                        !daughter.head,
                    )
                });
                if let Some(daughter) = best {
                    open.insert(daughter.outline.clone());
                }
            }
        }
        anchors
    }
}
