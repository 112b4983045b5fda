//! `gpsg run`.

use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::Loader;
use gpsg::program::{Program, Runner, Translation};
use gpsg::render::{Document, PictureFormat, visible};

use super::batch::{self, Report};

use super::options::{Parsing, most};
use super::outcome::{Answer, Outcome, Result};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One result a line, and a blank line between sentences
    Text,
    /// One object a sentence
    Json,
    /// A page with the levels side by side
    Html,
}

/// Run a program, such as a translation
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg run de-en \"Das Holz schwimmt.\"
  gpsg run de-en --until fas --trace \"Hans liest gern.\"
  gpsg run de-en --trace --format html \"Hans liest gern.\" > levels.html
  gpsg run programs/en-de.toml --max 1 < english.txt")]
pub(super) struct Arguments {
    /// A .toml file, or the name of a bundled program
    program: PathBuf,
    /// Without any, one a line is read from standard input
    sentences: Vec<String>,
    /// Stop after this stage
    #[arg(long, value_name = "STAGE")]
    until: Option<String>,
    /// Show each level, and the rules applied
    #[arg(long)]
    trace: bool,
    /// Results to show for each sentence. With 1, each sentence gets exactly one line
    #[arg(long, short, value_name = "N", default_value = "all", value_parser = most)]
    max: usize,
    /// With --max, do not find the other results just to count them. Plain text never does
    #[arg(long)]
    no_count: bool,
    /// How to print the results
    #[arg(long, short, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    parsing: Parsing,
}

pub(super) fn run(mut arguments: Arguments, loader: &Loader) -> Outcome {
    let program = loader.program(&arguments.program)?;
    arguments.runner(&program)?;
    let sentences = batch::sentences(std::mem::take(&mut arguments.sentences), loader);
    let arguments = &arguments;
    let is_page = arguments.format == Format::Html;
    let page = Document::new(PictureFormat::Html);
    if is_page {
        write!(
            io::stdout(),
            "{}",
            page.head(&arguments.program.to_string_lossy())
        )?;
    }
    let answer = arguments.parsing.jobs.run(sentences, loader.limits(), || {
        let mut runner = arguments.runner(&program);
        let page = &page;
        move |sentence: String, report: &mut Report| {
            let outcome = runner
                .as_mut()
                .map_err(|error| error.clone())?
                .run(&sentence);
            if is_page {
                page.write_translation(&sentence, &outcome, arguments.max, report)?;
            } else {
                arguments.print(&sentence, &outcome, report)?;
            }
            let translation = outcome.map_err(|error| report.locate(error))?;
            report.diagnostics(translation.diagnostics())?;
            if arguments.format != Format::Text
                && !arguments.no_count
                && translation.count().is_none()
            {
                report.remark(
                    "note: counting all results reached a limit; --no-count skips it".to_owned(),
                )?;
            }
            Ok(Answer::from(translation.failed_stage().is_none()))
        }
    })?;
    if is_page {
        write!(io::stdout(), "{}", page.foot())?;
    }
    Ok(answer)
}

impl Arguments {
    fn runner<'p>(&self, program: &'p Program) -> Result<Runner<'p>> {
        let trace = self.trace || self.format == Format::Html;
        let mut runner = self.parsing.runner(program).trace(trace);
        if self.format == Format::Text && !trace && self.max > 1 {
            // One more shows whether there are more.
            runner = runner.max(self.max.saturating_add(1));
        } else {
            let is_text = self.format == Format::Text && (!trace || program.version() > 1);
            runner = runner.max(self.max).counting(!is_text && !self.no_count);
        }
        self.until
            .iter()
            .try_fold(runner, |runner, stage| runner.until(stage))
    }

    fn print(
        &self,
        sentence: &str,
        outcome: &Result<Translation>,
        report: &mut Report,
    ) -> io::Result<()> {
        if self.format == Format::Json {
            let line = match outcome {
                Ok(translation) => translation.to_json(self.max, self.trace),
                Err(error) => Translation::failure_json(sentence, error),
            };
            return writeln!(report, "{line}");
        }
        if self.max == 1 && !self.trace {
            return writeln!(
                report,
                "{}",
                outcome
                    .iter()
                    .flat_map(Translation::results)
                    .next()
                    .unwrap_or_default()
            );
        }
        if report.number > 0 {
            writeln!(report)?;
        }
        let Ok(translation) = outcome else {
            return Ok(());
        };
        if self.trace {
            return write!(report, "{}", visible(&translation.to_string()));
        }
        translation
            .results()
            .take(self.max)
            .try_for_each(|result| writeln!(report, "{result}"))?;
        if translation.results().len() <= self.max {
            return Ok(());
        }
        let shown = match translation.count() {
            Some(count) => format!("{} of {count}", self.max),
            None => format!("the first {}", self.max),
        };
        report.remark(format!("note: {shown} results shown; --max shows more"))
    }
}
