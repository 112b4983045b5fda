//! What an active edge holds: every dotted rule of its group that agrees with the daughters found
//! so far.
//!
//! States do not depend on positions, so all that is computed here is remembered from one sentence
//! to the next.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::index::{Index, Mother, Symbol};
use super::rules::{Dot, Rules};
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::metarule::{Bound, Proof};
use crate::engine::principles::{Admitter, Meter};
use crate::model::category::FrameId;
use crate::model::grammar::{EntryId, Model};

/// A dotted rule and its partial tree, which it lacks before the first daughter.
pub(super) type Item = (Dot, Option<FrameId>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MoveId(u32);

/// A move that was made with some category.
#[derive(Clone, Copy)]
pub(super) struct FillId(u32);

type Numbers = SmallVec<[u32; 4]>;

/// An item by its place in the state, the daughter that it takes, and its dot afterwards.
type ItemShift = (u32, u32, Dot);

/// The items of a state that want a daughter with one symbol.
pub(super) struct Move {
    pub symbol: Symbol,
    pub mothers: Numbers,
    /// Afterwards: the mothers that can be complete, the symbols that can come next, and those that
    /// all items need.
    pub completes: Numbers,
    pub then: Numbers,
    pub needs: Numbers,
    state: State,
    shifts: SmallVec<[ItemShift; 1]>,
}

/// The item `to` of the new state is the item `from` of the old, with one more daughter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    pub to: u32,
    pub from: u32,
    pub daughter: u32,
}

/// A mother that an item of a state builds.
#[derive(Clone, Copy)]
pub(super) struct Built {
    pub item: u32,
    pub mother: Mother,
    pub category: FrameId,
}

#[derive(Default)]
struct Memo {
    moves: Option<Range<u32>>,
    built: Option<Range<u32>>,
}

pub(super) struct States<'m> {
    model: &'m Model,
    pub rules: Rules<'m>,
    pub admitter: Admitter<'m>,
    meter: Meter,
    deadline: Deadline,
    bound: Bound,
    /// By group, and by bound where that matters.
    starts: FxHashMap<(usize, Option<Bound>), State>,
    states: IndexMap<SmallVec<[Item; 2]>, Memo, FxBuildHasher>,
    moves: Vec<Move>,
    tried: FxHashMap<(MoveId, FrameId), Option<FillId>>,
    fills: Vec<(State, Range<u32>)>,
    sources: Vec<Source>,
    built: Vec<Built>,
    words: FxHashMap<EntryId, Option<FrameId>>,
    fits: FxHashMap<FrameId, Arc<[Symbol]>>,
    roots: FxHashMap<FrameId, bool>,
    /// Of the lists within these tables, in words of four bytes.
    room: usize,
}

fn sorted(mut numbers: Numbers) -> Numbers {
    numbers.sort_unstable();
    numbers.dedup();
    numbers.shrink_to_fit();
    numbers
}

impl<'m> States<'m> {
    pub fn new(model: &'m Model, proof: &'m Proof, limits: &Limits) -> Self {
        let (starts, states, moves, tried, fills, sources, built, words, fits, roots) =
            Default::default();
        let (rules, admitter) = (
            Rules::new(model, proof, limits),
            Admitter::new(model, limits),
        );
        let (deadline, bound) = (limits.deadline(), Bound::default());
        let meter = Meter::new(limits, deadline, 0);
        States {
            model,
            rules,
            admitter,
            meter,
            deadline,
            bound,
            starts,
            states,
            moves,
            tried,
            fills,
            sources,
            built,
            words,
            fits,
            roots,
            room: 0,
        }
    }

    /// In words of four bytes.
    pub fn size(&self) -> usize {
        let memos = self.tried.len() + self.words.len() + self.fits.len() + self.roots.len();
        let lists = self.fills.len() + self.sources.len() + self.built.len();
        let tables = 18 * self.states.len() + 32 * self.moves.len() + 5 * memos + 3 * lists;
        self.admitter.frames.size() + self.rules.size() + self.room + tables
    }

    /// Starts a sentence.
    pub fn begin(&mut self, bound: Bound, deadline: Deadline) {
        self.meter = Meter::new(self.meter.limits(), deadline, self.size());
        (self.bound, self.deadline) = (bound, deadline);
    }

    /// Counts edges and links towards the limits.
    #[inline]
    pub fn spend(&mut self, amount: usize) -> Result<()> {
        if self.meter.spend(amount) {
            self.meter.check(self.size(), &self.admitter)
        } else {
            Ok(())
        }
    }

    fn state(&mut self, items: SmallVec<[Item; 2]>) -> State {
        let (length, entry) = (items.len(), self.states.entry(items));
        let state = State(entry.index() as u32);
        entry.or_insert_with(|| {
            self.room += 3 * length;
            Memo::default()
        });
        state
    }

    pub fn items(&self, state: State) -> &[Item] {
        self.states
            .get_index(state.0 as usize)
            .map_or(&[], |(items, _)| items)
    }

    /// The state of a group before any daughter. This is where the metarules are applied to a basic
    /// rule.
    pub fn start(&mut self, index: &Index, number: usize) -> Result<State> {
        let group = &index.groups[number];
        let varies =
            group.family.is_some() && self.rules.apply_metarules(group.rules[0], self.deadline)?;
        let key = (number, varies.then(|| self.bound.clone()));
        if let Some(&state) = self.starts.get(&key) {
            return Ok(state);
        }
        let dots = match &group.family {
            Some(family) => self.rules.derived(family, group.rules[0], &self.bound)?,
            None => group
                .rules
                .iter()
                .map(|&rule| self.rules.basic(index, rule))
                .collect(),
        };
        let state = self.state(dots.into_iter().map(|dot| (dot, None)).collect());
        self.starts.insert(key, state);
        Ok(state)
    }

    pub fn word(&mut self, entry: EntryId) -> Result<Option<FrameId>> {
        if !self.words.contains_key(&entry) {
            self.words.insert(entry, self.admitter.word(entry)?);
        }
        Ok(self.words[&entry])
    }

    pub fn is_root(&mut self, category: FrameId) -> Result<bool> {
        if !self.roots.contains_key(&category) {
            self.roots.insert(
                category,
                self.admitter.is_root(category, &self.model.start)?,
            );
        }
        Ok(self.roots[&category])
    }

    /// The quick check: the symbols, sorted, that a category may fill.
    pub fn fits(&mut self, index: &Index, category: FrameId) -> Arc<[Symbol]> {
        let symbols = self.fits.entry(category).or_insert_with(|| {
            let symbols = index
                .symbols
                .compatible(&self.admitter.outline(category), &self.model.vocabulary);
            self.room += 4 + symbols.len();
            symbols.into()
        });
        Arc::clone(symbols)
    }

    pub fn moves(&mut self, state: State) -> impl Iterator<Item = MoveId> + use<> {
        let known = self.states[state.0 as usize].moves.clone();
        known.unwrap_or_else(|| self.find_moves(state)).map(MoveId)
    }

    fn find_moves(&mut self, state: State) -> Range<u32> {
        let mut shifts: SmallVec<[(Symbol, ItemShift); 8]> = SmallVec::new();
        for item in 0..self.items(state).len() {
            let (dot, first) = (self.items(state)[item].0, shifts.len());
            shifts.extend(
                self.rules
                    .shifts(dot)
                    .iter()
                    .map(|&(daughter, next)| (0, (item as u32, daughter, next))),
            );
            let symbols = &self.rules.get(dot).0.symbols;
            shifts[first..]
                .iter_mut()
                .for_each(|(symbol, shift)| *symbol = symbols[shift.1 as usize]);
        }
        shifts.sort_unstable();
        let first = self.moves.len() as u32;
        for same in shifts.chunk_by(|a, b| a.0 == b.0) {
            let (mut mothers, mut completes, mut then) =
                (Numbers::new(), Numbers::new(), Numbers::new());
            let mut needs: Option<Numbers> = None;
            for &(_, (.., dot)) in same {
                let next: Numbers = self
                    .rules
                    .shifts(dot)
                    .iter()
                    .map(|&(daughter, _)| daughter)
                    .collect();
                let (known, progress) = self.rules.get(dot);
                let needed = || {
                    progress
                        .needed(&known.rule)
                        .map(|daughter| known.symbols[daughter])
                };
                mothers.push(known.mother);
                completes.extend(progress.is_complete(&known.rule).then_some(known.mother));
                then.extend(
                    next.iter()
                        .map(|&daughter| known.symbols[daughter as usize]),
                );
                match &mut needs {
                    Some(needs) => needs.retain(|symbol| needed().any(|own| own == *symbol)),
                    None => needs = Some(sorted(needed().take(NEEDS_WATCHED).collect())),
                }
            }
            self.room += 4 * same.len();
            let [mothers, completes, then] = [mothers, completes, then].map(sorted);
            let (symbol, shifts) = (same[0].0, same.iter().map(|&(_, shift)| shift).collect());
            self.moves.push(Move {
                symbol,
                mothers,
                completes,
                then,
                needs: needs.unwrap_or_default(),
                state,
                shifts,
            });
        }
        self.states[state.0 as usize]
            .moves
            .insert(first..self.moves.len() as u32)
            .clone()
    }

    /// Unifies the category with the daughter of each item of the move. `None` if no item survives.
    #[inline]
    pub fn fill(&mut self, step: MoveId, category: FrameId) -> Result<Option<FillId>> {
        if let Some(&known) = self.tried.get(&(step, category)) {
            return Ok(known);
        }
        let fill = self.try_fill(step, category)?;
        self.tried.insert((step, category), fill);
        Ok(fill)
    }

    fn try_fill(&mut self, step: MoveId, category: FrameId) -> Result<Option<FillId>> {
        let mut reached: SmallVec<[(Item, u32, u32); 4]> = SmallVec::new();
        for number in 0..self[step].shifts.len() {
            let (from, daughter, dot) = self[step].shifts[number];
            let (partial, (known, progress)) = (
                self.items(self[step].state)[from as usize].1,
                self.rules.get(dot),
            );
            let filled = self.admitter.fill(
                &known.rule,
                partial,
                (daughter as usize, progress),
                category,
                known.is_twin,
            )?;
            reached.extend(filled.map(|partial| ((dot, Some(partial)), from, daughter)));
            self.spend(usize::from(number > 0))?;
        }
        if reached.is_empty() {
            return Ok(None);
        }
        reached.sort_unstable();
        let (mut items, first) = (SmallVec::new(), self.sources.len() as u32);
        for (to, same) in (0..).zip(reached.chunk_by(|a, b| a.0 == b.0)) {
            items.push(same[0].0);
            self.sources
                .extend(
                    same.iter()
                        .map(|&(_, from, daughter)| Source { to, from, daughter }),
                );
        }
        let state = self.state(items);
        self.fills.push((state, first..self.sources.len() as u32));
        Ok(Some(FillId(self.fills.len() as u32 - 1)))
    }

    pub fn target(&self, fill: FillId) -> State {
        self.fills[fill.0 as usize].0
    }

    /// The ways in which a fill gives one item of its target.
    pub fn sources(&self, fill: FillId, to: u32) -> impl Iterator<Item = &Source> {
        let range = &self.fills[fill.0 as usize].1;
        let all = &self.sources[range.start as usize..range.end as usize];
        all[all.partition_point(|source| source.to < to)..]
            .iter()
            .take_while(move |source| source.to == to)
    }

    /// The mothers that the principles admit over the items that have all their daughters.
    pub fn finish(&mut self, state: State) -> Result<&[Built]> {
        let range = self.states[state.0 as usize]
            .built
            .clone()
            .map_or_else(|| self.try_finish(state), Ok)?;
        Ok(&self.built[range.start as usize..range.end as usize])
    }

    fn try_finish(&mut self, state: State) -> Result<Range<u32>> {
        let mut complete: SmallVec<[(u32, Item); 4]> =
            (0..).zip(self.items(state).iter().copied()).collect();
        complete.retain(|&mut (_, (dot, _))| {
            let (known, progress) = self.rules.get(dot);
            progress.is_complete(&known.rule)
        });
        // Of twins with one instance, the first in the grammar counts.
        complete.sort_by_key(|&(_, (dot, _))| self.rules.get(dot).0.rank);
        let (first, mut instances) = (self.built.len() as u32, Vec::new());
        for (item, (dot, partial)) in complete {
            let known = self.rules.get(dot).0;
            let instance = if known.is_twin {
                self.admitter.instance(&known.rule, partial)?
            } else {
                None
            };
            if instance.is_none_or(|instance| !instances.contains(&instance)) {
                instances.extend(instance);
                let category = self.admitter.finish(&known.rule, partial)?;
                self.built.extend(category.map(|category| Built {
                    item,
                    mother: known.mother,
                    category,
                }));
            }
        }
        Ok(self.states[state.0 as usize]
            .built
            .insert(first..self.built.len() as u32)
            .clone())
    }
}

/// The look-ahead watches no more than so many of the daughters that a rule needs, so a long rule
/// stays cheap.
const NEEDS_WATCHED: usize = 16;

impl std::ops::Index<MoveId> for States<'_> {
    type Output = Move;

    fn index(&self, step: MoveId) -> &Move {
        &self.moves[step.0 as usize]
    }
}
