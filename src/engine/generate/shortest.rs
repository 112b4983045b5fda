//! How few words a daughter or a rule can have, by the quick check alone. No tree is shorter.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{LocalTrees, Words};
use crate::model::category::Outline;

/// The length of what has no tree at all.
pub(super) const NEVER: usize = usize::MAX;

pub(super) fn sum(lengths: impl IntoIterator<Item = usize>) -> usize {
    lengths.into_iter().fold(0, usize::saturating_add)
}

pub(super) struct Shortest {
    /// For each rule, the symbol of each daughter. Daughters with one outline are one symbol.
    symbols: Vec<Vec<usize>>,
    of_symbols: Vec<usize>,
    of_rules: Vec<usize>,
}

impl Shortest {
    /// Knuth's generalisation of Dijkstra's algorithm.
    pub fn new(trees: &LocalTrees, words: &Words) -> Self {
        let rules = &trees.rules;
        let mut outlines: IndexSet<Outline, FxBuildHasher> = IndexSet::default();
        let mut symbol = |category| outlines.insert_full(Outline::of(category)).0;
        let symbols: Vec<Vec<usize>> = rules
            .iter()
            .map(|rule| {
                rule.daughters
                    .iter()
                    .map(|it| symbol(&it.category))
                    .collect()
            })
            .collect();
        let (mut feeds, mut agenda) = (vec![Vec::new(); rules.len()], BinaryHeap::new());
        for (symbol, category) in outlines.iter().map(Outline::to_category).enumerate() {
            trees
                .rules_for(&category)
                .into_iter()
                .for_each(|rule| feeds[rule as usize].push(symbol));
            agenda.extend((!words.classes(&category).is_empty()).then_some(Reverse((1, symbol))));
        }
        let (mut needed_by, mut missing) = (vec![Vec::new(); outlines.len()], vec![0; rules.len()]);
        for (index, rule) in rules.iter().enumerate() {
            for (_, &symbol) in rule
                .daughters
                .iter()
                .zip(&symbols[index])
                .filter(|(daughter, _)| !daughter.starred)
            {
                needed_by[symbol].push(index);
                missing[index] += 1;
            }
            agenda.extend(
                feeds[index]
                    .iter()
                    .filter(|_| missing[index] == 0)
                    .map(|&symbol| Reverse((0, symbol))),
            );
        }
        let (mut of_symbols, mut of_rules) = (vec![NEVER; outlines.len()], vec![0; rules.len()]);
        while let Some(Reverse((length, symbol))) = agenda.pop() {
            if of_symbols[symbol] != NEVER {
                continue;
            }
            of_symbols[symbol] = length;
            for &rule in &needed_by[symbol] {
                of_rules[rule] = sum([of_rules[rule], length]).min(NEVER / 2);
                missing[rule] -= 1;
                agenda.extend(
                    feeds[rule]
                        .iter()
                        .filter(|_| missing[rule] == 0)
                        .map(|&fed| Reverse((of_rules[rule], fed))),
                );
            }
        }
        of_rules
            .iter_mut()
            .zip(missing)
            .filter(|(_, missing)| *missing > 0)
            .for_each(|(length, _)| *length = NEVER);
        Shortest {
            symbols,
            of_symbols,
            of_rules,
        }
    }

    pub fn daughter(&self, rule: u32, daughter: usize) -> usize {
        self.of_symbols[self.symbols[rule as usize][daughter]]
    }

    pub fn rule(&self, rule: u32) -> usize {
        self.of_rules[rule as usize]
    }
}
