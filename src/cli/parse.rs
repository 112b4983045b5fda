//! `gpsg parse`.

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::batch::{self, Report};
use super::files;
use super::options::{Parsing, most};
use super::outcome::{Answer, Outcome, Stop};
use crate::count::Count;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::forest::Tree;
use crate::limits::Limits;
use crate::parser::{Forest, Grammar};
use crate::render::{self, json};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One node a line, with its features and its rule
    Tree,
    /// One tree a line, in labelled brackets
    Bracket,
    /// One object a sentence
    Json,
}

/// Find the analyses of sentences
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg parse grammars/tiny.gpsg \"the dog sleeps\"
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
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Serialize)]
struct Summary<'a> {
    version: u32,
    sentence: &'a str,
    count: Option<&'a Count>,
    unknown_words: Vec<&'a str>,
    errors: Vec<&'a str>,
}

pub(super) fn run(mut arguments: Arguments, limits: &Limits) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, limits)?;
    arguments.show.iter().try_for_each(|name| check_feature(name, &grammar))?;
    let (sentences, arguments) = (batch::sentences(std::mem::take(&mut arguments.sentences), limits), &arguments);
    arguments.parsing.jobs.run(sentences, limits, || {
        let mut parser = arguments.parsing.parser(&grammar);
        move |sentence: String, report: &mut Report| match parser.parse(&sentence) {
            Ok(forest) => arguments.print(&forest, report),
            Err(error) => arguments.print_failure(&sentence, error, report),
        }
    })
}

fn check_feature(name: &str, grammar: &Grammar) -> Result<()> {
    let vocabulary = &grammar.model().vocabulary;
    let known = vocabulary.features().map(|feature| vocabulary.feature_name(feature));
    let unknown = || Diagnostic::error(format!("{} has no feature `{name}`", grammar.name())).suggest(name, known);
    vocabulary.feature(name).map(drop).ok_or_else(|| unknown().into())
}

impl Arguments {
    fn print(&self, forest: &Forest, report: &mut Report) -> Outcome {
        let (count, sentence, diagnostics) = (forest.count(), forest.sentence(), forest.diagnostics());
        if self.format == Format::Json {
            let (unknown_words, errors) = (forest.unknown_words().collect(), json::messages(&diagnostics));
            let summary = Summary { version: json::VERSION, sentence, count: Some(count), unknown_words, errors };
            write!(report, "{},\"trees\":[", json::open_object(&summary))?;
            let listed = self
                .trees(forest, |index, tree| write!(report, "{}{}", if index == 0 { "" } else { "," }, tree.to_json()));
            writeln!(report, "]}}")?;
            listed?;
        } else if self.count {
            writeln!(report, "{count}: {sentence}")?;
        } else {
            self.print_trees(forest, report)?;
        }
        report.diagnostics(&diagnostics)?;
        Ok(Answer::from(!count.is_zero()))
    }

    fn print_trees(&self, forest: &Forest, report: &mut Report) -> Result<(), Stop> {
        let (count, is_outline) = (forest.count(), self.format == Format::Tree && self.show.is_none());
        if report.number > 0 {
            writeln!(report)?;
        }
        let heading = format!("{}: {}", render::analyses(count), forest.sentence());
        if is_outline {
            writeln!(report, "{heading}")?;
        } else if count.is_zero() {
            report.remark(heading)?;
        }
        let shown = self.trees(forest, |index, tree| match &self.show {
            Some(feature) => writeln!(report, "{}", tree.root().feature(feature).as_deref().unwrap_or("?")),
            None if is_outline => {
                let probability = tree.probability().map(|probability| format!("p = {probability:.4e}\n"));
                write!(report, "{}{}{tree}", if index == 0 { "" } else { "\n" }, probability.unwrap_or_default())
            }
            None => writeln!(report, "{}", tree.to_brackets()),
        })?;
        if count.is_infinite() && shown < self.max {
            report.remark("note: the grammar has a cycle; the trees without one are shown".to_owned())?;
        } else if *count != Count::from(shown as u64) {
            report.remark(format!("note: {shown} of {} shown; --max shows more", render::analyses(count)))?;
        }
        Ok(())
    }

    /// Prints the trees that are asked for, and says how many they were.
    fn trees(&self, forest: &Forest, mut print: impl FnMut(usize, Tree) -> std::io::Result<()>) -> Result<usize, Stop> {
        let mut trees = forest.trees().take(if self.count { 0 } else { self.max });
        trees.try_fold(0, |index, tree| Ok(print(index, tree?).map(|()| index + 1)?))
    }

    /// Keeps one line of output for each sentence, where programs count on that.
    fn print_failure(&self, sentence: &str, error: Error, report: &mut Report) -> Outcome {
        let sentence = &sentence.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.format == Format::Json {
            let errors = json::messages(error.diagnostics());
            let summary = Summary { version: json::VERSION, sentence, count: None, unknown_words: Vec::new(), errors };
            writeln!(report, "{},\"trees\":[]}}", json::open_object(&summary))?;
        } else if self.count {
            writeln!(report, "# not counted: {sentence}")?;
        }
        let number = report.number + 1;
        Err(error.map(|diagnostic| diagnostic.note(format!("in sentence {number}"))).into())
    }
}
