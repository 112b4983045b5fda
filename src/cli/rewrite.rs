//! `gpsg rewrite`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use gpsg::render::ResultListing;
use gpsg::rewriting::{System, Term};
use gpsg::{Limits, Loader};

use super::outcome::{Answer, Outcome, UntimedOutput, report, tell};

const EXAMPLES: &str = r#"Examples:
  gpsg rewrite programs/examples/schwimmen.trs 'de:clause(de:v("schwimmen"), de:np("Holz"))'
  gpsg rewrite programs/examples/schwimmen.trs --trace --file clause.term"#;

/// Rewrite a term, and print its results one a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A rewrite system (.trs)
    system: PathBuf,
    /// A term, such as 'de:n[num=sg]("Hof")'
    #[arg(required_unless_present = "file")]
    term: Option<String>,
    /// Read the term from a file
    #[arg(long, conflicts_with = "term")]
    file: Option<PathBuf>,
    /// Print only the number of results
    #[arg(long, short, conflicts_with_all = ["trace", "max"])]
    count: bool,
    /// Show a derivation of each result, step by step
    #[arg(long)]
    trace: bool,
    /// Print at most N results, or `all`
    #[arg(long, short, value_name = "N", value_parser = super::options::most)]
    max: Option<usize>,
    /// How to print the results
    #[arg(long, short, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let limits = loader.limits();
    let system = loader.system(&arguments.system)?;
    let term = match &arguments.file {
        Some(path) => loader.term(path)?,
        None => Term::parse(arguments.term.as_deref().unwrap_or_default(), limits)?,
    };
    limits.timed(|| rewrite(&arguments, &system, &term, limits))
}

fn rewrite(arguments: &Arguments, system: &System, term: &Term, limits: &Limits) -> Outcome {
    report(system.term_warning(term).as_slice());
    let results = system.rewrite(term, limits)?;
    let mut listing = ResultListing::new(term, &results, limits);
    listing.most = arguments.max.unwrap_or(usize::MAX);
    listing.trace = arguments.trace;
    listing.count_only = arguments.count;
    let mut out = BufWriter::new(UntimedOutput);
    match arguments.format {
        Format::Json => listing.write_json(&mut out)?,
        Format::Text => listing.write_text(&mut out)?,
    }
    out.flush()?;
    if let Some(max) = arguments.max
        && *results.count() > (max as u64).into()
    {
        tell(&format!("{max} of {} results shown", results.count()));
    }
    report(results.why_none().as_slice());
    Ok(Answer::from(!results.count().is_zero()))
}
