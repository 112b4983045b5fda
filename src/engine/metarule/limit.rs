//! The error for a metarule that reaches a limit.

use crate::base::error::Error;
use crate::base::limits::{Limit, Limits};
use crate::model::grammar::Model;

/// `fault` says what the metarule with this index does, as in "derives too many rules".
pub(super) fn exceeded(
    model: &Model,
    limits: &Limits,
    limit: Limit,
    fault: &str,
    metarule: usize,
) -> Error {
    let origin = &model.metarules[metarule].origin;
    let error = limits.exceeded(limit, format!("{} {fault}", origin.describe("metarule")));
    error.map(|diagnostic| diagnostic.at(origin.place.clone()))
}
