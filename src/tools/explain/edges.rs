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
use crate::engine::dotted::State;
use crate::model::category::FrameId;
use crate::model::grammar::EntryId;

pub(super) type EdgeId = u32;

/// The ways kept for an edge, and for the whole tree. Each has other faults.
const WAYS: usize = 8;
const ROOT_WAYS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EdgeSpan {
    pub start: u32,
    pub end: u32,
}

impl EdgeSpan {
    /// Of an edge without words, which is the same at every position.
    pub const ANYWHERE: EdgeSpan = EdgeSpan {
        start: u32::MAX,
        end: u32::MAX,
    };

    pub fn followed_by(self, next: EdgeSpan) -> EdgeSpan {
        let end = if next == EdgeSpan::ANYWHERE {
            self.end
        } else {
            next.end
        };
        EdgeSpan {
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
    pub state: State,
    /// Whether its daughters have broken an LP statement already.
    pub is_disordered: bool,
    /// Whether one of them has clashed with the rule.
    pub has_clashed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum EdgeContent {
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
        let size = self.size.saturating_add(other.size);
        let faults = self.faults.wrapping_add(other.faults);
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
    Absent(EdgeSpan),
}

#[derive(Clone, Copy)]
pub(super) enum EdgeStep {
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
pub(super) struct ScoredStep {
    pub score: Score,
    pub step: EdgeStep,
}

#[derive(Default)]
struct EdgeWays {
    /// The best comes first.
    ways: SmallVec<[ScoredStep; 1]>,
    is_done: bool,
}

#[derive(Default)]
pub(super) struct Edges {
    edges: IndexMap<(EdgeSpan, EdgeContent), EdgeWays, FxBuildHasher>,
    agenda: BinaryHeap<Reverse<((Cost, u32), EdgeId)>>,
}

impl Edges {
    pub fn add(&mut self, span: EdgeSpan, content: EdgeContent, score: Score, step: EdgeStep) {
        let entry = self.edges.entry((span, content));
        let id = entry.index() as EdgeId;
        let EdgeWays { ways, is_done } = entry.or_default();
        let is_better = |other: &ScoredStep| score.rank() < other.score.rank();
        let place = match ways.iter().position(is_better) {
            // What was built on the best way stays true.
            Some(place) => place.max(usize::from(*is_done)),
            None => ways.len(),
        };
        let has_same_faults = |other: &ScoredStep| other.score.faults == score.faults;
        if ways[..place]
            .iter()
            .any(|other| has_same_faults(other) || other.score.cost == 0)
        {
            return;
        }
        ways.retain(|other| !has_same_faults(other));
        ways.insert(place, ScoredStep { score, step });
        ways.truncate(if content == EdgeContent::Root {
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
        while let Some(Reverse((_, id))) = self.agenda.pop() {
            let edge = &mut self.edges[id as usize];
            if !edge.is_done {
                edge.is_done = true;
                return Some(id);
            }
        }
        None
    }

    pub fn find(&self, span: EdgeSpan, content: EdgeContent) -> Option<EdgeId> {
        self.edges
            .get_index_of(&(span, content))
            .map(|id| id as EdgeId)
    }

    pub fn get(&self, id: EdgeId) -> (EdgeSpan, EdgeContent, Score) {
        let (span, content) = self.edges.keys()[id as usize];
        (span, content, self.ways(id)[0].score)
    }

    pub fn ways(&self, id: EdgeId) -> &[ScoredStep] {
        &self.edges[id as usize].ways
    }

    pub fn all(&self) -> impl Iterator<Item = (EdgeSpan, EdgeContent, Score)> {
        (0..self.edges.len() as EdgeId).map(|id| self.get(id))
    }
}
