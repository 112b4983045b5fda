//! Reads the packed forest off a finished chart.
//!
//! The order of the steps is that of the trees: by entry, by rule and by the place of the last
//! split. Ids depend on earlier sentences, so content breaks the ties.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::builtins::Builtins;
use super::chart::Chart;
use super::column::{Bundle, ChartStep, Column, Earlier, PassiveEdge, Starts};
use super::empties::Empties;
use super::operators::with_key;
use super::relations::Position;
use crate::base::error::Result;
use crate::engine::dotted::{Cat, State};
use crate::engine::forest::{ForestStep, Packed};

/// The passive edges are numbered first, and then the active ones, column by column.
type EdgeNumber = u32;

/// A step of the chart, with the edges that it names looked up.
struct Split {
    j: Position,
    /// The starts, within their block, for which it holds.
    bits: u64,
    /// The active edge for the first of those. `None` if there are no earlier daughters.
    sisters: Option<EdgeNumber>,
    subtree: EdgeNumber,
    index: u32,
    state: State,
}

struct ChartReader<'a, 'm> {
    chart: &'a Chart,
    builtins: &'a Builtins<'m>,
    /// From position 0 on, each with the number of its first active edge.
    columns: Vec<(EdgeNumber, &'a Column)>,
    /// For the end, the state and the block of some active edges, their place in `splits`.
    bundles: FxHashMap<(Position, State, u32), Range<usize>>,
    splits: Vec<Split>,
}

/// The passive edges that are whole trees.
pub(super) fn roots(chart: &Chart, builtins: &mut Builtins) -> Result<Vec<(Cat, EdgeNumber)>> {
    let end = chart.columns.len() as Position;
    // 35. analysis(Cat) :- last(K), passive(0, K, Cat), root(Cat).
    // 36. analysis(Cat) :- last(0), void(Cat), root(Cat).
    let mut spanning = Vec::new();
    for (number, edge) in chart.passive.iter().enumerate().rev() {
        if edge.end < end {
            break;
        }
        if edge.start == 0 {
            spanning.push((edge.cat, number as EdgeNumber));
        }
    }
    spanning.sort_unstable_by_key(|&(cat, _)| (builtins.cat_key(cat), cat));
    let mut roots = Vec::new();
    for (cat, number) in spanning {
        if builtins.is_root(cat)? {
            roots.push((cat, number));
        }
    }
    Ok(roots)
}

pub(super) fn forest(chart: &Chart, empties: &Empties, builtins: &mut Builtins) -> Result<Packed> {
    let roots = roots(chart, builtins)?;
    let mut columns = Vec::new();
    let mut numbers = chart.passive.len();
    for column in std::iter::once(&empties.column).chain(&chart.columns) {
        columns.push((numbers as EdgeNumber, column));
        numbers += column.active.len();
    }
    let edges = numbers - empties.passive.len() - empties.column.active.len();
    let mut reader = ChartReader {
        chart,
        builtins,
        columns,
        bundles: FxHashMap::default(),
        splits: Vec::new(),
    };
    let roots = roots.into_iter().map(|(_, number)| number);
    let rules = builtins.relations.rules();
    Packed::collect_numbered(rules, roots, (edges, numbers), |number, steps| match chart
        .passive
        .get(number as usize)
    {
        Some(&edge) => reader.constituent(edge, steps),
        None => reader.daughters(number, steps),
    })
}

impl ChartReader<'_, '_> {
    /// The active edge of a state from I to K. `None` before the first daughter.
    fn active(&self, i: Position, k: Position, state: State) -> Option<EdgeNumber> {
        if i == k && self.builtins.is_first(state) {
            return None;
        }
        // Edges without words are all kept at position 0.
        let (start, end) = if i == k { (0, 0) } else { (i, k) };
        let (first, column) = self.columns[end as usize];
        let own = Starts::only(start);
        let bundle = column.bundle(state, own.block);
        Some(first + bundle.first + (bundle.starts.bits & (own.bits - 1)).count_ones())
    }

    fn constituent(
        &self,
        edge: PassiveEdge,
        steps: &mut Vec<ForestStep<EdgeNumber>>,
    ) -> Range<u32> {
        let PassiveEdge { start, end, cat } = edge;
        let (_, column) = self.columns[end as usize];
        let words = with_key(&column.words, (start, cat), |word| (word.0, word.1));
        steps.extend(words.iter().map(|&(.., entry)| ForestStep::Word(entry)));
        let phrases = with_key(&column.phrases, (start, cat), |phrase| {
            (phrase.start, phrase.cat)
        });
        for tied in phrases.chunk_by(|a, b| a.rule == b.rule) {
            let step = |state: State| ForestStep::Phrase {
                rule: tied[0].rule.0,
                daughters: self.active(start, end, state),
            };
            if let [only] = tied {
                steps.push(step(only.state));
                continue;
            }
            let mut states: Vec<State> = tied.iter().map(|phrase| phrase.state).collect();
            states.sort_by_cached_key(|&state| self.state_key(state, start == end));
            steps.extend(states.into_iter().map(step));
        }
        start..end
    }

    fn state_key(&self, state: State, is_bare: bool) -> u64 {
        if is_bare && self.builtins.is_first(state) {
            0
        } else {
            self.builtins.state_key(state)
        }
    }

    fn daughters(
        &mut self,
        number: EdgeNumber,
        steps: &mut Vec<ForestStep<EdgeNumber>>,
    ) -> Range<u32> {
        let k = self.columns.partition_point(|&(first, _)| first <= number) - 1;
        let (first, column) = self.columns[k];
        let (state, i) = column.active[(number - first) as usize];
        let own = Starts::only(i);
        let key = (k as Position, state, own.block);
        let range = match self.bundles.get(&key) {
            Some(known) => known.clone(),
            None => self.look_up(key),
        };
        for split in self.splits[range].iter().take_while(|split| split.j >= i) {
            if split.bits & own.bits != 0 {
                let before = (split.bits & (own.bits - 1)).count_ones();
                steps.push(ForestStep::Daughter {
                    index: split.index,
                    sisters: split.sisters.map(|first| first + before),
                    subtree: split.subtree,
                });
            }
        }
        i..k as Position
    }

    /// Adds the splits of a bundle, in their order.
    fn look_up(&mut self, (k, state, block): (Position, State, u32)) -> Range<usize> {
        let (_, column) = self.columns[k as usize];
        let mut splits = std::mem::take(&mut self.splits);
        let first = splits.len();
        let steps = with_key(&column.steps, (state, block), |step| {
            (step.next, step.block)
        });
        splits.extend(steps.iter().rev().map(|step| self.split(step)));
        let place = |split: &Split| (Reverse(split.j), split.index);
        splits[first..].sort_unstable_by_key(place);
        for tied in splits[first..].chunk_by_mut(|a, b| place(a) == place(b)) {
            if tied.len() > 1 {
                tied.sort_by_cached_key(|split| {
                    let cat = self.chart.passive[split.subtree as usize].cat;
                    (
                        self.state_key(split.state, split.sisters.is_none()),
                        self.builtins.cat_key(cat),
                    )
                });
            }
        }
        self.splits = splits;
        self.bundles
            .insert((k, state, block), first..self.splits.len());
        first..self.splits.len()
    }

    fn split(&self, step: &ChartStep) -> Split {
        let (first, column) = self.columns[step.j as usize];
        let of_bundle =
            |bundle: &Bundle| (bundle.state, bundle.starts.bits, Some(first + bundle.first));
        let (state, bits, sisters) = match step.earlier {
            Earlier::Bare(state) => (state, Starts::only(step.j).bits, self.active(0, 0, state)),
            Earlier::Bundle(bundle) => of_bundle(&column.bundles[bundle as usize]),
            Earlier::Beside(state) => of_bundle(column.bundle(state, step.block)),
        };
        let index = self.builtins.trees.dots[step.step].daughter;
        Split {
            j: step.j,
            bits,
            sisters,
            subtree: step.subtree,
            index,
            state,
        }
    }
}
