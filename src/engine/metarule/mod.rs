//! The metarule closure, and the proof that it ends.
//!
//! [`apply`] is one step on one rule. A [`Schema`] is a rule with daughters that metarules can add
//! any number of times, which makes even an unending closure finite. [`saturate`] finds all schemas
//! on egg, and a [`Bound`] says which of their rules a sentence can need. The proof looks only at
//! the metarules, and at a [`Sketch`] of each rule.

mod apply;
mod bound;
mod derive;
mod expansion;
mod growth;
mod measure;
mod ordering;
mod refusal;
mod report;
mod saturate;
mod schema;
mod sketch;
mod transform;

pub(crate) use bound::Bound;
pub(crate) use derive::Deriver;
pub(crate) use expansion::expansion;
pub(crate) use schema::Schema;
pub(crate) use sketch::Sketch;

use std::sync::{Arc, OnceLock};

use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::grammar::{EntryId, Model, Rule, RuleSet};
use bound::Kinds;
use ordering::Ordering;
use transform::Transform;

/// Why the closure of a grammar ends, or why a sentence needs only a finite part of it.
#[derive(Debug, Default)]
pub(crate) struct Proof {
    transforms: Vec<Transform>,
    ordering: Ordering,
    /// The daughters that can be added without end.
    kinds: Kinds,
    /// The closure, once someone has asked for a part of it.
    schemas: OnceLock<Result<Vec<Arc<Schema>>>>,
}

/// An error if the metarules are refused.
pub(crate) fn prove(model: &Model, limits: &Limits) -> Result<Proof> {
    let transforms = Transform::all(model);
    refusal::check_rest(model)?;
    if model.finite_closure {
        return Ok(Proof {
            transforms,
            ..Proof::default()
        });
    }
    // The search looks at each pair of them.
    if transforms.len().saturating_pow(2) > limits.steps {
        let most = (0..model.metarules.len())
            .max_by_key(|&index| model.metarules[index].mappings.len())
            .unwrap_or(0);
        let fault = "and the others have too many readings to prove that they terminate";
        return Err(derive::exceeded(model, limits, Limit::Steps, fault, most));
    }
    let ordering = Ordering::find(&transforms.iter().collect::<Vec<_>>())
        .map_err(|stuck| refusal::contradiction(model, &transforms, stuck))?;
    let kinds = growth::check(model, &transforms, &ordering)?;
    Ok(Proof {
        transforms,
        ordering,
        kinds,
        schemas: OnceLock::new(),
    })
}

impl Proof {
    /// Whether the closure has no end, so that only a bound makes it finite.
    pub fn is_bounded_by_input(&self) -> bool {
        !self.kinds.is_empty()
    }

    /// A bound for every sentence that has at most one word from each of `words`.
    pub fn bound(&self, words: &mut dyn Iterator<Item = Vec<EntryId>>) -> Bound {
        self.kinds.bound(words)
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
}

/// The basic rules, first and in their order, and then the derived ones. Each is there once.
pub(crate) fn closure(
    model: &Model,
    proof: &Proof,
    bound: &Bound,
    limits: &Limits,
) -> Result<Vec<Arc<Rule>>> {
    if proof.transforms.is_empty() {
        return Ok(model.rules.clone());
    }
    let schemas = proof
        .schemas
        .get_or_init(|| saturate::schemas(model, proof, limits))
        .as_ref()
        .map_err(Clone::clone)?;
    let mut rules = RuleSet::default();
    schemas
        .iter()
        .try_for_each(|schema| proof.instances(model, schema, bound, &mut rules, limits))?;
    let basic: rustc_hash::FxHashSet<&Arc<Rule>> = model.rules.iter().collect();
    let derived = rules
        .into_vec()
        .into_iter()
        .filter(|rule| !basic.contains(rule));
    Ok(model.rules.iter().cloned().chain(derived).collect())
}
