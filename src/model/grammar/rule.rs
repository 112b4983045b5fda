//! ID rules and ordered rules.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Daughter, Origin, canonical};
use crate::model::category::{Category, Feature};

/// Two rules are equal if they admit the same local trees in the same way, wherever they come from.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub mother: Category,
    /// In an ID rule, in canonical order: interchangeable ones together, and of those the starred
    /// ones last.
    pub daughters: Vec<Daughter>,
    pub ordered: bool,
    /// They are numbered from 0 in the order of their first use.
    pub variables: u32,
    /// The basic rule.
    pub origin: Origin,
    /// The metarules, by index, that lead from the basic rule to this one.
    pub metarules: Vec<usize>,
    /// In a probabilistic grammar.
    pub probability: Option<f64>,
}

impl Rule {
    /// The rule in canonical form. A variable that is used once is dropped, unless it is on one of
    /// the features `kept`.
    pub fn new(
        mut mother: Category,
        mut daughters: Vec<Daughter>,
        ordered: bool,
        origin: Origin,
        kept: impl Fn(Feature) -> bool,
    ) -> Rule {
        let variables = canonical::rule(&mut mother, &mut daughters, ordered, kept);
        Rule {
            mother,
            daughters,
            ordered,
            variables,
            origin,
            metarules: Vec::new(),
            probability: None,
        }
    }

    fn identity(&self) -> (&Category, &[Daughter], bool) {
        (
            &self.mother,
            &self.daughters,
            self.ordered && self.daughters.len() > 1,
        )
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Rule {}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// Rules in the order of their arrival, each once.
#[derive(Default)]
pub(crate) struct RuleSet(IndexSet<Arc<Rule>, FxBuildHasher>);

impl RuleSet {
    /// Of two equal rules the first stays, unless only the second is an ID rule, which metarules
    /// can apply to.
    pub fn insert(&mut self, rule: Rule) {
        let rule = Arc::new(rule);
        let (index, new) = self.0.insert_full(Arc::clone(&rule));
        if !new && self.0[index].ordered && !rule.ordered {
            self.0.replace(rule);
        }
    }

    /// The rule that is equal to this one.
    pub fn get(&self, rule: &Rule) -> Option<&Rule> {
        self.0.get(rule).map(|known| &**known)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn into_vec(self) -> Vec<Arc<Rule>> {
        self.0.into_iter().collect()
    }
}
