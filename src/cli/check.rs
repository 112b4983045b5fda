//! `gpsg check`.

use std::path::PathBuf;

use super::check_system;
use super::outcome::{Answer, Outcome, Stop, report};
use crate::error::ErrorKind;
use crate::limits::Limits;
use crate::notation::decode;

/// Show the errors, warnings and termination proof of a file
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A grammar or a rewrite system
    file: PathBuf,
}

pub(super) fn run(arguments: Arguments, limits: &Limits) -> Outcome {
    let source = decode::read_file(&arguments.file, limits)?;
    match check_system::run(&source, limits) {
        // Finding errors is this command's job, so they are an answer.
        Err(Stop::Input(error)) if error.kind() == ErrorKind::Invalid => {
            report(error.diagnostics());
            Ok(Answer::No)
        }
        outcome => outcome,
    }
}
