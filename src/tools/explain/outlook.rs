//! What the edges without faults say about the rest of a tree: the least that an edge will still
//! cost.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::costs::Cost;
use super::edges::{Content, Edges, Span};
use super::tables::{DotId, START, Symbol, Tables};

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
    pub fn new(sound: &Edges, tables: &mut Tables, last: u32) -> Outlook {
        let (positions, symbols) = (last as usize + 1, tables.symbol_count());
        let nothing = FixedBitSet::with_capacity(symbols);
        let (mut here, mut empty) = (vec![nothing.clone(); positions], nothing.clone());
        let mut ends = vec![Vec::new(); positions];
        let mut first_daughters: Vec<Vec<Symbol>> = vec![Vec::new(); symbols];
        let mut waiting: Vec<FxHashSet<(u32, DotId)>> = vec![FxHashSet::default(); positions];
        for (span, content, _) in sound.all() {
            match (content, span) {
                (Content::Passive(frame), _) => {
                    let near = tables.near(frame);
                    let fitting = near
                        .iter()
                        .take_while(|(cost, _)| *cost == 0)
                        .map(|&(_, symbol)| symbol as usize);
                    here.get_mut(span.start as usize)
                        .unwrap_or(&mut empty)
                        .extend(fitting);
                    ends.get_mut(span.start as usize)
                        .into_iter()
                        .for_each(|ends| ends.push(span.end));
                }
                (Content::Active(active), Span::ANYWHERE) => {
                    let mother = tables.dot(active.dot).mother as usize;
                    first_daughters[mother]
                        .extend(tables.moves(active.dot).iter().map(|step| step.symbol));
                }
                (Content::Active(active), _) => {
                    _ = waiting[span.end as usize].insert((span.start, active.dot))
                }
                (Content::Root, _) => {}
            }
        }
        for list in ends.iter_mut().chain(&mut first_daughters) {
            list.sort_unstable();
            list.dedup();
        }
        here.iter_mut()
            .for_each(|symbols| symbols.union_with(&empty));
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
    pub fn least(&self, tables: &mut Tables, dot: DotId, span: Span) -> Cost {
        if span == Span::ANYWHERE {
            return 0;
        }
        let (moves, dot, end) = (tables.moves(dot), tables.dot(dot), span.end as usize);
        let lacking = dot
            .needs
            .iter()
            .filter(|&&symbol| !self.later[end][symbol as usize])
            .count();
        let is_stuck = !dot.is_complete
            && !moves
                .iter()
                .any(|step| self.here[end][step.symbol as usize]);
        let is_unexpected = !self.expected[span.start as usize][dot.mother as usize];
        tables.costs.least
            * (lacking.max(usize::from(is_stuck)) + usize::from(is_unexpected)) as Cost
    }
}

/// Earley's prediction, by symbols alone. `waiting` has the start and the dot of the edges that end
/// at each position.
fn expected(
    tables: &mut Tables,
    first_daughters: &[Vec<Symbol>],
    waiting: &[FxHashSet<(u32, DotId)>],
) -> Vec<FixedBitSet> {
    let mut feeders: Vec<Vec<Symbol>> = vec![Vec::new(); first_daughters.len()];
    for (mother, _) in (0..)
        .zip(first_daughters)
        .filter(|(_, daughters)| !daughters.is_empty())
    {
        let near = tables.near_mother(mother);
        near.iter()
            .take_while(|(cost, _)| *cost == 0)
            .for_each(|&(_, symbol)| feeders[symbol as usize].push(mother));
    }
    let mut expected: Vec<FixedBitSet> = Vec::new();
    for edges in waiting {
        let mut wanted: Vec<Symbol> = expected.is_empty().then_some(START).into_iter().collect();
        for &(start, dot) in edges {
            if expected[start as usize][tables.dot(dot).mother as usize] {
                wanted.extend(tables.moves(dot).iter().map(|step| step.symbol));
            }
        }
        let [mut seen, mut mothers] = [(); 2].map(|()| FixedBitSet::with_capacity(feeders.len()));
        while let Some(symbol) = wanted.pop() {
            if !seen.put(symbol as usize) {
                let new = feeders[symbol as usize]
                    .iter()
                    .filter(|&&mother| !mothers.put(mother as usize));
                wanted.extend(new.flat_map(|&mother| &first_daughters[mother as usize]));
            }
        }
        expected.push(mothers);
    }
    expected
}
