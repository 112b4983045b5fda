//! `gpsg compare`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::batch::{self, Jobs, Report};
use super::files;
use super::outcome::{Answer, Outcome, tell};
use crate::api::{Engine, Forest, Grammar, Parser};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::tools::compare::verdict;

const ENGINES: [(&str, Engine); 2] = [
    ("datalog", Engine::Datalog),
    ("procedural", Engine::Procedural),
];

/// Parse with both engines, and check that they find the same analyses
///
/// Edges and the verdict go to standard output, and times to standard error.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg compare grammars/metarules.gpsg \"Kim was seen by Lee\"
  gpsg compare my.fcfg --quiet < sentences.txt")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Without any, one a line is read from standard input
    sentences: Vec<String>,
    /// Print only the differences and the totals
    #[arg(long, short)]
    quiet: bool,
    /// Match words whatever their case
    #[arg(long, short)]
    ignore_case: bool,
    #[command(flatten)]
    jobs: Jobs,
}

#[derive(Default)]
struct Totals {
    same: usize,
    different: usize,
    edges: [usize; 2],
    times: [Duration; 2],
}

pub(super) fn run(mut arguments: Arguments, limits: &Limits) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, limits)?;
    let sentences = batch::sentences(std::mem::take(&mut arguments.sentences), limits);
    let totals = Mutex::default();
    let answer = arguments.jobs.run(sentences, limits, || {
        let mut parsers = ENGINES.map(|(_, engine)| {
            Parser::new(&grammar)
                .engine(engine)
                .ignore_case(arguments.ignore_case)
        });
        let (grammar, totals, quiet) = (&grammar, &totals, arguments.quiet);
        move |sentence: String, report: &mut Report| {
            let number = report.number + 1;
            let parse = |side: usize| -> Result<(Forest, Duration)> {
                let start = Instant::now();
                let note = format!("in sentence {number}, with the {} engine", ENGINES[side].0);
                let forest = parsers[side]
                    .parse(&sentence)
                    .map_err(|error| error.map(|fault| fault.note(note.clone())))?;
                Ok((forest, start.elapsed()))
            };
            let [first, second] = [0, 1].map(parse);
            compare(grammar, [first?, second?], totals, quiet, report)
        }
    })?;
    let Totals {
        same,
        different,
        edges,
        times,
    } = totals.into_inner().unwrap_or_else(PoisonError::into_inner);
    if same + different > 1 || arguments.quiet {
        writeln!(io::stdout(), "total: {same} same, {different} different")?;
        ENGINES
            .iter()
            .zip(edges)
            .try_for_each(|((name, _), edges)| {
                writeln!(io::stdout(), "  {name:10}  {edges} edges")
            })?;
        tell(&times_text(times));
    }
    Ok(answer)
}

fn compare(
    grammar: &Grammar,
    parsed: [(Forest, Duration); 2],
    totals: &Mutex<Totals>,
    quiet: bool,
    report: &mut Report,
) -> Outcome {
    let verdict = verdict(
        grammar,
        [0, 1].map(|side| (ENGINES[side].0, &parsed[side].0)),
    )?;
    {
        let mut totals = totals.lock().unwrap_or_else(PoisonError::into_inner);
        *if verdict.agree {
            &mut totals.same
        } else {
            &mut totals.different
        } += 1;
        for (side, (forest, time)) in parsed.iter().enumerate() {
            totals.edges[side] += forest.packed().edges;
            totals.times[side] += *time;
        }
    }
    if !(quiet && verdict.agree) {
        report.write_all(verdict.text.as_bytes())?;
        report.remark(times_text([parsed[0].1, parsed[1].1]))?;
    }
    report.diagnostics(&parsed[0].0.diagnostics())?;
    Ok(Answer::from(verdict.agree))
}

fn times_text(times: [Duration; 2]) -> String {
    let each = ENGINES
        .iter()
        .zip(times)
        .map(|((name, _), time)| format!("{name} {:.2} ms", time.as_secs_f64() * 1e3));
    format!("  time: {}", each.collect::<Vec<_>>().join(", "))
}
