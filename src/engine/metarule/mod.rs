//! The metarule closure, and the proof that it ends.
//!
//! A [`Transform`] is one reading of a metarule, and [`apply`] is one step of it on one rule. A
//! [`Schema`] is a rule with daughters that metarules can add any number of times, which makes even
//! an unending closure finite. A [`Deriver`] takes schemas to their successors: [`saturate`] drives
//! it on egg over the whole grammar, and the procedural parser calls it for one rule at a time. A
//! [`Bound`] says which rules of a schema a sentence can need.
//!
//! The [`Proof`] comes before all that. It looks only at the metarules, for which it finds an
//! [`Ordering`], and at a [`Sketch`] of each rule.

mod apply;
mod bound;
mod derive;
mod expansion;
mod growth;
mod limit;
mod measure;
mod ordering;
mod proof;
mod refusal;
mod report;
mod saturate;
mod schema;
mod sketch;
mod transform;
mod writer;
mod yields;

pub(crate) use bound::Bound;
pub(crate) use derive::Deriver;
pub(crate) use expansion::expansion;
pub(crate) use proof::Proof;
pub(crate) use schema::Schema;
pub(crate) use sketch::Sketch;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::base::clock;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::grammar::{Model, Rule, RuleSet};
use ordering::Ordering;
use transform::Transform;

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
            .expect("each transform comes from a metarule");
        let fault = "and the others have too many readings to prove that they terminate";
        return Err(limit::exceeded(model, limits, Limit::Steps, fault, most));
    }
    let ordering = Ordering::find(&transforms.iter().collect::<Vec<_>>())
        .map_err(|stuck| refusal::contradiction(model, &transforms, stuck));
    // A search that was stopped has ended early, with a result that means nothing.
    clock::check()?;
    let ordering = ordering?;
    let kinds = growth::check(model, &transforms, &ordering)?;
    Ok(Proof {
        transforms,
        ordering,
        kinds,
        lexicon: model.lexicon.clone(),
        schemas: OnceLock::new(),
    })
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
    let schemas = match proof.schemas.get() {
        Some(schemas) => schemas,
        None => {
            let schemas = saturate::schemas(model, proof, limits);
            // A failure is kept too, unless it may only say that this caller's time was up.
            if schemas.is_err() {
                clock::check()?;
            }
            proof.schemas.get_or_init(|| schemas)
        }
    };
    let mut rules = RuleSet::default();
    for schema in schemas.as_ref().map_err(Clone::clone)? {
        proof.instances(model, schema, bound, &mut rules, limits)?;
    }
    let basic: FxHashSet<&Arc<Rule>> = model.rules.iter().collect();
    let derived = rules
        .into_vec()
        .into_iter()
        .filter(|rule| !basic.contains(rule));
    Ok(model.rules.iter().cloned().chain(derived).collect())
}
