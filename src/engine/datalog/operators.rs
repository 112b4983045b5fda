//! Additions to datafrog: rules with built-ins in their body, and leapers over an index and over
//! bit sets.

use std::hash::Hash;

use datafrog::{Leaper, Relation, Variable};
use rustc_hash::FxHashMap;

use crate::engine::dotted::Symbol;

/// The tuples that a body of one variable and built-ins gives in this round.
fn view<Body: Ord, Head: Ord>(
    body: &Variable<Body>,
    mut results: impl FnMut(&Body, &mut Vec<Head>),
) -> Relation<Head> {
    let mut tuples = Vec::new();
    for tuple in body.recent.borrow().iter() {
        results(tuple, &mut tuples);
    }
    tuples.into()
}

/// `from_map`, with any number of results for each tuple.
pub(super) fn from_builtin<Body: Ord, Head: Ord>(
    head: &Variable<Head>,
    body: &Variable<Body>,
    results: impl FnMut(&Body, &mut Vec<Head>),
) {
    head.insert(view(body, results));
}

/// The tuples of a sorted relation that start with `key`.
pub(super) fn with_key<T, K: Ord>(tuples: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    let rest = &tuples[tuples.partition_point(|tuple| key_of(tuple) < key)..];
    &rest[..rest.iter().take_while(|tuple| key_of(tuple) == key).count()]
}

/// A leaper that proposes the bits of a word, less those that were proposed for the same key. They
/// would give the same head again, and so the variable is spared nearly all duplicates.
pub(super) struct NewBits<'p, Key, Find> {
    find: Find,
    proposed: &'p mut FxHashMap<Key, u64>,
    new: u64,
}

impl<'p, Key, Find> NewBits<'p, Key, Find> {
    pub fn of(proposed: &'p mut FxHashMap<Key, u64>, find: Find) -> Self {
        NewBits {
            find,
            proposed,
            new: 0,
        }
    }
}

/// A leaper proposes references.
static BITS: [u32; 64] = {
    let mut bits = [0; 64];
    let mut bit = 0;
    while bit < 64 {
        bits[bit] = bit as u32;
        bit += 1;
    }
    bits
};

impl<'a, Tuple, Key: Eq + Hash, Find: Fn(&Tuple) -> (Key, u64)> Leaper<'a, Tuple, u32>
    for NewBits<'_, Key, Find>
{
    #[inline]
    fn count(&mut self, prefix: &Tuple) -> usize {
        let (key, bits) = (self.find)(prefix);
        let proposed = self.proposed.entry(key).or_default();
        self.new = bits & !*proposed;
        *proposed |= bits;
        self.new.count_ones() as usize
    }

    fn propose(&mut self, _: &Tuple, values: &mut Vec<&'a u32>) {
        let mut bits = self.new;
        while bits != 0 {
            values.push(&BITS[bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
    }

    fn intersect(&mut self, _: &Tuple, values: &mut Vec<&'a u32>) {
        values.retain(|&&bit| self.new >> bit & 1 == 1);
    }
}

/// A relation whose tuples for a symbol are found without a search.
pub(super) struct Indexed<Value: Ord> {
    tuples: Relation<(Symbol, Value)>,
    starts: Vec<usize>,
}

impl<Value: Ord> Indexed<Value> {
    pub fn new(tuples: Relation<(Symbol, Value)>) -> Self {
        let mut starts = Vec::new();
        for (index, (symbol, _)) in tuples.iter().enumerate() {
            starts.resize(symbol.index() + 1, index);
        }
        starts.push(tuples.len());
        Indexed { tuples, starts }
    }

    #[inline]
    pub fn get(&self, symbol: Symbol) -> &[(Symbol, Value)] {
        self.starts
            .get(symbol.index() + 1)
            .map_or(&[], |&end| &self.tuples[self.starts[symbol.index()]..end])
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.tuples.iter().map(|&(symbol, _)| symbol)
    }
}

/// datafrog's `extend_with`, with a function in place of its search through the whole relation.
pub(super) struct Extend<'a, Value, Find> {
    find: Find,
    found: &'a [(Symbol, Value)],
}

impl<Value, Find> Extend<'_, Value, Find> {
    pub fn with(find: Find) -> Self {
        Extend { find, found: &[] }
    }
}

impl<'a, Tuple, Value: Ord, Find: Fn(&Tuple) -> &'a [(Symbol, Value)]> Leaper<'a, Tuple, Value>
    for Extend<'a, Value, Find>
{
    fn count(&mut self, prefix: &Tuple) -> usize {
        self.found = (self.find)(prefix);
        self.found.len()
    }

    fn propose(&mut self, _: &Tuple, values: &mut Vec<&'a Value>) {
        values.extend(self.found.iter().map(|(_, value)| value));
    }

    fn intersect(&mut self, _: &Tuple, values: &mut Vec<&'a Value>) {
        values.retain(|value| {
            self.found
                .binary_search_by(|(_, other)| other.cmp(value))
                .is_ok()
        });
    }
}
