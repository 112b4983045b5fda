//! Why a local tree is not admitted.

use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Clash, Unfreezable};
use crate::model::grammar::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Unification, an FCR, an LP statement or a principle says no.
    Rejected,
    Limit(Limit),
    /// This FCR keeps making categories that it applies to again.
    EndlessFcr(usize),
}

impl From<Clash> for Failure {
    fn from(_: Clash) -> Self {
        Failure::Rejected
    }
}

impl From<Unfreezable> for Failure {
    fn from(cause: Unfreezable) -> Self {
        match cause {
            Unfreezable::Cyclic => Failure::Rejected,
            Unfreezable::Limit(limit) => Failure::Limit(limit),
        }
    }
}

impl Failure {
    /// A rejection is an answer. Anything else is an error, laid at the door of `culprit`.
    pub fn into_answer<T>(
        self,
        model: &Model,
        limits: &Limits,
        culprit: impl FnOnce() -> (String, Option<Place>),
    ) -> Result<Option<T>, Error> {
        let (limit, (culprit, place)) = match self {
            Failure::Rejected => return Ok(None),
            Failure::Limit(limit) => (limit, culprit()),
            Failure::EndlessFcr(fcr) => {
                let origin = &model.fcrs[fcr].origin;
                (
                    Limit::Nesting,
                    (origin.describe("FCR"), Some(origin.place.clone())),
                )
            }
        };
        let cause = match limit {
            Limit::Steps if model.has_compounds => {
                format!("{culprit} builds a logic expression that keeps reducing")
            }
            Limit::Steps => {
                format!("the constraints pending under {culprit} are too hard to settle")
            }
            _ if matches!(self, Failure::EndlessFcr(_))
                || place.as_ref().is_some_and(|place| model.may_grow_at(place)) =>
            {
                format!("{culprit} builds categories that keep growing")
            }
            _ => return Err(too_large(model, limits, limit, &culprit, place)),
        };
        let error = limits.exceeded(limit, cause);
        Err(match place {
            Some(place) => error.map(|diagnostic| diagnostic.at(place.clone())),
            None => error,
        })
    }
}

/// The error for a category that passes a limit, where its rule is not at fault.
fn too_large(
    model: &Model,
    limits: &Limits,
    limit: Limit,
    culprit: &str,
    place: Option<Place>,
) -> Error {
    let cause = format!("{culprit} needs a larger category than is allowed");
    let suspect = model
        .growing_rules()
        .first()
        .map(|rule| rule.origin.place.clone());
    limits
        .exceeded(limit, cause)
        .map(|mut diagnostic: Diagnostic| {
            if let Some(place) = &place {
                diagnostic = diagnostic.at(place.clone());
            }
            match &suspect {
                Some(suspect) => diagnostic.label(
                    suspect.clone(),
                    "this rule may apply to its own result for ever",
                ),
                // Derived rules and pending constraints are not looked at, so nothing is promised.
                None if model.has_principles() || !model.metarules.is_empty() => diagnostic,
                None => {
                    diagnostic.note("the rules are sound: a long sentence needs large categories")
                }
            }
        })
}
