//! `gpsg check` on a rewrite system.

use std::io::{self, Write};

use super::outcome::{Answer, Outcome, report};
use crate::api::System;
use crate::base::diagnostic::Source;
use crate::base::limits::Limits;
use crate::notation::include::Fetch;

pub(super) fn run(source: &Source, fetch: Fetch, limits: &Limits) -> Outcome {
    let system = System::read(source, fetch, limits)?;
    report(&system.warnings());
    io::stdout().write_all(system.report().as_bytes())?;
    Ok(Answer::Yes)
}
