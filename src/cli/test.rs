//! `gpsg test`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::batch::Report;
use super::files;
use super::options::Parsing;
use super::outcome::{Answer, Outcome, Stop, after};
use crate::api::Case;
use crate::base::limits::Limits;
use crate::tools::coverage::Coverage;

/// Check a grammar against a suite of sentences
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg test grammars/tiny.gpsg grammars/tiny.suite")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Lines `N: sentence`, `*sentence` (no analysis) and `sentence` (some)
    suite: PathBuf,
    /// Also list the rules and metarules that no analysis uses
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    parsing: Parsing,
}

pub(super) fn run(arguments: Arguments, limits: &Limits) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, limits)?;
    let suite = files::suite(&arguments.suite, limits)?;
    let (model, coverage) = (grammar.model(), &Mutex::new(Coverage::default()));
    let (file, passed) = (&arguments.suite.display(), &AtomicUsize::new(0));
    let answer = arguments
        .parsing
        .jobs
        .run(suite.cases().iter().map(Ok), limits, || {
            let mut parser = arguments.parsing.parser(&grammar);
            move |Case {
                      line,
                      sentence,
                      expectation,
                  }: &Case,
                  report: &mut Report| {
                let note = |diagnostic: crate::Diagnostic| {
                    diagnostic.note(format!("in the sentence at {file}:{line}"))
                };
                let forest = parser.parse(sentence).map_err(|error| error.map(note))?;
                if arguments.coverage {
                    coverage
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .add(model, forest.packed());
                }
                if expectation.is_met_by(forest.count()) {
                    passed.fetch_add(1, Ordering::Relaxed);
                    // A starred sentence with a typo in it would pass for the wrong reason.
                    for word in forest.unknown_words() {
                        report.remark(format!(
                            "{file}:{line}: note: it has no analysis because `{word}` is unknown"
                        ))?;
                    }
                    return Ok(Answer::Yes);
                }
                writeln!(
                    report,
                    "{file}:{line}: expected {expectation}, found {}: {sentence}",
                    forest.count()
                )?;
                report.diagnostics(&forest.diagnostics())?;
                Ok(Answer::No)
            }
        });
    // Only failures have been written.
    let answer = answer.map_err(|stop| {
        if let Stop::Closed(answer) = stop {
            Stop::Closed(answer.max(Answer::No))
        } else {
            stop
        }
    })?;
    let coverage = arguments.coverage.then(|| {
        coverage
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .report(model)
    });
    let passed = passed.load(Ordering::Relaxed);
    after(
        writeln!(
            io::stdout(),
            "{}{passed} passed, {} failed",
            coverage.unwrap_or_default(),
            suite.cases().len() - passed
        ),
        answer,
    )
}
