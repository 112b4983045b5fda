//! Which categories can be empty, and which words the others must contain.
//!
//! An *anchor* set of a category is a set of entries of which every constituent of that category
//! has one, such as the prepositions for a PP.

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::sketch::{RuleForm, Sketch};
use super::transform::Transform;
use crate::model::category::{Category, Outline, OutlineIndex};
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
    /// The categories that the lexicon writes, with their number. Most grammars never ask for them.
    lexical: OnceCell<(usize, OutlineIndex)>,
    /// The categories of the mark that a sentence may leave unwritten.
    absorbed: Vec<Outline>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Anchors {
    /// A word is an anchor if it is compatible with one of these.
    pub categories: Vec<Outline>,
    /// Which of the lexicon's categories are. Sets that agree in this are best counted as one.
    pub lexical: FixedBitSet,
}

impl Anchors {
    pub fn add(&mut self, other: &Anchors) {
        for category in &other.categories {
            if !self.categories.contains(category) {
                self.categories.push(category.clone());
            }
        }
        self.lexical.union_with(&other.lexical);
    }

    pub fn has(&self, word: &Outline) -> bool {
        self.categories.iter().any(|it| it.is_compatible(word))
    }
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
        let marks = model
            .orthography
            .absorbed
            .iter()
            .flat_map(|mark| model.lexicon.lookup(mark));
        Yields {
            model,
            forms,
            absorbed: marks
                .map(|mark| Outline::of(&model.lexicon[mark].category))
                .collect(),
            lexical: OnceCell::new(),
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

    /// Whether the mark that a sentence may leave unwritten can be this daughter.
    fn may_be_absorbed(&self, daughter: &Outline) -> bool {
        self.absorbed
            .iter()
            .any(|mark| mark.is_compatible(daughter))
    }

    /// An anchor set of a category that cannot be empty.
    pub fn anchors(&self, category: &Category) -> Anchors {
        let mut open: IndexSet<Outline, FxBuildHasher> = IndexSet::default();
        open.insert(Outline::of(category));
        let mut next = 0;
        while let Some(category) = open.get_index(next).cloned() {
            next += 1;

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
        let (count, index) = self.lexical.get_or_init(|| {
            let outlines: Vec<Outline> = self
                .model
                .lexicon
                .categories()
                .iter()
                .map(Outline::of)
                .collect();
            (outlines.len(), OutlineIndex::new(&outlines))
        });
        let mut lexical = FixedBitSet::with_capacity(*count);
        for category in &open {
            lexical.extend(
                index
                    .compatible(category, &self.model.vocabulary)
                    .into_iter()
                    .map(|it| it as usize),
            );
        }
        Anchors {
            categories: open.into_iter().collect(),
            lexical,
        }
    }
}
