//! Gives values to the variables that are left, so that all pending constraints hold.

use smallvec::SmallVec;

use super::constraints::{Constraint, Status, Unknown};
use super::{Failure, Violation, Workspace};
use crate::base::limits::Limit;
use crate::model::category::{Atom, Domain, Mark, Ref, Shape};

struct Guess {
    variable: Ref,
    /// The values not yet tried, the next one last.
    values: Vec<Atom>,
    mark: Mark,
    pending: Vec<Constraint>,
}

impl Workspace<'_> {
    pub(super) fn unknowns(&self, constraint: &Constraint) -> SmallVec<[Unknown; 8]> {
        let mut seen = SmallVec::<[usize; 16]>::new();
        let mut unknowns = SmallVec::new();
        for subject in constraint.subjects {
            self.heap.walk(subject, |node, feature| {
                let new = !seen.contains(&node);
                if new {
                    seen.push(node);
                    if let Some(feature) = feature
                        && self.heap.shape(Ref::node(node)) == Shape::Unspecified
                    {
                        unknowns.push((Ref::node(node), feature));
                    }
                }
                new
            });
        }
        unknowns
    }

    /// What a leftover variable ranges over. `~` comes first, since it satisfies most constraints.
    fn range(&self, (variable, feature): Unknown) -> SmallVec<[Atom; 16]> {
        let vocabulary = &self.model.vocabulary;
        let mut range = SmallVec::from_slice(vocabulary.values(feature));
        match self.heap.total_feature(variable) {
            None => range.insert(0, Atom::UNDEFINED),
            Some(total) if total == feature => {}
            Some(total) => range.retain(|atom| vocabulary.values(total).contains(atom)),
        }
        range
    }

    /// A value of the variable that satisfies all these constraints, whatever else happens.
    /// If nothing else can see the variable, they can then be forgotten.
    pub(super) fn harmless_value(
        &mut self,
        unknown: Unknown,
        constraints: &[Constraint],
        allowed: impl Fn(Atom) -> bool,
    ) -> Option<Atom> {
        self.range(unknown)
            .into_iter()
            .filter(|&value| allowed(value))
            .find(|&value| {
                let mark = self.heap.mark();
                let harmless = self.heap.unify(unknown.0, Ref::atom(value)).is_ok()
                    && constraints
                        .iter()
                        .all(|&constraint| matches!(self.status(constraint), Status::Dead));
                self.heap.undo(mark);
                harmless
            })
    }

    /// Succeeds if values exist that satisfy the constraints, all of whose unknowns are exposed. It
    /// leaves no trace.
    pub(super) fn settle(&mut self, constraints: Vec<Constraint>) -> Result<(), Failure> {
        let mark = self.heap.mark();
        let violations = self.violations.take();
        let unsettled = violations.as_ref().map(|_| Violation::Unsettled {
            statements: constraints
                .iter()
                .map(|constraint| constraint.statement)
                .collect(),
            variables: constraints
                .iter()
                .flat_map(|constraint| self.unknowns(constraint))
                .collect(),
        });
        let others = std::mem::replace(&mut self.pending, constraints);
        let result = self.search();
        self.heap.undo(mark);
        self.pending = others;
        self.watched = self.heap.size();
        self.tried = None;
        self.violations = violations;
        match (result, unsettled) {
            (Err(Failure::Rejected), Some(violation)) => self.violate(violation),
            _ => result,
        }
    }

    /// Settles all that is pending, as at the root of a whole tree.
    pub fn settle_all(&mut self) -> Result<(), Failure> {
        self.pack(&mut Vec::new(), &[])
    }

    fn search(&mut self) -> Result<(), Failure> {
        for (variable, feature) in self
            .pending
            .iter()
            .flat_map(|constraint| self.unknowns(constraint))
            .collect::<Vec<_>>()
        {
            if *self.model.vocabulary.domain(feature) == Domain::Categories {
                self.heap.unify(variable, Ref::UNDEFINED)?;
            }
        }
        let mut choices: Vec<Guess> = Vec::new();
        for _ in 0..self.limits.steps {
            self.watched = self.heap.size();
            self.tried = None;
            match self.propagate() {
                Ok(()) => {
                    let Some(unknown) = self
                        .pending
                        .iter()
                        .find_map(|constraint| self.unknowns(constraint).first().copied())
                    else {
                        return Ok(());
                    };
                    let mut values = self.range(unknown).to_vec();
                    values.reverse();
                    choices.push(Guess {
                        variable: unknown.0,
                        values,
                        mark: self.heap.mark(),
                        pending: self.pending.clone(),
                    });
                }
                Err(Failure::Rejected) => {}
                Err(failure) => return Err(failure),
            }
            while choices.pop_if(|choice| choice.values.is_empty()).is_some() {}
            let choice = choices.last_mut().ok_or(Failure::Rejected)?;
            self.heap.undo(choice.mark);
            self.pending.clone_from(&choice.pending);
            self.heap.unify(
                choice.variable,
                Ref::atom(choice.values.pop().expect("spent guesses were dropped")),
            )?;
        }
        Err(Failure::Limit(Limit::Steps))
    }
}
