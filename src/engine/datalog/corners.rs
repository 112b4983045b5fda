//! What can stand at the edges of what, and next to what, by symbols alone.

use datafrog::Relation;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::relations::Relations;
use crate::engine::dotted::{Mother, RuleId, RuleTable, START, Symbol};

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
        for pair in pairs.iter() {
            starts[(pair >> 32) as usize + 1] += 1;
        }
        for node in 0..size {
            starts[node + 1] += starts[node];
        }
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

/// What the word after a position allows, as sets of symbols and mothers.
#[derive(Clone)]
pub(super) struct NextWord {
    /// Those that it can begin.
    pub begun: FixedBitSet,
    /// Those that can end right before it.
    pub ended: FixedBitSet,
}

/// The closures of these graphs are computed a row at a time, when they are asked for.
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
    word_rows: FxHashMap<Symbol, NextWord>,
}

/// opens(Mother, Symbol), closes(Mother, Symbol) and adjacent(Later, Earlier).
#[derive(Default)]
pub(super) struct Neighbours {
    pub first: Vec<(u32, u32)>,
    pub last: Vec<(u32, u32)>,
    pub adjacent: Vec<(u32, u32)>,
}

impl Neighbours {
    pub fn new(relations: &Relations, nullable: &FixedBitSet) -> Neighbours {
        let mut neighbours = Neighbours::default();
        for rule in relations.usable() {
            neighbours.add(&relations.table, rule, nullable);
        }
        neighbours
    }

    fn add(&mut self, table: &RuleTable, id: RuleId, nullable: &FixedBitSet) {
        let rule = table.rule(id);
        let symbols = table.daughters(id);
        let mother = table.symbols.len() as u32 + table.mother(id).0;
        let is_starred = |index: usize| rule.daughters[index].starred;
        let is_overt = |index: usize| !is_starred(index) && !nullable[symbols[index].index()];
        if rule.ordered {
            // Going from left to right, any daughter from this one on can be the latest with words.
            let mut latest = 0;
            for (index, symbol) in symbols.iter().enumerate() {
                if latest == 0 && (index == 0 || !is_overt(0)) {
                    self.first.push((mother, symbol.0));
                }
                for earlier in &symbols[latest..index + usize::from(is_starred(index))] {
                    self.adjacent.push((symbol.0, earlier.0));
                }
                if is_overt(index) {
                    latest = index;
                }
            }
            self.last
                .extend(symbols[latest..].iter().map(|symbol| (mother, symbol.0)));
            return;
        }
        for (index, &symbol) in symbols.iter().enumerate() {
            if index > 0 && symbol == symbols[index - 1] && !is_starred(index) {
                continue;
            }
            let mut is_first = true;
            let mut is_last = true;
            for (other, &sister) in symbols.iter().enumerate() {
                if other == index && !is_starred(index) {
                    continue;
                }
                let follows = table.must_precede(symbol, sister);
                is_first &= !(is_overt(other) && table.must_precede(sister, symbol));
                is_last &= !(is_overt(other) && follows);
                if !follows {
                    self.adjacent.push((symbol.0, sister.0));
                }
            }
            if is_first {
                self.first.push((mother, symbol.0));
            }
            if is_last {
                self.last.push((mother, symbol.0));
            }
        }
    }
}

impl Corners {
    pub fn new(relations: &Relations, empty: impl Iterator<Item = Symbol>) -> Self {
        let table = &*relations.table;
        let symbols = table.symbols.len();
        let size = symbols + table.mothers.len();
        let mut nullable = FixedBitSet::with_capacity(symbols);
        nullable.extend(empty.map(Symbol::index));
        let neighbours = Neighbours::new(relations, &nullable);
        let fed = || {
            relations
                .feeds
                .iter()
                .map(|&(mother, symbol)| (symbol.0, symbols as u32 + mother.0))
        };
        // 11. corner(Symbol, Symbol) :- symbol(Symbol).
        // 12. corner(Symbol, Mother) :- corner(Symbol, X), feeds(Mother, X).
        // 13. corner(Symbol, X) :- corner(Symbol, Mother), opens(Mother, X).
        let left = Graph::new(size, fed().chain(neighbours.first));
        let rising = Graph::new(
            size,
            (0..size).flat_map(|from| left.targets(from).iter().map(move |&to| (to, from as u32))),
        );
        // 14. tail(Symbol, Symbol) :- symbol(Symbol).
        // 15. tail(Symbol, Mother) :- tail(Symbol, X), feeds(Mother, X).
        // 16. tail(Symbol, X) :- tail(Symbol, Mother), closes(Mother, X).
        let right = Graph::new(size, fed().chain(neighbours.last));
        let before = Graph::new(size, neighbours.adjacent);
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

    /// The empty set of symbols and mothers.
    pub fn nothing(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.left.starts.len() - 1)
    }

    /// The number of a mother in those sets.
    #[inline]
    pub fn node(&self, mother: Mother) -> usize {
        self.symbols + mother.index()
    }

    #[inline]
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.nullable[symbol.index()]
    }

    /// What can stand at the left edge of a symbol.
    pub fn left_row(&mut self, symbol: Symbol) -> &FixedBitSet {
        self.left_rows
            .entry(symbol)
            .or_insert_with(|| self.left.closure([symbol.0]))
    }

    /// What a word allows that fills this symbol.
    pub fn word_row(&mut self, symbol: Symbol) -> &NextWord {
        self.word_rows.entry(symbol).or_insert_with(|| {
            // 17. begins(X, I) :- reading(I, _, Entry), word(Entry, Cat), fits(Cat, Symbol),
            //     corner(X, Symbol).
            let begun = self.rising.closure([symbol.0]);
            // 18. ends(X, K) :- begins(Later, K), adjacent(Later, Earlier), tail(Earlier, X).
            let earlier = begun.ones().flat_map(|later| self.before.targets(later));
            let ended = self.right.closure(earlier.copied());
            NextWord { begun, ended }
        })
    }

    /// What the end of the sentence allows.
    pub fn end_row(&self) -> NextWord {
        // 19. ends(X, K) :- last(K), start(Symbol), tail(Symbol, X).
        NextWord {
            begun: self.nothing(),
            ended: self.right.closure([START.0]),
        }
    }
}
