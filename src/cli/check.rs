//! `gpsg check`.

use std::path::PathBuf;

use super::outcome::{Answer, Outcome, Stop, report};
use super::{check_grammar, check_program, check_system, files};
use crate::base::error::ErrorKind;
use crate::base::limits::Limits;
use crate::notation::bundled;
use crate::notation::detect::{self, FileKind};

/// Show the errors, warnings and termination proof of a file
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg check grammars/german.gpsg")]
pub(super) struct Arguments {
    /// A grammar, a rewrite system or a program
    file: PathBuf,
}

pub(super) fn run(arguments: Arguments, limits: &Limits) -> Outcome {
    let outcome = files::open(
        &arguments.file,
        bundled::GRAMMARS_AND_PROGRAMS,
        limits,
        |source, fetch| match detect::kind(source) {
            FileKind::Gpsg | FileKind::Nltk => check_grammar::run(source, fetch, limits),
            FileKind::System => check_system::run(source, fetch, limits),
            FileKind::Program => check_program::run(source, fetch, limits),
        },
    )?;
    match outcome {
        // Finding errors is this command's job, so they are an answer.
        Err(Stop::Input(error)) if error.kind() == ErrorKind::Invalid => {
            report(error.diagnostics());
            Ok(Answer::No)
        }
        outcome => outcome,
    }
}
