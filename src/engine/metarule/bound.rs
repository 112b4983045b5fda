//! How many added daughters a sentence has room for.
//!
//! Each has a word of its own. An *anchor* set of a category is a set of entries of which every
//! constituent of that category has one, such as the prepositions for a PP. So a sentence has no
//! more such sisters than it has anchors.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::derive::exceeded;
use super::schema::Schema;
use super::sketch::{Form, Sketch};
use super::transform::Transform;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Category, Outline};
use crate::model::grammar::{Daughter, EntryId, Model, Rule, RuleSet};

/// The part of the closure that some sentences need. Equal bounds give the same rules.
/// For each kind, it is the most daughters of that kind in a rule.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bound(Vec<usize>);

/// What words the categories of a grammar can have, with all its derived rules.
pub(super) struct Yields<'m> {
    model: &'m Model,
    /// Each with its basic rule, and whether it may have no words.
    forms: Vec<(Form, &'m Rule, bool)>,
    entries: Vec<Outline>,
}

impl<'m> Yields<'m> {
    pub fn new(model: &'m Model, transforms: &[Transform]) -> Self {
        let forms = model.rules.iter().flat_map(|rule| {
            Sketch::new(rule, transforms)
                .forms
                .into_iter()
                .map(move |form| (form, &**rule, false))
        });
        let entries = model
            .lexicon
            .entries()
            .map(|(_, entry)| Outline::of(&entry.category))
            .collect();
        let mut yields = Yields {
            model,
            forms: forms.collect(),
            entries,
        };
        let mut empty: Vec<Outline> = Vec::new();
        loop {
            let known = empty.len();
            for (form, _, is_empty) in yields.forms.iter_mut().filter(|(.., is_empty)| !is_empty) {
                *is_empty = form
                    .needed
                    .iter()
                    .all(|(daughter, _)| empty.iter().any(|e| e.is_compatible(daughter)));
                empty.extend(is_empty.then(|| form.mother.clone()));
            }
            if empty.len() == known {
                return yields;
            }
        }
    }

    fn builders(&self, category: &Outline) -> impl Iterator<Item = &(Form, &'m Rule, bool)> {
        self.forms
            .iter()
            .filter(move |(form, ..)| form.mother.is_compatible(category))
    }

    /// A basic rule by which the category may be empty.
    pub fn empty_by(&self, category: &Outline) -> Option<&'m Rule> {
        self.builders(category)
            .find(|(.., is_empty)| *is_empty)
            .map(|&(_, rule, _)| rule)
    }

    fn words(&self, category: &Outline) -> impl Iterator<Item = usize> {
        (0..self.entries.len()).filter(move |&entry| self.entries[entry].is_compatible(category))
    }

    /// For a category that cannot be empty.
    fn anchors(&self, category: &Category) -> FixedBitSet {
        let mut anchors = FixedBitSet::with_capacity(self.entries.len());
        let mut open: IndexSet<Outline, FxBuildHasher> =
            [Outline::of(category)].into_iter().collect();
        // The mark that a sentence may leave unwritten would anchor a daughter at every gap.
        let mark = self
            .model
            .orthography
            .absorbed
            .as_ref()
            .map_or(&[][..], |mark| self.model.lexicon.lookup(mark));
        let is_mark = |daughter: &Outline| {
            mark.iter()
                .any(|entry| self.entries[entry.0 as usize].is_compatible(daughter))
        };
        let mut next = 0;
        while let Some(category) = open.get_index(next).cloned() {
            next += 1;
            anchors.extend(self.words(&category));
            for (form, ..) in self.builders(&category) {
                let solid = form
                    .needed
                    .iter()
                    .filter(|(daughter, _)| self.empty_by(daughter).is_none());
                let best = solid.min_by_key(|(daughter, head)| {
                    (
                        is_mark(daughter),
                        !open.contains(daughter),
                        self.builders(daughter).next().is_some(),
                        !head,
                    )
                });
                open.extend(best.map(|(daughter, _)| daughter.clone()));
            }
        }
        anchors
    }
}

/// Daughters that can be added without end, and their anchors. With several kinds, the last is all
/// of them together.
#[derive(Debug, Default)]
pub(super) struct Kinds(Vec<(Vec<Category>, FixedBitSet)>);

/// Rounds up, so that sentences share their bounds, and with them the parser's tables.
fn rounded(count: usize) -> usize {
    match count {
        0..=2 => 2,
        _ => count.next_multiple_of(count.next_power_of_two() / 4),
    }
}

impl Kinds {
    pub fn new(added: Vec<Category>, yields: &Yields) -> Kinds {
        let mut kinds: Vec<(Vec<Category>, FixedBitSet)> = Vec::new();
        let mut all = (Vec::new(), FixedBitSet::new());
        for mut category in added {
            category.rename(&mut |_, _| None);
            if all.0.contains(&category) {
                continue;
            }
            let anchors = yields.anchors(&category);
            all.0.push(category.clone());
            all.1.union_with(&anchors);
            match kinds.iter_mut().find(|(_, known)| *known == anchors) {
                Some((categories, _)) => categories.push(category),
                None => kinds.push((vec![category], anchors)),
            }
        }
        kinds.extend((kinds.len() > 1).then_some(all));
        Kinds(kinds)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bound(&self, words: &mut dyn Iterator<Item = Vec<EntryId>>) -> Bound {
        let mut counts = vec![0; self.0.len()];
        for entries in words.take_while(|_| !self.is_empty()) {
            for (count, (_, anchors)) in counts.iter_mut().zip(&self.0) {
                *count += usize::from(
                    entries
                        .iter()
                        .any(|entry| anchors.contains(entry.0 as usize)),
                );
            }
        }
        Bound(counts.into_iter().map(rounded).collect())
    }

    /// How many of the daughters are of each kind.
    fn counts(&self, daughters: &[Daughter]) -> Vec<usize> {
        let count = |categories: &[Category]| {
            let is_one = |daughter: &&Daughter| {
                categories
                    .iter()
                    .any(|kind| daughter.category.has_values_of(kind))
            };
            daughters
                .iter()
                .filter(|daughter| !daughter.starred)
                .filter(is_one)
                .count()
        };
        self.0
            .iter()
            .map(|(categories, _)| count(categories))
            .collect()
    }

    pub fn instances(
        &self,
        model: &Model,
        schema: &Schema,
        bound: &Bound,
        rules: &mut RuleSet,
        limits: &Limits,
    ) -> Result<()> {
        let costs: Vec<Vec<usize>> = schema
            .repeats
            .iter()
            .map(|repeat| self.counts(&repeat.daughters))
            .collect();
        let taken = if costs.is_empty() {
            Vec::new()
        } else {
            self.counts(&schema.rule.daughters)
        };
        let mut room: Vec<usize> = bound
            .0
            .iter()
            .zip(taken)
            .map(|(most, taken)| most.saturating_sub(taken))
            .collect();
        // An odometer over the numbers of copies.
        let mut copies = vec![0; costs.len()];
        loop {
            let rule = schema.instance(model, &copies);
            if let Some(&last) = rule
                .metarules
                .last()
                .filter(|_| rules.len() >= limits.derived_rules)
            {
                return Err(exceeded(
                    model,
                    limits,
                    Limit::DerivedRules,
                    "derives too many rules",
                    last,
                ));
            }
            rules.insert(rule);
            let turned = costs.iter().zip(&mut copies).any(|(cost, copies)| {
                let fits = cost.iter().zip(&room).all(|(cost, room)| cost <= room);
                for (room, cost) in room.iter_mut().zip(cost) {
                    *room = if fits {
                        *room - cost
                    } else {
                        *room + cost * *copies
                    };
                }
                *copies = if fits { *copies + 1 } else { 0 };
                fits
            });
            if !turned {
                return Ok(());
            }
        }
    }
}
