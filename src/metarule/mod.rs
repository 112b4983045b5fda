//! The metarule closure, and the proof that it ends.

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::grammar::{EntryId, Model, Rule};
use crate::limits::Limits;

/// Why the closure of a grammar ends, or why a sentence needs only a finite part of it.
#[derive(Debug)]
pub(crate) struct Proof;

/// The part of the closure that some sentences need. Equal bounds give the same rules.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound;

/// An error if the metarules are refused.
pub(crate) fn prove(model: &Model, _limits: &Limits) -> Result<Proof> {
    match model.metarules.first() {
        Some(metarule) => {
            Err(Diagnostic::error("metarules are not supported").at(metarule.origin.place.clone()).into())
        }
        None => Ok(Proof),
    }
}

impl Proof {
    /// The verdict and its reasons, in whole lines. Empty if there are no metarules.
    pub fn report(&self, _model: &Model) -> String {
        String::new()
    }

    /// Whether the closure has no end, so that only a bound makes it finite.
    pub fn is_bounded_by_input(&self) -> bool {
        false
    }

    /// A bound for every sentence that has at most one word from each of `words`.
    pub fn bound(&self, _model: &Model, _words: &mut dyn Iterator<Item = Vec<EntryId>>) -> Bound {
        Bound
    }
}

/// The basic rules, first and in their order, and then the derived ones. Each is there once.
pub(crate) fn closure(model: &Model, _proof: &Proof, _bound: &Bound, _limits: &Limits) -> Result<Vec<Arc<Rule>>> {
    Ok(model.rules.clone())
}
