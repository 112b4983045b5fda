//! `gpsg check` on a rewrite system.

use super::outcome::Outcome;
use crate::diagnostic::{Diagnostic, Source};
use crate::error::Error;
use crate::limits::Limits;

pub(super) fn run(_source: &Source, _limits: &Limits) -> Outcome {
    Err(Error::from(Diagnostic::error("rewrite systems are not supported")).into())
}
