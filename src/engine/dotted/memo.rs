//! Local trees, built daughter by daughter from left to right. Each step is taken once, and
//! remembered. `None` is a rejection, and an error is a limit.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::dots::Dots;
use super::ids::{Cat, Dot, Move, RuleId, State};
use super::table::RuleTable;
use crate::base::error::Result;
use crate::engine::principles::Admitter;
use crate::model::category::{Category, FrameId};
use crate::model::grammar::EntryId;

/// A step that the principles were asked to take.
#[derive(Clone, Copy)]
pub(crate) enum Call<'a> {
    Word,
    Fill {
        /// `None` before the first daughter.
        partial: Option<FrameId>,
        /// The daughter, as the rule writes it.
        written: &'a Category,
        subtree: Cat,
    },
    Finish {
        partial: Option<FrameId>,
    },
    Root,
}

/// Has the last word on each step, before it is remembered.
pub(crate) trait Judge {
    /// What is remembered beside the result.
    type Note: Copy;

    /// `answer` is what the admitter has just given, so its heap still shows how that came about.
    fn judge(
        &mut self,
        admitter: &mut Admitter,
        call: Call,
        answer: Result<Option<FrameId>>,
    ) -> Result<Option<(FrameId, Self::Note)>>;
}

/// The judge that leaves all to the principles.
pub(crate) struct Strict;

impl Judge for Strict {
    type Note = ();

    fn judge(
        &mut self,
        _: &mut Admitter,
        _: Call,
        answer: Result<Option<FrameId>>,
    ) -> Result<Option<(FrameId, ())>> {
        Ok(answer?.map(|frame| (frame, ())))
    }
}

/// The mother that a rule builds over all its daughters.
#[derive(Clone, Copy)]
pub(crate) struct Completion<Note> {
    pub rule: RuleId,
    pub cat: Cat,
    pub note: Note,
}

/// The rules that are alive, sorted, each with its partial tree. Before the first daughter there
/// are none: all are alive.
type Partials = SmallVec<[(RuleId, FrameId); 2]>;

/// The result of a step with the judge's note, or `None` if the step is rejected.
type Noted<T, J> = Option<(T, <J as Judge>::Note)>;

pub(crate) struct TreeMemo<'m, J: Judge> {
    pub dots: Dots,
    pub admitter: Admitter<'m>,
    pub judge: J,
    /// Each with its place in `completions`, once those are asked for.
    states: IndexMap<(Dot, Partials), Option<Range<u32>>, FxBuildHasher>,
    completions: Vec<Completion<J::Note>>,
    words: FxHashMap<EntryId, Noted<Cat, J>>,
    fills: FxHashMap<(State, Move, Cat), Noted<State, J>>,
    roots: FxHashMap<Cat, Option<J::Note>>,
}

impl<'m, J: Judge> TreeMemo<'m, J> {
    pub fn new(table: Arc<RuleTable>, admitter: Admitter<'m>, judge: J) -> Self {
        TreeMemo {
            dots: Dots::new(table),
            admitter,
            judge,
            states: IndexMap::default(),
            completions: Vec::new(),
            words: FxHashMap::default(),
            fills: FxHashMap::default(),
            roots: FxHashMap::default(),
        }
    }

    /// Of all the tables, in words of four bytes.
    pub fn size(&self) -> usize {
        let memos = self.fills.len() + self.words.len() + self.roots.len();
        let own = 16 * self.states.len() + 6 * memos + 2 * self.completions.len();
        self.admitter.size() + self.dots.size() + own
    }

    pub fn table(&self) -> &RuleTable {
        &self.dots.table
    }

    fn state(&mut self, dot: Dot, partials: Partials) -> State {
        let entry = self.states.entry((dot, partials));
        let state = State(entry.index() as u32);
        entry.or_default();
        state
    }

    /// The states of some rules before any daughter.
    pub fn first(&mut self, rules: impl Iterator<Item = RuleId>) -> Vec<State> {
        let dots = self.dots.first(rules);
        dots.into_iter()
            .map(|dot| self.state(dot, Partials::new()))
            .collect()
    }

    /// The state of this rule alone, before any daughter.
    pub fn start(&mut self, rule: RuleId) -> State {
        let dot = self.dots.start(rule);
        self.state(dot, Partials::new())
    }

    pub fn dot(&self, state: State) -> Dot {
        self.states.keys()[state.index()].0
    }

    /// The rules that the daughters so far have left alive, each with its partial tree. There are
    /// none before the first daughter.
    pub fn partials(&self, state: State) -> &[(RuleId, FrameId)] {
        let ((_, partials), _) = self
            .states
            .get_index(state.index())
            .expect("states are kept");
        partials
    }

    /// `None` if the rule is dead, and `Some(None)` if it has no daughter yet.
    pub fn partial(&self, state: State, rule: RuleId) -> Option<Option<FrameId>> {
        let partials = self.partials(state);
        if partials.is_empty() {
            return Some(None);
        }
        let index = partials
            .binary_search_by_key(&rule, |&(rule, _)| rule)
            .ok()?;
        Some(Some(partials[index].1))
    }

    /// The category of a word.
    pub fn word(&mut self, entry: EntryId) -> Result<Noted<Cat, J>> {
        if let Some(&known) = self.words.get(&entry) {
            return Ok(known);
        }
        let answer = self.admitter.word(entry);
        let word = self.judge.judge(&mut self.admitter, Call::Word, answer)?;
        self.words.insert(entry, word);
        Ok(word)
    }

    /// The state in which a subtree fills the daughter of a move. Where rules share the dot, the
    /// note is that of the last one.
    #[inline]
    pub fn fill(&mut self, state: State, step: Move, cat: Cat) -> Result<Noted<State, J>> {
        if let Some(&known) = self.fills.get(&(state, step, cat)) {
            return Ok(known);
        }
        let next = self.advance(state, step, cat)?;
        self.fills.insert((state, step, cat), next);
        Ok(next)
    }

    fn advance(&mut self, state: State, step: Move, subtree: Cat) -> Result<Noted<State, J>> {
        let target = self.dots[step].target;
        let daughter = self.dots[step].daughter as usize;
        let mut partials = Partials::new();
        let mut last_note = None;
        for &id in &self.dots[target].rules {
            let Some(partial) = self.partial(state, id) else {
                continue;
            };
            let rule = self.dots.table.rule(id);
            let progress = self.dots.progress(target, id);
            let is_twin = self.dots.table.is_twin(id);
            let next = (daughter, &progress);
            let answer =
                self.admitter
                    .fill_shared(((step.0, id.0), rule), partial, next, subtree, is_twin);
            let written = &rule.daughters[daughter].category;
            let call = Call::Fill {
                partial,
                written,
                subtree,
            };
            if let Some((frame, note)) = self.judge.judge(&mut self.admitter, call, answer)? {
                partials.push((id, frame));
                last_note = Some(note);
            }
        }
        Ok(last_note.map(|note| (self.state(target, partials), note)))
    }

    /// The mothers that the principles admit, by the rules that need no more daughters.
    #[inline]
    pub fn finish(&mut self, state: State) -> Result<&[Completion<J::Note>]> {
        let range = match &self.states[state.index()] {
            Some(known) => known.clone(),
            None => self.complete(state)?,
        };
        Ok(&self.completions[range.start as usize..range.end as usize])
    }

    fn complete(&mut self, state: State) -> Result<Range<u32>> {
        let first = self.completions.len() as u32;
        let mut instances: SmallVec<[FrameId; 4]> = SmallVec::new();
        for &id in &self.dots[self.dot(state)].complete {
            let Some(partial) = self.partial(state, id) else {
                continue;
            };
            let rule = self.dots.table.rule(id);
            // Of twins with one instance, the first in the grammar counts.
            if self.dots.table.is_twin(id)
                && let Some(instance) = self.admitter.instance(rule, partial)?
            {
                if instances.contains(&instance) {
                    continue;
                }
                instances.push(instance);
            }
            let answer = self.admitter.finish(rule, partial);
            let call = Call::Finish { partial };
            if let Some((cat, note)) = self.judge.judge(&mut self.admitter, call, answer)? {
                self.completions.push(Completion {
                    rule: id,
                    cat,
                    note,
                });
            }
        }
        let range = first..self.completions.len() as u32;
        self.states[state.index()] = Some(range.clone());
        Ok(range)
    }

    /// `Some` if the category unifies with `start`, and what is pending can be settled. A memo
    /// serves one start category.
    pub fn root(&mut self, cat: Cat, start: &Category) -> Result<Option<J::Note>> {
        if let Some(&known) = self.roots.get(&cat) {
            return Ok(known);
        }
        let answer = self.admitter.root(cat, start);
        let root = self.judge.judge(&mut self.admitter, Call::Root, answer)?;
        let note = root.map(|(_, note)| note);
        self.roots.insert(cat, note);
        Ok(note)
    }
}
