//! Left-corner and look-ahead filters. They work on symbols, and only ever drop edges that no
//! analysis can use.

use std::cell::RefCell;

use datafrog::Relation;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::builtins::Builtins;
use super::dots::Dots;
use super::ids::{Dot, Mother, Move, Position, RuleId, Symbol};
use super::relations::{Relations, START};
use crate::model::text::Sentence;

/// A binary relation over symbols and mothers, which are numbered after the symbols.
struct Graph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    fn new(size: usize, pairs: impl IntoIterator<Item = (u32, u32)>) -> Graph {
        let pairs: Relation<u64> = pairs
            .into_iter()
            .map(|(from, to)| u64::from(from) << 32 | u64::from(to))
            .collect();
        let mut starts = vec![0; size + 1];
        pairs
            .iter()
            .for_each(|pair| starts[(pair >> 32) as usize + 1] += 1);
        (0..size).for_each(|node| starts[node + 1] += starts[node]);
        Graph {
            starts,
            targets: pairs.iter().map(|&pair| pair as u32).collect(),
        }
    }

    fn targets(&self, node: usize) -> &[u32] {
        &self.targets[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// The seeds, and all that they lead to.
    fn closure(&self, seeds: impl IntoIterator<Item = u32>) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.starts.len() - 1);
        let mut stack: Vec<u32> = seeds
            .into_iter()
            .filter(|&seed| !reached.put(seed as usize))
            .collect();
        while let Some(node) = stack.pop() {
            stack.extend(
                self.targets(node as usize)
                    .iter()
                    .filter(|&&next| !reached.put(next as usize)),
            );
        }
        reached
    }
}

/// What can stand at the edges of what, and next to what. Closures are computed a row at a time,
/// when asked for.
pub(super) struct Corners {
    symbols: usize,
    nullable: FixedBitSet,
    /// From a symbol to the mothers that feed it, and from a mother to its first daughters.
    left: Graph,
    /// The same, backwards.
    rising: Graph,
    right: Graph,
    /// From a symbol to the sisters that can stand right before it.
    before: Graph,
    left_rows: FxHashMap<Symbol, FixedBitSet>,
    /// For a word's symbol: what it can begin, and what can end right before it.
    word_rows: FxHashMap<Symbol, [FixedBitSet; 2]>,
}

/// first(Mother, Symbol), last(Mother, Symbol) and adjacent(Later, Earlier).
#[derive(Default)]
struct Neighbours {
    first: Vec<(u32, u32)>,
    last: Vec<(u32, u32)>,
    adjacent: Vec<(u32, u32)>,
}

impl Neighbours {
    fn add(&mut self, relations: &Relations, id: RuleId, nullable: &FixedBitSet) {
        let (rule, symbols) = (relations.rule(id), relations.daughters(id));
        let mother = relations.symbols.len() as u32 + relations.mother(id).0;
        let is_overt =
            |index: usize| !rule.daughters[index].starred && !nullable[symbols[index].index()];
        let all = || 0..symbols.len();
        if rule.ordered {
            // The daughters that can be the latest one with words, going from left to right.
            let mut latest = 0;
            for index in all() {
                if latest == 0 && (index == 0 || !is_overt(0)) {
                    self.first.push((mother, symbols[index].0));
                }
                let earlier = &symbols[latest..index + usize::from(rule.daughters[index].starred)];
                self.adjacent
                    .extend(earlier.iter().map(|earlier| (symbols[index].0, earlier.0)));
                latest = if is_overt(index) { index } else { latest };
            }
            self.last
                .extend(symbols[latest..].iter().map(|symbol| (mother, symbol.0)));
            return;
        }
        for index in all().filter(|&index| {
            index == 0 || symbols[index] != symbols[index - 1] || rule.daughters[index].starred
        }) {
            let (symbol, mut is_first, mut is_last) = (symbols[index], true, true);
            for other in all().filter(|&other| other != index || rule.daughters[index].starred) {
                let follows = relations.must_precede(symbol, symbols[other]);
                is_first &= !(is_overt(other) && relations.must_precede(symbols[other], symbol));
                is_last &= !(is_overt(other) && follows);
                self.adjacent
                    .extend((!follows).then_some((symbol.0, symbols[other].0)));
            }
            self.first.extend(is_first.then_some((mother, symbol.0)));
            self.last.extend(is_last.then_some((mother, symbol.0)));
        }
    }
}

impl Corners {
    pub fn new(relations: &Relations, empty: impl Iterator<Item = Symbol>) -> Self {
        let (symbols, size) = (
            relations.symbols.len(),
            relations.symbols.len() + relations.mothers.len(),
        );
        let mut nullable = FixedBitSet::with_capacity(symbols);
        nullable.extend(empty.map(Symbol::index));
        let mut neighbours = Neighbours::default();
        relations
            .usable()
            .for_each(|rule| neighbours.add(relations, rule, &nullable));
        let fed = || {
            relations
                .feeds
                .iter()
                .map(|&(mother, symbol)| (symbol.0, symbols as u32 + mother.0))
        };
        let left = Graph::new(size, fed().chain(neighbours.first));
        let rising = Graph::new(
            size,
            (0..size).flat_map(|from| left.targets(from).iter().map(move |&to| (to, from as u32))),
        );
        let (right, before) = (
            Graph::new(size, fed().chain(neighbours.last)),
            Graph::new(size, neighbours.adjacent),
        );
        Corners {
            symbols,
            nullable,
            left,
            rising,
            right,
            before,
            left_rows: FxHashMap::default(),
            word_rows: FxHashMap::default(),
        }
    }

    /// Of the rows, in words of four bytes.
    pub fn size(&self) -> usize {
        (self.left_rows.len() + 2 * self.word_rows.len()) * (self.left.starts.len() / 32 + 10)
    }

    fn nothing(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.left.starts.len() - 1)
    }

    fn word_rows(&mut self, symbol: Symbol) -> &[FixedBitSet; 2] {
        self.word_rows.entry(symbol).or_insert_with(|| {
            let begun = self.rising.closure([symbol.0]);
            let ended = self.right.closure(
                begun
                    .ones()
                    .flat_map(|later| self.before.targets(later))
                    .copied(),
            );
            [begun, ended]
        })
    }
}

/// The filters for one sentence.
pub(super) struct Filters<'a> {
    corners: &'a mut Corners,
    /// For each position, what the words after it can begin, and what can end before them.
    ahead: Vec<[FixedBitSet; 2]>,
    /// For each position so far, what the edges that end there are waiting for, with its left
    /// corners.
    expected: Vec<FixedBitSet>,
    /// For each dot, the last position at which it was asked whether it can go on, and the answer.
    viable: RefCell<Vec<(Position, bool)>>,
    /// The positions at which each symbol can begin.
    supply: RefCell<FxHashMap<Symbol, Vec<Position>>>,
}

impl<'a> Filters<'a> {
    pub fn new(corners: &'a mut Corners, builtins: &mut Builtins, sentence: &Sentence) -> Self {
        let mut ahead = vec![[corners.nothing(), corners.nothing()]; sentence.end() as usize];
        for reading in &sentence.readings {
            let (Some(cat), sets) = (
                builtins.word(reading.entry),
                &mut ahead[reading.start as usize],
            ) else {
                continue;
            };
            for &symbol in builtins.fits(cat) {
                // The rows of a symbol that is already there add nothing.
                if !sets[0][symbol.index()] {
                    sets.iter_mut()
                        .zip(corners.word_rows(symbol))
                        .for_each(|(set, row)| set.union_with(row));
                }
            }
        }
        ahead.push([corners.nothing(), corners.right.closure([START.0])]);
        let mut filters = Filters {
            corners,
            ahead,
            expected: Vec::new(),
            viable: RefCell::default(),
            supply: RefCell::default(),
        };
        filters.expect([START]);
        filters
    }

    /// Moves on to the next position, where edges wait for these symbols.
    pub fn expect(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        let mut expected = self.corners.nothing();
        let Corners {
            left, left_rows, ..
        } = &mut *self.corners;
        for symbol in symbols {
            if !expected[symbol.index()] {
                expected.union_with(
                    left_rows
                        .entry(symbol)
                        .or_insert_with(|| left.closure([symbol.0])),
                );
            }
        }
        self.expected.push(expected);
    }

    /// begins(Symbol, K)
    #[inline]
    pub fn begins(&self, symbol: Symbol, k: Position) -> bool {
        self.ahead[k as usize][0][symbol.index()]
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.corners.nullable[symbol.index()]
    }

    /// expected(Symbol, I), ends(Symbol, K)
    #[inline]
    pub fn symbol_spans(&self, symbol: Symbol, i: Position, k: Position) -> bool {
        self.expected[i as usize][symbol.index()] && self.ahead[k as usize][1][symbol.index()]
    }

    /// expected(Mother, I), ends(Mother, K)
    #[inline]
    pub fn mother_spans(&self, mother: Mother, i: Position, k: Position) -> bool {
        let node = self.corners.symbols + mother.index();
        self.expected[i as usize][node] && self.ahead[k as usize][1][node]
    }

    /// useful(Move, I): one of its rules has a mother that is expected at I.
    #[inline]
    pub fn is_useful(&self, dots: &Dots, step: Move, i: Position) -> bool {
        let expected = &self.expected[i as usize];
        dots[dots[step].target]
            .mothers
            .iter()
            .any(|mother| expected[self.corners.symbols + mother.index()])
    }

    /// viable(Move, K): after the move, the words from K on leave one of its rules a way to end.
    #[inline]
    pub fn is_viable(&self, builtins: &mut Builtins, step: Move, k: Position) -> bool {
        let dot = builtins.dots[step].target;
        let known = self.viable.borrow().get(dot.index()).copied();
        match known {
            Some((position, viable)) if position == k => viable,
            _ => {
                let viable = self.goes_on(
                    &mut builtins.dots,
                    &builtins.relations,
                    dot,
                    k,
                    EMPTIES_SKIPPED,
                );
                let mut known = self.viable.borrow_mut();
                if known.len() <= dot.index() {
                    known.resize(2 * dot.index() + 1, (0, false));
                }
                known[dot.index()] = (k, viable);
                viable
            }
        }
    }

    fn goes_on(
        &self,
        dots: &mut Dots,
        relations: &Relations,
        dot: Dot,
        k: Position,
        empties: u32,
    ) -> bool {
        let ends = |&rule: &RuleId| {
            self.ahead[k as usize][1][self.corners.symbols + relations.mother(rule).index()]
        };
        if !dots[dot]
            .needs
            .iter()
            .all(|&(symbol, count)| self.is_nullable(symbol) || self.is_supplied(symbol, count, k))
        {
            return false;
        }
        dots[dot].complete.iter().any(ends)
            || dots.moves(relations, dot).any(|step| {
                let step = dots[step];
                self.begins(step.symbol, k)
                    || (self.is_nullable(step.symbol)
                        && (empties == 0
                            || self.goes_on(dots, relations, step.target, k, empties - 1)))
            })
    }

    /// Whether so many positions from K on can begin the symbol. It spares most rules of a free
    /// word order.
    fn is_supplied(&self, symbol: Symbol, count: u32, k: Position) -> bool {
        let mut supply = self.supply.borrow_mut();
        let positions = supply.entry(symbol).or_insert_with(|| {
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
