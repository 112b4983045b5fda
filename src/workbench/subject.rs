//! A grammar or a program, and what takes sentences for it.

use std::path::Path;

use gpsg::files::FileKind;
use gpsg::program::{OwnedRunner, Program};
use gpsg::{Engine, Error, Grammar, Loader, OwnedParser};

pub(super) enum Subject {
    Grammar(Grammar),
    Program(Program),
}

/// It gets faster as it goes, so it is kept as long as its subject.
pub(super) enum Worker {
    Parser(OwnedParser),
    Runner(OwnedRunner),
}

#[derive(Clone, Copy)]
pub(crate) struct Parsing {
    pub engine: Engine,
    pub ignore_case: bool,
}

impl Parsing {
    pub(super) fn parser(self, grammar: &Grammar) -> Result<OwnedParser, Error> {
        OwnedParser::new(grammar.clone(), |parser| {
            Ok(parser.engine(self.engine).ignore_case(self.ignore_case))
        })
    }

    /// With `traced`, it finds only so many results, each with all that leads to it.
    pub(super) fn runner(
        self,
        program: &Program,
        traced: Option<usize>,
    ) -> Result<OwnedRunner, Error> {
        OwnedRunner::new(program.clone(), |runner| {
            let runner = runner.parsing(self.engine, self.ignore_case);
            Ok(runner
                .trace(traced.is_some())
                .max(traced.unwrap_or(usize::MAX)))
        })
    }
}

impl Subject {
    pub fn load(path: &Path, loader: &Loader) -> Result<Subject, Error> {
        let source = loader.find(path)?;
        match FileKind::of(&source) {
            FileKind::Program => loader.read_program(&source).map(Subject::Program),
            _ => loader.read_grammar(&source).map(Subject::Grammar),
        }
    }

    /// The one that reads the sentences.
    pub fn grammar(&self) -> Option<&Grammar> {
        match self {
            Subject::Grammar(grammar) => Some(grammar),
            Subject::Program(program) => program.source_grammar(),
        }
    }

    pub fn program(&self) -> Option<&Program> {
        match self {
            Subject::Grammar(_) => None,
            Subject::Program(program) => Some(program),
        }
    }

    pub fn worker(&self, parsing: Parsing, traced: Option<usize>) -> Result<Worker, Error> {
        match self {
            Subject::Grammar(grammar) => parsing.parser(grammar).map(Worker::Parser),
            Subject::Program(program) => parsing.runner(program, traced).map(Worker::Runner),
        }
    }
}
