//! How many added daughters a sentence has room for.
//!
//! Each has a word of its own, which is one of the anchors of its category. So a sentence has no
//! more such sisters than it has anchors.

use super::limit::exceeded;
use super::schema::Schema;
use super::yields::{Anchors, Yields};
use crate::base::clock;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Category, Outline};
use crate::model::grammar::lexicon::Lexicon;
use crate::model::grammar::{Daughter, EntryId, Model, RuleSet};

/// The part of the closure that some sentences need. Equal bounds give the same rules.
/// For each kind, it is the most daughters of that kind in a rule.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bound(Vec<usize>);

/// Categories that can be added without end, and have the same anchors.
#[derive(Debug, Default)]
struct AddedKind {
    categories: Vec<Category>,
    anchors: Anchors,
}

impl AddedKind {
    fn has(&self, daughter: &Daughter) -> bool {
        !daughter.starred
            && self
                .categories
                .iter()
                .any(|kind| daughter.category.has_values_of(kind))
    }
}

/// Daughters that can be added without end. With several kinds, the last is all of them together.
#[derive(Debug, Default)]
pub(super) struct AddedKinds(Vec<AddedKind>);

/// Rounds up, so that sentences share their bounds, and with them the parser's tables.
fn rounded(count: usize) -> usize {
    match count {
        0..=2 => 2,
        _ => count.next_multiple_of(count.next_power_of_two() / 4),
    }
}

impl AddedKinds {
    pub fn new(added: Vec<Category>, yields: &Yields) -> AddedKinds {
        let mut kinds: Vec<AddedKind> = Vec::new();
        let mut all = AddedKind::default();
        for mut category in added {
            category.rename(&mut |_, _| None);
            if all.categories.contains(&category) {
                continue;
            }
            let anchors = yields.anchors(&category);
            all.categories.push(category.clone());
            all.anchors.add(&anchors);
            match kinds
                .iter_mut()
                .find(|kind| kind.anchors.lexical == anchors.lexical)
            {
                Some(kind) => {
                    kind.categories.push(category);
                    kind.anchors.add(&anchors);
                }
                None => kinds.push(AddedKind {
                    categories: vec![category],
                    anchors,
                }),
            }
        }
        if kinds.len() > 1 {
            kinds.push(all);
        }
        AddedKinds(kinds)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The bound for any sentence of so many listed words.
    pub fn bound_for_length(&self, words: usize) -> Bound {
        let most = |kind: &AddedKind| {
            if kind.anchors.lexical.is_clear() {
                0
            } else {
                words
            }
        };
        Bound(self.0.iter().map(most).map(rounded).collect())
    }

    pub fn bound(&self, lexicon: &Lexicon, words: &mut dyn Iterator<Item = Vec<EntryId>>) -> Bound {
        if self.is_empty() {
            return Bound::default();
        }
        let mut counts = vec![0; self.0.len()];
        for entries in words {
            let outlines: Vec<Outline> = entries
                .iter()
                .map(|&it| Outline::of(&lexicon[it].category))
                .collect();
            for (count, kind) in counts.iter_mut().zip(&self.0) {
                if outlines.iter().any(|word| kind.anchors.has(word)) {
                    *count += 1;
                }
            }
        }
        Bound(counts.into_iter().map(rounded).collect())
    }

    /// How many of the daughters are of each kind.
    fn counts(&self, daughters: &[Daughter]) -> Vec<usize> {
        let count = |kind: &AddedKind| daughters.iter().filter(|d| kind.has(d)).count();
        self.0.iter().map(count).collect()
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

        let mut copies = vec![0; costs.len()];
        loop {
            clock::check()?;
            let rule = schema.instance(model, &copies);
            if rules.len() >= limits.derived_rules
                && let Some(&last) = rule.metarules.last()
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
            if !next_copies(&mut copies, &costs, &mut room) {
                return Ok(());
            }
        }
    }
}

/// Turns the numbers of copies on like an odometer: the first repeat that has room gets one more,
/// and those before it go back to none. False when all combinations have been seen.
fn next_copies(copies: &mut [usize], costs: &[Vec<usize>], room: &mut [usize]) -> bool {
    for (copies, costs) in copies.iter_mut().zip(costs) {
        if costs.iter().zip(&*room).all(|(cost, room)| cost <= room) {
            for (room, cost) in room.iter_mut().zip(costs) {
                *room -= cost;
            }
            *copies += 1;
            return true;
        }
        for (room, cost) in room.iter_mut().zip(costs) {
            *room += cost * *copies;
        }
        *copies = 0;
    }
    false
}
