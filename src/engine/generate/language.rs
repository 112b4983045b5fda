//! The useful part of a chart's context-free grammar: how long each symbol can be, and whether
//! there is a longest.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::chart::{BinaryProduction, Nonterminal, SENTENCE};
use super::shortest::sum;

pub(super) struct Language<'w> {
    /// Only symbols that are part of a sentence.
    pub productions: Vec<Vec<BinaryProduction<'w>>>,
    /// For each symbol, the lengths below `measured` that it can have, in order.
    lengths: Vec<Vec<usize>>,
    measured: usize,
    /// For each symbol, those that it can be a part of, each with the sister that it needs for
    /// that.
    mothers: Vec<Vec<(Nonterminal, Option<Nonterminal>)>>,
    /// No sentence is longer. `None` if there are infinitely many.
    pub longest: Option<usize>,
}

impl BinaryProduction<'_> {
    fn parts(&self) -> impl Iterator<Item = Nonterminal> + use<> {
        let parts = match *self {
            BinaryProduction::Empty | BinaryProduction::Word(_) => [None, None],
            BinaryProduction::Unit(only) => [Some(only), None],
            BinaryProduction::Pair(first, second) => [Some(first), Some(second)],
        };
        parts.into_iter().flatten()
    }
}

impl<'w> Language<'w> {
    /// Every symbol of a chart has a tree, except perhaps `SENTENCE`.
    pub fn new(chart: &[Vec<BinaryProduction<'w>>]) -> Self {
        let mut numbers = vec![None; chart.len()];
        let mut useful = vec![SENTENCE];
        let mut productions: Vec<Vec<BinaryProduction>> = Vec::new();
        while let Some(&symbol) = useful.get(productions.len()) {
            let mut renumber = |part: Nonterminal| {
                *numbers[part as usize].get_or_insert_with(|| {
                    useful.push(part);
                    useful.len() as Nonterminal - 1
                })
            };
            let renumbered = chart[symbol as usize]
                .iter()
                .map(|production| match *production {
                    BinaryProduction::Unit(only) => BinaryProduction::Unit(renumber(only)),
                    BinaryProduction::Pair(first, second) => {
                        BinaryProduction::Pair(renumber(first), renumber(second))
                    }
                    other => other,
                });
            productions.push(renumbered.collect());
        }
        let mut mothers = vec![Vec::new(); productions.len()];
        for (mother, productions) in (0..).zip(&productions) {
            for production in productions {
                match *production {
                    BinaryProduction::Unit(only) => mothers[only as usize].push((mother, None)),
                    BinaryProduction::Pair(first, second) => {
                        mothers[first as usize].push((mother, Some(second)));
                        mothers[second as usize].push((mother, Some(first)));
                    }
                    BinaryProduction::Empty | BinaryProduction::Word(_) => {}
                }
            }
        }
        let longest = longest(&productions);
        let lengths = vec![Vec::new(); productions.len()];
        Language {
            productions,
            lengths,
            measured: 0,
            mothers,
            longest,
        }
    }

    /// For a length that is measured.
    pub fn can_be(&self, symbol: Nonterminal, length: usize) -> bool {
        self.lengths[symbol as usize].binary_search(&length).is_ok()
    }

    /// The lengths that the first symbol can have, where the two together have `length`.
    pub fn splits(
        &self,
        first: Nonterminal,
        second: Nonterminal,
        length: usize,
    ) -> impl Iterator<Item = usize> {
        let is_first = self.lengths[first as usize].len() <= self.lengths[second as usize].len();
        let (fewer, other) = if is_first {
            (first, second)
        } else {
            (second, first)
        };
        let own = self.lengths[fewer as usize]
            .iter()
            .copied()
            .take_while(move |&own| own <= length);
        own.filter(move |own| self.can_be(other, length - own))
            .map(move |own| if is_first { own } else { length - own })
    }

    /// Finds the symbols that can have each length up to this one.
    pub fn measure(&mut self, most: usize) {
        for length in self.measured..=most {
            let is_direct = |production: &BinaryProduction| match *production {
                BinaryProduction::Empty => length == 0,
                BinaryProduction::Word(_) => length == 1,
                BinaryProduction::Unit(_) => false,
                BinaryProduction::Pair(first, second) => {
                    self.splits(first, second, length).next().is_some()
                }
            };
            let direct = (0..)
                .zip(&self.productions)
                .filter(|(_, productions)| productions.iter().any(is_direct));
            let mut found: Vec<Nonterminal> = direct.map(|(symbol, _)| symbol).collect();
            while let Some(symbol) = found.pop() {
                if !self.can_be(symbol, length) {
                    self.lengths[symbol as usize].push(length);
                    let mothers = self.mothers[symbol as usize].iter();
                    let whole = mothers
                        .filter(|(_, sister)| sister.is_none_or(|sister| self.can_be(sister, 0)));
                    found.extend(whole.map(|&(mother, _)| mother));
                }
            }
            self.measured = length + 1;
        }
    }
}

/// A language is infinite if a symbol can stand above itself with a word beside it.
fn longest(productions: &[Vec<BinaryProduction>]) -> Option<usize> {
    let mut parts = Vec::new();
    for (mother, productions) in (0..).zip(productions) {
        parts.extend(
            productions
                .iter()
                .flat_map(BinaryProduction::parts)
                .map(|part| (mother, part)),
        );
    }
    let graph: DiGraph<(), ()> = DiGraph::from_edges(parts);
    // Parts come before their mothers, so only the symbols of the cycle at hand are not yet known.
    let mut known: Vec<Option<usize>> = vec![None; productions.len()];
    for cycle in kosaraju_scc(&graph) {
        let mut longest = 0;
        let mut doubles = false;
        for production in cycle.iter().flat_map(|symbol| &productions[symbol.index()]) {
            let own = usize::from(matches!(production, BinaryProduction::Word(_)));
            let beside = sum(production
                .parts()
                .filter_map(|part| known[part as usize])
                .chain([own]));
            match production
                .parts()
                .filter(|&part| known[part as usize].is_none())
                .count()
            {
                0 => longest = longest.max(beside),
                1 if beside > 0 => return None,
                1 => {}
                _ => doubles = true,
            }
        }
        if doubles && longest > 0 {
            return None;
        }
        for symbol in cycle.iter() {
            known[symbol.index()] = Some(longest);
        }
    }
    Some(known[SENTENCE as usize].unwrap_or(0))
}
