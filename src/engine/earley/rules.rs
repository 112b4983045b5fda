//! The rules that the parser has met, basic and derived, and the dotted rules that they go through.

use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::index::{DaughterOutline, Family, MotherOutline, RuleIndex};
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::metarule::{Bound, Deriver, Proof, Schema};
use crate::model::category::Category;
use crate::model::grammar::{Model, Progress, Rule, RuleSet};

/// A basic or derived rule that the parser has met.
pub(super) struct MetRule {
    pub rule: Arc<Rule>,
    pub mother: MotherOutline,
    pub symbols: Vec<DaughterOutline>,
    pub is_twin: bool,
    /// Its basic rule in the model, and its place among the rules that come from that one.
    pub rank: (usize, usize),
    /// For each daughter, the sisters that LP puts before it.
    behind: Vec<FixedBitSet>,
}

/// A rule with the daughters that it still wants, by its number in [`MetRules`].
pub(super) type DottedRule = u32;

/// A daughter that a dotted rule can take next, and the dot after it.
pub(super) type Shift = (u32, DottedRule);

pub(super) struct MetRules<'m> {
    model: &'m Model,
    proof: &'m Proof,
    limits: Limits,
    deriver: Deriver<'m>,
    /// What the metarules made of each basic rule that the completer has used.
    families: FxHashMap<usize, Vec<Arc<Schema>>>,
    known: Vec<MetRule>,
    dots: IndexMap<(u32, Progress), Option<Range<u32>>, FxBuildHasher>,
    shifts: Vec<Shift>,
    /// Of the rules, in words of four bytes.
    room: usize,
}

/// For each daughter of an ID rule, the sisters that must precede it whatever fills the two.
fn behind(model: &Model, rule: &Rule) -> Vec<FixedBitSet> {
    let precedence = &model.precedence;
    let count = rule.daughters.len();
    if rule.ordered || count < 2 || precedence.pairs.is_empty() {
        return Vec::new();
    }
    let extending = |side: &Category| -> Vec<usize> {
        if side.has_variables() {
            return Vec::new();
        }
        (0..count)
            .filter(|&index| rule.daughters[index].category.has_values_of(side))
            .collect()
    };
    let sides: Vec<Vec<usize>> = precedence.sides.iter().map(extending).collect();
    let mut behind = vec![FixedBitSet::with_capacity(count); count];
    for pair in &precedence.pairs {
        for &later in &sides[pair.after] {
            behind[later].extend(sides[pair.before].iter().copied());
        }
    }
    behind
}

impl<'m> MetRules<'m> {
    pub fn new(model: &'m Model, proof: &'m Proof, limits: &Limits) -> Self {
        MetRules {
            model,
            proof,
            limits: limits.clone(),
            deriver: Deriver::new(model, proof, limits),
            families: FxHashMap::default(),
            known: Vec::new(),
            dots: IndexMap::default(),
            shifts: Vec::new(),
            room: 0,
        }
    }

    /// In words of four bytes.
    pub fn size(&self) -> usize {
        self.room + 14 * self.dots.len() + 2 * self.shifts.len()
    }

    /// The first dot of a basic rule to which no metarule applies.
    pub fn basic(&mut self, index: &RuleIndex, number: usize) -> DottedRule {
        let rule = Arc::clone(&self.model.rules[number]);
        self.add(
            rule,
            index.rules[number].clone(),
            index.is_twin.contains(number),
            (number, 0),
        )
    }

    /// Applies the metarules to a basic rule, unless that is done. True if the result depends on
    /// the sentence.
    pub fn apply_metarules(&mut self, number: usize, deadline: Deadline) -> Result<bool> {
        if !self.families.contains_key(&number) {
            self.families.insert(
                number,
                self.deriver.family(&self.model.rules[number], deadline)?,
            );
        }
        Ok(self.families[&number]
            .iter()
            .any(|schema| schema.has_repeats()))
    }

    /// After `apply_metarules`, the first dots of the basic rule and of the derived ones within a
    /// bound.
    pub fn derived(
        &mut self,
        family: &Family,
        number: usize,
        bound: &Bound,
    ) -> Result<Vec<DottedRule>> {
        let mut rules = RuleSet::default();
        for schema in &self.families[&number] {
            self.proof
                .instances(self.model, schema, bound, &mut rules, &self.limits)?;
        }
        let mut dots = Vec::new();
        for (place, rule) in rules.into_vec().into_iter().enumerate() {
            let symbols = family.symbols(&rule);
            self.room += 30 * (1 + rule.daughters.len());
            dots.push(self.add(rule, symbols, false, (number, place)));
        }
        Ok(dots)
    }

    fn add(
        &mut self,
        rule: Arc<Rule>,
        (mother, symbols): (MotherOutline, Vec<DaughterOutline>),
        is_twin: bool,
        rank: (usize, usize),
    ) -> DottedRule {
        let progress = Progress::start(&rule);
        let behind = behind(self.model, &rule);
        self.known.push(MetRule {
            rule,
            mother,
            symbols,
            is_twin,
            rank,
            behind,
        });
        self.dot(self.known.len() as u32 - 1, progress)
    }

    fn dot(&mut self, rule: u32, progress: Progress) -> DottedRule {
        let entry = self.dots.entry((rule, progress));
        let dot = entry.index() as DottedRule;
        entry.or_default();
        dot
    }

    fn key(&self, dot: DottedRule) -> &(u32, Progress) {
        let (key, _) = self
            .dots
            .get_index(dot as usize)
            .expect("dots are never removed");
        key
    }

    pub fn get(&self, dot: DottedRule) -> (&MetRule, &Progress) {
        let (rule, progress) = self.key(dot);
        (&self.known[*rule as usize], progress)
    }

    /// Leaves out a daughter that would stand before a sister which LP puts first.
    pub fn shifts(&mut self, dot: DottedRule) -> &[Shift] {
        let range = self.dots[dot as usize].clone().unwrap_or_else(|| {
            let (known, progress) = self.get(dot);
            let first = self.shifts.len() as u32;
            let mut next = progress.next(&known.rule);
            next.retain(|(daughter, after)| {
                known
                    .behind
                    .get(*daughter)
                    .is_none_or(|earlier| !after.needed(&known.rule).any(|sister| earlier[sister]))
            });
            for (daughter, after) in next {
                let target = self.dot(self.key(dot).0, after);
                self.shifts.push((daughter as u32, target));
            }
            self.dots[dot as usize]
                .insert(first..self.shifts.len() as u32)
                .clone()
        });
        &self.shifts[range.start as usize..range.end as usize]
    }
}
