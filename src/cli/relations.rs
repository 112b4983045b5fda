//! `gpsg relations`.

use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::{Loader, Parser, Termination};

use super::files;
use super::outcome::{Answer, Outcome, tell};

/// Print a grammar as Datalog facts with the parser's rules, or what these derive for a sentence
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg relations tiny
  gpsg relations german \"Der Mann ihn sieht\"")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Print the tuples of its chart, with those that blocked an edge
    #[arg(conflicts_with = "max_words")]
    sentence: Option<String>,
    /// Where metarules are bounded only by the input: the longest sentence to derive rules for
    #[arg(long, value_name = "N", default_value_t = 4)]
    max_words: usize,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let Arguments {
        grammar,
        sentence,
        max_words,
    } = arguments;
    let grammar = files::grammar(&grammar, loader)?;
    if let Some(sentence) = sentence {
        io::stdout().write_all(Parser::new(&grammar).relations(&sentence)?.as_bytes())?;
        return Ok(Answer::Yes);
    }
    io::stdout().write_all(grammar.relations(max_words)?.as_bytes())?;
    if grammar.termination() == Termination::BoundedByInput {
        let extent = format!("these are the rules for up to {max_words} words");
        tell(&format!(
            "note: the closure has no end; {extent} (--max-words)"
        ));
    }
    Ok(Answer::Yes)
}
