//! `gpsg parse`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use gpsg::render::{self, Document, PictureFormat, Terminal, visible};
use gpsg::{Count, CoverPiece, Diagnostic, Error, Forest, Grammar, Loader, Parser, Tree};

use super::batch::{self, Report};
use super::files;
use super::options::{Guessing, Internal, Parsing, Start, guess_note, most};
use super::outcome::{Answer, InTime, Outcome, Result, Stop, wants_colour};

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
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["count", "show"])]
    features: Option<Vec<String>>,
    /// In svg, latex and html, draw features as attribute-value matrices
    #[arg(long, conflicts_with_all = ["count", "show"])]
    matrices: bool,
    /// For a sentence with no analysis, show the fewest constituents that cover it
    #[arg(long, conflicts_with_all = ["count", "show", "features"])]
    partial: bool,
    /// Read each word as word/TAG, where the tag is a category or a word of the grammar
    #[arg(long)]
    tagged: bool,
    #[command(flatten)]
    guessing: Guessing,
    #[command(flatten)]
    internal: Internal,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    parsing: Parsing,
}

pub(super) fn run(mut arguments: Arguments, loader: &Loader) -> Outcome {
    let grammar = arguments
        .internal
        .of(files::grammar(&arguments.grammar, loader)?);
    let grammar = arguments.start.of(&grammar)?;
    let features = arguments
        .features
        .iter()
        .flatten()
        .filter(|name| *name != "none");
    for name in arguments.show.iter().chain(features) {
        check_feature(name, grammar)?;
    }
    let document = arguments.document()?;
    if let Some(document) = &document {
        write!(io::stdout(), "{}", document.head(grammar.name()))?;
    }
    let sentences = batch::sentences(std::mem::take(&mut arguments.sentences), loader);
    let printer = ForestPrinter {
        arguments: &arguments,
        document: document.as_ref(),
        terminal: terminal(),
    };
    let answer = arguments.parsing.jobs.run(sentences, loader.limits(), || {
        let parser = arguments
            .parsing
            .parser(grammar)
            .guess(arguments.guessing.guess);
        let mut parser = parser.partial(arguments.partial);
        let parse = if arguments.tagged {
            Parser::parse_tagged_text
        } else {
            Parser::parse
        };
        move |sentence: String, report: &mut Report| match parse(&mut parser, &sentence) {
            Ok(forest) => printer.print(&forest, report),
            Err(error) => printer.print_failure(&sentence, error, report),
        }
    })?;
    if let Some(document) = document {
        write!(io::stdout(), "{}", document.foot())?;
    }
    Ok(answer)
}

/// Standard output, if it is a terminal.
pub(super) fn terminal() -> Option<Terminal> {
    if !io::stdout().is_terminal() {
        return None;
    }
    let width =
        terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    let width = width
        .or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
        .unwrap_or(80);
    Some(Terminal::new(width, wants_colour(&io::stdout())))
}

/// Five digits and an exponent, also where the number is too small for an `f64`.
fn probability_text(probability: Option<f64>, logarithm: f64) -> String {
    match probability {
        Some(exact) if exact.is_normal() || !logarithm.is_finite() => format!("{exact:.4e}"),
        _ => {
            let decimal = logarithm / std::f64::consts::LN_10;
            // A factor that would be rounded to 10 belongs to the next exponent.
            let exponent = (decimal - 0.999995f64.log10()).floor();
            format!("{:.4}e{exponent}", 10f64.powf(decimal - exponent))
        }
    }
}

fn check_feature(name: &str, grammar: &Grammar) -> Result<()> {
    if grammar.feature_names().any(|known| known == name) {
        return Ok(());
    }
    let unknown = Diagnostic::error(format!("{} has no feature `{name}`", grammar.name()));
    Err(unknown.suggest(name, grammar.feature_names()).into())
}

impl Arguments {
    fn document(&self) -> Result<Option<Document>> {
        let refuse = |cause: &str, help: &str| Err(Diagnostic::error(cause).help(help).into());
        let document = Document::new(match self.format {
            Format::Svg => PictureFormat::Svg,
            Format::Latex => PictureFormat::Latex,
            Format::Html => PictureFormat::Html,
            _ if self.features.is_none() && !self.matrices => return Ok(None),
            _ => {
                return refuse(
                    if self.matrices {
                        "--matrices is for pictures"
                    } else {
                        "--features is for pictures"
                    },
                    "add --format svg, latex or html",
                );
            }
        });
        if self.partial {
            return refuse(
                "--partial draws no pictures",
                "use --format tree, bracket or json",
            );
        }
        if self.count {
            return refuse("--count draws no trees", "leave out --count or --format");
        }
        let document = document.matrices(self.matrices);
        Ok(Some(match &self.features {
            Some(features) => document.features(features.clone()),
            None => document,
        }))
    }
}

#[derive(Clone, Copy)]
struct ForestPrinter<'a> {
    arguments: &'a Arguments,
    document: Option<&'a Document>,
    terminal: Option<Terminal>,
}

impl ForestPrinter<'_> {
    fn print(self, forest: &Forest, report: &mut Report) -> Outcome {
        let Arguments {
            format, count, max, ..
        } = *self.arguments;
        if count
            && format != Format::Json
            && let Some(note) = guess_note(forest)
        {
            writeln!(report, "# {}", visible(&note))?;
        }
        if format == Format::Json {
            forest.write_json(if count { 0 } else { max }, report)?;
        } else if count && forest.unknown_words().next().is_none() && self.terminal.is_none() {
            // These lines are a suite, so a word of the grammar stays as it is.
            writeln!(report, "{}: {}", forest.count(), forest.sentence())?;
        } else if count {
            writeln!(report, "{}: {}", forest.count(), visible(forest.sentence()))?;
        } else {
            self.print_trees(forest, report)?;
            if let Some(pieces) = forest.partial() {
                self.print_pieces(pieces, report)?;
            }
            if let Some(note) = guess_note(forest) {
                report.remark(format!("note: {note}"))?;
            }
        }
        report.diagnostics(&forest.diagnostics())?;
        Ok(Answer::from(!forest.count().is_zero()))
    }

    fn is_outline(self) -> bool {
        self.arguments.format == Format::Tree && self.arguments.show.is_none()
    }

    fn print_trees(self, forest: &Forest, report: &mut Report) -> Result<(), Stop> {
        let most = self.arguments.max;
        let count = forest.count();
        if report.number > 0 && self.document.is_none() {
            writeln!(report)?;
        }
        let heading = format!(
            "{}: {}",
            render::analyses(count),
            visible(forest.sentence())
        );
        if self.is_outline() {
            writeln!(report, "{heading}")?;
            if !count.is_zero()
                && let Some(logarithm) = forest.log_probability()?
            {
                let total = probability_text(forest.probability()?, logarithm);
                writeln!(report, "total probability {total}")?;
            }
        } else if count.is_zero() {
            report.remark(heading)?;
        }
        let mut shown = 0;
        if let Some(document) = self.document {
            shown = document.write_forest(report.number, forest, most, report)?;
        } else {
            for tree in forest.trees().take(most) {
                self.print_tree(shown, &tree?, report)?;
                shown += 1;
            }
        }
        if count.is_infinite() && shown < most {
            let note = "note: the grammar has a cycle; the trees without one are shown";
            report.remark(note.to_owned())?;
        } else if *count != Count::from(shown as u64) {
            let all = render::analyses(count);
            report.remark(format!("note: {shown} of {all} shown; --max shows more"))?;
        }
        Ok(())
    }

    /// Under a heading that no analysis has, so that nobody takes them for one.
    fn print_pieces(self, pieces: &[CoverPiece], report: &mut Report) -> io::Result<()> {
        if !self.is_outline() {
            let pieces: Vec<String> = pieces.iter().map(CoverPiece::to_brackets).collect();
            return writeln!(report, "(-PARTIAL- {})", pieces.join(" "));
        }
        for (index, piece) in pieces.iter().enumerate() {
            let kind = if piece.tree().is_some() {
                ""
            } else {
                " (in no constituent)"
            };
            writeln!(
                report,
                "\npiece {} of {}: {}{kind}",
                index + 1,
                pieces.len(),
                visible(piece.text())
            )?;
            match (piece.tree(), self.terminal) {
                (Some(tree), Some(terminal)) => write!(report, "{}", terminal.draw(tree))?,
                (Some(tree), None) => write!(InTime(&mut *report), "{tree}")?,
                (None, _) => {}
            }
        }
        Ok(())
    }

    fn print_tree(self, index: usize, tree: &Tree, report: &mut Report) -> io::Result<()> {
        if let Some(feature) = &self.arguments.show {
            return writeln!(
                report,
                "{}",
                tree.root().feature(feature).as_deref().unwrap_or("?")
            );
        }
        if !self.is_outline() {
            return writeln!(report, "{}", tree.to_brackets());
        }
        if index > 0 {
            writeln!(report)?;
        }
        if let Some(logarithm) = tree.log_probability() {
            writeln!(
                report,
                "p = {}",
                probability_text(tree.probability(), logarithm)
            )?;
        }
        match self.terminal {
            Some(terminal) => write!(report, "{}", terminal.draw(tree)),
            None => write!(InTime(report), "{tree}"),
        }
    }

    /// Keeps one line of output for each sentence, where programs count on that.
    fn print_failure(self, sentence: &str, error: Error, report: &mut Report) -> Outcome {
        let sentence = &sentence.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.arguments.format == Format::Json {
            writeln!(report, "{}", Forest::failure_json(sentence, &error))?;
        } else if self.arguments.count {
            writeln!(report, "# not counted: {}", visible(sentence))?;
        } else if let Some(document) = self.document {
            document.write_failure(report.number, sentence, &error, report)?;
        }
        Err(report.locate(error))
    }
}
