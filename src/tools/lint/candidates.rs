//! The categories that a warning can point to, by their names.
//!
//! A grammar may have as many warnings as rules, so no warning may look at every rule.

use std::cell::Cell;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::diagnostic::{Place, nearest};
use crate::model::category::{Atom, Category, Feature, Vocabulary};

/// When so many comparisons are spent, further warnings go without their hint. The first hundred
/// always have theirs.
const COMPARISONS: usize = 500_000;
const ALWAYS_HINTED: usize = 100;

pub(super) struct Candidate<'m> {
    /// Among the offers or the wants.
    pub number: usize,
    pub place: &'m Place,
    /// Completes "the nearest …", as in "word has".
    pub verb: &'static str,
}

#[derive(Default)]
pub(super) struct Candidates<'m> {
    /// Each category once, at its first place.
    all: Vec<Candidate<'m>>,
    by_name: IndexMap<Option<Atom>, Vec<usize>, FxBuildHasher>,
    seen: FxHashSet<usize>,
    searches: Cell<usize>,
    compared: Cell<usize>,
}

impl<'m> Candidates<'m> {
    pub fn add(&mut self, category: &Category, candidate: Candidate<'m>) {
        if self.seen.insert(candidate.number) {
            self.by_name
                .entry(category.atom(Feature::CAT))
                .or_default()
                .push(self.all.len());
            self.all.push(candidate);
        }
    }

    fn can_afford(&self, comparisons: usize) -> bool {
        self.searches.set(self.searches.get() + 1);
        self.compared.set(self.compared.get() + comparisons);
        // A few comparisons for each warning keep the work linear.
        comparisons < 50
            || self.searches.get() <= ALWAYS_HINTED
            || self.compared.get() <= COMPARISONS
    }

    pub fn has_name(&self, name: Option<Atom>) -> bool {
        name.is_none() || self.by_name.contains_key(&name)
    }

    /// Of those with this name, the one at the least `distance`. Without a name, of all.
    pub fn nearest(
        &self,
        name: Option<Atom>,
        distance: impl Fn(usize) -> usize,
    ) -> Option<&Candidate<'m>> {
        let namesakes = name.and_then(|name| self.by_name.get(&Some(name)));
        if !self.can_afford(namesakes.map_or(self.all.len(), Vec::len)) {
            return None;
        }
        let distance = |candidate: &&Candidate| distance(candidate.number);
        match namesakes {
            Some(namesakes) => namesakes
                .iter()
                .map(|&index| &self.all[index])
                .min_by_key(distance),
            None => self.all.iter().min_by_key(distance),
        }
    }

    /// The names that this one could be a misspelling of.
    pub fn like<'v>(&self, name: &str, vocabulary: &'v Vocabulary) -> Vec<&'v str> {
        if !self.can_afford(self.by_name.len()) {
            return Vec::new();
        }
        let names = self
            .by_name
            .keys()
            .flatten()
            .filter(|&&atom| vocabulary.terminal(atom).is_none());
        nearest(name, names.map(|&atom| vocabulary.atom_name(atom)))
    }
}
