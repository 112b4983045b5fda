//! `gpsg parse`.

mod pictures;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::batch::{self, Report};
use super::files;
use super::options::{Parsing, most};
use super::outcome::{Answer, Outcome, Stop, wants_colour};
use crate::api::{Forest, Grammar};
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::engine::forest::Tree;
use crate::tools::render::{self, Terminal, json};
use pictures::Document;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One node a line, with its features and its rule
    Tree,
    /// One tree a line, in labelled brackets
    Bracket,
    /// One object a sentence
    Json,
    /// One picture with all the trees
    Svg,
    /// A document for the forest package, with one tree a page
    Latex,
    /// A page on which to step through the analyses and look into their nodes
    Html,
}

/// Find the analyses of sentences
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg parse grammars/tiny.gpsg \"the dog sleeps\"
  gpsg parse grammars/tiny.gpsg \"the dog sleeps\" --format svg --features NUM > tree.svg
  gpsg parse my.fcfg --count < sentences.txt")]
pub(super) struct Arguments {
    /// A .gpsg, .cfg, .fcfg or .pcfg file
    grammar: PathBuf,
    /// Without any, one a line is read from standard input
    sentences: Vec<String>,
    /// Print only `N: sentence` for each, which is a test suite
    #[arg(long, short)]
    count: bool,
    /// Trees to show for each sentence, or `all`
    #[arg(long, short, value_name = "N", default_value = "10", value_parser = most)]
    max: usize,
    /// How to print the analyses
    #[arg(long, short, value_enum, default_value = "tree")]
    format: Format,
    /// Print only this feature of each root, such as SEM
    #[arg(long, value_name = "FEATURE", conflicts_with_all = ["count", "format"])]
    show: Option<String>,
    /// In svg, latex and html, draw only these features, or `none`
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with_all = ["count", "show"])]
    features: Option<Vec<String>>,
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Serialize)]
struct Summary<'a> {
    version: u32,
    sentence: &'a str,
    count: Option<&'a Count>,
    unknown_words: Vec<&'a str>,
}

pub(super) fn run(mut arguments: Arguments, limits: &Limits) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, limits)?;
    let features = arguments
        .features
        .iter()
        .flatten()
        .filter(|name| *name != "none");
    arguments
        .show
        .iter()
        .chain(features)
        .try_for_each(|name| check_feature(name, &grammar))?;
    let document = arguments.document()?;
    document
        .iter()
        .try_for_each(|document| write!(io::stdout(), "{}", document.head(grammar.name())))?;
    let sentences = batch::sentences(std::mem::take(&mut arguments.sentences), limits);
    let printer = Printer {
        arguments: &arguments,
        document: document.as_ref(),
        terminal: terminal(),
    };
    let answer = arguments.parsing.jobs.run(sentences, limits, || {
        let mut parser = arguments.parsing.parser(&grammar);
        move |sentence: String, report: &mut Report| match parser.parse(&sentence) {
            Ok(forest) => printer.print(&forest, report),
            Err(error) => printer.print_failure(&sentence, error, report),
        }
    })?;
    document
        .into_iter()
        .try_for_each(|document| io::stdout().write_all(document.foot().as_bytes()))?;
    Ok(answer)
}

/// Standard output, if it is a terminal.
pub(super) fn terminal() -> Option<Terminal> {
    let width =
        terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    let width = width
        .or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
        .unwrap_or(80);
    io::stdout().is_terminal().then(|| Terminal {
        width,
        colour: wants_colour(&io::stdout()),
    })
}

fn check_feature(name: &str, grammar: &Grammar) -> Result<()> {
    let vocabulary = &grammar.model().vocabulary;
    let known = vocabulary
        .features()
        .map(|feature| vocabulary.feature_name(feature));
    let unknown = || {
        Diagnostic::error(format!("{} has no feature `{name}`", grammar.name()))
            .suggest(name, known)
    };
    vocabulary
        .feature(name)
        .map(drop)
        .ok_or_else(|| unknown().into())
}

impl Arguments {
    fn document(&self) -> Result<Option<Document>> {
        match self.format {
            Format::Svg | Format::Latex | Format::Html if self.count => {
                Err(Diagnostic::error("--count draws no trees")
                    .help("leave out --count or --format")
                    .into())
            }
            Format::Svg => Ok(Some(Document::Svg(Default::default()))),
            Format::Latex => Ok(Some(Document::Latex)),
            Format::Html => Ok(Some(Document::Html)),
            _ if self.features.is_none() => Ok(None),
            _ => Err(Diagnostic::error("--features is for pictures")
                .help("add --format svg, latex or html")
                .into()),
        }
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    arguments: &'a Arguments,
    document: Option<&'a Document>,
    terminal: Option<Terminal>,
}

impl Printer<'_> {
    fn print(self, forest: &Forest, report: &mut Report) -> Outcome {
        let (count, sentence, diagnostics) =
            (forest.count(), forest.sentence(), forest.diagnostics());
        if self.arguments.format == Format::Json {
            let summary = Summary {
                version: json::VERSION,
                sentence,
                count: Some(count),
                unknown_words: forest.unknown_words().collect(),
            };
            write!(report, "{},\"trees\":[", json::open_object(&summary))?;
            let listed = self.trees(forest, |index, tree| {
                write!(
                    report,
                    "{}{}",
                    if index == 0 { "" } else { "," },
                    tree.to_json()
                )
            });
            // The errors come last, since the listing can add one.
            let errors = if let Err(Stop::Input(error)) = &listed {
                error.diagnostics()
            } else {
                &diagnostics
            };
            writeln!(
                report,
                "],\"errors\":{}}}",
                serde_json::json!(json::messages(errors))
            )?;
            listed?;
        } else if self.arguments.count {
            writeln!(report, "{count}: {sentence}")?;
        } else {
            self.document
                .iter()
                .try_for_each(|it| it.sentence(sentence, Some(count), &diagnostics, report))?;
            self.print_trees(forest, report)?;
        }
        report.diagnostics(&diagnostics)?;
        Ok(Answer::from(!count.is_zero()))
    }

    fn print_trees(self, forest: &Forest, report: &mut Report) -> Result<(), Stop> {
        let Arguments {
            format,
            show,
            features,
            max,
            ..
        } = self.arguments;
        let (count, is_outline) = (forest.count(), *format == Format::Tree && show.is_none());
        if report.number > 0 && self.document.is_none() {
            writeln!(report)?;
        }
        let heading = format!("{}: {}", render::analyses(count), forest.sentence());
        if is_outline {
            writeln!(report, "{heading}")?;
        } else if count.is_zero() {
            report.remark(heading)?;
        }
        let shown = self.trees(forest, |index, tree| match (show, self.document) {
            (Some(feature), _) => writeln!(
                report,
                "{}",
                tree.root().feature(feature).as_deref().unwrap_or("?")
            ),
            (_, Some(document)) => document.tree(forest, index, &tree, features.as_deref(), report),
            _ if is_outline => {
                let probability = tree
                    .probability()
                    .map(|probability| format!("p = {probability:.4e}\n"));
                write!(
                    report,
                    "{}{}",
                    if index == 0 { "" } else { "\n" },
                    probability.unwrap_or_default()
                )?;
                match self.terminal {
                    Some(terminal) => write!(report, "{}", terminal.draw(&tree)),
                    None => write!(report, "{tree}"),
                }
            }
            _ => writeln!(report, "{}", tree.to_brackets()),
        })?;
        if count.is_infinite() && shown < *max {
            report.remark(
                "note: the grammar has a cycle; the trees without one are shown".to_owned(),
            )?;
        } else if *count != Count::from(shown as u64) {
            report.remark(format!(
                "note: {shown} of {} shown; --max shows more",
                render::analyses(count)
            ))?;
        }
        Ok(())
    }

    /// Prints the trees that are asked for, and says how many they were.
    fn trees(
        self,
        forest: &Forest,
        mut print: impl FnMut(usize, Tree) -> io::Result<()>,
    ) -> Result<usize, Stop> {
        let mut trees = forest.trees().take(if self.arguments.count {
            0
        } else {
            self.arguments.max
        });
        trees.try_fold(
            0,
            |index, tree| Ok(print(index, tree?).map(|()| index + 1)?),
        )
    }

    /// Keeps one line of output for each sentence, where programs count on that.
    fn print_failure(self, sentence: &str, error: Error, report: &mut Report) -> Outcome {
        let sentence = &sentence.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.arguments.format == Format::Json {
            let summary = Summary {
                version: json::VERSION,
                sentence,
                count: None,
                unknown_words: Vec::new(),
            };
            let errors = serde_json::json!(json::messages(error.diagnostics()));
            writeln!(
                report,
                "{},\"trees\":[],\"errors\":{errors}}}",
                json::open_object(&summary)
            )?;
        } else if self.arguments.count {
            writeln!(report, "# not counted: {sentence}")?;
        } else if let Some(document) = self.document {
            document.sentence(sentence, None, error.diagnostics(), report)?;
        }
        Err(report.locate(error))
    }
}
