//! What is known of a grammar's metarules once they are accepted.

use std::sync::{Arc, OnceLock};

use super::bound::{AddedKinds, Bound};
use super::ordering::Ordering;
use super::schema::Schema;
use super::sketch::Sketch;
use super::transform::Transform;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::grammar::{EntryId, Model, Rule, RuleSet, SharedLexicon};

/// Why the closure of a grammar ends, or why a sentence needs only a finite part of it.
#[derive(Debug, Default)]
pub(crate) struct Proof {
    pub(super) transforms: Vec<Transform>,
    pub(super) ordering: Ordering,
    /// The daughters that can be added without end.
    pub(super) kinds: AddedKinds,
    /// The grammar's, for the categories of a sentence's words.
    pub(super) lexicon: SharedLexicon,
    /// The closure, once someone has asked for a part of it and waited for it to end.
    pub(super) schemas: OnceLock<Result<Vec<Arc<Schema>>>>,
}

impl Proof {
    /// Whether the closure has no end, so that only a bound makes it finite.
    pub fn is_bounded_by_input(&self) -> bool {
        !self.kinds.is_empty()
    }

    /// A bound for every sentence that has at most one word from each of `words`.
    pub fn bound(&self, words: &mut dyn Iterator<Item = Vec<EntryId>>) -> Bound {
        self.kinds.bound(&self.lexicon, words)
    }

    /// A bound for every sentence of so many words.
    pub fn bound_for_length(&self, words: usize) -> Bound {
        self.kinds.bound_for_length(words)
    }

    /// What metarules may make of a basic rule, found without applying them.
    pub fn sketch(&self, rule: &Rule) -> Sketch {
        Sketch::new(rule, &self.transforms)
    }

    /// Adds the rules of a schema that are within a bound.
    pub fn instances(
        &self,
        model: &Model,
        schema: &Schema,
        bound: &Bound,
        rules: &mut RuleSet,
        limits: &Limits,
    ) -> Result<()> {
        self.kinds.instances(model, schema, bound, rules, limits)
    }

    /// Whether the ordering leaves the transform free to apply any number of times.
    pub(super) fn may_repeat(&self, transform: &Transform) -> bool {
        self.is_bounded_by_input()
            && transform.keeps_rest()
            && (transform.only_adds() || self.ordering.consumers.contains(&transform.number))
    }
}
