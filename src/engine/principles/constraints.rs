//! FCRs and LP statements, which hold for good: each waits until it can be decided.

use std::sync::Arc;

use smallvec::SmallVec;

use super::failure::Failure;
use super::relevant::{Relevant, RelevantByName};
use super::violation::{Demand, Restriction, Violation};
use crate::base::limits::Limits;
use crate::model::category::{Bindings, Category, Extends, Feature, Heap, Ref};
use crate::model::grammar::Model;

/// A variable, and a feature that it is the value of.
pub(super) type Unknown = (Ref, Feature);

/// A statement, and what it is about: one category twice for an FCR, the earlier and the later
/// sister for LP.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint {
    pub statement: Restriction,
    pub subjects: [Ref; 2],
}

/// As the earlier sister of an LP constraint: one of a pile, which is known to extend its side.
pub(super) const SUMMED_UP: Ref = Ref::UNDEFINED;

pub(super) enum Status {
    /// It is satisfied, or can never apply.
    Dead,
    Pending,
    Applies(Bindings),
}

/// A heap of categories, and the constraints that are pending on them.
pub(crate) struct Workspace<'m> {
    pub model: &'m Model,
    pub limits: Limits,
    pub heap: Heap,
    /// `Some` makes the workspace lenient: it notes here what it would reject, and goes on.
    pub violations: Option<Vec<Violation>>,
    pub(super) pending: Vec<Constraint>,
    /// Open values of the daughter just retired, which only LP statements will look at.
    pub(super) loose: Vec<Unknown>,
    relevant: RelevantByName,
    /// Whether a side of an LP statement has a tag.
    pub(super) compares_sisters: bool,
    /// Whether the daughters so far have made a pile.
    pub(super) is_summed_up: bool,
    /// The sides of LP statements that no later daughter may extend, by a pile of earlier ones.
    pub(super) barred: Vec<u32>,
    /// The heap's nodes below this one are under the FCRs already.
    pub(super) watched: usize,
    /// The heap's count of changes when all that is pending was last tried.
    pub(super) tried: Option<usize>,
}

impl<'m> Workspace<'m> {
    pub fn new(model: &'m Model, limits: &Limits) -> Self {
        let heap = Heap::new(&model.vocabulary);
        Workspace {
            model,
            limits: limits.clone(),
            heap,
            violations: None,
            pending: Vec::new(),
            loose: Vec::new(),
            relevant: RelevantByName::default(),
            compares_sisters: model.precedence.sides.iter().any(|side| side.tag.is_some()),
            is_summed_up: false,
            barred: Vec::new(),
            watched: 0,
            tried: None,
        }
    }

    pub fn clear(&mut self) {
        self.heap.clear();
        self.pending.clear();
        self.loose.clear();
        self.forget_pile();
        if let Some(violations) = &mut self.violations {
            violations.clear();
        }
        self.watched = 0;
        self.tried = None;
    }

    pub(super) fn forget_pile(&mut self) {
        self.is_summed_up = false;
        self.barred.clear();
    }

    pub(super) fn relevant(&mut self, category: Ref) -> Arc<Relevant> {
        self.relevant
            .get(self.model, self.heap.shape_of(category, Feature::CAT))
    }

    /// What a statement asks of each of its two subjects.
    pub(super) fn patterns(&self, statement: Restriction) -> [&'m Category; 2] {
        let Model {
            fcrs, precedence, ..
        } = self.model;
        match statement {
            Restriction::Fcr(index) => [
                &fcrs[index as usize].condition,
                &fcrs[index as usize].consequence,
            ],
            Restriction::Lp(index) => {
                let pair = &precedence.pairs[index as usize];
                [
                    &precedence.sides[pair.after],
                    &precedence.sides[pair.before],
                ]
            }
        }
    }

    pub(super) fn status(&mut self, constraint: Constraint) -> Status {
        let [first, second] = self.patterns(constraint.statement);
        let mut bindings = Bindings::default();
        let mut verdict = match constraint.subjects[0] {
            SUMMED_UP => Extends::Yes,
            subject => self.heap.extends(subject, first, &mut bindings),
        };
        if verdict == Extends::No {
            return Status::Dead;
        } else if let Restriction::Lp(_) = constraint.statement {
            verdict = verdict.min(
                self.heap
                    .extends(constraint.subjects[1], second, &mut bindings),
            );
        } else if verdict == Extends::Yes || !second.has_variables() {
            // Before the condition holds, its variables may have no values to test the consequence
            // with.
            if self
                .heap
                .extends(constraint.subjects[1], second, &mut bindings.clone())
                == Extends::Yes
            {
                return Status::Dead;
            }
        }
        match verdict {
            Extends::No => Status::Dead,
            Extends::Maybe => Status::Pending,
            Extends::Yes => Status::Applies(bindings),
        }
    }

    /// Puts the categories that are new on the heap under the FCRs.
    fn watch(&mut self) {
        let first = self.watched;
        self.watched = self.heap.size();
        for node in first..self.watched {
            if self.heap.is_whole_category(node) && !self.model.fcrs.is_empty() {
                let subjects = [Ref::node(node); 2];
                let relevant = self.relevant(subjects[0]);
                let fcrs = relevant.fcrs.iter().map(|&fcr| Restriction::Fcr(fcr));
                self.pending.extend(fcrs.map(|statement| Constraint {
                    statement,
                    subjects,
                }));
            }
        }
    }

    /// Decides whatever can be decided, until nothing changes.
    pub fn propagate(&mut self) -> Result<(), Failure> {
        if self.model.fcrs.is_empty() && self.pending.is_empty() {
            return Ok(());
        }
        let size = self.heap.size();
        let mut rounds = 0;
        let mut last_applied = 0;
        loop {
            let known = self.pending.len();
            self.watch();
            let changes = Some(self.heap.changes());
            // Unless unification has added something, only the new constraints need a look.
            let first = if self.tried == changes { known } else { 0 };
            self.tried = changes;
            if first == self.pending.len() {
                return Ok(());
            }
            // Only an FCR that makes categories can go on for ever, and each round takes it one
            // level deeper.
            rounds += usize::from(self.pending.len() > known);
            if rounds > self.limits.nesting || self.heap.size() - size > self.limits.category_size {
                return Err(Failure::EndlessFcr(last_applied));
            }
            let mut kept = first;
            for index in first..self.pending.len() {
                let constraint = self.pending[index];
                match (self.status(constraint), constraint.statement) {
                    (Status::Dead, _) => {}
                    (Status::Pending, _) => {
                        self.pending[kept] = constraint;
                        kept += 1;
                    }
                    (Status::Applies(_), Restriction::Lp(pair)) => {
                        self.violate(Violation::Order {
                            pair,
                            sisters: constraint.subjects,
                        })?;
                    }
                    (Status::Applies(mut bindings), Restriction::Fcr(fcr)) => {
                        last_applied = fcr as usize;
                        let consequence = self
                            .heap
                            .build(&self.model.fcrs[last_applied].consequence, &mut bindings)?;
                        self.require(Demand::Fcr(fcr), constraint.subjects[0], consequence)?;
                    }
                }
            }
            self.pending.truncate(kept);
        }
    }

    /// The sides of LP statements that a category may come to extend.
    fn possible_sides(&mut self, category: Ref) -> SmallVec<[usize; 16]> {
        let relevant = self.relevant(category);
        let mut sides = SmallVec::from_slice(&relevant.sides);
        sides.retain(|&mut side| {
            let side = &self.model.precedence.sides[side];
            self.heap.extends(category, side, &mut Bindings::default()) != Extends::No
        });
        sides
    }

    /// Puts `later` behind its sisters. No daughter that extends B may stand before one that
    /// extends A, if A < B.
    pub(super) fn order(&mut self, sisters: impl Iterator<Item = Ref>, later: Ref) {
        let precedence = &self.model.precedence;
        let mut sisters = sisters.peekable();
        if precedence.pairs.is_empty() || (sisters.peek().is_none() && self.barred.is_empty()) {
            return;
        }
        let first = self.possible_sides(later);
        for &side in self
            .barred
            .iter()
            .filter(|&&side| first.contains(&(side as usize)))
        {
            // Any pair that starts with the side will do, since its other side is not looked at.
            let pair = precedence
                .pairs
                .partition_point(|pair| pair.before < side as usize);
            let statement = Restriction::Lp(pair as u32);
            self.pending.push(Constraint {
                statement,
                subjects: [SUMMED_UP, later],
            });
            self.tried = None;
        }
        let mut pairs: SmallVec<[usize; 64]> = SmallVec::new();
        for side in first {
            let start = precedence.pairs.partition_point(|pair| pair.before < side);
            let count = precedence.pairs[start..]
                .iter()
                .take_while(|pair| pair.before == side)
                .count();
            pairs.extend(start..start + count);
        }
        if pairs.is_empty() {
            return;
        }
        for earlier in sisters {
            let second = self.possible_sides(earlier);
            for &pair in &pairs {
                if second.contains(&precedence.pairs[pair].after) {
                    let statement = Restriction::Lp(pair as u32);
                    self.pending.push(Constraint {
                        statement,
                        subjects: [earlier, later],
                    });
                    self.tried = None;
                }
            }
        }
    }
}
