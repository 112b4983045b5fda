//! To Python, and so to NLTK, `True` is 1 and `False` is 0.
//!
//! `PER=1` should still print as a number. So the numbers become truth values only on features
//! where the two can meet.

use petgraph::unionfind::UnionFind;

use super::productions::Production;
use crate::base::limits::Limits;
use crate::model::category::{Atom, Category, Feature, Value, Vocabulary};
use crate::model::semantics::{self, CompoundKind};

/// Stands for the items of all tuples, sets and lists.
const ITEMS: Feature = Feature::AGR;

/// Turns 0 and 1 into truth values wherever they can meet one.
pub(super) fn reconcile(
    start: &mut Category,
    productions: &mut [Production],
    vocabulary: &Vocabulary,
    limits: &Limits,
) {
    let Some(mut truth) = Truth::new(vocabulary) else {
        return;
    };
    truth.observe([&*start].into_iter());
    for each in &*productions {
        truth.observe(each.daughters.iter().chain([&each.mother]));
    }
    if !truth.decide() {
        return;
    }
    for each in productions {
        for category in each.daughters.iter_mut().chain([&mut each.mother]) {
            truth.apply(category, limits);
        }
    }
    truth.apply(start, limits);
}

struct Truth {
    /// The atoms of 0 and 1.
    numbers: [Option<Atom>; 2],
    /// Features that a variable joins.
    classes: UnionFind<u32>,
    has_number: Vec<bool>,
    has_truth: Vec<bool>,
    /// For each variable of the production at hand, a feature that it is the value of.
    homes: Vec<Option<Feature>>,
}

impl Truth {
    /// `None` if the grammar has neither number.
    pub fn new(vocabulary: &Vocabulary) -> Option<Truth> {
        let numbers = ["0", "1"].map(|number| vocabulary.atom(number));
        if numbers == [None; 2] {
            return None;
        }
        let features = vocabulary.features().count();
        Some(Truth {
            numbers,
            classes: UnionFind::new(features),
            has_number: vec![false; features],
            has_truth: vec![false; features],
            homes: Vec::new(),
        })
    }

    pub fn observe<'c>(&mut self, production: impl Iterator<Item = &'c Category>) {
        self.homes.clear();
        for category in production {
            self.observe_category(category);
        }
    }

    fn observe_category(&mut self, category: &Category) {
        let kind = semantics::kind(category);
        if kind == Some(CompoundKind::Expression) {
            return;
        }
        for (feature, value) in &category.features {
            let feature = if kind.is_some() { ITEMS } else { *feature };
            match value {
                Value::Atom(Atom::PLUS | Atom::MINUS) => self.has_truth[feature.0 as usize] = true,
                Value::Atom(atom) => {
                    self.has_number[feature.0 as usize] |= self.numbers.contains(&Some(*atom))
                }
                Value::Category(inner) => self.observe_category(inner),
                Value::Variable(variable) => {
                    let index = variable.0 as usize;
                    self.homes.resize(self.homes.len().max(index + 1), None);
                    self.classes
                        .union(self.homes[index].get_or_insert(feature).0, feature.0);
                }
            }
        }
    }

    /// Ends the observing, and says whether any number has to change.
    pub fn decide(&mut self) -> bool {
        for feature in 0..self.has_truth.len() {
            self.has_truth[self.classes.find(feature as u32) as usize] |= self.has_truth[feature];
        }
        (0..self.has_number.len())
            .any(|feature| self.has_number[feature] && self.meets_truth(Feature(feature as u32)))
    }

    fn meets_truth(&self, feature: Feature) -> bool {
        feature != Feature::CAT && self.has_truth[self.classes.find(feature.0) as usize]
    }

    pub fn apply(&self, category: &mut Category, limits: &Limits) {
        let kind = semantics::kind(category);
        if kind == Some(CompoundKind::Expression) {
            return;
        }
        for (feature, value) in &mut category.features {
            match value {
                Value::Atom(atom)
                    if self.meets_truth(if kind.is_some() { ITEMS } else { *feature }) =>
                {
                    let number = self
                        .numbers
                        .iter()
                        .position(|number| *number == Some(*atom));
                    *atom = number.map_or(*atom, |number| [Atom::MINUS, Atom::PLUS][number]);
                }
                Value::Category(inner) => {
                    self.apply(inner, limits);
                    if semantics::kind(inner) == Some(CompoundKind::Set)
                        && let Ok(sorted) = semantics::evaluate_written(inner, limits)
                    {
                        *value = sorted;
                    }
                }
                _ => {}
            }
        }
    }
}
