//! What rules still want, by symbols alone.
//!
//! The dot of an ID rule is the multiset of daughters still wanted. Dots are made when they are
//! first reached, because 14 free daughters have 2^14 of them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ids::{Dot, Mother, Move, RuleId, Symbol};
use super::table::{Purpose, RuleTable};
use crate::model::grammar::Progress;

type RuleIds = SmallVec<[RuleId; 4]>;

/// How far the rules of a dot have come.
enum Advance {
    /// Ordered rules without stars, after so many daughters.
    Shared(usize),
    /// A single rule.
    Own(Progress),
}

pub(crate) struct DotData {
    /// Sorted.
    pub rules: RuleIds,
    advance: Advance,
    pub mothers: SmallVec<[Mother; 4]>,
    /// The rules that need no more daughters.
    pub complete: RuleIds,
    /// For the dot of a single rule, the symbols that it cannot do without, each with its number.
    pub needs: Vec<(Symbol, u32)>,
    moves: Option<Range<u32>>,
}

#[derive(Clone, Copy)]
pub(crate) struct MoveData {
    pub symbol: Symbol,
    /// By index in the rule.
    pub daughter: u32,
    pub target: Dot,
}

/// The dots and moves so far. It is indexed by both.
pub(crate) struct Dots {
    pub table: Arc<RuleTable>,
    dots: Vec<DotData>,
    moves: Vec<MoveData>,
    own: FxHashMap<(RuleId, Progress), Dot>,
}

impl Dots {
    pub(super) fn new(table: Arc<RuleTable>) -> Self {
        Dots {
            table,
            dots: Vec::new(),
            moves: Vec::new(),
            own: FxHashMap::default(),
        }
    }

    /// In words of four bytes.
    pub(super) fn size(&self) -> usize {
        32 * self.dots.len() + 3 * self.moves.len() + 10 * self.own.len()
    }

    pub fn move_count(&self) -> usize {
        self.moves.len()
    }

    /// The dots of some rules before any daughter.
    pub(super) fn first(&mut self, rules: impl Iterator<Item = RuleId>) -> Vec<Dot> {
        let (shared, own): (Vec<RuleId>, Vec<RuleId>) = rules.partition(|&id| {
            let rule = self.table.rule(id);
            self.table.purpose == Purpose::Parsing
                && (rule.ordered || rule.daughters.len() < 2)
                && rule.daughters.iter().all(|daughter| !daughter.starred)
        });
        let mut dots = Vec::new();
        if !shared.is_empty() {
            dots.push(self.add(shared.into(), Advance::Shared(0)));
        }
        dots.extend(own.into_iter().map(|rule| self.start(rule)));
        dots
    }

    /// The dot of this rule alone, before any daughter.
    pub(super) fn start(&mut self, rule: RuleId) -> Dot {
        self.own(rule, Progress::start(self.table.rule(rule)))
    }

    fn own(&mut self, rule: RuleId, progress: Progress) -> Dot {
        let key = (rule, progress);
        if let Some(&dot) = self.own.get(&key) {
            return dot;
        }
        let dot = self.add(SmallVec::from_elem(rule, 1), Advance::Own(key.1.clone()));
        self.own.insert(key, dot);
        dot
    }

    fn add(&mut self, rules: RuleIds, advance: Advance) -> Dot {
        let table = &*self.table;
        let mut mothers: SmallVec<[Mother; 4]> =
            rules.iter().map(|&rule| table.mother(rule)).collect();
        mothers.sort_unstable();
        mothers.dedup();
        let is_complete = |&rule: &RuleId| match &advance {
            Advance::Shared(found) => table.daughters(rule).len() == *found,
            Advance::Own(progress) => progress.is_complete(table.rule(rule)),
        };
        let complete = rules.iter().copied().filter(is_complete).collect();
        let mut needed: SmallVec<[Symbol; 8]> = SmallVec::new();
        if let Advance::Own(progress) = &advance {
            let symbols = table.daughters(rules[0]);
            needed.extend(
                progress
                    .needed(table.rule(rules[0]))
                    .map(|index| symbols[index]),
            );
            needed.sort_unstable();
        }
        let needs = needed
            .chunk_by(Symbol::eq)
            .map(|same| (same[0], same.len() as u32))
            .collect();
        self.dots.push(DotData {
            rules,
            advance,
            mothers,
            complete,
            needs,
            moves: None,
        });
        Dot(self.dots.len() as u32 - 1)
    }

    /// How far one of the rules of a dot has come.
    pub fn progress(&self, dot: Dot, rule: RuleId) -> Progress {
        let rule = self.table.rule(rule);
        match &self[dot].advance {
            Advance::Shared(found) if rule.ordered => Progress::after(rule, *found),
            // An ID rule of one daughter, which it has found.
            Advance::Shared(_) => Progress::after(rule, rule.daughters.len()),
            Advance::Own(progress) => progress.clone(),
        }
    }

    /// For the dot of a single rule, the daughters that have yet to be found, by index.
    pub fn needed(&self, dot: Dot) -> impl Iterator<Item = usize> {
        let Advance::Own(progress) = &self[dot].advance else {
            unreachable!("only a parser shares dots, and it asks for symbols")
        };
        progress.needed(self.table.rule(self[dot].rules[0]))
    }

    /// The daughters that can come next, without those that LP puts behind a sister which is still
    /// needed.
    pub fn moves(&mut self, dot: Dot) -> impl Iterator<Item = Move> + Clone + use<> {
        let moves = match &self[dot].moves {
            Some(known) => known.clone(),
            None => self.expand(dot),
        };
        moves.map(Move)
    }

    fn expand(&mut self, dot: Dot) -> Range<u32> {
        let table = Arc::clone(&self.table);
        let first = self.moves.len() as u32;
        match &self[dot].advance {
            &Advance::Shared(found) => {
                let mut next: Vec<(Symbol, RuleId)> = Vec::new();
                for &rule in &self[dot].rules {
                    if let Some(&symbol) = table.daughters(rule).get(found) {
                        next.push((symbol, rule));
                    }
                }
                next.sort_unstable();
                for same in next.chunk_by(|a, b| a.0 == b.0) {
                    let rules = same.iter().map(|&(_, rule)| rule).collect();
                    let target = self.add(rules, Advance::Shared(found + 1));
                    self.moves.push(MoveData {
                        symbol: same[0].0,
                        daughter: found as u32,
                        target,
                    });
                }
            }
            Advance::Own(progress) => {
                let id = self[dot].rules[0];
                let rule = table.rule(id);
                let symbols = table.daughters(id);
                for (daughter, next) in progress.next(rule) {
                    let symbol = symbols[daughter];
                    if next
                        .needed(rule)
                        .any(|sister| table.must_precede(symbols[sister], symbol))
                    {
                        continue;
                    }
                    let target = self.own(id, next);
                    self.moves.push(MoveData {
                        symbol,
                        daughter: daughter as u32,
                        target,
                    });
                }
            }
        }
        let moves = first..self.moves.len() as u32;
        self.dots[dot.index()].moves = Some(moves.clone());
        moves
    }
}

impl std::ops::Index<Dot> for Dots {
    type Output = DotData;

    fn index(&self, dot: Dot) -> &DotData {
        &self.dots[dot.index()]
    }
}

impl std::ops::Index<Move> for Dots {
    type Output = MoveData;

    fn index(&self, step: Move) -> &MoveData {
        &self.moves[step.index()]
    }
}
