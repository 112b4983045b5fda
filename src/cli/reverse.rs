//! `gpsg reverse`.

use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::Loader;

use super::outcome::{Answer, Outcome, tell};
use super::rewrite::Format;

/// Print the rules of a rewrite system that can run the other way, and why the others cannot
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg reverse programs/examples/schwimmen.trs > swim.trs")]
pub(super) struct Arguments {
    /// A rewrite system (.trs)
    system: PathBuf,
    /// How to print the system
    #[arg(long, short, value_enum, default_value_t = Format::Text)]
    format: Format,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let reversal = loader.system(&arguments.system)?.reverse();
    match arguments.format {
        Format::Json => writeln!(io::stdout(), "{}", reversal.to_json())?,
        Format::Text => write!(io::stdout(), "{reversal}")?,
    }
    match reversal.left_out.len() {
        0 => {}
        1 => tell("note: 1 rule is not reversible; the end of the output says why"),
        count => tell(&format!(
            "note: {count} rules are not reversible; the end of the output says why"
        )),
    }
    Ok(Answer::Yes)
}
