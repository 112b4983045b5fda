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

use super::index::{DaughterOutline, MotherOutline, RuleIndex};
use super::rules::{DottedRule, MetRules, Shift};
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::metarule::{Bound, Proof};
use crate::engine::principles::{Admitter, Meter};
use crate::model::category::FrameId;
use crate::model::grammar::{EntryId, Model};

/// A dotted rule and its partial tree, which it lacks before the first daughter.
pub(super) type EarleyItem = (DottedRule, Option<FrameId>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct EdgeState(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MoveId(u32);

/// A move that was made with some category.
#[derive(Clone, Copy)]
pub(super) struct FillId(u32);

type Numbers = SmallVec<[u32; 4]>;

/// An item that takes a daughter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ItemShift {
    /// By its place in the state.
    item: u32,
    daughter: u32,
    /// Its dot afterwards.
    dot: DottedRule,
}

/// The items of a state that want a daughter with one symbol.
pub(super) struct StateMove {
    pub symbol: DaughterOutline,
    pub mothers: Numbers,
    /// Afterwards: the mothers that can be complete, the symbols that can come next, and those that
    /// all items need.
    pub completes: Numbers,
    pub then: Numbers,
    pub needs: Numbers,
    state: EdgeState,
    shifts: SmallVec<[ItemShift; 1]>,
}

/// The item `to` of the new state is the item `from` of the old, with one more daughter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ItemSource {
    pub to: u32,
    pub from: u32,
    pub daughter: u32,
}

/// A mother that an item of a state builds.
#[derive(Clone, Copy)]
pub(super) struct BuiltMother {
    pub item: u32,
    pub mother: MotherOutline,
    pub category: FrameId,
}

#[derive(Default)]
struct StateMemo {
    moves: Option<Range<u32>>,
    built: Option<Range<u32>>,
}

pub(super) struct States<'m> {
    model: &'m Model,
    pub rules: MetRules<'m>,
    pub admitter: Admitter<'m>,
    meter: Meter,
    deadline: Deadline,
    bound: Bound,
    /// By group, and by bound where that matters.
    starts: FxHashMap<(usize, Option<Bound>), EdgeState>,
    states: IndexMap<SmallVec<[EarleyItem; 2]>, StateMemo, FxBuildHasher>,
    moves: Vec<StateMove>,
    tried: FxHashMap<(MoveId, FrameId), Option<FillId>>,
    fills: Vec<(EdgeState, Range<u32>)>,
    sources: Vec<ItemSource>,
    built: Vec<BuiltMother>,
    words: FxHashMap<EntryId, Option<FrameId>>,
    fits: FxHashMap<FrameId, Arc<[DaughterOutline]>>,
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
        let deadline = limits.deadline();
        States {
            model,
            rules: MetRules::new(model, proof, limits),
            admitter: Admitter::new(model, limits),
            meter: Meter::new(limits, deadline, 0),
            deadline,
            bound: Bound::default(),
            starts: FxHashMap::default(),
            states: IndexMap::default(),
            moves: Vec::new(),
            tried: FxHashMap::default(),
            fills: Vec::new(),
            sources: Vec::new(),
            built: Vec::new(),
            words: FxHashMap::default(),
            fits: FxHashMap::default(),
            roots: FxHashMap::default(),
            room: 0,
        }
    }

    /// In words of four bytes.
    pub fn size(&self) -> usize {
        let memos = self.tried.len() + self.words.len() + self.fits.len() + self.roots.len();
        let lists = self.fills.len() + self.sources.len() + self.built.len();
        let tables = 18 * self.states.len() + 32 * self.moves.len() + 5 * memos + 3 * lists;
        self.admitter.size() + self.rules.size() + self.room + tables
    }

    /// Starts a sentence.
    pub fn begin(&mut self, bound: Bound, deadline: Deadline) {
        self.meter = Meter::new(self.meter.limits(), deadline, self.size());
        self.bound = bound;
        self.deadline = deadline;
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

    fn state(&mut self, items: SmallVec<[EarleyItem; 2]>) -> EdgeState {
        let length = items.len();
        let entry = self.states.entry(items);
        let state = EdgeState(entry.index() as u32);
        entry.or_insert_with(|| {
            self.room += 3 * length;
            StateMemo::default()
        });
        state
    }

    pub fn items(&self, state: EdgeState) -> &[EarleyItem] {
        let (items, _) = self
            .states
            .get_index(state.0 as usize)
            .expect("states are never removed");
        items
    }

    /// The state of a group before any daughter. This is where the metarules are applied to a basic
    /// rule.
    pub fn start(&mut self, index: &RuleIndex, number: usize) -> Result<EdgeState> {
        let group = &index.groups[number];
        let varies =
            group.family.is_some() && self.rules.apply_metarules(group.rules[0], self.deadline)?;
        let bound = if varies {
            Some(self.bound.clone())
        } else {
            None
        };
        let key = (number, bound);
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
    pub fn fits(&mut self, index: &RuleIndex, category: FrameId) -> Arc<[DaughterOutline]> {
        let symbols = self.fits.entry(category).or_insert_with(|| {
            let symbols = index
                .symbols
                .compatible(&self.admitter.outline(category), &self.model.vocabulary);
            self.room += 4 + symbols.len();
            symbols.into()
        });
        Arc::clone(symbols)
    }

    pub fn moves(&mut self, state: EdgeState) -> impl Iterator<Item = MoveId> + use<> {
        let known = self.states[state.0 as usize].moves.clone();
        known.unwrap_or_else(|| self.find_moves(state)).map(MoveId)
    }

    fn find_moves(&mut self, state: EdgeState) -> Range<u32> {
        let mut shifts: SmallVec<[(DaughterOutline, ItemShift); 8]> = SmallVec::new();
        for item in 0..self.items(state).len() {
            let (dot, _) = self.items(state)[item];
            let next: SmallVec<[Shift; 8]> = self.rules.shifts(dot).into();
            let symbols = &self.rules.get(dot).0.symbols;
            for (daughter, dot) in next {
                let shift = ItemShift {
                    item: item as u32,
                    daughter,
                    dot,
                };
                shifts.push((symbols[daughter as usize], shift));
            }
        }
        shifts.sort_unstable();
        let first = self.moves.len() as u32;
        for same in shifts.chunk_by(|a, b| a.0 == b.0) {
            let mut mothers = Numbers::new();
            let mut completes = Numbers::new();
            let mut then = Numbers::new();
            let mut needs: Option<Numbers> = None;
            for &(_, ItemShift { dot, .. }) in same {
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
                if progress.is_complete(&known.rule) {
                    completes.push(known.mother);
                }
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
            self.moves.push(StateMove {
                symbol: same[0].0,
                mothers: sorted(mothers),
                completes: sorted(completes),
                then: sorted(then),
                needs: needs.expect("a move has at least one item"),
                state,
                shifts: same.iter().map(|&(_, shift)| shift).collect(),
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
        // Each new item, with the item that it comes from and the daughter that was filled.
        let mut reached: SmallVec<[(EarleyItem, u32, u32); 4]> = SmallVec::new();
        for number in 0..self[step].shifts.len() {
            let ItemShift {
                item: from,
                daughter,
                dot,
            } = self[step].shifts[number];
            let (_, partial) = self.items(self[step].state)[from as usize];
            let (known, progress) = self.rules.get(dot);
            let filled = self.admitter.fill_shared(
                ((dot, daughter), &known.rule),
                partial,
                (daughter as usize, progress),
                category,
                known.is_twin,
            )?;
            if filled.is_some() {
                reached.push(((dot, filled), from, daughter));
            }
            self.spend(usize::from(number > 0))?;
        }
        if reached.is_empty() {
            return Ok(None);
        }
        reached.sort_unstable();
        let mut items = SmallVec::new();
        let first = self.sources.len() as u32;
        for (to, same) in (0..).zip(reached.chunk_by(|a, b| a.0 == b.0)) {
            items.push(same[0].0);
            for &(_, from, daughter) in same {
                self.sources.push(ItemSource { to, from, daughter });
            }
        }
        let state = self.state(items);
        self.fills.push((state, first..self.sources.len() as u32));
        Ok(Some(FillId(self.fills.len() as u32 - 1)))
    }

    pub fn target(&self, fill: FillId) -> EdgeState {
        self.fills[fill.0 as usize].0
    }

    /// The ways in which a fill gives one item of its target.
    pub fn sources(&self, fill: FillId, to: u32) -> impl Iterator<Item = &ItemSource> {
        let range = &self.fills[fill.0 as usize].1;
        let all = &self.sources[range.start as usize..range.end as usize];
        all[all.partition_point(|source| source.to < to)..]
            .iter()
            .take_while(move |source| source.to == to)
    }

    /// The mothers that the principles admit over the items that have all their daughters.
    pub fn finish(&mut self, state: EdgeState) -> Result<&[BuiltMother]> {
        let range = match &self.states[state.0 as usize].built {
            Some(known) => known.clone(),
            None => self.try_finish(state)?,
        };
        Ok(&self.built[range.start as usize..range.end as usize])
    }

    fn try_finish(&mut self, state: EdgeState) -> Result<Range<u32>> {
        let mut complete: SmallVec<[(u32, EarleyItem); 4]> =
            (0..).zip(self.items(state).iter().copied()).collect();
        complete.retain(|&mut (_, (dot, _))| {
            let (known, progress) = self.rules.get(dot);
            progress.is_complete(&known.rule)
        });
        // Of twins with one instance, the first in the grammar counts.
        complete.sort_by_key(|&(_, (dot, _))| self.rules.get(dot).0.rank);
        let first = self.built.len() as u32;
        let mut instances = Vec::new();
        for (item, (dot, partial)) in complete {
            let known = self.rules.get(dot).0;
            if known.is_twin
                && let Some(instance) = self.admitter.instance(&known.rule, partial)?
            {
                if instances.contains(&instance) {
                    continue;
                }
                instances.push(instance);
            }
            if let Some(category) = self.admitter.finish(&known.rule, partial)? {
                self.built.push(BuiltMother {
                    item,
                    mother: known.mother,
                    category,
                });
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
    type Output = StateMove;

    fn index(&self, step: MoveId) -> &StateMove {
        &self.moves[step.0 as usize]
    }
}
