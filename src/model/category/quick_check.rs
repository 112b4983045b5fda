//! The quick check: categories whose outermost atoms clash need no unification.

use rustc_hash::FxHashMap;

use super::{Atom, Category, Feature, Heap, Ref, Shape, Value, Vocabulary};

/// Stands for any category as a value.
const SOME_CATEGORY: Atom = Atom(u32::MAX);

/// The outermost values of a category, sorted by feature.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Outline(Vec<(Feature, Atom)>);

impl Outline {
    pub fn of(category: &Category) -> Self {
        let mut values = Vec::with_capacity(category.features.len());
        values.extend(
            category
                .features
                .iter()
                .filter_map(|(feature, value)| match value {
                    Value::Atom(atom) => Some((*feature, *atom)),
                    Value::Category(_) => Some((*feature, SOME_CATEGORY)),
                    Value::Variable(_) => None,
                }),
        );
        Outline(values)
    }

    pub fn on_heap(heap: &Heap, category: Ref) -> Self {
        let values = heap
            .features(category)
            .iter()
            .filter_map(|&(feature, value)| match heap.shape(value) {
                Shape::Atom(atom) => Some((feature, atom)),
                Shape::Category => Some((feature, SOME_CATEGORY)),
                Shape::Unspecified => None,
            });
        Outline(values.collect())
    }

    pub fn to_category(&self) -> Category {
        let value = |atom| {
            if atom == SOME_CATEGORY {
                Value::Category(Box::default())
            } else {
                Value::Atom(atom)
            }
        };
        Category {
            features: self
                .0
                .iter()
                .map(|&(feature, atom)| (feature, value(atom)))
                .collect(),
            tag: None,
        }
    }

    /// Keeps what the two have in common.
    pub fn generalise(&mut self, other: &Outline) {
        self.0.retain(|pair| other.0.contains(pair));
    }

    pub fn name(&self) -> Option<Atom> {
        match self.0.first() {
            Some(&(Feature::CAT, atom)) if atom != SOME_CATEGORY => Some(atom),
            _ => None,
        }
    }

    pub fn is_compatible(&self, other: &Outline) -> bool {
        let mut a = 0;
        let mut b = 0;
        while let (Some(left), Some(right)) = (self.0.get(a), other.0.get(b)) {
            if left.0 == right.0 && left.1 != right.1 {
                return false;
            }
            a += usize::from(left.0 <= right.0);
            b += usize::from(right.0 <= left.0);
        }
        true
    }
}

/// Finds the outlines of a fixed list that are compatible with a given one.
#[derive(Debug, Default)]
pub(crate) struct OutlineIndex {
    named: FxHashMap<Atom, OutlineBucket>,
    unnamed: OutlineBucket,
}

/// Outlines of one name, as bit sets: for each value, those that it does not clash with.
#[derive(Debug, Default)]
struct OutlineBucket {
    members: Vec<u32>,
    /// Those that leave the feature open.
    open: FxHashMap<Feature, Vec<u64>>,
    /// Those that have this value.
    having: FxHashMap<(Feature, Atom), Vec<u64>>,
}

impl OutlineBucket {
    fn fill(&mut self, outlines: &[Outline]) {
        let blocks = self.members.len().div_ceil(64);
        for (bit, &member) in self.members.iter().enumerate() {
            for &(feature, atom) in outlines[member as usize]
                .0
                .iter()
                .filter(|(feature, _)| *feature != Feature::CAT)
            {
                self.open.entry(feature).or_insert_with(|| vec![!0; blocks])[bit / 64] &=
                    !(1 << (bit % 64));
                self.having
                    .entry((feature, atom))
                    .or_insert_with(|| vec![0; blocks])[bit / 64] |= 1 << (bit % 64);
            }
        }
    }

    fn compatible(&self, outline: &Outline, found: &mut Vec<u32>) {
        let mut alive: smallvec::SmallVec<[u64; 8]> =
            smallvec::smallvec![!0; self.members.len().div_ceil(64)];
        for pair in &outline.0 {
            if let Some(open) = self.open.get(&pair.0) {
                let having = self.having.get(pair);
                for (block, alive) in alive.iter_mut().enumerate() {
                    *alive &= open[block] | having.map_or(0, |having| having[block]);
                }
            }
        }
        for (block, mut bits) in alive.into_iter().enumerate() {
            while bits != 0 {
                found.extend(
                    self.members
                        .get(block * 64 + bits.trailing_zeros() as usize),
                );
                bits &= bits - 1;
            }
        }
    }
}

impl OutlineIndex {
    pub fn new(outlines: &[Outline]) -> Self {
        let mut index = OutlineIndex::default();
        for (number, outline) in outlines.iter().enumerate() {
            let bucket = match outline.name() {
                Some(name) => index.named.entry(name).or_default(),
                None => &mut index.unnamed,
            };
            bucket.members.push(number as u32);
        }
        for bucket in index.named.values_mut().chain([&mut index.unnamed]) {
            bucket.fill(outlines);
        }
        index
    }

    /// Positions in the list, in order. A word that stands in a rule is compatible only with
    /// itself.
    pub fn compatible(&self, outline: &Outline, vocabulary: &Vocabulary) -> Vec<u32> {
        let mut found = Vec::new();
        let is_terminal = |name: Atom| vocabulary.terminal(name).is_some();
        match outline.name() {
            Some(name) => {
                if let Some(bucket) = self.named.get(&name) {
                    bucket.compatible(outline, &mut found);
                }
            }
            None => {
                for (&name, bucket) in &self.named {
                    if !is_terminal(name) {
                        bucket.compatible(outline, &mut found);
                    }
                }
            }
        }
        if !self.unnamed.members.is_empty() && !outline.name().is_some_and(is_terminal) {
            self.unnamed.compatible(outline, &mut found);
        }
        found.sort_unstable();
        found
    }
}
