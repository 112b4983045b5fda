//! The chart of a sentence: the rules of `program.dl`, each above the join that runs it.
//!
//! A sentence is stratified by the position K at which an edge ends. Each `Column` is a fixpoint
//! over the finished columns to its left, and K is left out of its tuples. A leapjoin can drop
//! tuples, so built-ins and negations run as its filters.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use datafrog::{Iteration, Relation, ValueFilter, Variable};
use rustc_hash::FxHashMap;

use super::builtins::Builtins;
use super::column::{ChartStep, Column, Earlier, PassiveEdge, Starts, bundles};
use super::empties::Empties;
use super::filters::Filters;
use super::operators::{Extend, NewBits, from_builtin, with_key};
use super::relations::Position;
use super::violations::{Joint, Sisters, Violations};
use crate::base::error::Result;
use crate::engine::dotted::{Cat, Move, State, Symbol};
use crate::model::text::{Reading, Sentence};

/// A bundle of active edges, and the daughter that it would take next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Want {
    bundle: u32,
    step: Move,
    state: State,
    block: u32,
    sisters: Sisters,
}

/// A passive edge from J, as a daughter with this symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    j: Position,
    symbol: Symbol,
    cat: Cat,
    edge: u32,
    joint: Joint,
}

/// A constituent from J to K that was kept from being a daughter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Blocked {
    pub j: Position,
    pub k: Position,
    pub cat: Cat,
    pub by: Obstacle,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    Illegal(Symbol, Joint),
    Misordered(State, Sisters, Joint),
    /// The built-in `fill`.
    Fill(State, Move),
}

/// What the rules of one sentence are run with.
pub(super) struct Environment<'a, 'm> {
    pub empties: &'a Empties,
    pub filters: Filters<'a>,
    pub builtins: &'a RefCell<Builtins<'m>>,
    pub violations: &'a mut Violations<'m>,
    /// `Some` if what is blocked is to be noted.
    pub blocked: Option<RefCell<Vec<Blocked>>>,
}

pub(super) struct Chart {
    /// From position 1 on.
    pub columns: Vec<Column>,
    /// Those of all the columns, after the empty ones.
    pub passive: Vec<PassiveEdge>,
    /// From position 0 on.
    waiting: Vec<Relation<(Symbol, Want)>>,
}

impl Chart {
    pub fn new(environment: &mut Environment, sentence: &Sentence) -> Result<Chart> {
        let mut chart = Chart {
            columns: Vec::new(),
            passive: environment.empties.passive.clone(),
            waiting: vec![Vec::new().into()],
        };
        let mut readings = &sentence.readings[..];
        for k in 1..=sentence.end() {
            let (ending, later) =
                readings.split_at(readings.partition_point(|reading| reading.end == k));
            readings = later;
            let column = chart.column(environment, k, ending)?;
            let waiting = environment.waiting(&column, k);
            // 34. expected(X, K) :- waiting(K, Symbol, _, _), corner(Symbol, X).
            environment
                .filters
                .expect(waiting.iter().map(|&(symbol, _)| symbol));
            chart.columns.push(column);
            chart.waiting.push(waiting);
        }
        environment.builtins.borrow_mut().check()?;
        Ok(chart)
    }

    /// All edges that end at K. `passive` and `active` are recursive. `offer` and `step` are views
    /// of what is new in them.
    fn column(
        &mut self,
        environment: &mut Environment,
        k: Position,
        readings: &[Reading],
    ) -> Result<Column> {
        let builtins = environment.builtins;
        let mut iteration = Iteration::new();
        let passive = iteration.variable::<(Position, Cat)>("passive");
        let active = iteration.variable::<(State, Position)>("active");
        // Neighbouring columns are of much the same size, and growing is dearer than unused room.
        let room = self.columns.last().map_or(0, |column| column.steps.len());
        let mut steps = Vec::with_capacity(room);
        let mut step: Relation<ChartStep> = Vec::new().into();
        let passed = Passed::default();
        let mut empty_steps = Vec::new();
        let mut proposed = FxHashMap::default();
        let first_passive = self.passive.len();

        // 24. passive(I, K, Cat) :- reading(I, K, Entry), word(Entry, Cat).
        let word = |reading: &Reading| {
            let cat = builtins.borrow_mut().word(reading.entry)?;
            Some((reading.start, cat, reading.entry))
        };
        let words: Relation<_> = readings.iter().filter_map(word).collect();
        passive.extend(words.iter().map(|&(i, cat, _)| (i, cat)));

        while iteration.changed() {
            let offer = self.offers(environment, &passive, k);
            let environment = &*environment;
            let filters = &environment.filters;

            // 27. active(J, K, Next) :- offer(J, K, Symbol, Cat, _), opening(Symbol, State, Move),
            //     builds(Move, Mother), expected(Mother, J), viable(Move, K),
            //     fill(State, Move, Cat, Next).
            let opens = |offer: &Offer, &(state, step): &(State, Move)| {
                let is_useful = filters.is_useful(&builtins.borrow().trees.dots, step, offer.j);
                is_useful
                    && filters.is_viable(&mut builtins.borrow_mut(), step, k)
                    && passed.keep(environment.fill(state, step, (offer.j, k), offer.cat))
            };
            let opening =
                Extend::with(|offer: &Offer| environment.empties.opening.get(offer.symbol));
            active.insert(Relation::from_leapjoin(
                &offer,
                (opening, ValueFilter::from(opens)),
                |offer, &(state, step)| {
                    let next = passed.take();
                    steps.push(ChartStep {
                        next,
                        block: Starts::only(offer.j).block,
                        j: offer.j,
                        earlier: Earlier::Bare(state),
                        step,
                        subtree: offer.edge,
                    });
                    (next, offer.j)
                },
            ));

            // 28. step(J, K, State, Move, Next) :- offer(J, K, Symbol, Cat, X),
            //     waiting(J, Symbol, State, Move), viable(Move, K), sisters(State, Sisters),
            //     not misordered(Sisters, X), fill(State, Move, Cat, Next).
            let follows = |offer: &Offer, want: &Want| {
                filters.is_viable(&mut builtins.borrow_mut(), want.step, k)
                    && environment.is_in_order(offer, want, k)
                    && passed.keep(environment.fill(want.state, want.step, (offer.j, k), offer.cat))
            };
            let waiting = Extend::with(|offer: &Offer| {
                with_key(&self.waiting[offer.j as usize], offer.symbol, |tuple| {
                    tuple.0
                })
            });
            // Rule 29 needs these in no order, and sorting them would cost more than finding them.
            step.elements.clear();
            Relation::from_leapjoin(
                &offer,
                (waiting, ValueFilter::from(follows)),
                |offer, want| {
                    step.elements.push(ChartStep {
                        next: passed.take(),
                        block: want.block,
                        j: offer.j,
                        earlier: Earlier::Bundle(want.bundle),
                        step: want.step,
                        subtree: offer.edge,
                    })
                },
            );

            // 29. active(I, K, Next) :- step(J, K, State, Move, Next), active(I, J, State),
            //     builds(Move, Mother), expected(Mother, I).
            let links = Cell::new(0);
            let starts = NewBits::of(&mut proposed, |step: &ChartStep| {
                let Earlier::Bundle(bundle) = step.earlier else {
                    unreachable!("rule 28 goes on from bundles")
                };
                let bits = self.columns[step.j as usize - 1].active[bundle as usize]
                    .starts
                    .bits;
                links.set(links.get() + bits.count_ones() as usize);
                ((step.next, step.block), bits)
            });
            let is_useful = |step: &ChartStep, &bit: &u32| {
                filters.is_useful(
                    &builtins.borrow().trees.dots,
                    step.step,
                    Starts::position(step.block, bit),
                )
            };
            active.insert(Relation::from_leapjoin(
                &step,
                (starts, ValueFilter::from(is_useful)),
                |step, &bit| (step.next, Starts::position(step.block, bit)),
            ));
            // The forest may come to hold each link by itself.
            builtins.borrow_mut().spend(links.get());
            steps.extend_from_slice(&step);

            if !environment.empties.passive.is_empty() {
                active.insert(environment.over_empties(
                    &active.recent.borrow(),
                    k,
                    &mut empty_steps,
                ));
            }

            // 31. passive(I, K, Cat) :- active(I, K, State), admit(State, Rule, Cat),
            //     mother(Rule, Mother), expected(Mother, I), ends(Mother, K).
            from_builtin(&passive, &active, |&(state, start), out| {
                let mut builtins = builtins.borrow_mut();
                let (mothers, relations) = builtins.admit(state);
                for built in mothers {
                    if filters.mother_spans(relations.table.mother(built.rule), start, k) {
                        out.push((start, built.cat));
                    }
                }
            });
            builtins.borrow_mut().check()?;
        }
        // An empty daughter is tried again for each start of its sisters.
        steps.extend_from_slice(&Relation::from_vec(empty_steps));
        Ok(Column {
            words,
            passive: first_passive..self.passive.len(),
            active: bundles(&active.complete()).collect(),
            steps,
        })
    }

    /// Numbers the passive edges that are new in this round, and offers them as daughters.
    fn offers(
        &mut self,
        environment: &mut Environment,
        passive: &Variable<(Position, Cat)>,
        k: Position,
    ) -> Relation<Offer> {
        let mut builtins = environment.builtins.borrow_mut();
        let mut fitting = Vec::new();
        // The joins need the offers in no order.
        let mut offers: Relation<Offer> = Vec::new().into();
        offers.elements.reserve(passive.recent.borrow().len());
        for &(j, cat) in passive.recent.borrow().iter() {
            let edge = self.passive.len() as u32;
            self.passive.push(PassiveEdge {
                start: j,
                end: k,
                cat,
            });
            // 25. fitting(J, K, Symbol, Cat) :- passive(J, K, Cat), fits(Cat, Symbol),
            //     expected(Symbol, J), ends(Symbol, K).
            let spans = |&symbol: &Symbol| environment.filters.symbol_spans(symbol, j, k);
            fitting.extend(builtins.fits(cat).iter().copied().filter(spans));
            // 26. offer(J, K, Symbol, Cat, X) :- fitting(J, K, Symbol, Cat), joint(Cat, Symbol, X),
            //     not illegal(X).
            for symbol in fitting.drain(..) {
                let joint = environment
                    .violations
                    .joint(&mut builtins.trees, cat, symbol);
                if environment.violations.is_illegal(joint) {
                    environment.note(Blocked {
                        j,
                        k,
                        cat,
                        by: Obstacle::Illegal(symbol, joint),
                    });
                } else {
                    offers.elements.push(Offer {
                        j,
                        symbol,
                        cat,
                        edge,
                        joint,
                    });
                }
            }
        }
        offers
    }
}

/// The states of the fills that the filter of a join has let pass, until the join takes them. That
/// spares it a second look into the memo.
#[derive(Default)]
struct Passed(RefCell<VecDeque<State>>);

impl Passed {
    #[inline]
    fn keep(&self, next: Option<State>) -> bool {
        if let Some(next) = next {
            self.0.borrow_mut().push_back(next);
        }
        next.is_some()
    }

    #[inline]
    fn take(&self) -> State {
        let next = self.0.borrow_mut().pop_front();
        next.expect("the filter of the join has let this fill pass")
    }
}

impl Environment<'_, '_> {
    fn note(&self, blocked: Blocked) {
        if let Some(noted) = &self.blocked {
            noted.borrow_mut().push(blocked);
        }
    }

    #[inline]
    fn fill(
        &self,
        state: State,
        step: Move,
        (j, k): (Position, Position),
        cat: Cat,
    ) -> Option<State> {
        let mut builtins = self.builtins.borrow_mut();
        if !builtins.spend(1) {
            return None;
        }
        let next = builtins.fill(state, step, cat);
        if next.is_none() {
            self.note(Blocked {
                j,
                k,
                cat,
                by: Obstacle::Fill(state, step),
            });
        }
        next
    }

    #[inline]
    fn is_in_order(&self, offer: &Offer, want: &Want, k: Position) -> bool {
        let is_misordered = self.violations.is_misordered(want.sisters, offer.joint);
        if is_misordered {
            let by = Obstacle::Misordered(want.state, want.sisters, offer.joint);
            self.note(Blocked {
                j: offer.j,
                k,
                cat: offer.cat,
                by,
            });
        }
        !is_misordered
    }

    // 30. active(I, K, Next) :- active(I, K, State), wants(State, Symbol, Move),
    //     empty(Symbol, Cat), builds(Move, Mother), expected(Mother, I), viable(Move, K),
    //     fill(State, Move, Cat, Next).
    fn over_empties(
        &self,
        active: &[(State, Position)],
        k: Position,
        steps: &mut Vec<ChartStep>,
    ) -> Relation<(State, Position)> {
        let mut wanted = Vec::new();
        for bundle in bundles(active) {
            let mut builtins = self.builtins.borrow_mut();
            let (wants, dots) = builtins.wants(bundle.content);
            for &(symbol, step) in wants.iter().filter(|want| self.filters.is_nullable(want.0)) {
                let starts = bundle
                    .starts
                    .positions()
                    .filter(|&i| self.filters.is_useful(dots, step, i));
                wanted.extend(starts.map(|i| (bundle.content, step, i, symbol)));
            }
        }
        let passed = Passed::default();
        let fills = |&(state, step, ..): &(State, Move, Position, Symbol), &edge: &u32| {
            let is_viable = self
                .filters
                .is_viable(&mut self.builtins.borrow_mut(), step, k);
            is_viable
                && passed.keep(self.fill(
                    state,
                    step,
                    (k, k),
                    self.empties.passive[edge as usize].cat,
                ))
        };
        let empty = Extend::with(|&(.., symbol): &(State, Move, Position, Symbol)| {
            self.empties.empty.get(symbol)
        });
        Relation::from_leapjoin(
            &wanted.into(),
            (empty, ValueFilter::from(fills)),
            |&(state, step, i, _), &subtree| {
                let next = passed.take();
                steps.push(ChartStep {
                    next,
                    block: Starts::only(i).block,
                    j: k,
                    earlier: Earlier::Beside(state),
                    step,
                    subtree,
                });
                (next, i)
            },
        )
    }

    // 32. waiting(K, Symbol, State, Move) :- active(I, K, State), wants(State, Symbol, Move),
    //     begins(Symbol, K), builds(Move, Mother), expected(Mother, I).
    fn waiting(&mut self, column: &Column, k: Position) -> Relation<(Symbol, Want)> {
        let mut builtins = self.builtins.borrow_mut();
        let mut waiting = Vec::with_capacity(column.active.len());
        for (number, bundle) in (0..).zip(&column.active) {
            let first = waiting.len();
            let (wants, dots) = builtins.wants(bundle.content);
            for &(symbol, step) in wants {
                if self.filters.begins(symbol, k)
                    && bundle
                        .starts
                        .positions()
                        .any(|i| self.filters.is_useful(dots, step, i))
                {
                    let want = Want {
                        bundle: number,
                        step,
                        state: bundle.content,
                        block: bundle.starts.block,
                        sisters: Sisters::NONE,
                    };
                    waiting.push((symbol, want));
                }
            }
            if waiting.len() > first {
                let sisters = self.violations.sisters(&mut builtins.trees, bundle.content);
                for (_, want) in &mut waiting[first..] {
                    want.sisters = sisters;
                }
            }
        }
        builtins.spend(waiting.len());
        // They are looked up by symbol alone, and no two are the same.
        waiting.sort_unstable_by_key(|&(symbol, _)| symbol);
        Relation { elements: waiting }
    }
}
