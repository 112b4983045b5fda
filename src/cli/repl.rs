//! `gpsg repl`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use gpsg::files::{Disk, Recording};
use gpsg::program::Runner;
use gpsg::{Diagnostic, Error, Grammar, Loader, Parser, render};

use super::files::Subject;
use super::options::{Guessing, Parsing, most};
use super::outcome::{
    Answer, InTime, Outcome, Result, Stop, UntimedOutput, report, tell, wants_colour,
};
use super::prompt::Prompt;
use super::signals::Interrupts;

const COMMANDS: [&str; 6] = [":explain", ":words", ":trace", ":max", ":help", ":quit"];

const HELP: &str =
    "Type a sentence. Tab completes a word, and an edit to the file counts from the next line on.
  :explain SENTENCE   why it parses, or why not
  :words WORD...      their analyses, and the forms of a stem
  :trace SENTENCE     every level of a program
  :max N              results to show, or `all`
  :quit               or Ctrl-D
Ctrl-C stops the work on a sentence.";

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
    guessing: Guessing,
    #[command(flatten)]
    parsing: Parsing,
}

/// Loads the subject, and records which files that has read or failed to read.
fn load(path: &Path, loader: &Loader) -> (Result<Subject>, Recording) {
    let recording = Recording::new(Disk);
    let subject = Subject::load(path, &loader.clone().with_files(recording.clone()));
    (subject, recording)
}

pub(super) fn run(mut arguments: Arguments, loader: &Loader) -> Outcome {
    let path = arguments.grammar_or_program.clone();
    let (first, mut watched) = load(&path, loader);
    let mut subject = first?;
    let mut prompt = Prompt::new(loader)?;
    // After the line editor, which sets a handler of its own.
    let interrupts = Interrupts::catch(!io::stdin().is_terminal());
    if io::stdin().is_terminal() {
        tell(HELP);
    }
    // The line that was typed when the files turned out to have changed.
    let mut waiting: Option<String> = None;
    loop {
        let mut session = Session::new(&subject, &mut arguments);
        let words = session.grammar.into_iter().flat_map(Grammar::words);
        prompt.offer(words.chain(COMMANDS));
        subject = loop {
            let Some(line) = waiting
                .take()
                .map_or_else(|| prompt.line(), |line| Ok(Some(line)))?
                .filter(|line| line != ":quit")
            else {
                return Ok(Answer::Yes);
            };
            if watched.has_changed() {
                let reloaded;
                (reloaded, watched) = load(&path, loader);
                match reloaded {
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
            match interrupts.watch(|| loader.limits().timed(|| session.answer(&line))) {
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
                Worker::Parser(
                    arguments
                        .parsing
                        .parser(grammar)
                        .guess(arguments.guessing.guess)
                        .into(),
                ),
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
            (":words", _) => self.words(rest)?,
            (":trace", Subject::Program(program)) => {
                let translation = self
                    .arguments
                    .parsing
                    .runner(program)
                    .trace(true)
                    .run(rest)?;
                write!(
                    UntimedOutput,
                    "{}",
                    render::visible(&translation.to_string())
                )?;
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

    /// A parser of the grammar that reads the sentences.
    fn reader(&self) -> Result<Parser<'a>> {
        let grammar = self
            .grammar
            .ok_or_else(|| Diagnostic::error("this program does not start by parsing"))?;
        Ok(Parser::new(grammar)
            .ignore_case(self.arguments.parsing.ignore_case)
            .guess(self.arguments.guessing.guess))
    }

    fn words(&self, words: &str) -> Result<(), Stop> {
        let parser = self.reader()?;
        for word in words.split_whitespace() {
            let found = parser.look_up(word)?;
            write!(io::stdout(), "{found}")?;
            report(found.diagnostics());
        }
        Ok(())
    }

    fn explain(&self, sentence: &str) -> Result<(), Stop> {
        let explanation = self.reader()?.explain(sentence, 1)?;
        Ok(writeln!(
            io::stdout(),
            "{}",
            explanation.render(wants_colour(&io::stdout())).trim_end()
        )?)
    }

    fn sentence(&mut self, sentence: &str) -> Result<(), Stop> {
        let mut out = InTime(UntimedOutput);
        let most = self.arguments.max;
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
                    .try_for_each(|result| writeln!(out, "{}", render::visible(&result)))?;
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
