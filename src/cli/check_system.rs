//! `gpsg check` on a rewrite system.

use std::io::{self, Write};

use super::outcome::{Answer, Outcome, report};
use crate::diagnostic::Source;
use crate::limits::Limits;
use crate::notation::decode;
use crate::rewriting::System;

pub(super) fn run(source: &Source, limits: &Limits) -> Outcome {
    let system = System::read(source, &|path| decode::read_file(path, limits), limits)?;
    report(&system.warnings());
    io::stdout().write_all(system.report().as_bytes())?;
    Ok(Answer::Yes)
}
