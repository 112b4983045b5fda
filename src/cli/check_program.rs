//! `gpsg check` on a program.

use super::outcome::Outcome;
use crate::diagnostic::{Diagnostic, Source};
use crate::error::Error;
use crate::limits::Limits;
use crate::notation::include::Fetch;

pub(super) fn run(_source: &Source, _fetch: Fetch, _limits: &Limits) -> Outcome {
    Err(Error::from(Diagnostic::error("programs are not supported")).into())
}
