//! `gpsg rewrite`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::outcome::{Answer, Outcome, Stop, report, tell};
use crate::base::limits::{Deadline, Limits};
use crate::notation::{decode, trs};
use crate::rewriting::{Results, Step, System, Term};
use crate::tools::render::json::VERSION;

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
enum Format {
    Text,
    Json,
}

pub(super) fn run(arguments: Arguments, limits: &Limits) -> Outcome {
    let system = System::load(&arguments.system, limits)?;
    let term = read_term(
        arguments.file.as_deref(),
        arguments.term.as_deref().unwrap_or_default(),
        limits,
    )?;
    let deadline = limits.deadline();
    let results = system.rewrite(&term, limits)?;
    let mut out = BufWriter::new(io::stdout().lock());
    match arguments.format {
        Format::Json => print_json(&mut out, &arguments, &term, &results, deadline)?,
        Format::Text if arguments.count => writeln!(out, "{}", results.count())?,
        Format::Text => print_text(&mut out, &arguments, &term, &results, deadline)?,
    }
    out.flush()?;
    if let Some(max) = arguments
        .max
        .filter(|&max| *results.count() > (max as u64).into())
    {
        tell(&format!("{max} of {} results shown", results.count()));
    }
    report(results.why_none().as_slice());
    Ok(Answer::from(!results.count().is_zero()))
}

fn read_term(file: Option<&Path>, text: &str, limits: &Limits) -> crate::base::error::Result<Term> {
    match file {
        Some(path) => trs::read_term(&decode::read_file(path, limits)?, limits),
        None => Term::parse(text, limits),
    }
}

/// Children are counted from 1, as in `2.1`.
fn position(step: &Step) -> String {
    let indexes: Vec<String> = step
        .path
        .iter()
        .map(|index| (index + 1).to_string())
        .collect();
    if indexes.is_empty() {
        "the root".into()
    } else {
        indexes.join(".")
    }
}

fn print_text(
    out: &mut impl Write,
    arguments: &Arguments,
    term: &Term,
    results: &Results,
    deadline: Deadline,
) -> Result<(), Stop> {
    for result in results.iter().take(arguments.max.unwrap_or(usize::MAX)) {
        deadline.check()?;
        writeln!(out, "{result}")?;
        if arguments.trace {
            writeln!(out, "     {term}")?;
            for step in results.derivation(&result)? {
                writeln!(
                    out,
                    "  => {}   # {} at {}",
                    step.term,
                    step.rule,
                    position(&step)
                )?;
            }
        }
    }
    Ok(())
}

/// One object on one line, written result by result, since there may be more than memory holds.
fn print_json(
    out: &mut impl Write,
    arguments: &Arguments,
    term: &Term,
    results: &Results,
    deadline: Deadline,
) -> Result<(), Stop> {
    write!(
        out,
        r#"{{"version":{VERSION},"term":{},"count":{}"#,
        json!(term.to_string()),
        json!(results.count())
    )?;
    if let Some(reason) = results.why_none() {
        write!(out, r#","reason":{}"#, json!(reason.message()))?;
    }
    if !arguments.count {
        write!(out, r#","results":["#)?;
        for (index, result) in results
            .iter()
            .take(arguments.max.unwrap_or(usize::MAX))
            .enumerate()
        {
            deadline.check()?;
            let mut object = json!({ "term": result.to_string() });
            if arguments.trace {
                let step = |step: Step| json!({ "rule": step.rule, "path": step.path, "term": step.term.to_string() });
                object["derivation"] = results.derivation(&result)?.into_iter().map(step).collect();
            }
            write!(out, "{}{object}", if index == 0 { "" } else { "," })?;
        }
        write!(out, "]")?;
    }
    Ok(writeln!(out, "}}")?)
}
