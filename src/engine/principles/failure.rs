//! Why a local tree is not admitted.

use crate::base::diagnostic::Place;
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
            _ => format!("{culprit} builds categories that keep growing"),
        };
        let error = limits.exceeded(limit, cause);
        Err(match place {
            Some(place) => error.map(|diagnostic| diagnostic.at(place.clone())),
            None => error,
        })
    }
}
