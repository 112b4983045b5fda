//! What rules still want, by symbols alone.
//!
//! The dot of an ID rule is the multiset of daughters still wanted. Ordered rules share a dot for
//! as long as their symbols are the same. Dots are made when a sentence first reaches them: 14 free
//! daughters have 2^14.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ids::{Dot, Mother, Move, RuleId, Symbol};
use super::relations::Relations;
use crate::model::grammar::Progress;

enum Place {
    /// Ordered rules without stars, after so many daughters.
    Shared(usize),
    Own(Progress),
}

pub(super) struct DotData {
    /// Sorted.
    pub rules: SmallVec<[RuleId; 4]>,
    place: Place,
    pub mothers: SmallVec<[Mother; 4]>,
    /// The rules that need no more daughters.
    pub complete: SmallVec<[RuleId; 4]>,
    /// The symbols that a rule of its own cannot do without, each with its number.
    pub needs: Vec<(Symbol, u32)>,
    moves: Option<Range<u32>>,
}

#[derive(Clone, Copy)]
pub(super) struct MoveData {
    pub symbol: Symbol,
    pub daughter: u32,
    pub target: Dot,
}

#[derive(Default)]
pub(super) struct Dots {
    dots: Vec<DotData>,
    moves: Vec<MoveData>,
    own: FxHashMap<(RuleId, Progress), Dot>,
}

impl Dots {
    /// In words of four bytes.
    pub fn size(&self) -> usize {
        32 * self.dots.len() + 3 * self.moves.len() + 10 * self.own.len()
    }

    /// The dots before any daughter.
    pub fn first(&mut self, relations: &Relations) -> Vec<Dot> {
        let (shared, own): (Vec<RuleId>, Vec<RuleId>) = relations.usable().partition(|&id| {
            let rule = relations.rule(id);
            (rule.ordered || rule.daughters.len() < 2)
                && rule.daughters.iter().all(|daughter| !daughter.starred)
        });
        let mut dots = vec![self.add(relations, shared.into(), Place::Shared(0))];
        dots.extend(
            own.into_iter()
                .map(|rule| self.own(relations, rule, Progress::start(relations.rule(rule)))),
        );
        dots
    }

    fn own(&mut self, relations: &Relations, rule: RuleId, progress: Progress) -> Dot {
        let key = (rule, progress);
        self.own.get(&key).copied().unwrap_or_else(|| {
            let dot = self.add(
                relations,
                SmallVec::from_elem(rule, 1),
                Place::Own(key.1.clone()),
            );
            self.own.insert(key, dot);
            dot
        })
    }

    fn add(&mut self, relations: &Relations, rules: SmallVec<[RuleId; 4]>, place: Place) -> Dot {
        let mut mothers: SmallVec<[Mother; 4]> =
            rules.iter().map(|&rule| relations.mother(rule)).collect();
        mothers.sort_unstable();
        mothers.dedup();
        let is_complete = |&rule: &RuleId| match &place {
            Place::Shared(found) => relations.daughters(rule).len() == *found,
            Place::Own(progress) => progress.is_complete(relations.rule(rule)),
        };
        let complete = rules.iter().copied().filter(is_complete).collect();
        let mut needed: SmallVec<[Symbol; 8]> = match &place {
            Place::Shared(_) => SmallVec::new(),
            Place::Own(progress) => progress
                .needed(relations.rule(rules[0]))
                .map(|index| relations.daughters(rules[0])[index])
                .collect(),
        };
        needed.sort_unstable();
        let needs = needed
            .chunk_by(Symbol::eq)
            .map(|same| (same[0], same.len() as u32))
            .collect();
        self.dots.push(DotData {
            rules,
            place,
            mothers,
            complete,
            needs,
            moves: None,
        });
        Dot(self.dots.len() as u32 - 1)
    }

    pub fn progress(&self, relations: &Relations, dot: Dot, rule: RuleId) -> Progress {
        let rule = relations.rule(rule);
        match &self[dot].place {
            Place::Shared(found) if rule.ordered => Progress::after(rule, *found),
            // An ID rule of one daughter, which it has found.
            Place::Shared(_) => Progress::after(rule, rule.daughters.len()),
            Place::Own(progress) => progress.clone(),
        }
    }

    pub fn moves(&mut self, relations: &Relations, dot: Dot) -> impl Iterator<Item = Move> + use<> {
        let moves = self[dot]
            .moves
            .clone()
            .unwrap_or_else(|| self.expand(relations, dot));
        moves.map(Move)
    }

    fn expand(&mut self, relations: &Relations, dot: Dot) -> Range<u32> {
        let first = self.moves.len() as u32;
        match &self[dot].place {
            &Place::Shared(found) => {
                let next = self[dot]
                    .rules
                    .iter()
                    .filter_map(|&rule| Some((*relations.daughters(rule).get(found)?, rule)));
                let mut next: Vec<(Symbol, RuleId)> = next.collect();
                next.sort_unstable();
                for same in next.chunk_by(|a, b| a.0 == b.0) {
                    let target = self.add(
                        relations,
                        same.iter().map(|&(_, rule)| rule).collect(),
                        Place::Shared(found + 1),
                    );
                    self.moves.push(MoveData {
                        symbol: same[0].0,
                        daughter: found as u32,
                        target,
                    });
                }
            }
            Place::Own(progress) => {
                let id = self[dot].rules[0];
                let (rule, symbols) = (relations.rule(id), relations.daughters(id));
                for (daughter, next) in progress.next(rule) {
                    if !next
                        .needed(rule)
                        .any(|sister| relations.must_precede(symbols[sister], symbols[daughter]))
                    {
                        let target = self.own(relations, id, next);
                        self.moves.push(MoveData {
                            symbol: symbols[daughter],
                            daughter: daughter as u32,
                            target,
                        });
                    }
                }
            }
        }
        self.dots[dot.index()]
            .moves
            .insert(first..self.moves.len() as u32)
            .clone()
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
