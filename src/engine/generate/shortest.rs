//! How few words a daughter or a rule can have, by the quick check alone. No tree is shorter.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{LocalTrees, Words};
use crate::engine::dotted::Symbol;
use crate::model::category::Outline;

/// The length of what has no tree at all.
pub(super) const NEVER: usize = usize::MAX;

pub(super) fn sum(lengths: impl IntoIterator<Item = usize>) -> usize {
    lengths.into_iter().fold(0, usize::saturating_add)
}

pub(super) struct Shortest {
    /// For each rule, the symbol of each daughter.
    symbols: Vec<Vec<Symbol>>,
    of_symbols: Vec<usize>,
    of_rules: Vec<usize>,
}

impl Shortest {
    /// Knuth's generalisation of Dijkstra's algorithm.
    pub fn new(trees: &LocalTrees, words: &Words) -> Self {
        let table = trees.table();
        let rules = &trees.rules;
        let symbols: Vec<Vec<Symbol>> =
            table.ids().map(|id| table.daughters(id).to_vec()).collect();
        let mut feeds = vec![Vec::new(); rules.len()];
        let mut agenda = BinaryHeap::new();
        for (symbol, category) in table.symbols.iter().map(Outline::to_category).enumerate() {
            for rule in trees.rules_for(&category) {
                feeds[rule as usize].push(symbol);
            }
            if !words.classes(&category).is_empty() {
                agenda.push(Reverse((1, symbol)));
            }
        }
        let mut needed_by = vec![Vec::new(); table.symbols.len()];
        let mut missing = vec![0; rules.len()];
        for (index, rule) in rules.iter().enumerate() {
            for (daughter, symbol) in rule.daughters.iter().zip(&symbols[index]) {
                if !daughter.starred {
                    needed_by[symbol.index()].push(index);
                    missing[index] += 1;
                }
            }
            if missing[index] == 0 {
                agenda.extend(feeds[index].iter().map(|&fed| Reverse((0, fed))));
            }
        }
        let mut of_symbols = vec![NEVER; table.symbols.len()];
        let mut of_rules = vec![0; rules.len()];
        while let Some(Reverse((length, symbol))) = agenda.pop() {
            if of_symbols[symbol] != NEVER {
                continue;
            }
            of_symbols[symbol] = length;
            for &rule in &needed_by[symbol] {
                of_rules[rule] = sum([of_rules[rule], length]).min(NEVER / 2);
                missing[rule] -= 1;
                if missing[rule] == 0 {
                    agenda.extend(
                        feeds[rule]
                            .iter()
                            .map(|&fed| Reverse((of_rules[rule], fed))),
                    );
                }
            }
        }
        for (length, missing) in of_rules.iter_mut().zip(missing) {
            if missing > 0 {
                *length = NEVER;
            }
        }
        Shortest {
            symbols,
            of_symbols,
            of_rules,
        }
    }

    pub fn daughter(&self, rule: u32, daughter: usize) -> usize {
        self.of_symbols[self.symbols[rule as usize][daughter].index()]
    }

    pub fn rule(&self, rule: u32) -> usize {
        self.of_rules[rule as usize]
    }
}
