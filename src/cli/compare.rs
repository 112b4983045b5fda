//! `gpsg compare`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use gpsg::compare::{Comparer, Comparison};
use gpsg::render::visible;
use gpsg::{Engine, Loader};

use super::batch::{self, Jobs, Report};
use super::files;
use super::outcome::{Answer, Outcome, tell};

/// In the order of a comparison's runs.
const ENGINES: [Engine; 2] = [Engine::Datalog, Engine::Procedural];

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
    edges: [usize; ENGINES.len()],
    times: [Duration; ENGINES.len()],
}

impl Totals {
    fn add(&mut self, comparison: &Comparison) {
        if comparison.engines_agree() {
            self.same += 1;
        } else {
            self.different += 1;
        }
        for (side, run) in comparison.runs().iter().enumerate() {
            self.edges[side] += run.forest.edges();
            self.times[side] += run.time;
        }
    }
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let Arguments {
        grammar,
        sentences,
        quiet,
        ignore_case,
        jobs,
    } = arguments;
    let grammar = files::grammar(&grammar, loader)?;
    let totals = Mutex::new(Totals::default());
    let answer = jobs.run(batch::sentences(sentences, loader), loader.limits(), || {
        let mut comparer = Comparer::new(&grammar).ignore_case(ignore_case);
        let totals = &totals;
        move |sentence: String, report: &mut Report| {
            let comparison = comparer
                .compare(&sentence)
                .map_err(|error| report.locate(error))?;
            totals
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add(&comparison);
            if !(quiet && comparison.engines_agree()) {
                write!(report, "{}", visible(&comparison.to_string()))?;
                report.remark(times_text(comparison.runs().iter().map(|run| run.time)))?;
            }
            report.diagnostics(&comparison.runs()[0].forest.diagnostics())?;
            Ok(Answer::from(comparison.engines_agree()))
        }
    })?;
    let Totals {
        same,
        different,
        edges,
        times,
    } = totals.into_inner().unwrap_or_else(PoisonError::into_inner);
    if same + different > 1 || quiet {
        writeln!(io::stdout(), "total: {same} same, {different} different")?;
        for (engine, edges) in ENGINES.iter().zip(edges) {
            writeln!(io::stdout(), "  {engine:10}  {edges} edges")?;
        }
        tell(&times_text(times.into_iter()));
    }
    Ok(answer)
}

fn times_text(times: impl Iterator<Item = Duration>) -> String {
    let each = ENGINES
        .iter()
        .zip(times)
        .map(|(engine, time)| format!("{engine} {:.2} ms", time.as_secs_f64() * 1e3));
    format!("  time: {}", each.collect::<Vec<_>>().join(", "))
}
