//! Two additions to datafrog: rules with built-ins in their body, and a leaper over an index.

use datafrog::{Leaper, Relation, Variable};

use crate::engine::dotted::Symbol;

/// The tuples that a body of one variable and built-ins gives in this round.
pub(super) fn view<Body: Ord, Head: Ord>(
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
