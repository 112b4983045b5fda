//! `gpsg test`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use gpsg::render::visible;
use gpsg::{Case, Coverage, Loader};

use super::batch::Report;
use super::files;
use super::options::{Guessing, Parsing, Start, guess_note};
use super::outcome::{Answer, Outcome, Stop, after};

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
    guessing: Guessing,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    parsing: Parsing,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, loader)?;
    let grammar = arguments.start.of(&grammar)?;
    let suite = loader.suite(&arguments.suite)?;
    let coverage = &Mutex::new(Coverage::new(grammar));
    let file = &arguments.suite.display();
    let passed = &AtomicUsize::new(0);
    let answer = arguments
        .parsing
        .jobs
        .run(suite.cases().iter().map(Ok), loader.limits(), || {
            let mut parser = arguments
                .parsing
                .parser(grammar)
                .guess(arguments.guessing.guess);
            move |Case {
                      line,
                      sentence,
                      expectation,
                      ..
                  }: &Case,
                  report: &mut Report| {
                let locate =
                    |error: gpsg::Error| error.note(format!("in the sentence at {file}:{line}"));
                let forest = parser.parse(sentence).map_err(locate)?;
                if let Some(note) = guess_note(&forest) {
                    report.remark(format!("{file}:{line}: note: {note}"))?;
                }
                if arguments.coverage {
                    coverage
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .add(&forest);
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
                    "{file}:{line}: expected {expectation}, found {}: {}",
                    forest.count(),
                    visible(sentence)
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
    let mut summary = String::new();
    if arguments.coverage {
        summary = coverage
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .to_string();
    }
    let passed = passed.load(Ordering::Relaxed);
    let failed = suite.cases().len() - passed;
    after(
        writeln!(io::stdout(), "{summary}{passed} passed, {failed} failed"),
        answer,
    )
}
