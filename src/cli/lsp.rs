//! `gpsg lsp`.

use gpsg::{Error, Loader};

use super::limits::stack_size;
use super::outcome::{Answer, Outcome};

/// Serve an editor over the Language Server Protocol, on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example, as the command of an editor's language server:
  gpsg lsp --timeout 5")]
pub(super) struct Arguments {
    /// Has no effect. Some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(_: Arguments, loader: &Loader) -> Outcome {
    let served = crate::lsp::serve(loader, stack_size(loader.limits()));
    Ok(Answer::from(
        served.map_err(|cause| Error::io("serve the editor", &cause))?,
    ))
}
