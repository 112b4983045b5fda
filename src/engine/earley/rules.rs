//! The rules that the parser has met, basic and derived, and the dotted rules that they go through.

use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::index::{Family, Index, Mother, Symbol};
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::metarule::{Bound, Deriver, Proof, Schema};
use crate::model::category::Category;
use crate::model::grammar::{Model, Progress, Rule, RuleSet};

pub(super) struct Known {
    pub rule: Arc<Rule>,
    pub mother: Mother,
    pub symbols: Vec<Symbol>,
    pub is_twin: bool,
    /// Its basic rule in the model, and its place among the rules that come from that one.
    pub rank: (usize, usize),
    /// For each daughter, the sisters that LP puts before it.
    behind: Vec<FixedBitSet>,
}

/// A rule with the daughters that it still wants, by its number in [`Rules`].
pub(super) type Dot = u32;

/// A daughter that a dotted rule can take next, and the dot after it.
pub(super) type Shift = (u32, Dot);

pub(super) struct Rules<'m> {
    model: &'m Model,
    proof: &'m Proof,
    limits: Limits,
    deriver: Deriver<'m>,
    /// What the metarules made of each basic rule that the completer has used.
    families: FxHashMap<usize, Vec<Arc<Schema>>>,
    known: Vec<Known>,
    dots: IndexMap<(u32, Progress), Option<Range<u32>>, FxBuildHasher>,
    shifts: Vec<Shift>,
    /// Of the rules, in words of four bytes.
    room: usize,
}

/// For each daughter of an ID rule, the sisters that must precede it whatever fills the two.
fn behind(model: &Model, rule: &Rule) -> Vec<FixedBitSet> {
    let (precedence, count) = (&model.precedence, rule.daughters.len());
    if rule.ordered || count < 2 || precedence.pairs.is_empty() {
        return Vec::new();
    }
    let extending = |side: &Category| -> Vec<usize> {
        let all = (0..count).filter(|&index| rule.daughters[index].category.has_values_of(side));
        all.filter(|_| !side.has_variables()).collect()
    };
    let sides: Vec<Vec<usize>> = precedence.sides.iter().map(extending).collect();
    let mut behind = vec![FixedBitSet::with_capacity(count); count];
    for pair in &precedence.pairs {
        sides[pair.after]
            .iter()
            .for_each(|&later| behind[later].extend(sides[pair.before].iter().copied()));
    }
    behind
}

impl<'m> Rules<'m> {
    pub fn new(model: &'m Model, proof: &'m Proof, limits: &Limits) -> Self {
        let (deriver, limits) = (Deriver::new(model, proof, limits), limits.clone());
        let (families, known, dots, shifts) = Default::default();
        Rules {
            model,
            proof,
            limits,
            deriver,
            families,
            known,
            dots,
            shifts,
            room: 0,
        }
    }

    /// In words of four bytes.
    pub fn size(&self) -> usize {
        self.room + 14 * self.dots.len() + 2 * self.shifts.len()
    }

    /// The first dot of a basic rule to which no metarule applies.
    pub fn basic(&mut self, index: &Index, number: usize) -> Dot {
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
    pub fn derived(&mut self, family: &Family, number: usize, bound: &Bound) -> Result<Vec<Dot>> {
        let mut rules = RuleSet::default();
        for schema in &self.families[&number] {
            self.proof
                .instances(self.model, schema, bound, &mut rules, &self.limits)?;
        }
        let dots = rules
            .into_vec()
            .into_iter()
            .enumerate()
            .map(|(place, rule)| {
                let symbols = family.symbols(&rule);
                self.room += 30 * (1 + rule.daughters.len());
                self.add(rule, symbols, false, (number, place))
            });
        Ok(dots.collect())
    }

    fn add(
        &mut self,
        rule: Arc<Rule>,
        (mother, symbols): (Mother, Vec<Symbol>),
        is_twin: bool,
        rank: (usize, usize),
    ) -> Dot {
        let (progress, behind) = (Progress::start(&rule), behind(self.model, &rule));
        self.known.push(Known {
            rule,
            mother,
            symbols,
            is_twin,
            rank,
            behind,
        });
        self.dot(self.known.len() as u32 - 1, progress)
    }

    fn dot(&mut self, rule: u32, progress: Progress) -> Dot {
        let entry = self.dots.entry((rule, progress));
        let dot = entry.index() as Dot;
        entry.or_default();
        dot
    }

    fn key(&self, dot: Dot) -> &(u32, Progress) {
        self.dots
            .get_index(dot as usize)
            .map_or_else(|| unreachable!("dots are never removed"), |(key, _)| key)
    }

    pub fn get(&self, dot: Dot) -> (&Known, &Progress) {
        let (rule, progress) = self.key(dot);
        (&self.known[*rule as usize], progress)
    }

    /// Leaves out a daughter that would stand before a sister which LP puts first.
    pub fn shifts(&mut self, dot: Dot) -> &[Shift] {
        let range = self.dots[dot as usize].clone().unwrap_or_else(|| {
            let ((known, progress), first) = (self.get(dot), self.shifts.len() as u32);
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
