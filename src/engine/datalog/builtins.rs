//! The built-in predicates of the Datalog program: unification and the principles, memoised on ids.
//!
//! A join cannot return an error. So once a limit is reached every built-in fails, and `check`
//! reports it.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::dots::Dots;
use super::ids::{Cat, Dot, Move, RuleId, State, Symbol};
use super::relations::Relations;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limits};
use crate::engine::principles::{Admitter, Meter};
use crate::model::category::FrameId;
use crate::model::grammar::{EntryId, Model};

/// The rules that are alive, sorted, each with its partial tree. Before the first daughter there
/// are none: all are alive.
type Partials = SmallVec<[(RuleId, FrameId); 2]>;

/// Where the answers for a state are, once they are asked for.
#[derive(Default)]
struct Answers {
    wants: Option<Range<u32>>,
    admits: Option<Range<u32>>,
}

pub(super) struct Builtins<'m> {
    model: &'m Model,
    pub relations: Arc<Relations>,
    pub dots: Dots,
    admitter: Admitter<'m>,
    meter: Meter,
    error: Option<Error>,
    states: IndexMap<(Dot, Partials), Answers, FxBuildHasher>,
    words: FxHashMap<EntryId, Option<Cat>>,
    fills: FxHashMap<(State, Move, Cat), Option<State>>,
    fits: FxHashMap<Cat, Range<u32>>,
    roots: FxHashMap<Cat, bool>,
    symbols: Vec<Symbol>,
    moves: Vec<(Symbol, Move)>,
    mothers: Vec<(RuleId, Cat)>,
}

fn slice<'a, T>(pool: &'a [T], range: &Range<u32>) -> &'a [T] {
    &pool[range.start as usize..range.end as usize]
}

fn append<T>(pool: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Range<u32> {
    let first = pool.len() as u32;
    pool.extend(items);
    first..pool.len() as u32
}

impl<'m> Builtins<'m> {
    pub fn new(
        model: &'m Model,
        relations: Arc<Relations>,
        limits: &Limits,
        deadline: Deadline,
    ) -> Self {
        Builtins {
            model,
            relations,
            dots: Dots::default(),
            admitter: Admitter::new(model, limits),
            meter: Meter::new(limits, deadline, 0),
            error: None,
            states: IndexMap::default(),
            words: FxHashMap::default(),
            fills: FxHashMap::default(),
            fits: FxHashMap::default(),
            roots: FxHashMap::default(),
            symbols: Vec::new(),
            moves: Vec::new(),
            mothers: Vec::new(),
        }
    }

    /// Of all the tables, in words of four bytes.
    pub fn size(&self) -> usize {
        let memos = self.fills.len() + self.fits.len() + self.words.len() + self.roots.len();
        let pools = self.symbols.len() + 2 * (self.moves.len() + self.mothers.len());
        self.admitter.frames.size() + self.dots.size() + 18 * self.states.len() + 6 * memos + pools
    }

    /// Starts to count the work for a new sentence.
    pub fn begin(&mut self, deadline: Deadline) {
        self.meter = Meter::new(self.meter.limits(), deadline, self.size());
    }

    pub fn check(&mut self) -> Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    fn or_fail<T>(&mut self, result: Result<Option<T>>) -> Option<T> {
        result.unwrap_or_else(|error| {
            self.error.get_or_insert(error);
            None
        })
    }

    /// Counts tuples towards the limits, and says whether the work may go on.
    #[inline]
    pub fn spend(&mut self, tuples: usize) -> bool {
        if self.meter.spend(tuples) {
            let result = self.meter.check(self.size(), &self.admitter);
            self.or_fail::<()>(result.map(|()| None));
        }
        self.error.is_none()
    }

    fn state(&mut self, dot: Dot, partials: Partials) -> State {
        let entry = self.states.entry((dot, partials));
        let state = State(entry.index() as u32);
        entry.or_default();
        state
    }

    fn parts(&self, state: State) -> (Dot, &[(RuleId, FrameId)]) {
        self.states
            .get_index(state.index())
            .map_or((Dot(0), &[]), |((dot, partials), _)| (*dot, partials))
    }

    /// `None` if the rule is dead, and `Some(None)` if it has no daughter yet.
    fn partial(&self, state: State, rule: RuleId) -> Option<Option<FrameId>> {
        match self.parts(state).1 {
            [] => Some(None),
            partials => partials
                .binary_search_by_key(&rule, |&(rule, _)| rule)
                .ok()
                .map(|index| Some(partials[index].1)),
        }
    }

    /// first(State): no daughter is found yet.
    pub fn first(&mut self) -> Vec<State> {
        self.dots
            .first(&self.relations)
            .into_iter()
            .map(|dot| self.state(dot, Partials::new()))
            .collect()
    }

    /// word(Entry, Cat)
    pub fn word(&mut self, entry: EntryId) -> Option<Cat> {
        self.words.get(&entry).copied().unwrap_or_else(|| {
            let result = self.admitter.word(entry);
            let cat = self.or_fail(result);
            self.words.insert(entry, cat);
            cat
        })
    }

    /// fits(Cat, Symbol): the quick check.
    pub fn fits(&mut self, cat: Cat) -> &[Symbol] {
        let range = self.fits.entry(cat).or_insert_with(|| {
            let symbols = self
                .relations
                .symbol_index
                .compatible(&self.admitter.outline(cat), &self.model.vocabulary);
            append(&mut self.symbols, symbols.into_iter().map(Symbol))
        });
        slice(&self.symbols, range)
    }

    /// wants(State, Symbol, Move), with the dots that the moves lead to.
    pub fn wants(&mut self, state: State) -> (&[(Symbol, Move)], &Dots) {
        let range = self.states[state.index()].wants.clone().unwrap_or_else(|| {
            let moves = self.dots.moves(&self.relations, self.parts(state).0);
            let is_alive = |step: &Move| {
                self.dots[self.dots[*step].target]
                    .rules
                    .iter()
                    .any(|&rule| self.partial(state, rule).is_some())
            };
            let moves: SmallVec<[(Symbol, Move); 16]> = moves
                .filter(is_alive)
                .map(|step| (self.dots[step].symbol, step))
                .collect();
            self.states[state.index()]
                .wants
                .insert(append(&mut self.moves, moves))
                .clone()
        });
        (slice(&self.moves, &range), &self.dots)
    }

    /// fill(State, Move, Cat, Next): unification, with the FCRs and LP statements that it decides
    /// or leaves pending.
    #[inline]
    pub fn fill(&mut self, state: State, step: Move, cat: Cat) -> Option<State> {
        self.fills
            .get(&(state, step, cat))
            .copied()
            .unwrap_or_else(|| {
                let next = self.advance(state, step, cat);
                self.fills.insert((state, step, cat), next);
                next
            })
    }

    fn advance(&mut self, state: State, step: Move, cat: Cat) -> Option<State> {
        let (step, mut partials) = (self.dots[step], Partials::new());
        for index in 0..self.dots[step.target].rules.len() {
            let rule = self.dots[step.target].rules[index];
            let Some(partial) = self.partial(state, rule) else {
                continue;
            };
            let (relations, daughter) = (&*self.relations, step.daughter as usize);
            let progress = self.dots.progress(relations, step.target, rule);
            let result = self.admitter.fill(
                relations.rule(rule),
                partial,
                (daughter, &progress),
                cat,
                relations.is_twin[rule.index()],
            );
            partials.extend(self.or_fail(result).map(|partial| (rule, partial)));
        }
        (!partials.is_empty()).then(|| self.state(step.target, partials))
    }

    /// admit(State, Rule, Cat): the principles build the mother of a rule that has all its
    /// daughters.
    pub fn admit(&mut self, state: State) -> (&[(RuleId, Cat)], &Relations) {
        let range = self.states[state.index()]
            .admits
            .clone()
            .unwrap_or_else(|| {
                let (relations, first) = (Arc::clone(&self.relations), self.mothers.len() as u32);
                let mut instances: SmallVec<[FrameId; 4]> = SmallVec::new();
                for id in self.dots[self.parts(state).0].complete.clone() {
                    let (Some(partial), rule) = (self.partial(state, id), relations.rule(id))
                    else {
                        continue;
                    };
                    if relations.is_twin[id.index()] {
                        let result = self.admitter.instance(rule, partial);
                        match self.or_fail(result) {
                            Some(instance) if instances.contains(&instance) => continue,
                            instance => instances.extend(instance),
                        }
                    }
                    let result = self.admitter.finish(rule, partial);
                    let mother = self.or_fail(result);
                    self.mothers.extend(mother.map(|cat| (id, cat)));
                }
                self.states[state.index()]
                    .admits
                    .insert(first..self.mothers.len() as u32)
                    .clone()
            });
        (slice(&self.mothers, &range), &self.relations)
    }

    /// root(Cat): it unifies with the start category, and what is pending can be settled.
    pub fn is_root(&mut self, cat: Cat) -> Result<bool> {
        if let Some(&known) = self.roots.get(&cat) {
            return Ok(known);
        }
        let is_root = self.admitter.is_root(cat, &self.model.start)?;
        self.roots.insert(cat, is_root);
        Ok(is_root)
    }

    pub fn is_first(&self, state: State) -> bool {
        self.parts(state).1.is_empty()
    }

    /// A sort key that does not depend on the order in which ids were given out.
    pub fn cat_key(&self, cat: Cat) -> u64 {
        self.admitter.frames.fingerprint(cat)
    }

    /// The same for a state.
    pub fn state_key(&self, state: State) -> u64 {
        let (dot, partials) = self.parts(state);
        let hash = |hash: u64, &(rule, partial): &(RuleId, FrameId)| {
            FxBuildHasher.hash_one((hash, rule, self.cat_key(partial)))
        };
        let progress = partials.first().map(|&(rule, _)| {
            (
                self.dots.progress(&self.relations, dot, rule),
                self.relations.daughters(rule),
            )
        });
        partials.iter().fold(FxBuildHasher.hash_one(progress), hash)
    }
}
