//! `gpsg generate`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use gpsg::generation::Generator;
use gpsg::rewriting::Term;
use gpsg::{Diagnostic, Grammar, Loader};

use super::outcome::{Answer, Outcome, Result, Stop, report, tell};
use super::{files, options};

const EXAMPLES: &str = r#"Examples:
  gpsg generate grammars/tiny.gpsg --max-words 3
  gpsg generate grammars/tiny.gpsg --start 'NP[pl]' --max 20
  gpsg generate grammars/tiny.gpsg --random 10 --seed 7
  gpsg generate grammars/tiny.gpsg --term 'en:S(en:VP(en:V("sleeps")), en:NP(en:N("dog"), en:Det))'"#;

/// Where the listing of an infinite language stops by itself.
const DEFAULT_MAX: usize = 100;

/// List the sentences of a grammar, draw random ones, or realise a term
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A grammar (.gpsg, .cfg or .fcfg)
    grammar: PathBuf,
    /// Print at most N sentences, or `all` [default: all if the language is finite or --max-words
    /// is given, else 100]
    #[arg(long, short, value_name = "N", value_parser = options::most)]
    max: Option<usize>,
    /// Only sentences of at most N words
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Generate this category, instead of the start category
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
    /// Print N random sentences
    #[arg(long, value_name = "N", conflicts_with = "max")]
    random: Option<usize>,
    /// The same seed gives the same random sentences [default: 0]
    #[arg(long, value_name = "S", requires = "random", conflicts_with_all = ["max", "term"])]
    seed: Option<u64>,
    /// Realise a tree over stems, in every admissible order and form
    #[arg(long, conflicts_with_all = ["random", "max_words"])]
    term: Option<String>,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let grammar = files::grammar(&arguments.grammar, loader)?;
    let mut generator =
        Generator::new(&grammar).max_words(arguments.max_words.unwrap_or(usize::MAX));
    if let Some(start) = &arguments.start {
        generator = generator.start(start)?;
    }
    let exists = match (&arguments.term, arguments.random) {
        (Some(term), _) => {
            return realise(
                &mut generator,
                &Term::parse(term, loader.limits())?,
                arguments.max,
            );
        }
        (_, Some(count)) => {
            print(generator.random(arguments.seed.unwrap_or(0)).take(count))? == count
        }
        _ => list(&generator, &arguments)?,
    };
    if !exists {
        report(&[no_sentence(&grammar, &arguments)]);
    }
    Ok(Answer::from(exists))
}

/// Prints each as it comes, and returns their number. Only lines that come in quick succession are
/// written together.
fn print(sentences: impl Iterator<Item = Result<String>>) -> Result<usize, Stop> {
    const QUICK: Duration = Duration::from_millis(20);
    const SINGLY: usize = 1000;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut flushed = Instant::now();
    let mut count = 0;
    for sentence in sentences {
        writeln!(out, "{}", sentence?)?;
        count += 1;
        if count <= SINGLY || flushed.elapsed() > QUICK {
            out.flush()?;
            flushed = Instant::now();
        }
    }
    out.flush()?;
    Ok(count)
}

fn realise(generator: &mut Generator, term: &Term, max: Option<usize>) -> Outcome {
    let wording = generator.realise(term)?;
    let count = wording.sentences.len();
    let shown = print(
        wording
            .sentences
            .into_iter()
            .map(Ok)
            .take(max.unwrap_or(count)),
    )?;
    if shown < count {
        tell(&format!("{shown} of {count} sentences shown"));
    }
    report(wording.objection.as_slice());
    Ok(Answer::from(count > 0))
}

/// Says whether there is a sentence.
fn list(generator: &Generator, arguments: &Arguments) -> Result<bool, Stop> {
    let given = arguments.max.or(arguments.max_words.map(|_| usize::MAX));
    let mut sentences = generator.sentences().peekable();
    let shown = print(sentences.by_ref().take(given.unwrap_or(DEFAULT_MAX)))?;
    match sentences.peek() {
        None => return Ok(shown > 0),
        Some(Ok(_)) if given.is_none() && generator.is_known_finite()? => _ = print(sentences)?,
        // All that was asked for is there, so a limit beyond it does no harm.
        Some(next) => {
            let rest = if next.is_ok() {
                "there are more"
            } else {
                "there may be more"
            };
            let plural = if shown == 1 { "" } else { "s" };
            tell(&format!(
                "stopped after {shown} sentence{plural}; {rest}: see --max, --max-words and --random"
            ));
        }
    }
    Ok(true)
}

fn no_sentence(grammar: &Grammar, arguments: &Arguments) -> Diagnostic {
    let what = arguments
        .start
        .as_ref()
        .map_or("sentence".to_owned(), |start| format!("`{start}`"));
    match arguments.max_words {
        Some(1) => Diagnostic::error(format!("the grammar has no {what} of at most 1 word")),
        Some(most) => {
            Diagnostic::error(format!("the grammar has no {what} of at most {most} words"))
        }
        None => Diagnostic::error(format!("the grammar has no {what}")).help(format!(
            "`gpsg check {}` finds rules that can never apply",
            grammar.name()
        )),
    }
}
