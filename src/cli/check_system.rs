//! `gpsg check` on a rewrite system.

use std::io::{self, Write};

use super::outcome::{Answer, Outcome, report};
use crate::diagnostic::Source;
use crate::limits::Limits;
use crate::notation::include::Fetch;
use crate::rewriting::System;

pub(super) fn run(source: &Source, fetch: Fetch, limits: &Limits) -> Outcome {
    let system = System::read(source, fetch, limits)?;
    report(&system.warnings());
    io::stdout().write_all(system.report().as_bytes())?;
    Ok(Answer::Yes)
}
