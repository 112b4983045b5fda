//! `gpsg words`.

use std::io::Write;
use std::path::PathBuf;

use gpsg::{Loader, Parser, WordReport};

use super::batch::{self, Jobs, Report};
use super::files;
use super::options::{Guessing, Internal};
use super::outcome::{Answer, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One entry a line: its morphs, their glosses and its category
    Text,
    /// One object a word
    Json,
}

/// Analyse words, and list the forms of stems
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg words turkish evlerimizden kitap
  gpsg words english blicked --guess")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Without any, one a line is read from standard input
    words: Vec<String>,
    /// How to print the entries
    #[arg(long, short, value_enum, default_value = "text")]
    format: Format,
    /// Match words whatever their case
    #[arg(long, short)]
    ignore_case: bool,
    #[command(flatten)]
    guessing: Guessing,
    #[command(flatten)]
    internal: Internal,
    #[command(flatten)]
    jobs: Jobs,
}

pub(super) fn run(mut arguments: Arguments, loader: &Loader) -> Outcome {
    let grammar = &arguments
        .internal
        .of(files::grammar(&arguments.grammar, loader)?);
    let words = batch::sentences(std::mem::take(&mut arguments.words), loader);
    let is_json = arguments.format == Format::Json;
    arguments.jobs.run(words, loader.limits(), || {
        let parser = Parser::new(grammar)
            .ignore_case(arguments.ignore_case)
            .guess(arguments.guessing.guess);
        move |word: String, report: &mut Report| {
            let found = match parser.look_up(&word) {
                Ok(found) => found,
                Err(error) => {
                    if is_json {
                        writeln!(report, "{}", WordReport::failure_json(&word, &error))?;
                    }
                    return Err(report.locate(error));
                }
            };
            if is_json {
                writeln!(report, "{}", found.to_json())?;
            } else {
                write!(report, "{found}")?;
            }
            report.diagnostics(found.diagnostics())?;
            Ok(Answer::from(found.diagnostics().is_empty()))
        }
    })
}
