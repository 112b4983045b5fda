//! `gpsg expand`.

use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::{Loader, Termination};

use super::files;
use super::outcome::{Answer, Outcome, tell};

/// Print a grammar with the rules that its metarules derive, and how each was derived
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg expand grammars/metarules.gpsg
  gpsg expand my.gpsg --max-words 8 > expanded.gpsg")]
pub(super) struct Arguments {
    /// A .gpsg file
    grammar: PathBuf,
    /// Where metarules are bounded only by the input: the longest sentence to derive rules for
    #[arg(long, value_name = "N", default_value_t = 2)]
    max_words: usize,
}

pub(super) fn run(Arguments { grammar, max_words }: Arguments, loader: &Loader) -> Outcome {
    let grammar = files::grammar(&grammar, loader)?;
    let expansion = loader.limits().timed(|| grammar.expand(max_words))?;
    if grammar.termination() == Termination::BoundedByInput {
        let note = format!(
            "the closure has no end; these rules cover sentences of up to {max_words} words"
        );
        writeln!(io::stdout(), "# An excerpt: {note}.\n")?;
        tell(&format!("note: {note} (--max-words)"));
    }
    write!(io::stdout(), "{expansion}")?;
    let basic = grammar.rules().len();
    let derived = expansion.derived_rules().len();
    tell(&format!("rules: {basic} basic, {derived} derived"));
    Ok(Answer::Yes)
}
