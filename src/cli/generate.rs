//! `gpsg generate`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::files;
use super::outcome::{Answer, Outcome, report};
use crate::generation::Generator;
use crate::limits::Limits;
use crate::term::Term;

/// Generate sentences
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A grammar (.gpsg, .cfg or .fcfg)
    grammar: PathBuf,
    /// Generate this category, instead of the start category
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
    /// Realise a term, such as 'de:S(de:V("kommen"), de:NP("Hans"))', in every admissible order and form
    #[arg(long)]
    term: String,
}

pub(super) fn run(arguments: Arguments, limits: &Limits) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, limits)?;
    let mut generator = Generator::new(&grammar);
    if let Some(start) = &arguments.start {
        generator = generator.start(start)?;
    }
    let wording = generator.realise(&Term::parse(&arguments.term, limits)?)?;
    let mut out = BufWriter::new(io::stdout().lock());
    wording.sentences.iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
    out.flush()?;
    report(wording.objection.as_slice());
    Ok(Answer::from(wording.objection.is_none()))
}
