//! `gpsg completions`.

use std::io::{self, Write};

use clap_complete::Shell;

use super::outcome::{Answer, Outcome};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg completions bash > ~/.local/share/bash-completion/completions/gpsg")]
pub(super) struct Arguments {
    /// The shell to complete in
    shell: Shell,
}

pub(super) fn run(Arguments { shell }: Arguments, mut command: clap::Command) -> Outcome {
    // Into memory first, because clap_complete panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "gpsg", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Answer::Yes)
}
