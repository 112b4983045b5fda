//! The built-in predicates of the Datalog program: unification and the principles, memoised on ids.
//!
//! A join cannot return an error. So once a limit is reached every built-in fails, and `check`
//! reports it.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::relations::Relations;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limits};
use crate::engine::dotted::{Cat, Completion, Dots, Move, State, Strict, Symbol, TreeMemo};
use crate::engine::principles::{Admitter, Meter};
use crate::model::grammar::{EntryId, Model};

pub(super) struct Builtins<'m> {
    model: &'m Model,
    pub relations: Arc<Relations>,
    pub trees: TreeMemo<'m, Strict>,
    meter: Meter,
    error: Option<Error>,
    /// For each category that was asked about, its place in `symbols`.
    fits: FxHashMap<Cat, Range<usize>>,
    symbols: Vec<Symbol>,
    /// By state, its place in `moves`.
    wants: Vec<Option<Range<u32>>>,
    moves: Vec<(Symbol, Move)>,
}

/// The value, or else the empty one, with the first error kept for `check`.
fn or_fail<T: Default>(result: Result<T>, error: &mut Option<Error>) -> T {
    result.unwrap_or_else(|new| {
        error.get_or_insert(new);
        T::default()
    })
}

impl<'m> Builtins<'m> {
    pub fn new(
        model: &'m Model,
        relations: Arc<Relations>,
        limits: &Limits,
        deadline: Deadline,
    ) -> Self {
        let table = Arc::clone(&relations.table);
        Builtins {
            model,
            relations,
            trees: TreeMemo::new(table, Admitter::new(model, limits), Strict),
            meter: Meter::new(limits, deadline, 0),
            error: None,
            fits: FxHashMap::default(),
            symbols: Vec::new(),
            wants: Vec::new(),
            moves: Vec::new(),
        }
    }

    /// Of all the tables, in words of four bytes.
    pub fn size(&self) -> usize {
        let fits = 6 * self.fits.len() + self.symbols.len();
        let wants = 3 * self.wants.len() + 2 * self.moves.len();
        self.trees.size() + fits + wants
    }

    /// Starts to count the work for a new sentence.
    pub fn begin(&mut self, deadline: Deadline) {
        self.meter = Meter::new(self.meter.limits(), deadline, self.size());
    }

    pub fn check(&mut self) -> Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    /// Counts tuples towards the limits, and says whether the work may go on.
    #[inline]
    pub fn spend(&mut self, tuples: usize) -> bool {
        if self.meter.spend(tuples) {
            let result = self.meter.check(self.size(), &self.trees.admitter);
            or_fail(result, &mut self.error);
        }
        self.error.is_none()
    }

    /// first(State): no daughter is found yet.
    pub fn first(&mut self) -> Vec<State> {
        self.trees.first(self.relations.usable())
    }

    /// word(Entry, Cat)
    pub fn word(&mut self, entry: EntryId) -> Option<Cat> {
        let (cat, ()) = or_fail(self.trees.word(entry), &mut self.error)?;
        Some(cat)
    }

    /// fits(Cat, Symbol): the quick check.
    pub fn fits(&mut self, cat: Cat) -> &[Symbol] {
        let range = self.fits.entry(cat).or_insert_with(|| {
            let outline = self.trees.admitter.outline(cat);
            let index = &self.relations.symbol_index;
            let first = self.symbols.len();
            self.symbols.extend(
                index
                    .compatible(&outline, &self.model.vocabulary)
                    .into_iter()
                    .map(Symbol),
            );
            first..self.symbols.len()
        });
        &self.symbols[range.clone()]
    }

    /// wants(State, Symbol, Move), with the dots that the moves lead to.
    pub fn wants(&mut self, state: State) -> (&[(Symbol, Move)], &Dots) {
        if self.wants.len() <= state.index() {
            self.wants.resize(state.index() + 1, None);
        }
        let trees = &mut self.trees;
        let range = self.wants[state.index()].get_or_insert_with(|| {
            let first = self.moves.len() as u32;
            for step in trees.dots.moves(trees.dot(state)) {
                let rules = &trees.dots[trees.dots[step].target].rules;
                if rules
                    .iter()
                    .any(|&rule| trees.partial(state, rule).is_some())
                {
                    self.moves.push((trees.dots[step].symbol, step));
                }
            }
            first..self.moves.len() as u32
        });
        (
            &self.moves[range.start as usize..range.end as usize],
            &trees.dots,
        )
    }

    /// fill(State, Move, Cat, Next): unification, with the FCRs and LP statements that it decides
    /// or leaves pending.
    #[inline]
    pub fn fill(&mut self, state: State, step: Move, cat: Cat) -> Option<State> {
        let (next, ()) = or_fail(self.trees.fill(state, step, cat), &mut self.error)?;
        Some(next)
    }

    /// admit(State, Rule, Cat): the principles build the mother of a rule that has all its
    /// daughters.
    pub fn admit(&mut self, state: State) -> (&[Completion<()>], &Relations) {
        (
            or_fail(self.trees.finish(state), &mut self.error),
            &self.relations,
        )
    }

    /// root(Cat): it unifies with the start category, and what is pending can be settled.
    pub fn is_root(&mut self, cat: Cat) -> Result<bool> {
        Ok(self.trees.root(cat, &self.model.start)?.is_some())
    }

    pub fn is_first(&self, state: State) -> bool {
        self.trees.partials(state).is_empty()
    }

    /// A sort key that does not depend on the order in which ids were given out.
    pub fn cat_key(&self, cat: Cat) -> u64 {
        self.trees.admitter.frames.fingerprint(cat)
    }

    /// The same for a state.
    pub fn state_key(&self, state: State) -> u64 {
        let partials = self.trees.partials(state);
        let progress = partials.first().map(|&(rule, _)| {
            let progress = self.trees.dots.progress(self.trees.dot(state), rule);
            (progress, self.trees.table().daughters(rule))
        });
        let mut key = FxBuildHasher.hash_one(progress);
        for &(rule, partial) in partials {
            key = FxBuildHasher.hash_one((key, rule, self.cat_key(partial)));
        }
        key
    }
}
