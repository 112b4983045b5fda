//! `gpsg rewrite`.

use super::outcome::Outcome;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::limits::Limits;

/// Rewrite a term
#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: Arguments, _limits: &Limits) -> Outcome {
    Err(Error::from(Diagnostic::error("rewrite systems are not supported")).into())
}
