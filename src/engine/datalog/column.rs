//! The edges that end at one position, and how each was built.

use std::ops::Range;

use datafrog::Relation;

use super::relations::Position;
use crate::engine::dotted::{Cat, Move, State};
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

/// The edges of a column that have one state or one category, and start in one block. They take
/// their next daughter together, which saves a dense grammar a factor of the sentence's length.
#[derive(Clone, Copy)]
pub(super) struct Bundle<Content = State> {
    pub content: Content,
    pub starts: Starts,
}

/// The bundles of edges that are sorted, each with its start.
pub(super) fn bundles<Content: Copy + Eq>(
    edges: &[(Content, Position)],
) -> impl Iterator<Item = Bundle<Content>> {
    let runs = edges.chunk_by(|a, b| a.0 == b.0 && a.1 / BLOCK == b.1 / BLOCK);
    runs.map(|edges| {
        let (content, start) = edges[0];
        let bits = edges
            .iter()
            .fold(0, |bits, edge| bits | Starts::only(edge.1).bits);
        Bundle {
            content,
            starts: Starts {
                block: start / BLOCK,
                bits,
            },
        }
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

pub(super) struct Column {
    pub words: Relation<(Position, Cat, EntryId)>,
    /// Their places in `Chart::passive`.
    pub passive: Range<usize>,
    /// Sorted by state and block.
    pub active: Vec<Bundle>,
    pub steps: Vec<ChartStep>,
}
