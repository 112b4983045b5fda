//! The edges that end at one position, and how each was built.

use datafrog::Relation;

use super::relations::Position;
use crate::engine::dotted::{Cat, Move, RuleId, State};
use crate::model::grammar::EntryId;

/// So many positions make a block.
const BLOCK: Position = u64::BITS;

/// Some positions of one block.
#[derive(Clone, Copy)]
pub(super) struct Starts {
    pub block: u32,
    pub bits: u64,
}

impl Starts {
    #[inline]
    pub fn only(position: Position) -> Starts {
        Starts {
            block: position / BLOCK,
            bits: 1 << (position % BLOCK),
        }
    }

    #[inline]
    pub fn position(block: u32, bit: u32) -> Position {
        block * BLOCK + bit
    }

    pub fn positions(mut self) -> impl Iterator<Item = Position> {
        std::iter::from_fn(move || {
            if self.bits == 0 {
                return None;
            }
            let bit = self.bits.trailing_zeros();
            self.bits &= self.bits - 1;
            Some(Starts::position(self.block, bit))
        })
    }
}

/// The active edges of a column that have one state, and start in one block. They take their next
/// daughter together, which saves a dense grammar a factor of the sentence's length.
#[derive(Clone, Copy)]
pub(super) struct Bundle {
    pub state: State,
    pub starts: Starts,
    /// The place of the first in `Column::active`. The others follow it.
    pub first: u32,
}

/// The bundles of active edges that are sorted.
pub(super) fn bundles(active: &[(State, Position)]) -> impl Iterator<Item = Bundle> {
    let mut first = 0;
    let runs = active.chunk_by(|a, b| a.0 == b.0 && a.1 / BLOCK == b.1 / BLOCK);
    runs.map(move |edges| {
        let (state, start) = edges[0];
        let bits = edges
            .iter()
            .fold(0, |bits, edge| bits | Starts::only(edge.1).bits);
        let bundle = Bundle {
            state,
            starts: Starts {
                block: start / BLOCK,
                bits,
            },
            first,
        };
        first += edges.len() as u32;
        bundle
    })
}

/// The active edges that a step goes on from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Earlier {
    /// The daughters so far have no words.
    Bare(State),
    /// This bundle of column J.
    Bundle(u32),
    /// The daughter is empty, so they are in the same column, whose bundles are not yet known.
    Beside(State),
}

/// Active edges of the state `next`, which start in `block`, are `earlier` ones up to J, and then
/// a passive edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ChartStep {
    pub next: State,
    pub block: u32,
    pub j: Position,
    pub earlier: Earlier,
    pub step: Move,
    /// By its place in `Chart::passive`.
    pub subtree: u32,
}

#[derive(Clone, Copy)]
pub(super) struct PassiveEdge {
    pub start: Position,
    pub end: Position,
    pub cat: Cat,
}

/// A way to a passive edge: a rule over the daughters of an active edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reduction {
    pub start: Position,
    pub cat: Cat,
    pub rule: RuleId,
    pub state: State,
}

pub(super) struct Column {
    pub words: Relation<(Position, Cat, EntryId)>,
    pub phrases: Relation<Reduction>,
    /// Each with its start.
    pub active: Relation<(State, Position)>,
    pub bundles: Vec<Bundle>,
    /// Sorted.
    pub steps: Vec<ChartStep>,
}

impl Column {
    /// `steps` come in sorted runs, one for each join and round.
    pub fn new(
        words: Relation<(Position, Cat, EntryId)>,
        phrases: Vec<Reduction>,
        active: Relation<(State, Position)>,
        mut steps: Vec<ChartStep>,
    ) -> Column {
        steps.sort();
        steps.dedup();
        Column {
            words,
            phrases: phrases.into(),
            bundles: bundles(&active).collect(),
            active,
            steps,
        }
    }

    /// The bundle that has the edges of a state which start in a block.
    pub fn bundle(&self, state: State, block: u32) -> &Bundle {
        let key = |bundle: &Bundle| (bundle.state, bundle.starts.block);
        let found = self.bundles.binary_search_by_key(&(state, block), key);
        &self.bundles[found.expect("only edges of the chart are built on")]
    }
}
