//! Local trees, built daughter by daughter from left to right. Each step is taken once, and
//! remembered.

use std::rc::Rc;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::demands::{Demands, Stage};
use super::goals;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limit, Limits};
use crate::engine::forest::Rules;
use crate::engine::principles::{Admitter, Meter};
use crate::model::category::{Bindings, Category, FrameId, Heap, Outline, OutlineIndex, Ref};
use crate::model::grammar::{EntryId, Model, Progress, Rule};

/// The root of a subtree, with its pending constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cat(u32);

/// A rule with some of its daughters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State(u32);

/// A daughter that can come next, and the rule's dot after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Move {
    pub daughter: u32,
    dot: u32,
}

struct CatData {
    written: Category,
    has_cargo: bool,
}

struct StateData {
    has_cargo: bool,
    mother: Option<Option<Cat>>,
}

/// What the LP statements without variables say about a category, whatever values it may still get.
#[derive(Clone, Default)]
pub(super) struct Rank {
    /// The sides that it extends.
    sides: FixedBitSet,
    /// The sides that stand before one of those.
    preceded_by: FixedBitSet,
}

impl Rank {
    pub fn of(model: &Model, extends: impl Fn(&Category) -> bool) -> Rank {
        let precedence = &model.precedence;
        let sides = precedence
            .sides
            .iter()
            .enumerate()
            .filter(|(_, side)| !side.has_variables() && extends(side));
        let sides: FixedBitSet = sides.map(|(index, _)| index).collect();
        let preceded_by = precedence
            .pairs
            .iter()
            .filter(|pair| sides.contains(pair.after))
            .map(|pair| pair.before);
        Rank {
            preceded_by: preceded_by.collect(),
            sides,
        }
    }

    pub fn must_precede(&self, other: &Rank) -> bool {
        !self.sides.is_disjoint(&other.preceded_by)
    }
}

pub(crate) struct LocalTrees<'m> {
    pub(super) model: &'m Model,
    pub(super) rules: Rules,
    mothers: OutlineIndex,
    admitter: Admitter<'m>,
    meter: Meter,
    deadline: Deadline,
    demands: Demands,
    heap: Heap,
    cats: IndexMap<FrameId, CatData, FxBuildHasher>,
    /// The feature values in `cats`.
    written: usize,
    dots: IndexSet<(u32, Progress), FxBuildHasher>,
    moves: FxHashMap<u32, Rc<[Move]>>,
    states: IndexMap<(u32, Option<FrameId>), StateData, FxBuildHasher>,
    ranks: FxHashMap<u32, Rc<[Rank]>>,
    words: FxHashMap<&'m Category, Option<Cat>>,
    fills: FxHashMap<(State, Move, Cat), Option<State>>,
}

impl<'m> LocalTrees<'m> {
    pub fn new(model: &'m Model, rules: Rules, limits: &Limits) -> Self {
        let mothers: Vec<Outline> = rules.iter().map(|rule| Outline::of(&rule.mother)).collect();
        LocalTrees {
            model,
            rules,
            mothers: OutlineIndex::new(&mothers),
            admitter: Admitter::new(model, limits),
            meter: Meter::new(limits, limits.deadline(), 0),
            deadline: limits.deadline(),
            demands: Demands::new(model),
            heap: Heap::new(&model.vocabulary),
            cats: IndexMap::default(),
            written: 0,
            dots: IndexSet::default(),
            moves: FxHashMap::default(),
            states: IndexMap::default(),
            ranks: FxHashMap::default(),
            words: FxHashMap::default(),
            fills: FxHashMap::default(),
        }
    }

    /// Of all the tables, in words of four bytes.
    pub fn size(&self) -> usize {
        let tables = 16 * self.dots.len()
            + 10 * self.states.len()
            + 7 * (self.fills.len() + self.words.len());
        self.admitter.frames.size() + 16 * self.cats.len() + 6 * self.written + tables
    }

    /// Starts to count the work for a new sentence.
    pub(super) fn begin(&mut self, deadline: Deadline) {
        self.meter = Meter::new(self.meter.limits(), deadline, self.size());
        self.deadline = deadline;
    }

    /// Counts work or memory towards the limits.
    pub(super) fn spend(&mut self, amount: usize) -> Result<()> {
        if self.meter.spend(amount) {
            self.meter.check(self.size(), &self.admitter)
        } else {
            Ok(())
        }
    }

    /// The same, where a size that passes the limit has a better cause than the chart.
    pub(super) fn spend_on(&mut self, amount: usize, cause: &str) -> Result<()> {
        self.spend(amount).or_else(|_| {
            self.deadline.check()?;
            Err(self.limits().exceeded(Limit::ChartSize, cause))
        })
    }

    pub(super) fn limits(&self) -> &Limits {
        self.meter.limits()
    }

    /// The rules whose mother could be such a category, by index.
    pub(super) fn rules_for(&self, category: &Category) -> Vec<u32> {
        let mut rules = self
            .mothers
            .compatible(&Outline::of(category), &self.model.vocabulary);
        rules.retain(|&rule| self.rules[rule as usize].mother.is_compatible(category));
        rules
    }

    pub(super) fn category(&self, cat: Cat) -> &Category {
        &self.cats[cat.0 as usize].written
    }

    /// The quick check. A word that stands in a rule fits only itself.
    pub(super) fn may_be(&self, cat: Cat, wanted: &Category) -> bool {
        let found = self.category(cat);
        wanted.is_compatible(found)
            && self.model.terminal(wanted).is_some() == self.model.terminal(found).is_some()
    }

    fn frame(&self, cat: Cat) -> FrameId {
        self.cats
            .get_index(cat.0 as usize)
            .map_or(FrameId(0), |(frame, _)| *frame)
    }

    fn cat(&mut self, frame: FrameId, has_cargo: bool) -> Cat {
        let index = self.cats.get_index_of(&frame).unwrap_or_else(|| {
            let values = self.thaw(frame);
            let written = self.heap.write(&values[..1]).swap_remove(0);
            self.written += self.heap.size() + written.features.len();
            self.cats
                .insert_full(frame, CatData { written, has_cargo })
                .0
        });
        Cat(index as u32)
    }

    fn thaw(&mut self, frame: FrameId) -> Vec<Ref> {
        let mut values = Vec::new();
        self.heap.clear();
        self.admitter
            .frames
            .thaw(frame, &mut self.heap, &mut values);
        values
    }

    fn dot(&mut self, rule: u32, progress: Progress) -> u32 {
        self.dots.insert_full((rule, progress)).0 as u32
    }

    fn state(&mut self, dot: u32, partial: Option<FrameId>, has_cargo: bool) -> State {
        let entry = self.states.entry((dot, partial));
        let state = State(entry.index() as u32);
        entry.or_insert(StateData {
            has_cargo,
            mother: None,
        });
        state
    }

    /// The dot and the partial tree.
    fn parts(&self, state: State) -> (u32, Option<FrameId>) {
        self.states
            .get_index(state.0 as usize)
            .map_or((0, None), |(parts, _)| *parts)
    }

    fn place(&self, dot: u32) -> &(u32, Progress) {
        &self.dots[dot as usize]
    }

    /// The state's rule, by index.
    pub(super) fn rule_of(&self, state: State) -> u32 {
        self.place(self.parts(state).0).0
    }

    pub(super) fn rule(&self, state: State) -> &Rule {
        &self.rules[self.rule_of(state) as usize]
    }

    /// The daughters that have yet to be found.
    pub(super) fn needed(&self, state: State) -> impl Iterator<Item = usize> {
        self.place(self.parts(state).0).1.needed(self.rule(state))
    }

    pub(super) fn needed_after(&self, step: Move) -> impl Iterator<Item = usize> {
        let (rule, progress) = self.place(step.dot);
        progress.needed(&self.rules[*rule as usize])
    }

    /// What a daughter must be, by its earlier sisters and the goal of its mother. `None` if those
    /// two clash.
    pub(super) fn goal(
        &mut self,
        state: State,
        daughter: usize,
        mother: &Category,
        depth: usize,
    ) -> Option<Category> {
        let rule = Arc::clone(&self.rules[self.rule_of(state) as usize]);
        let mut goal = if rule.variables == 0 {
            rule.daughters[daughter].category.clone()
        } else {
            self.heap.clear();
            let values = self
                .parts(state)
                .1
                .map(|partial| self.thaw(partial))
                .unwrap_or_default();
            let mut bindings: Bindings = values.into_iter().take(rule.variables as usize).collect();
            let own = self.heap.build(&rule.mother, &mut bindings).ok()?;
            let wanted = self.heap.build(mother, &mut Bindings::default()).ok()?;
            self.heap.unify(own, wanted).ok()?;
            let goal = self
                .heap
                .build(&rule.daughters[daughter].category, &mut bindings)
                .ok()?;
            goals::on_heap(&self.heap, goal, depth)
        };
        goals::close_feet(self.model, (&rule, daughter), mother, &mut goal);
        Some(goal)
    }

    pub(super) fn start(&mut self, rule: u32) -> State {
        let dot = self.dot(rule, Progress::start(&self.rules[rule as usize]));
        self.state(dot, None, false)
    }

    /// The daughters that can come next, without those that LP puts behind a sister which is still
    /// needed.
    pub(super) fn moves(&mut self, state: State) -> Rc<[Move]> {
        let dot = self.parts(state).0;
        if let Some(moves) = self.moves.get(&dot) {
            return Rc::clone(moves);
        }
        let ((index, progress), rules) = (self.place(dot).clone(), self.rules.clone());
        let (model, rule) = (self.model, &rules[index as usize]);
        let ranks = Rc::clone(self.ranks.entry(index).or_insert_with(|| {
            rule.daughters
                .iter()
                .map(|it| Rank::of(model, |side| it.category.has_values_of(side)))
                .collect()
        }));
        let mut steps = progress.next(rule);
        steps.retain(|(daughter, next)| {
            !next
                .needed(rule)
                .any(|sister| ranks[sister].must_precede(&ranks[*daughter]))
        });
        let moves = steps.into_iter().map(|(daughter, next)| Move {
            daughter: daughter as u32,
            dot: self.dot(index, next),
        });
        let moves: Rc<[Move]> = moves.collect();
        Rc::clone(self.moves.entry(dot).or_insert(moves))
    }

    pub(super) fn word(&mut self, entry: EntryId) -> Result<Option<Cat>> {
        let category = &self.model.lexicon[entry].category;
        if let Some(&known) = self.words.get(category) {
            return Ok(known);
        }
        let cat = self
            .admitter
            .word(entry)?
            .map(|frame| self.cat(frame, false));
        self.words.insert(category, cat);
        Ok(cat)
    }

    pub(super) fn fill(&mut self, state: State, step: Move, cat: Cat) -> Result<Option<State>> {
        self.spend(1)?;
        if !self.may_be(
            cat,
            &self.rule(state).daughters[step.daughter as usize].category,
        ) {
            return Ok(None);
        } else if let Some(&known) = self.fills.get(&(state, step, cat)) {
            return Ok(known);
        }
        let (partial, subtree) = (self.parts(state).1, self.frame(cat));
        let (rule, progress) = &self.dots[step.dot as usize];
        let next = (step.daughter as usize, progress);
        let filled =
            self.admitter
                .fill(&self.rules[*rule as usize], partial, next, subtree, false)?;
        let has_cargo =
            self.states[state.0 as usize].has_cargo || self.cats[cat.0 as usize].has_cargo;
        let next = self.reviewed(filled, has_cargo, Stage::Partial)?;
        let next = next.map(|(partial, has_cargo)| self.state(step.dot, Some(partial), has_cargo));
        self.fills.insert((state, step, cat), next);
        Ok(next)
    }

    /// The mother, if the rule needs no more daughters and the principles admit the tree.
    pub(super) fn finish(&mut self, state: State) -> Result<Option<Cat>> {
        let StateData { has_cargo, mother } = self.states[state.0 as usize];
        if mother.is_some() || self.needed(state).next().is_some() {
            return Ok(mother.flatten());
        }
        let (rule, partial) = (self.rule_of(state), self.parts(state).1);
        let mother = self.admitter.finish(&self.rules[rule as usize], partial)?;
        let mother = self
            .reviewed(mother, has_cargo, Stage::Mother)?
            .map(|(frame, cargo)| self.cat(frame, cargo));
        self.states[state.0 as usize].mother = Some(mother);
        Ok(mother)
    }

    /// The category, with the demand that it end up with the values that a node of a term asks for.
    pub(super) fn ask(&mut self, cat: Cat, node: usize, asked: &Category) -> Result<Option<Cat>> {
        if !self.may_be(cat, asked) {
            return Ok(None);
        } else if self.category(cat).has_values_of(asked) {
            return Ok(Some(cat));
        }
        let reviewed = self.reviewed(Some(self.frame(cat)), true, Stage::Asked(node, asked))?;
        Ok(reviewed.map(|(frame, has_cargo)| self.cat(frame, has_cargo)))
    }

    pub(super) fn is_root(&mut self, cat: Cat, start: &Category) -> Result<bool> {
        let frame = self.may_be(cat, start).then(|| self.frame(cat));
        let reviewed = self.reviewed(frame, self.cats[cat.0 as usize].has_cargo, Stage::Root)?;
        reviewed.map_or(Ok(false), |(frame, _)| self.admitter.is_root(frame, start))
    }

    /// The frame with the demands that are still open, and whether there are any. `None` if one is
    /// not met.
    fn reviewed(
        &mut self,
        frame: Option<FrameId>,
        has_cargo: bool,
        stage: Stage,
    ) -> Result<Option<(FrameId, bool)>> {
        let Some(loaded) = frame.filter(|_| has_cargo) else {
            return Ok(frame.map(|frame| (frame, false)));
        };
        let (mut values, limits) = (self.thaw(loaded), self.meter.limits());
        let reviewed = self
            .demands
            .review(&mut self.heap, &mut values, stage)
            .and_then(|has_cargo| {
                Ok(Some((
                    self.admitter.frames.freeze(&self.heap, &values, limits)?,
                    has_cargo,
                )))
            });
        reviewed.or_else(|failure| {
            failure.into_answer(self.model, limits, || ("this term".to_owned(), None))
        })
    }
}
