//! `gpsg expand`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::files;
use super::outcome::{Answer, Outcome, tell};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::metarule;
use crate::model::grammar::Notation;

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

pub(super) fn run(Arguments { grammar, max_words }: Arguments, limits: &Limits) -> Outcome {
    let grammar = files::grammar(&grammar, limits)?;
    let (model, proof) = (grammar.model(), grammar.proof());
    if model.notation != Notation::Gpsg {
        let message = format!(
            "{} is an NLTK grammar, so it has no metarules to expand",
            grammar.name()
        );
        return Err(Error::from(Diagnostic::error(message)).into());
    }
    let rules = metarule::closure(model, proof, &grammar.bound_for_length(max_words), limits)?;
    if proof.is_bounded_by_input() {
        let note = format!(
            "the closure has no end; these rules cover sentences of up to {max_words} words"
        );
        writeln!(io::stdout(), "# An excerpt: {note}.\n")?;
        tell(&format!("note: {note} (--max-words)"));
    }
    io::stdout().write_all(metarule::expansion(model, &rules).as_bytes())?;
    tell(&format!(
        "rules: {} basic, {} derived",
        model.rules.len(),
        rules.len() - model.rules.len()
    ));
    Ok(Answer::Yes)
}
