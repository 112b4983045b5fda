//! The rules as the search for a near miss sees them: lenient local trees, each with its price.

mod pricing;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::costs::{self, Cost, Costs};
use crate::base::limits::Limits;
use crate::engine::dotted::{
    Call, Cat, Completion, Judge, Mother, Move, Purpose, RuleId, RuleTable, State, Symbol, TreeMemo,
};
use crate::engine::forest::Rules;
use crate::engine::principles::Admitter;
use crate::model::category::{Atom, Feature, Outline, Value};
use crate::model::grammar::{EntryId, Model};
use pricing::{Price, Pricing};

/// A subtree that is further than this from a daughter is not a near miss for it.
const FURTHEST: Cost = 24;

/// Stands for any category as a value.
const SOME_CATEGORY: Atom = Atom(u32::MAX);

type OuterValues = Vec<(Feature, Atom)>;

/// The daughters that a category fits or nearly fits, cheapest first, each with the least that it
/// will cost.
type Near = Rc<[(Cost, Symbol)]>;

fn outer_values(outline: &Outline) -> OuterValues {
    let features = outline.to_category().features.into_iter();
    features
        .map(|(feature, value)| match value {
            Value::Atom(atom) => (feature, atom),
            _ => (feature, SOME_CATEGORY),
        })
        .collect()
}

pub(super) struct NearMissTables<'m> {
    pub model: &'m Model,
    pub rules: Rules,
    pub memo: TreeMemo<'m, Pricing<'m>>,
    /// The work beside that of the memo.
    pub spent: u64,
    /// By symbol.
    values: Vec<OuterValues>,
    /// The symbols, by their name.
    namesakes: FxHashMap<Option<Atom>, Vec<Symbol>>,
    near_cats: FxHashMap<Cat, Near>,
    near_outlines: FxHashMap<Outline, Near>,
    /// By rule and daughter.
    stand_ins: FxHashMap<(RuleId, u32), Option<Cat>>,
}

impl<'m> NearMissTables<'m> {
    pub fn new(model: &'m Model, rules: Rules, limits: &Limits) -> Self {
        let table = RuleTable::new(model, Arc::clone(&rules), Purpose::Explaining);
        let mut namesakes: FxHashMap<Option<Atom>, Vec<Symbol>> = FxHashMap::default();
        for (symbol, outline) in (0..).map(Symbol).zip(&table.symbols) {
            namesakes.entry(outline.name()).or_default().push(symbol);
        }
        let admitter = Admitter::lenient(model, limits);
        NearMissTables {
            model,
            rules,
            spent: 0,
            values: table.symbols.iter().map(outer_values).collect(),
            memo: TreeMemo::new(Arc::new(table), admitter, Pricing::new(model)),
            namesakes,
            near_cats: FxHashMap::default(),
            near_outlines: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
        }
    }

    pub fn costs(&self) -> &Costs<'m> {
        &self.memo.judge.costs
    }

    /// Roughly proportional to the time spent, and the same on every run.
    pub fn work(&self) -> u64 {
        let dots = self.rules.len() + self.memo.dots.move_count();
        self.spent + self.memo.judge.work + 4 * dots as u64
    }

    pub fn symbol_count(&self) -> usize {
        self.values.len()
    }

    pub fn near(&mut self, cat: Cat) -> Near {
        if let Some(near) = self.near_cats.get(&cat) {
            return Rc::clone(near);
        }
        let outline = self.memo.admitter.outline(cat);
        let near = self.near_outline(outline);
        self.near_cats.insert(cat, Rc::clone(&near));
        near
    }

    pub fn near_mother(&mut self, mother: Mother) -> Near {
        self.near_outline(self.memo.table().mothers[mother.index()].clone())
    }

    fn near_outline(&mut self, outline: Outline) -> Near {
        if let Some(near) = self.near_outlines.get(&outline) {
            return Rc::clone(near);
        }
        let is_terminal = |name: Option<Atom>| {
            name.is_some_and(|name| self.model.vocabulary.terminal(name).is_some())
        };
        let names: Vec<Option<Atom>> = match outline.name() {
            own if is_terminal(own) => vec![own],
            None => self
                .namesakes
                .keys()
                .copied()
                .filter(|&other| !is_terminal(other))
                .collect(),
            own => vec![own, None],
        };
        let mut own: Vec<Option<Atom>> = Vec::new();
        for (feature, atom) in outer_values(&outline) {
            own.resize(feature.0 as usize, None);
            own.push(Some(atom));
        }
        let clashes = |&&(feature, wanted): &&(Feature, Atom)| {
            let found = own.get(feature.0 as usize).copied().flatten();
            found.is_some_and(|found| found != wanted)
        };
        let mut near = Vec::new();
        for &symbol in names
            .iter()
            .filter_map(|name| self.namesakes.get(name))
            .flatten()
        {
            let clashing = self.values[symbol.index()].iter().filter(clashes);
            let cost = costs::together(clashing.map(|&(feature, _)| self.costs().value(feature)));
            if cost <= FURTHEST {
                near.push((cost, symbol));
            }
            self.spent += 1;
        }
        near.sort_unstable();
        Rc::clone(self.near_outlines.entry(outline).or_insert(near.into()))
    }

    pub fn word(&mut self, entry: EntryId) -> Option<(Cat, Price)> {
        self.spent += 1;
        self.memo.word(entry).ok()?
    }

    /// The state after a move. With no subtree, the daughter is as the rule writes it.
    pub fn fill(
        &mut self,
        state: State,
        step: Move,
        subtree: Option<Cat>,
    ) -> Option<(State, Price)> {
        let subtree = subtree.or_else(|| self.stand_in(step))?;
        self.spent += 1;
        self.memo.fill(state, step, subtree).ok()?
    }

    /// The category that the daughter of a move would have as a word, if that is without fault.
    fn stand_in(&mut self, step: Move) -> Option<Cat> {
        self.spent += 1;
        let memo = &mut self.memo;
        let step = memo.dots[step];
        let id = memo.dots[step.target].rules[0];
        *self
            .stand_ins
            .entry((id, step.daughter))
            .or_insert_with(|| {
                let rule = &self.rules[id.index()];
                let answer = memo
                    .admitter
                    .stand_in(rule, &rule.daughters[step.daughter as usize].category);
                match memo.judge.judge(&mut memo.admitter, Call::Word, answer) {
                    Ok(Some((cat, price))) if price.cost == 0 => Some(cat),
                    _ => None,
                }
            })
    }

    pub fn finish(&mut self, state: State) -> Option<Completion<Price>> {
        self.spent += 1;
        self.memo.finish(state).ok()?.first().copied()
    }

    pub fn root(&mut self, cat: Cat) -> Option<Price> {
        self.spent += 1;
        self.memo.root(cat, &self.model.start).ok()?
    }
}
