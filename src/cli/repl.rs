//! `gpsg repl`.

/// Try sentences
#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: Arguments, _limits: &crate::limits::Limits) -> super::outcome::Outcome {
    Err(crate::Error::from(crate::Diagnostic::error("this command is not supported")).into())
}
