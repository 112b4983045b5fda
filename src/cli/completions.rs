//! `gpsg completions`.

/// Print shell completions
#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: Arguments, _command: clap::Command) -> super::outcome::Outcome {
    Err(crate::Error::from(crate::Diagnostic::error("this command is not supported")).into())
}
