//! `gpsg relations`.

use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::{Loader, Termination};

use super::files;
use super::outcome::{Answer, Outcome, tell};

/// Print a grammar as Datalog facts, and the parser as Datalog rules
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg relations grammars/tiny.gpsg")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Where metarules are bounded only by the input: the longest sentence to derive rules for
    #[arg(long, value_name = "N", default_value_t = 4)]
    max_words: usize,
}

pub(super) fn run(Arguments { grammar, max_words }: Arguments, loader: &Loader) -> Outcome {
    let grammar = files::grammar(&grammar, loader)?;
    io::stdout().write_all(grammar.relations(max_words)?.as_bytes())?;
    if grammar.termination() == Termination::BoundedByInput {
        let extent = format!("these are the rules for up to {max_words} words");
        tell(&format!(
            "note: the closure has no end; {extent} (--max-words)"
        ));
    }
    Ok(Answer::Yes)
}
