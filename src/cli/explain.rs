//! `gpsg explain`.

use std::io::{self, Write};
use std::num::NonZeroU16;
use std::path::PathBuf;

use gpsg::{Explanation, Loader, Parser};

use super::batch::{self, Jobs, Report};
use super::files;
use super::options::{Guessing, Start};
use super::outcome::{Answer, Outcome, wants_colour};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Diagnostics that underline the words and cite the grammar
    Text,
    /// One object a sentence
    Json,
}

/// Say why a sentence does not parse, or how it does
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg explain grammars/tiny.gpsg \"a dogs sleep\"
  gpsg explain my.fcfg --format json < failures.txt")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Without any, one a line is read from standard input
    sentences: Vec<String>,
    /// How to print the explanations
    #[arg(long, short, value_enum, default_value = "text")]
    format: Format,
    /// Let the search for near misses do N times the usual work
    #[arg(long, value_name = "N", default_value = "1")]
    effort: NonZeroU16,
    /// Match words whatever their case
    #[arg(long, short)]
    ignore_case: bool,
    #[command(flatten)]
    guessing: Guessing,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    jobs: Jobs,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let Arguments {
        grammar,
        sentences,
        format,
        effort,
        ignore_case,
        guessing,
        start,
        jobs,
    } = arguments;
    let grammar = files::grammar(&grammar, loader)?;
    let grammar = start.of(&grammar)?;
    let colour = wants_colour(&io::stdout());
    jobs.run(batch::sentences(sentences, loader), loader.limits(), || {
        let mut parser = Parser::new(grammar)
            .ignore_case(ignore_case)
            .guess(guessing.guess);
        move |sentence: String, report: &mut Report| {
            let explanation = match parser.explain(&sentence, effort.get().into()) {
                Ok(explanation) => explanation,
                Err(error) => {
                    if format == Format::Json {
                        writeln!(report, "{}", Explanation::failure_json(&sentence, &error))?;
                    }
                    return Err(report.locate(error));
                }
            };
            match format {
                Format::Json => writeln!(report, "{}", explanation.to_json())?,
                Format::Text if report.number == 0 => {
                    write!(report, "{}", explanation.render(colour))?
                }
                Format::Text => write!(report, "\n{}", explanation.render(colour))?,
            }
            Ok(Answer::from(explanation.is_accepted()))
        }
    })
}
