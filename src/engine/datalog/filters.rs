//! Left-corner and look-ahead filters. They work on symbols, and only ever drop edges that no
//! analysis can use.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::builtins::Builtins;
use super::corners::{Corners, NextWord};
use super::relations::Position;
use crate::engine::dotted::{Dot, Dots, Mother, Move, RuleId, START, Symbol};
use crate::engine::principles::{Supplied, Supply};
use crate::model::text::Sentence;

/// The filters for one sentence.
pub(super) struct Filters<'a> {
    corners: &'a mut Corners,
    /// For each position.
    ahead: Vec<NextWord>,
    /// For each position so far, what the edges that end there are waiting for, with its left
    /// corners.
    expected: Vec<FixedBitSet>,
    /// For each dot, the last position at which it was asked whether it can go on, and the answer.
    viable: RefCell<Vec<(Position, bool)>>,
    /// `None` if it is not worth finding out.
    supplied: Option<Supplied>,
    /// The positions at which each symbol can begin.
    beginnings: RefCell<FxHashMap<Symbol, Vec<Position>>>,
}

impl<'a> Filters<'a> {
    pub fn new(
        corners: &'a mut Corners,
        supply: Option<&mut Supply>,
        builtins: &mut Builtins,
        sentence: &Sentence,
    ) -> Self {
        let blank = NextWord {
            begun: corners.nothing(),
            ended: corners.nothing(),
        };
        let mut ahead = vec![blank; sentence.end() as usize];
        let mut words = Vec::new();
        for reading in &sentence.readings {
            let Some(cat) = builtins.word(reading.entry) else {
                continue;
            };
            words.push((reading.start, cat));
            let all = &mut ahead[reading.start as usize];
            for &symbol in builtins.fits(cat) {
                // The rows of a symbol that is already there add nothing.
                if !all.begun[symbol.index()] {
                    let row = corners.word_row(symbol);
                    all.begun.union_with(&row.begun);
                    all.ended.union_with(&row.ended);
                }
            }
        }
        ahead.push(corners.end_row());
        let index = &builtins.relations.symbol_index;
        let supplied =
            supply.map(|supply| supply.of_words(words, index, &mut builtins.trees.admitter));
        let mut filters = Filters {
            corners,
            ahead,
            expected: Vec::new(),
            viable: RefCell::default(),
            supplied,
            beginnings: RefCell::default(),
        };
        // 33. expected(X, 0) :- start(Symbol), corner(Symbol, X).
        filters.expect([START]);
        filters
    }

    /// Moves on to the next position, where edges wait for these symbols.
    pub fn expect(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        let mut expected = self.corners.nothing();
        for symbol in symbols {
            if !expected[symbol.index()] {
                expected.union_with(self.corners.left_row(symbol));
            }
        }
        self.expected.push(expected);
    }

    /// begins(Symbol, K)
    #[inline]
    pub fn begins(&self, symbol: Symbol, k: Position) -> bool {
        self.ahead[k as usize].begun[symbol.index()]
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.corners.is_nullable(symbol)
    }

    /// expected(Symbol, I), ends(Symbol, K)
    #[inline]
    pub fn symbol_spans(&self, symbol: Symbol, i: Position, k: Position) -> bool {
        self.expected[i as usize][symbol.index()] && self.ahead[k as usize].ended[symbol.index()]
    }

    /// expected(Mother, I), ends(Mother, K)
    #[inline]
    pub fn mother_spans(&self, mother: Mother, i: Position, k: Position) -> bool {
        let node = self.corners.node(mother);
        self.expected[i as usize][node] && self.ahead[k as usize].ended[node]
    }

    /// builds(Move, Mother), expected(Mother, I)
    #[inline]
    pub fn is_useful(&self, dots: &Dots, step: Move, i: Position) -> bool {
        let expected = &self.expected[i as usize];
        let mothers = &dots[dots[step].target].mothers;
        mothers
            .iter()
            .any(|&mother| expected[self.corners.node(mother)])
    }

    /// viable(Move, K): after the move, the words from K on leave one of its rules a way to end.
    #[inline]
    pub fn is_viable(&self, builtins: &mut Builtins, step: Move, k: Position) -> bool {
        let dots = &mut builtins.trees.dots;
        let dot = dots[step].target;
        let mut known = self.viable.borrow_mut();
        if known.len() <= dot.index() {
            known.resize(2 * dot.index() + 1, (0, false));
        }
        if known[dot.index()].0 != k {
            known[dot.index()] = (k, self.goes_on(dots, dot, k, EMPTIES_SKIPPED));
        }
        known[dot.index()].1
    }

    fn goes_on(&self, dots: &mut Dots, dot: Dot, k: Position, empties: u32) -> bool {
        for &(symbol, count) in &dots[dot].needs {
            if self
                .supplied
                .as_ref()
                .is_some_and(|supplied| !supplied.has(symbol.index(), k))
            {
                return false;
            }
            if !self.is_nullable(symbol) && !self.has_room(symbol, count, k) {
                return false;
            }
        }
        let ended = &self.ahead[k as usize].ended;
        let ends = |&rule: &RuleId| ended[self.corners.node(dots.table.mother(rule))];
        if dots[dot].complete.iter().any(ends) {
            return true;
        }
        dots.moves(dot).any(|step| {
            let step = dots[step];
            self.begins(step.symbol, k)
                || (self.is_nullable(step.symbol)
                    && (empties == 0 || self.goes_on(dots, step.target, k, empties - 1)))
        })
    }

    /// Whether so many positions from K on can begin the symbol. It spares most rules of a free
    /// word order.
    fn has_room(&self, symbol: Symbol, count: u32, k: Position) -> bool {
        let mut beginnings = self.beginnings.borrow_mut();
        let positions = beginnings.entry(symbol).or_insert_with(|| {
            (0..self.ahead.len() as Position)
                .filter(|&at| self.begins(symbol, at))
                .collect()
        });
        positions
            .len()
            .checked_sub(count as usize)
            .is_some_and(|index| positions[index] >= k)
    }
}

/// How many empty daughters the look-ahead sees through before it gives up and says yes.
const EMPTIES_SKIPPED: u32 = 2;
