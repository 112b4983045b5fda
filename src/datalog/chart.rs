//! The parser: two least fixpoints.
//!
//! Empty constituents are the same everywhere, so `Empties` finds them once. A sentence is then stratified by the
//! position K at which an edge ends. Each `Column` is a fixpoint over the finished columns to its left.

use std::cell::RefCell;

use datafrog::{Iteration, Relation, RelationLeaper, ValueFilter, Variable};

use super::builtins::Builtins;
use super::filters::Filters;
use super::ids::{Cat, Move, Position, RuleId, State, Symbol};
use crate::error::Result;
use crate::grammar::EntryId;
use crate::text::{Reading, Sentence};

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

/// The edges that end at one position, and how each was built.
pub(super) struct Column {
    pub words: Relation<(Position, Cat, EntryId)>,
    pub phrases: Relation<(Position, Cat, RuleId, State)>,
    pub links: Relation<Link>,
    pub edges: usize,
}

pub(super) struct Empties {
    /// Its positions are all 0.
    pub column: Column,
    pub empty: Relation<(Symbol, Cat)>,
    opening: Relation<(Symbol, (State, Move))>,
}

/// Runs a rule whose body is one relation and built-ins. It is `from_map` with any number of results.
fn from_builtin<Body: Ord, Head: Ord>(
    head: &Variable<Head>,
    body: &Variable<Body>,
    mut results: impl FnMut(&Body, &mut Vec<Head>),
) {
    let mut tuples = Vec::new();
    body.recent.borrow().iter().for_each(|tuple| results(tuple, &mut tuples));
    head.insert(tuples.into());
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
                out.extend(builtins.wants(state).0.iter().map(|&(symbol, step)| (symbol, (state, step))))
            });
            // bare(Next) :- opening(Symbol, State, Move), empty(Symbol, Cat), fill(State, Move, Cat, Next).
            candidate.from_join(&opening, &empty, |_, &(state, step), &cat| (state, step, cat));
            from_builtin(&link, &candidate, |&(state, step, cat), out| {
                let next = builtins.spend(1).then(|| builtins.fill(state, step, cat)).flatten();
                out.extend(next.map(|next| Link { i: 0, next, j: 0, state, step, cat }));
            });
            bare.from_map(&link, |link| link.next);
            // empty(Symbol, Cat) :- bare(State), admit(State, Rule, Cat), fits(Cat, Symbol).
            from_builtin(&phrase, &bare, |&state, out| {
                out.extend(builtins.admit(state).0.iter().map(|&(rule, cat)| (0, cat, rule, state)))
            });
            from_builtin(&empty, &phrase, |&(_, cat, ..), out| {
                out.extend(builtins.fits(cat).iter().map(|&symbol| (symbol, cat)))
            });
            builtins.check()?;
        }
        let column = Column { words: Vec::new().into(), phrases: phrase.complete(), links: link.complete(), edges: 0 };
        Ok(Empties { column, empty: empty.complete(), opening: opening.complete() })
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
        let (mut columns, mut readings) = (Vec::new(), &sentence.readings[..]);
        let mut waiting: Relation<((Position, Symbol), Want)> = Vec::new().into();
        for k in 1..=sentence.end() {
            let (ending, later) = readings.split_at(readings.partition_point(|reading| reading.end == k));
            let (column, wanted) = column(k, ending, &waiting, empties, &filters, builtins)?;
            // waiting(K, Symbol, I, State, Move) :- wanted(K, Symbol, I, State, Move), begins(Symbol, K).
            let wanted = || wanted.iter().filter(|&&(symbol, _)| filters.begins(symbol, k));
            let new: Relation<_> = wanted().map(|&(symbol, want)| ((k, symbol), want)).collect();
            // expected(X, K) :- waiting(K, Symbol, _, _, _), corner(Symbol, X).
            filters.expect(new.iter().map(|&((_, symbol), _)| symbol));
            (waiting, readings) = (waiting.merge(new), later);
            columns.push(column);
        }
        Ok(Chart(columns))
    }
}

/// All edges that end at K, and what they want next. K is left out of the tuples.
fn column(
    k: Position,
    readings: &[Reading],
    waiting: &Relation<((Position, Symbol), Want)>,
    Empties { empty, opening, .. }: &Empties,
    filters: &Filters,
    builtins: &RefCell<Builtins>,
) -> Result<(Column, Relation<(Symbol, Want)>)> {
    let mut iteration = Iteration::new();
    let passive = iteration.variable::<(Position, Cat)>("passive");
    let active = iteration.variable::<(Position, State)>("active");
    // Each tuple of these follows from one tuple of those two, so none comes twice.
    let offer = iteration.variable_indistinct::<((Position, Symbol), Cat)>("offer");
    let wanted = iteration.variable_indistinct::<(Symbol, Want)>("wanted");
    let link = iteration.variable_indistinct::<Link>("link");
    let phrase = iteration.variable_indistinct::<(Position, Cat, RuleId, State)>("phrase");

    // A leapjoin can drop tuples, so the built-ins run as its filter. The second call of `fill` finds its memo.
    let fills = |state: State, step: Move, cat: Cat| {
        let builtins = &mut *builtins.borrow_mut();
        filters.is_viable(builtins, step, k) && builtins.spend(1) && builtins.fill(state, step, cat).is_some()
    };
    let linked = |i: Position, j: Position, state: State, step: Move, cat: Cat| Link {
        i,
        next: builtins.borrow_mut().fill(state, step, cat).unwrap_or(state),
        j,
        state,
        step,
        cat,
    };

    // passive(I, K, Cat) :- reading(I, K, Entry), word(Entry, Cat).
    let words: Relation<(Position, Cat, EntryId)> = readings
        .iter()
        .filter_map(|reading| Some((reading.start, builtins.borrow_mut().word(reading.entry)?, reading.entry)))
        .collect();
    passive.extend(words.iter().map(|&(i, cat, _)| (i, cat)));
    while iteration.changed() {
        // offer(J, K, Symbol, Cat) :- passive(J, K, Cat), fits(Cat, Symbol), expected(Symbol, J), ends(Symbol, K).
        from_builtin(&offer, &passive, |&(j, cat), out| {
            let mut builtins = builtins.borrow_mut();
            out.extend(
                builtins
                    .fits(cat)
                    .iter()
                    .filter(|&&symbol| filters.symbol_spans(symbol, j, k))
                    .map(|&symbol| ((j, symbol), cat)),
            );
        });
        // active(J, K, Next) :- offer(J, K, Symbol, Cat), opening(Symbol, State, Move),
        //                       useful(Move, J), viable(Move, K), fill(State, Move, Cat, Next).
        link.from_leapjoin(
            &offer,
            (
                opening.extend_with(|&((_, symbol), _)| symbol),
                ValueFilter::from(|&((j, _), cat), &(state, step)| {
                    let is_useful = filters.is_useful(&builtins.borrow().dots, step, j);
                    is_useful && fills(state, step, cat)
                }),
            ),
            |&((j, _), cat), &(state, step)| linked(j, j, state, step, cat),
        );
        // active(I, K, Next) :- offer(J, K, Symbol, Cat), waiting(J, Symbol, I, State, Move),
        //                       viable(Move, K), fill(State, Move, Cat, Next).
        link.from_leapjoin(
            &offer,
            (
                waiting.extend_with(|&(key, _)| key),
                ValueFilter::from(|&(_, cat), &(_, state, step)| fills(state, step, cat)),
            ),
            |&((j, _), cat), &(i, state, step)| linked(i, j, state, step, cat),
        );
        // active(I, K, Next) :- wanted(K, Symbol, I, State, Move), empty(Symbol, Cat),
        //                       viable(Move, K), fill(State, Move, Cat, Next).
        link.from_leapjoin(
            &wanted,
            (
                empty.extend_with(|&(symbol, _)| symbol),
                ValueFilter::from(|&(_, (_, state, step)), &cat| fills(state, step, cat)),
            ),
            |&(_, (i, state, step)), &cat| linked(i, k, state, step, cat),
        );
        active.from_map(&link, |link| (link.i, link.next));
        // wanted(K, Symbol, I, State, Move) :- active(I, K, State), wants(State, Symbol, Move), useful(Move, I).
        from_builtin(&wanted, &active, |&(i, state), out| {
            let (mut builtins, before) = (builtins.borrow_mut(), out.len());
            let (wants, dots) = builtins.wants(state);
            let can_come =
                wants.iter().filter(|&&(symbol, _)| filters.begins(symbol, k) || filters.is_nullable(symbol));
            out.extend(
                can_come
                    .filter(|&&(_, step)| filters.is_useful(dots, step, i))
                    .map(|&(symbol, step)| (symbol, (i, state, step))),
            );
            builtins.spend(out.len() - before);
        });
        // passive(I, K, Cat) :- active(I, K, State), admit(State, Rule, Cat),
        //                       mother(Rule, Mother), expected(Mother, I), ends(Mother, K).
        from_builtin(&phrase, &active, |&(i, state), out| {
            let mut builtins = builtins.borrow_mut();
            let (mothers, relations) = builtins.admit(state);
            let spanning = mothers.iter().filter(|&&(rule, _)| filters.mother_spans(relations.mother(rule), i, k));
            out.extend(spanning.map(|&(rule, cat)| (i, cat, rule, state)));
        });
        passive.from_map(&phrase, |&(i, cat, ..)| (i, cat));
        builtins.borrow_mut().check()?;
    }
    let edges = size(&passive) + size(&active);
    Ok((Column { words, phrases: phrase.complete(), links: link.complete(), edges }, wanted.complete()))
}

fn size<Tuple: Ord>(variable: &Variable<Tuple>) -> usize {
    variable.stable.borrow().iter().map(|batch| batch.len()).sum()
}
