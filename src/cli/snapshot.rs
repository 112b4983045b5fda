//! `gpsg snapshot`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use indexmap::IndexSet;

use gpsg::render::visible;
use gpsg::snapshot::{Changes, Record, Snapshot};
use gpsg::{Diagnostic, Error, Loader};

use super::batch::Report;
use super::files::Subject;
use super::options::{Parsing, most};
use super::outcome::{Answer, Outcome, Result, Stop, after, tell};
use super::signals::undisturbed;

/// Record the analyses or translations of a suite, and show what a change did to them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg snapshot my.gpsg my.suite            # the first run records my.snapshot; later ones compare
  gpsg snapshot my.gpsg my.suite --accept")]
pub(super) struct Arguments {
    /// A file, or the name of a bundled one
    grammar_or_program: PathBuf,
    /// The sentences. Their counts and stars play no part
    suite: PathBuf,
    /// The snapshot [default: the suite, with the extension .snapshot]
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// Show the changes, and record them
    #[arg(long)]
    accept: bool,
    /// Of a sentence with more results than this, record only their number
    #[arg(long, short, value_name = "N", default_value = "100", value_parser = most)]
    max: usize,
    #[command(flatten)]
    parsing: Parsing,
}

type Recorder<'a> = Box<dyn FnMut(&str) -> Result<(Record, Vec<Diagnostic>)> + 'a>;

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let subject = Subject::load(&arguments.grammar_or_program, loader)?;
    let suite = loader.suite(&arguments.suite)?;
    let path = arguments
        .file
        .clone()
        .unwrap_or_else(|| arguments.suite.with_extension("snapshot"));
    let old = recorded(&path, loader)?;
    let mut new = arguments.record(
        &subject,
        suite
            .cases()
            .iter()
            .map(|case| case.sentence.as_str())
            .collect(),
        loader,
    )?;
    let Some(old) = old else {
        undisturbed(|| new.write(&path))?;
        writeln!(
            io::stdout(),
            "recorded {} sentences in {}",
            new.len(),
            path.display()
        )?;
        return Ok(Answer::Yes);
    };
    new.keep_comments_of(&old);
    let changes = Changes::between(&old, &new);
    if arguments.accept && !changes.is_empty() {
        undisturbed(|| new.write(&path))?;
    }
    let answer = after(
        write!(io::stdout(), "{}", visible(&changes.to_string())),
        Answer::from(changes.is_empty() || arguments.accept),
    )?;
    match (changes.is_empty(), arguments.accept) {
        (true, _) => {}
        (false, true) => tell(&format!("{} is updated", path.display())),
        (false, false) => tell("If these changes are right, record them with --accept."),
    }
    Ok(answer)
}

/// The snapshot at a path, if there is anything.
fn recorded(path: &Path, loader: &Loader) -> Result<Option<Snapshot>> {
    if !path.exists() {
        return Ok(None);
    }
    if !path.is_file() {
        let message = format!(
            "{} is not a snapshot, nor any ordinary file",
            path.display()
        );
        return Err(Diagnostic::error(message).into());
    }
    Snapshot::read(&loader.source(path)?).map(Some)
}

/// An error once the records are larger than a file that could be read again.
fn check_size(size: &AtomicUsize, sentence: &str, record: &Record, loader: &Loader) -> Result<()> {
    let own = sentence.len() + record.to_string().len() + "\n> \n".len();
    let most = loader.limits().file_size;
    if size.fetch_add(own, Ordering::Relaxed) + own <= most {
        return Ok(());
    }
    let message = format!("the snapshot is too large: the file-size limit of {most} is reached");
    Err(Diagnostic::error(message)
        .help("record fewer results with --max, or raise --limit-file-size")
        .into())
}

impl Arguments {
    fn recorder<'a>(&self, subject: &'a Subject) -> Recorder<'a> {
        let parsing = self.parsing;
        let most = self.max;
        match subject {
            Subject::Grammar(grammar) => {
                let mut parser = parsing.parser(grammar);
                Box::new(move |sentence| {
                    let forest = parser.parse(sentence)?;
                    Ok((Record::of_forest(&forest, most)?, forest.diagnostics()))
                })
            }
            Subject::Program(program) => {
                let mut runner = parsing.runner(program);
                Box::new(move |sentence| {
                    Ok((
                        Record::of_translation(&runner.run(sentence)?, most),
                        Vec::new(),
                    ))
                })
            }
        }
    }

    fn record(
        &self,
        subject: &Subject,
        sentences: IndexSet<&str>,
        loader: &Loader,
    ) -> Result<Snapshot, Stop> {
        let records = &vec![OnceLock::new(); sentences.len()];
        let size = &AtomicUsize::new(0);
        self.parsing
            .jobs
            .run(sentences.iter().copied().map(Ok), loader.limits(), || {
                let mut recorder = self.recorder(subject);
                move |sentence: &str, report: &mut Report| {
                    let (record, faults) = recorder(sentence)
                        .map_err(|error| error.note(format!("in: {}", shortened(sentence))))?;
                    check_size(size, sentence, &record, loader)?;
                    faults.iter().try_for_each(|fault| {
                        report.remark(format!("note: {}: {sentence}", fault.message()))
                    })?;
                    if record.results.is_none() {
                        report.remark(format!(
                            "note: only the count, {}, is recorded (--max): {sentence}",
                            record.count
                        ))?;
                    }
                    records[report.number].get_or_init(|| record);
                    Ok(Answer::Yes)
                }
            })?;
        let all = sentences
            .iter()
            .zip(records)
            .map(|(&sentence, record)| Some((sentence.to_owned(), record.get()?.clone())));
        let incomplete = || {
            Error::from(Diagnostic::error(
                "some sentences have no answer, so the snapshot is left as it is",
            ))
            .into()
        };
        all.collect::<Option<Snapshot>>().ok_or_else(incomplete)
    }
}

fn shortened(sentence: &str) -> String {
    match sentence.char_indices().nth(200) {
        Some((end, _)) => format!("{}…", &sentence[..end]),
        None => sentence.to_owned(),
    }
}
