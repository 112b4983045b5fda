//! The rules as the search for a near miss sees them, and the lenient local trees, memoised on ids.

use std::hash::BuildHasher;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::costs::{self, Cost, Costs};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::forest::Rules;
use crate::engine::principles::{Admitter, Demand, Violation};
use crate::model::category::{Atom, Category, Feature, FrameId, Outline, Value};
use crate::model::grammar::{EntryId, Model, Progress};

/// The outermost values of a daughter or a mother.
pub(super) type Symbol = u32;
pub(super) type DotId = u32;

pub(super) const START: Symbol = 0;

/// A subtree that is further than this from a daughter is not a near miss for it.
const FURTHEST: Cost = 24;

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub daughter: u32,
    pub symbol: Symbol,
    pub target: DotId,
}

/// A rule, and how far it has come.
pub(super) struct Dot {
    pub rule: u32,
    pub mother: Symbol,
    pub is_complete: bool,
    pub needs: Vec<Symbol>,
    moves: Option<Rc<[Move]>>,
}

/// A frame that a step gave, and what the step violated.
#[derive(Clone, Copy)]
pub(super) struct Built {
    pub frame: FrameId,
    pub cost: Cost,
    pub breaks_order: bool,
    /// Whether the AP is all that it violated.
    pub only_disagrees: bool,
    /// The same for the same violations, and 0 for none.
    pub faults: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Call {
    Word(EntryId),
    StandIn(u32, u32),
    Fill(DotId, Option<FrameId>, u32, FrameId),
    Finish(u32, Option<FrameId>),
    Root(FrameId),
}

type Values = Vec<(Feature, Atom)>;

fn values(outline: &Outline) -> Values {
    let atom = |value: Value| {
        if let Value::Atom(atom) = value {
            atom
        } else {
            Atom(u32::MAX)
        }
    };
    outline
        .to_category()
        .features
        .into_iter()
        .map(|(feature, value)| (feature, atom(value)))
        .collect()
}

fn name(values: &Values) -> Option<Atom> {
    values
        .first()
        .filter(|&&(feature, atom)| feature == Feature::CAT && atom.0 != u32::MAX)
        .map(|&(_, atom)| atom)
}

pub(super) struct Tables<'m> {
    pub model: &'m Model,
    pub rules: Rules,
    pub costs: Costs<'m>,
    pub admitter: Admitter<'m>,
    /// Roughly proportional to the time spent, and the same on every run.
    pub work: u64,
    symbols: IndexSet<Values, FxBuildHasher>,
    /// The symbols of daughters, by their name.
    namesakes: FxHashMap<Option<Atom>, Vec<Symbol>>,
    /// For each rule, the symbols of its mother and then its daughters.
    rule_symbols: Vec<Vec<Symbol>>,
    dots: IndexMap<(u32, Progress), Dot, FxBuildHasher>,
    near_frames: FxHashMap<FrameId, Rc<[(Cost, Symbol)]>>,
    near_values: FxHashMap<Values, Rc<[(Cost, Symbol)]>>,
    calls: FxHashMap<Call, Option<Built>>,
}

impl<'m> Tables<'m> {
    pub fn new(model: &'m Model, rules: Rules, limits: &Limits) -> Self {
        let mut symbols: IndexSet<Values, FxBuildHasher> = IndexSet::default();
        let mut symbol =
            |category: &Category| symbols.insert_full(values(&Outline::of(category))).0 as Symbol;
        let mut wanted = vec![symbol(&model.start)];
        let rule_symbols = rules.iter().map(|rule| {
            let daughters = rule.daughters.iter().map(|daughter| &daughter.category);
            std::iter::once(&rule.mother)
                .chain(daughters)
                .map(&mut symbol)
                .collect()
        });
        let rule_symbols: Vec<Vec<Symbol>> = rule_symbols.collect();
        wanted.extend(rule_symbols.iter().flat_map(|symbols| &symbols[1..]));
        wanted.sort_unstable();
        wanted.dedup();
        let mut namesakes: FxHashMap<Option<Atom>, Vec<Symbol>> = FxHashMap::default();
        wanted.iter().for_each(|&symbol| {
            namesakes
                .entry(name(&symbols[symbol as usize]))
                .or_default()
                .push(symbol)
        });
        let mut tables = Tables {
            model,
            rules: rules.clone(),
            costs: Costs::new(model),
            admitter: Admitter::lenient(model, limits),
            work: 0,
            symbols,
            namesakes,
            rule_symbols,
            dots: IndexMap::default(),
            near_frames: FxHashMap::default(),
            near_values: FxHashMap::default(),
            calls: FxHashMap::default(),
        };
        // So the first dot of each rule has the rule's own number.
        (0..)
            .zip(rules.iter())
            .for_each(|(id, rule)| _ = tables.intern(id, Progress::start(rule)));
        tables
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn dot(&self, dot: DotId) -> &Dot {
        &self.dots[dot as usize]
    }

    fn intern(&mut self, id: u32, progress: Progress) -> DotId {
        let (rule, symbols) = (&self.rules[id as usize], &self.rule_symbols[id as usize]);
        let entry = self.dots.entry((id, progress));
        let dot = entry.index() as DotId;
        entry.or_insert_with_key(|(_, progress)| {
            let needs: Vec<Symbol> = progress
                .needed(rule)
                .map(|daughter| symbols[daughter + 1])
                .collect();
            Dot {
                rule: id,
                mother: symbols[0],
                is_complete: needs.is_empty(),
                needs,
                moves: None,
            }
        });
        self.work += 4;
        dot
    }

    pub fn moves(&mut self, dot: DotId) -> Rc<[Move]> {
        if let Some(moves) = &self.dot(dot).moves {
            return Rc::clone(moves);
        }
        let rule = self.dot(dot).rule;
        let next = self.dots.keys()[dot as usize]
            .1
            .next(&self.rules[rule as usize]);
        let moves = next.into_iter().map(|(daughter, progress)| Move {
            daughter: daughter as u32,
            symbol: self.rule_symbols[rule as usize][daughter + 1],
            target: self.intern(rule, progress),
        });
        let moves: Rc<[Move]> = moves.collect();
        Rc::clone(self.dots[dot as usize].moves.insert(moves))
    }

    /// The daughters that a category fits or nearly fits, cheapest first, each with the least that
    /// it will cost.
    pub fn near(&mut self, frame: FrameId) -> Rc<[(Cost, Symbol)]> {
        self.near_frames.get(&frame).cloned().unwrap_or_else(|| {
            let values = values(&self.admitter.outline(frame));
            let near = self.near_values(values);
            self.near_frames.insert(frame, Rc::clone(&near));
            near
        })
    }

    /// The same for the mother of a rule.
    pub fn near_mother(&mut self, mother: Symbol) -> Rc<[(Cost, Symbol)]> {
        self.near_values(self.symbols[mother as usize].clone())
    }

    fn near_values(&mut self, values: Values) -> Rc<[(Cost, Symbol)]> {
        if let Some(near) = self.near_values.get(&values) {
            return Rc::clone(near);
        }
        let is_terminal = |name: Option<Atom>| {
            name.is_some_and(|name| self.model.vocabulary.terminal(name).is_some())
        };
        let names: Vec<Option<Atom>> = match name(&values) {
            own if is_terminal(own) => vec![own],
            None => self
                .namesakes
                .keys()
                .copied()
                .filter(|&other| !is_terminal(other))
                .collect(),
            own => vec![own, None],
        };
        let mut own = vec![
            None;
            values
                .last()
                .map_or(0, |(feature, _)| feature.0 as usize + 1)
        ];
        values
            .iter()
            .for_each(|&(feature, atom)| own[feature.0 as usize] = Some(atom));
        let mut near = Vec::new();
        for &symbol in names
            .iter()
            .filter_map(|name| self.namesakes.get(name))
            .flatten()
        {
            let clashes = self.symbols[symbol as usize]
                .iter()
                .filter(|&&(feature, wanted)| {
                    own.get(feature.0 as usize)
                        .copied()
                        .flatten()
                        .is_some_and(|found| found != wanted)
                });
            let cost = costs::together(clashes.map(|&(feature, _)| self.costs.value(feature)));
            near.extend((cost <= FURTHEST).then_some((cost, symbol)));
            self.work += 1;
        }
        near.sort_unstable();
        Rc::clone(self.near_values.entry(values).or_insert(near.into()))
    }

    pub fn word(&mut self, entry: EntryId) -> Option<Built> {
        self.call(Call::Word(entry))
    }

    /// The partial tree after a move. With no subtree, the daughter is as the rule writes it.
    pub fn fill(
        &mut self,
        partial: Option<FrameId>,
        step: Move,
        subtree: Option<FrameId>,
    ) -> Option<Built> {
        let stand_in = Call::StandIn(self.dot(step.target).rule, step.daughter);
        let subtree = subtree.or_else(|| {
            self.call(stand_in)
                .filter(|built| built.cost == 0)
                .map(|built| built.frame)
        });
        self.call(Call::Fill(step.target, partial, step.daughter, subtree?))
    }

    pub fn finish(&mut self, rule: u32, partial: Option<FrameId>) -> Option<Built> {
        self.call(Call::Finish(rule, partial))
    }

    pub fn root(&mut self, frame: FrameId) -> Option<Built> {
        self.call(Call::Root(frame))
    }

    fn call(&mut self, call: Call) -> Option<Built> {
        self.work += 1;
        self.calls.get(&call).copied().unwrap_or_else(|| {
            // The parser stayed within the limits, so a category that passes one is made of faults:
            // no near miss.
            let built = self
                .admit(call)
                .ok()
                .flatten()
                .map(|frame| self.assess(call, frame));
            let (nodes, statements) = (
                self.admitter.violations().1.size(),
                self.model.fcrs.len() + self.model.lps.len(),
            );
            self.work += (8 + 2 * nodes + statements) as u64;
            self.calls.insert(call, built);
            built
        })
    }

    fn admit(&mut self, call: Call) -> Result<Option<FrameId>> {
        match call {
            Call::Word(entry) => self.admitter.word(entry),
            Call::StandIn(rule, daughter) => {
                let rule = &self.rules[rule as usize];
                self.admitter
                    .stand_in(rule, &rule.daughters[daughter as usize].category)
            }
            Call::Fill(target, partial, daughter, subtree) => {
                let (rule, progress) = &self.dots.keys()[target as usize];
                self.admitter.fill(
                    &self.rules[*rule as usize],
                    partial,
                    (daughter as usize, progress),
                    subtree,
                    false,
                )
            }
            Call::Finish(rule, partial) => {
                self.admitter.finish(&self.rules[rule as usize], partial)
            }
            Call::Root(frame) => Ok(self
                .admitter
                .is_root(frame, &self.model.start)?
                .then_some(frame)),
        }
    }

    fn assess(&self, call: Call, frame: FrameId) -> Built {
        let (violations, heap) = self.admitter.violations();
        let written = match call {
            Call::Fill(target, _, daughter, _) => Some(
                &self.rules[self.dot(target).rule as usize].daughters[daughter as usize].category,
            ),
            _ => None,
        };
        let faults = violations.iter().map(|violation| match violation {
            Violation::Clash { demand, path, .. } => FxBuildHasher.hash_one((1, demand, path)),
            Violation::Order { pair, .. } => FxBuildHasher.hash_one((2, pair)),
            Violation::Unsettled { .. } => 3,
        });
        Built {
            frame,
            cost: self.costs.step(violations, heap, written),
            breaks_order: violations
                .iter()
                .any(|violation| matches!(violation, Violation::Order { .. })),
            only_disagrees: violations.iter().all(|violation| {
                matches!(
                    violation,
                    Violation::Clash {
                        demand: Demand::Agreement,
                        ..
                    }
                )
            }),
            faults: faults.fold(0, u64::wrapping_add),
        }
    }
}
