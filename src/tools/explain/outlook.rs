//! What the edges without faults say about the rest of a tree: the least that an edge will still
//! cost.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::costs::Cost;
use super::edges::{EdgeContent, EdgeSpan, Edges};
use super::tables::NearMissTables;
use crate::engine::dotted::{Dot, Mother, START, Symbol};

pub(super) struct Outlook {
    /// For each position, the symbols that a sound constituent from there fits, or an empty one.
    here: Vec<FixedBitSet>,
    /// The same, from there or any later position.
    later: Vec<FixedBitSet>,
    /// For each position, the mothers that can begin there if all before it is sound.
    expected: Vec<FixedBitSet>,
    /// For each position, the ends of the sound constituents that start there.
    pub ends: Vec<Vec<u32>>,
}

impl Outlook {
    pub fn new(sound: &Edges, tables: &mut NearMissTables, last: u32) -> Outlook {
        let positions = last as usize + 1;
        let symbols = tables.symbol_count();
        let nothing = FixedBitSet::with_capacity(symbols);
        let mut here = vec![nothing.clone(); positions];
        let mut empty = nothing.clone();
        let mut ends = vec![Vec::new(); positions];
        let mut first_daughters: Vec<Vec<Symbol>> =
            vec![Vec::new(); tables.memo.table().mothers.len()];
        let mut waiting: Vec<FxHashSet<(u32, Dot)>> = vec![FxHashSet::default(); positions];
        for (span, content, _) in sound.all() {
            match content {
                EdgeContent::Passive(frame) => {
                    let near = tables.near(frame);
                    let fitting = near.iter().take_while(|(cost, _)| *cost == 0);
                    let fitting = fitting.map(|&(_, symbol)| symbol.index());
                    if span == EdgeSpan::ANYWHERE {
                        empty.extend(fitting);
                    } else {
                        here[span.start as usize].extend(fitting);
                        ends[span.start as usize].push(span.end);
                    }
                }
                EdgeContent::Active(active) => {
                    let dot = tables.memo.dot(active.state);
                    if span == EdgeSpan::ANYWHERE {
                        let dots = &mut tables.memo.dots;
                        let symbols = &mut first_daughters[dots[dot].mothers[0].index()];
                        symbols.extend(dots.moves(dot).map(|step| dots[step].symbol));
                    } else {
                        waiting[span.end as usize].insert((span.start, dot));
                    }
                }
                EdgeContent::Root => {}
            }
        }
        for list in &mut ends {
            list.sort_unstable();
            list.dedup();
        }
        for list in &mut first_daughters {
            list.sort_unstable();
            list.dedup();
        }
        for symbols in here.iter_mut() {
            symbols.union_with(&empty);
        }
        let mut later = here.clone();
        for position in (1..positions).rev() {
            let (before, after) = later.split_at_mut(position);
            before[position - 1].union_with(&after[0]);
        }
        Outlook {
            here,
            later,
            expected: expected(tables, &first_daughters, &waiting),
            ends,
        }
    }

    /// A lower bound on the faults of a whole tree that lie outside an active edge.
    pub fn least(&self, tables: &mut NearMissTables, dot: Dot, span: EdgeSpan) -> Cost {
        if span == EdgeSpan::ANYWHERE {
            return 0;
        }
        let dots = &mut tables.memo.dots;
        let mut moves = dots.moves(dot);
        let dot = &dots[dot];
        let end = span.end as usize;
        let lacking = dot
            .needs
            .iter()
            .filter(|(symbol, _)| !self.later[end][symbol.index()]);
        let lacking: Cost = lacking.map(|&(_, count)| count).sum();
        let is_stuck =
            dot.complete.is_empty() && !moves.any(|step| self.here[end][dots[step].symbol.index()]);
        let is_unexpected = !self.expected[span.start as usize][dot.mothers[0].index()];
        tables.costs().least * (lacking.max(Cost::from(is_stuck)) + Cost::from(is_unexpected))
    }
}

/// Earley's prediction, by symbols alone. `first_daughters` is by mother. `waiting` has the start
/// and the dot of the edges that end at each position.
fn expected(
    tables: &mut NearMissTables,
    first_daughters: &[Vec<Symbol>],
    waiting: &[FxHashSet<(u32, Dot)>],
) -> Vec<FixedBitSet> {
    let mut feeders: Vec<Vec<Mother>> = vec![Vec::new(); tables.symbol_count()];
    for (mother, daughters) in (0..).map(Mother).zip(first_daughters) {
        if daughters.is_empty() {
            continue;
        }
        for &(_, symbol) in tables
            .near_mother(mother)
            .iter()
            .take_while(|(cost, _)| *cost == 0)
        {
            feeders[symbol.index()].push(mother);
        }
    }
    let dots = &mut tables.memo.dots;
    let mut expected: Vec<FixedBitSet> = Vec::new();
    for edges in waiting {
        let mut wanted: Vec<Symbol> = Vec::new();
        if expected.is_empty() {
            wanted.push(START);
        }
        for &(start, dot) in edges {
            if expected[start as usize][dots[dot].mothers[0].index()] {
                wanted.extend(dots.moves(dot).map(|step| dots[step].symbol));
            }
        }
        let mut seen = FixedBitSet::with_capacity(feeders.len());
        let mut mothers = FixedBitSet::with_capacity(first_daughters.len());
        while let Some(symbol) = wanted.pop() {
            if seen.put(symbol.index()) {
                continue;
            }
            for mother in &feeders[symbol.index()] {
                if !mothers.put(mother.index()) {
                    wanted.extend(&first_daughters[mother.index()]);
                }
            }
        }
        expected.push(mothers);
    }
    expected
}
