//! `gpsg repl`.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::files::Subject;
use super::options::{Parsing, most};
use super::outcome::{Answer, Outcome, Stop, report, tell, wants_colour};
use super::prompt::Prompt;
use crate::api::Runner;
use crate::api::{Grammar, Parser};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::notation::bundled;
use crate::tools::explain::explain;
use crate::tools::render;

const COMMANDS: [&str; 5] = [":explain", ":trace", ":max", ":help", ":quit"];

const HELP: &str =
    "Type a sentence. Tab completes a word, and an edit to the file counts from the next line on.
  :explain SENTENCE   why it parses, or why not
  :trace SENTENCE     every level of a program
  :max N              results to show, or `all`
  :quit               or Ctrl-D";

/// Try sentences one by one, while you edit a grammar or a program
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg repl german")]
pub(super) struct Arguments {
    /// A file, or the name of a bundled one
    grammar_or_program: PathBuf,
    /// Results to show for each sentence, or `all`
    #[arg(long, short, value_name = "N", default_value = "3", value_parser = most)]
    max: usize,
    #[command(flatten)]
    parsing: Parsing,
}

/// The files that a load has read or failed to read. Their text is compared, since clocks are
/// coarse.
#[derive(Default)]
struct Watched(Vec<(PathBuf, Option<Source>)>);

impl Watched {
    fn load(&mut self, path: &Path, limits: &Limits) -> Result<Subject> {
        let files = RefCell::new(Vec::new());
        let fetch = |path: &Path| {
            let source = bundled::fetch(path, limits);
            files
                .borrow_mut()
                .push((path.to_owned(), source.as_ref().ok().cloned()));
            source
        };
        let subject = fetch(path).and_then(|source| Subject::read(&source, &fetch, limits));
        self.0 = files.into_inner();
        subject
    }

    fn has_changed(&self, limits: &Limits) -> bool {
        let differs = |(path, old): &(PathBuf, Option<Source>)| {
            bundled::fetch(path, limits).ok().as_ref().map(Source::text)
                != old.as_ref().map(Source::text)
        };
        self.0.iter().any(differs)
    }
}

pub(super) fn run(mut arguments: Arguments, limits: &Limits) -> Outcome {
    let named = &arguments.grammar_or_program;
    let path = bundled::resolve(
        &named.to_string_lossy(),
        named,
        bundled::GRAMMARS_AND_PROGRAMS,
    )?;
    let mut watched = Watched::default();
    let mut subject = watched.load(&path, limits)?;
    let mut prompt = Prompt::new()?;
    if io::stdin().is_terminal() {
        tell(HELP);
    }
    // The line that was typed when the files turned out to have changed.
    let mut waiting: Option<String> = None;
    loop {
        let mut session = Session::new(&subject, &mut arguments);
        let words = session
            .grammar
            .into_iter()
            .flat_map(|grammar| grammar.model().lexicon.words());
        prompt.offer(words.chain(COMMANDS));
        subject = loop {
            let Some(line) = waiting
                .take()
                .map_or_else(|| prompt.line(), |line| Ok(Some(line)))?
                .filter(|line| line != ":quit")
            else {
                return Ok(Answer::Yes);
            };
            if watched.has_changed(limits) {
                match watched.load(&path, limits) {
                    Ok(new) => {
                        tell(&format!("reloaded {}", path.display()));
                        waiting = Some(line);
                        drop(session);
                        break new;
                    }
                    Err(error) => {
                        report(error.diagnostics());
                        tell("note: the last version without errors stays in use");
                    }
                }
            }
            match session.answer(&line) {
                Err(Stop::Input(error)) => report(error.diagnostics()),
                other => other?,
            }
        };
    }
}

enum Worker<'a> {
    Parser(Box<Parser<'a>>),
    Runner(Runner<'a>),
}

struct Session<'a> {
    subject: &'a Subject,
    arguments: &'a mut Arguments,
    /// The one that reads the sentences.
    grammar: Option<&'a Grammar>,
    worker: Worker<'a>,
}

impl<'a> Session<'a> {
    fn new(subject: &'a Subject, arguments: &'a mut Arguments) -> Self {
        let (grammar, worker) = match subject {
            Subject::Grammar(grammar) => (
                Some(grammar),
                Worker::Parser(arguments.parsing.parser(grammar).into()),
            ),
            Subject::Program(program) => (
                program.source_grammar(),
                Worker::Runner(arguments.parsing.runner(program)),
            ),
        };
        Session {
            subject,
            arguments,
            grammar,
            worker,
        }
    }

    fn answer(&mut self, line: &str) -> Result<(), Stop> {
        let refuse = |diagnostic: Diagnostic| Err(Error::from(diagnostic).into());
        let (command, rest) = line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(command, rest)| (command, rest.trim()));
        match (command, self.subject) {
            ("", _) => {}
            (":help", _) => tell(HELP),
            (":max", _) => {
                self.arguments.max =
                    most(rest).map_err(|cause| Error::from(Diagnostic::error(cause)))?
            }
            (":explain", _) => self.explain(rest)?,
            (":trace", Subject::Program(program)) => {
                let translation = self
                    .arguments
                    .parsing
                    .runner(program)
                    .trace(true)
                    .run(rest)?;
                write!(io::stdout(), "{translation}")?;
                report(translation.diagnostics());
            }
            (":trace", _) => {
                return refuse(
                    Diagnostic::error("only a program has levels to trace").help("try :explain"),
                );
            }
            _ if command
                .strip_prefix(':')
                .is_some_and(|name| name.starts_with(char::is_alphabetic)) =>
            {
                return refuse(
                    Diagnostic::error(format!("unknown command `{command}`"))
                        .suggest(command, COMMANDS),
                );
            }
            _ => self.sentence(line)?,
        }
        Ok(())
    }

    fn explain(&self, sentence: &str) -> Result<(), Stop> {
        let grammar = self.grammar.ok_or_else(|| {
            Error::from(Diagnostic::error("this program does not start by parsing"))
        })?;
        let explanation = explain(grammar, sentence, self.arguments.parsing.ignore_case)?;
        Ok(writeln!(
            io::stdout(),
            "{}",
            explanation.render(wants_colour(&io::stdout())).trim_end()
        )?)
    }

    fn sentence(&mut self, sentence: &str) -> Result<(), Stop> {
        let (mut out, most) = (io::stdout(), self.arguments.max);
        let count = match &mut self.worker {
            Worker::Parser(parser) => {
                let forest = parser.parse(sentence)?;
                if forest.count().is_zero() {
                    return self.explain(sentence);
                }
                writeln!(out, "{}", render::analyses(forest.count()))?;
                for tree in forest.trees().take(most) {
                    let tree = tree?;
                    write!(
                        out,
                        "{}",
                        super::parse::terminal()
                            .map_or_else(|| tree.to_string(), |it| it.draw(&tree))
                    )?;
                }
                forest.count().clone()
            }
            Worker::Runner(runner) => {
                let translation = runner.run(sentence)?;
                if translation.failed_stage().is_some()
                    && translation.levels().len() == 1
                    && self.grammar.is_some()
                {
                    return self.explain(sentence);
                }
                report(translation.diagnostics());
                translation
                    .results()
                    .take(most)
                    .try_for_each(|result| writeln!(out, "{result}"))?;
                (translation.results().len() as u64).into()
            }
        };
        if count > (most as u64).into() {
            tell(&format!(
                "note: at most {most} of {count} shown; :max shows more"
            ));
        }
        Ok(())
    }
}
