//! The parser: two least fixpoints.
//!
//! Empty constituents are the same everywhere, so `Empties` finds them once. A sentence is then
//! stratified by the position K at which an edge ends. Each `Column` is a fixpoint over the
//! finished columns to its left.

use std::cell::RefCell;

use datafrog::{Iteration, Relation, ValueFilter, Variable};

use super::builtins::Builtins;
use super::filters::Filters;
use super::operators::{Extend, Indexed, from_builtin, view, with_key};
use super::relations::Position;
use crate::base::error::Result;
use crate::engine::dotted::{Cat, Move, RuleId, State, Symbol};
use crate::model::grammar::EntryId;
use crate::model::text::{Reading, Sentence};

/// The active edge `next` from I is `state` from I to J, and then `cat` from J.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub i: Position,
    pub next: State,
    pub j: Position,
    pub state: State,
    pub step: Move,
    pub cat: Cat,
}

/// An active edge from I, and the daughter that it would take next.
type Want = (Position, State, Move);

/// A passive edge from J, as a daughter with this symbol.
type Offer = (Position, Cat, Symbol);

/// The edges that end at one position, and how each was built.
pub(super) struct Column {
    pub words: Relation<(Position, Cat, EntryId)>,
    pub phrases: Relation<(Position, Cat, RuleId, State)>,
    /// Sorted by `i` and `next`.
    pub links: Vec<Link>,
    pub edges: usize,
}

pub(super) struct Empties {
    /// Its positions are all 0.
    pub column: Column,
    pub empty: Indexed<Cat>,
    opening: Indexed<(State, Move)>,
}

impl Empties {
    pub fn new(builtins: &mut Builtins) -> Result<Empties> {
        let mut iteration = Iteration::new();
        let bare = iteration.variable::<State>("bare");
        let opening = iteration.variable::<(Symbol, (State, Move))>("opening");
        let candidate = iteration.variable::<(State, Move, Cat)>("candidate");
        let link = iteration.variable::<Link>("link");
        let phrase = iteration.variable::<(Position, Cat, RuleId, State)>("phrase");
        let empty = iteration.variable::<(Symbol, Cat)>("empty");

        // bare(State) :- first(State).
        bare.extend(builtins.first());
        while iteration.changed() {
            // opening(Symbol, State, Move) :- bare(State), wants(State, Symbol, Move).
            from_builtin(&opening, &bare, |&state, out| {
                let (wants, _) = builtins.wants(state);
                out.extend(wants.iter().map(|&(symbol, step)| (symbol, (state, step))));
            });
            // bare(Next) :- opening(Symbol, State, Move), empty(Symbol, Cat),
            //               fill(State, Move, Cat, Next).
            candidate.from_join(&opening, &empty, |_, &(state, step), &cat| {
                (state, step, cat)
            });
            from_builtin(&link, &candidate, |&(state, step, cat), out| {
                if builtins.spend(1)
                    && let Some(next) = builtins.fill(state, step, cat)
                {
                    out.push(Link {
                        i: 0,
                        next,
                        j: 0,
                        state,
                        step,
                        cat,
                    });
                }
            });
            bare.from_map(&link, |link| link.next);
            // empty(Symbol, Cat) :- bare(State), admit(State, Rule, Cat), fits(Cat, Symbol).
            from_builtin(&phrase, &bare, |&state, out| {
                let (mothers, _) = builtins.admit(state);
                out.extend(
                    mothers
                        .iter()
                        .map(|built| (0, built.cat, built.rule, state)),
                );
            });
            from_builtin(&empty, &phrase, |&(_, cat, ..), out| {
                out.extend(builtins.fits(cat).iter().map(|&symbol| (symbol, cat)))
            });
            builtins.check()?;
        }
        let column = Column {
            words: Vec::new().into(),
            phrases: phrase.complete(),
            links: link.complete().elements,
            edges: 0,
        };
        Ok(Empties {
            column,
            empty: Indexed::new(empty.complete()),
            opening: Indexed::new(opening.complete()),
        })
    }
}

/// The columns of a sentence, from position 1 on.
pub(super) struct Chart(pub Vec<Column>);

impl Chart {
    pub fn new(
        empties: &Empties,
        mut filters: Filters,
        builtins: &RefCell<Builtins>,
        sentence: &Sentence,
    ) -> Result<Chart> {
        let mut columns = Vec::new();
        let mut readings = &sentence.readings[..];
        let mut waiting: Vec<Relation<(Symbol, Want)>> = vec![Vec::new().into()];
        for k in 1..=sentence.end() {
            let (ending, later) =
                readings.split_at(readings.partition_point(|reading| reading.end == k));
            let (column, new) = column(k, ending, &waiting, empties, &filters, builtins)?;
            // expected(X, K) :- waiting(K, Symbol, _, _, _), corner(Symbol, X).
            filters.expect(new.iter().map(|&(symbol, _)| symbol));
            waiting.push(new);
            columns.push(column);
            readings = later;
        }
        Ok(Chart(columns))
    }
}

/// All edges that end at K, and what they wait for. K is left out of the tuples.
/// `passive` and `active` are recursive. `offer` and `wanted` are views of what is new in them.
fn column(
    k: Position,
    readings: &[Reading],
    waiting: &[Relation<(Symbol, Want)>],
    Empties { empty, opening, .. }: &Empties,
    filters: &Filters,
    builtins: &RefCell<Builtins>,
) -> Result<(Column, Relation<(Symbol, Want)>)> {
    let mut iteration = Iteration::new();
    let passive = iteration.variable::<(Position, Cat)>("passive");
    let active = iteration.variable::<(Position, State)>("active");
    let mut links = Vec::new();
    let mut phrases = Vec::new();
    let mut still_waiting = Vec::new();

    // A leapjoin can drop tuples, so the built-ins run as its filter. The second call of `fill`
    // finds its memo.
    let fills = |state: State, step: Move, cat: Cat| {
        let builtins = &mut *builtins.borrow_mut();
        filters.is_viable(builtins, step, k)
            && builtins.spend(1)
            && builtins.fill(state, step, cat).is_some()
    };
    let mut link = |(i, state, step): Want, j: Position, cat: Cat| {
        let next = builtins
            .borrow_mut()
            .fill(state, step, cat)
            .expect("the filter of the join has let this fill pass");
        links.push(Link {
            i,
            next,
            j,
            state,
            step,
            cat,
        });
        (i, next)
    };

    // passive(I, K, Cat) :- reading(I, K, Entry), word(Entry, Cat).
    let word = |reading: &Reading| {
        Some((
            reading.start,
            builtins.borrow_mut().word(reading.entry)?,
            reading.entry,
        ))
    };
    let words: Relation<(Position, Cat, EntryId)> = readings.iter().filter_map(word).collect();
    passive.extend(words.iter().map(|&(i, cat, _)| (i, cat)));

    while iteration.changed() {
        // offer(J, K, Symbol, Cat) :- passive(J, K, Cat), fits(Cat, Symbol),
        //                             expected(Symbol, J), ends(Symbol, K).
        let offer = view(&passive, |&(j, cat), out| {
            let spans = |&&symbol: &&Symbol| filters.symbol_spans(symbol, j, k);
            out.extend(
                builtins
                    .borrow_mut()
                    .fits(cat)
                    .iter()
                    .filter(spans)
                    .map(|&symbol| (j, cat, symbol)),
            );
        });

        // active(J, K, Next) :- offer(J, K, Symbol, Cat), opening(Symbol, State, Move),
        //                       useful(Move, J), viable(Move, K), fill(State, Move, Cat, Next).
        let opens = |&(j, cat, _): &Offer, &(state, step): &(State, Move)| {
            let is_useful = filters.is_useful(&builtins.borrow().trees.dots, step, j);
            is_useful && fills(state, step, cat)
        };
        active.insert(Relation::from_leapjoin(
            &offer,
            (
                Extend::with(|&(.., symbol): &Offer| opening.get(symbol)),
                ValueFilter::from(opens),
            ),
            |&(j, cat, _), &(state, step)| link((j, state, step), j, cat),
        ));

        // active(I, K, Next) :- offer(J, K, Symbol, Cat), waiting(J, Symbol, I, State, Move),
        //                       viable(Move, K), fill(State, Move, Cat, Next).
        active.insert(Relation::from_leapjoin(
            &offer,
            (
                Extend::with(|&(j, _, symbol): &Offer| {
                    with_key(&waiting[j as usize], symbol, |tuple| tuple.0)
                }),
                ValueFilter::from(|&(_, cat, _), &(_, state, step)| fills(state, step, cat)),
            ),
            |&(j, cat, _), &want| link(want, j, cat),
        ));

        // wanted(K, Symbol, I, State, Move) :- active(I, K, State), wants(State, Symbol, Move),
        //                                      useful(Move, I).
        // waiting(K, Symbol, I, State, Move) :- wanted(K, Symbol, I, State, Move),
        //                                       begins(Symbol, K).
        let wanted_empty = view(&active, |&(i, state), out| {
            let mut builtins = builtins.borrow_mut();
            let before = still_waiting.len();
            let (wants, dots) = builtins.wants(state);
            for &(symbol, step) in wants {
                let begins = filters.begins(symbol, k);
                let is_nullable = filters.is_nullable(symbol);
                if (begins || is_nullable) && filters.is_useful(dots, step, i) {
                    if begins {
                        still_waiting.push((symbol, (i, state, step)));
                    }
                    if is_nullable {
                        out.push(((i, state, step), symbol));
                    }
                }
            }
            builtins.spend(still_waiting.len() - before);
        });

        // active(I, K, Next) :- wanted(K, Symbol, I, State, Move), empty(Symbol, Cat),
        //                       viable(Move, K), fill(State, Move, Cat, Next).
        active.insert(Relation::from_leapjoin(
            &wanted_empty,
            (
                Extend::with(|&(_, symbol): &(Want, Symbol)| empty.get(symbol)),
                ValueFilter::from(|&((_, state, step), _), &cat| fills(state, step, cat)),
            ),
            |&(want, _), &cat| link(want, k, cat),
        ));

        // passive(I, K, Cat) :- active(I, K, State), admit(State, Rule, Cat),
        //                       mother(Rule, Mother), expected(Mother, I), ends(Mother, K).
        from_builtin(&passive, &active, |&(i, state), out| {
            let mut builtins = builtins.borrow_mut();
            let (mothers, relations) = builtins.admit(state);
            for built in mothers {
                if filters.mother_spans(relations.table.mother(built.rule), i, k) {
                    phrases.push((i, built.cat, built.rule, state));
                    out.push((i, built.cat));
                }
            }
        });
        builtins.borrow_mut().check()?;
    }
    links.sort_unstable_by_key(|link| u64::from(link.i) << 32 | u64::from(link.next.0));
    let edges = size(&passive) + size(&active);
    Ok((
        Column {
            words,
            phrases: phrases.into(),
            links,
            edges,
        },
        still_waiting.into(),
    ))
}

fn size<Tuple: Ord>(variable: &Variable<Tuple>) -> usize {
    variable
        .stable
        .borrow()
        .iter()
        .map(|batch| batch.len())
        .sum()
}
