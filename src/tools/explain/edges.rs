//! The edges of a chart in which trees may have faults, and an agenda that gives the cheapest
//! first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{BuildHasher, Hash};
use std::ops::{Add, Range};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::costs::Cost;
use super::tables::DotId;
use crate::model::category::FrameId;
use crate::model::grammar::EntryId;

pub(super) type EdgeId = u32;

/// The ways kept for an edge, and for the whole tree. Each has other faults.
const WAYS: usize = 8;
const ROOT_WAYS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Of an edge without words, which is the same at every position.
    pub const ANYWHERE: Span = Span {
        start: u32::MAX,
        end: u32::MAX,
    };

    pub fn followed_by(self, next: Span) -> Span {
        let end = if next == Span::ANYWHERE {
            self.end
        } else {
            next.end
        };
        Span {
            start: self.start.min(next.start),
            end,
        }
    }

    pub fn range(self) -> Range<u32> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Active {
    pub dot: DotId,
    pub partial: Option<FrameId>,
    /// Whether its daughters have broken an LP statement already.
    pub is_disordered: bool,
    /// Whether one of them has clashed with the rule.
    pub has_clashed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Content {
    Passive(FrameId),
    Active(Active),
    Root,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub cost: Cost,
    /// Nodes and uses of metarules. Of two trees that cost the same, the smaller is nearer.
    pub size: u32,
    /// The same for the same faults in the same places.
    pub faults: u64,
}

impl Score {
    pub fn fault(cost: Cost, identity: impl Hash) -> Score {
        Score {
            cost,
            size: 0,
            faults: if cost == 0 {
                0
            } else {
                FxBuildHasher.hash_one(identity)
            },
        }
    }

    pub fn nodes(size: usize) -> Score {
        Score {
            size: size as u32,
            ..Score::default()
        }
    }

    pub fn rank(self) -> (Cost, u32) {
        (self.cost, self.size)
    }
}

impl Add for Score {
    type Output = Score;

    fn add(self, other: Score) -> Score {
        let (size, faults) = (
            self.size.saturating_add(other.size),
            self.faults.wrapping_add(other.faults),
        );
        Score {
            cost: self.cost + other.cost,
            size,
            faults,
        }
    }
}

/// What stands in the place of a daughter.
#[derive(Clone, Copy)]
pub(super) enum Filler {
    Subtree(EdgeId),
    /// A word of another category, or nothing if the span is `ANYWHERE`.
    Absent(Span),
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Word(EntryId),
    /// A rule with no daughter yet.
    Begin,
    Daughter {
        sisters: EdgeId,
        daughter: u32,
        filler: Filler,
    },
    /// The words after the sisters are left out.
    Skip {
        sisters: EdgeId,
    },
    Phrase {
        rule: u32,
        daughters: EdgeId,
    },
    /// The words before and after this edge are left out.
    Root(EdgeId),
}

#[derive(Clone, Copy)]
pub(super) struct Way {
    pub score: Score,
    pub step: Step,
}

#[derive(Default)]
struct Edge {
    /// The best comes first.
    ways: SmallVec<[Way; 1]>,
    is_done: bool,
}

#[derive(Default)]
pub(super) struct Edges {
    edges: IndexMap<(Span, Content), Edge, FxBuildHasher>,
    agenda: BinaryHeap<Reverse<((Cost, u32), EdgeId)>>,
}

impl Edges {
    pub fn add(&mut self, span: Span, content: Content, score: Score, step: Step) {
        let entry = self.edges.entry((span, content));
        let (id, Edge { ways, is_done }) = (entry.index() as EdgeId, entry.or_default());
        let is_better = |other: &Way| score.rank() < other.score.rank();
        let place = match ways.iter().position(is_better) {
            // What was built on the best way stays true.
            Some(place) => place.max(usize::from(*is_done)),
            None => ways.len(),
        };
        let has_same_faults = |other: &Way| other.score.faults == score.faults;
        if ways[..place]
            .iter()
            .any(|other| has_same_faults(other) || other.score.cost == 0)
        {
            return;
        }
        ways.retain(|other| !has_same_faults(other));
        ways.insert(place, Way { score, step });
        ways.truncate(if content == Content::Root {
            ROOT_WAYS
        } else {
            WAYS
        });
        if place == 0 {
            self.agenda.push(Reverse((score.rank(), id)));
        }
    }

    /// The cheapest edge that is not done yet.
    pub fn pop(&mut self) -> Option<EdgeId> {
        std::iter::from_fn(|| self.agenda.pop())
            .map(|Reverse((_, id))| id)
            .find(|&id| !std::mem::replace(&mut self.edges[id as usize].is_done, true))
    }

    pub fn find(&self, span: Span, content: Content) -> Option<EdgeId> {
        self.edges
            .get_index_of(&(span, content))
            .map(|id| id as EdgeId)
    }

    pub fn get(&self, id: EdgeId) -> (Span, Content, Score) {
        let (span, content) = self.edges.keys()[id as usize];
        (span, content, self.ways(id)[0].score)
    }

    pub fn ways(&self, id: EdgeId) -> &[Way] {
        &self.edges[id as usize].ways
    }

    pub fn all(&self) -> impl Iterator<Item = (Span, Content, Score)> {
        (0..self.edges.len() as EdgeId).map(|id| self.get(id))
    }
}
