//! Flags that several commands share.

use gpsg::program::{Program, Runner};
use gpsg::{Engine, Forest, Grammar, Parser};

use super::batch::Jobs;
use super::outcome::Result;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum EngineName {
    Datalog,
    Procedural,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Engine {
        match name {
            EngineName::Datalog => Engine::Datalog,
            EngineName::Procedural => Engine::Procedural,
        }
    }
}

#[derive(clap::Args, Clone, Copy)]
pub(super) struct Parsing {
    /// The parser to use
    #[arg(long, value_enum, default_value = "datalog")]
    engine: EngineName,
    /// Match words whatever their case
    #[arg(long, short)]
    pub ignore_case: bool,
    #[command(flatten)]
    pub jobs: Jobs,
}

impl Parsing {
    pub fn runner(self, program: &Program) -> Runner<'_> {
        Runner::new(program).parsing(self.engine.into(), self.ignore_case)
    }

    pub fn parser(self, grammar: &Grammar) -> Parser<'_> {
        Parser::new(grammar)
            .engine(self.engine.into())
            .ignore_case(self.ignore_case)
    }
}

#[derive(clap::Args, Clone)]
pub(super) struct Start {
    /// Parse this category, instead of the start category
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
}

impl Start {
    /// The grammar with that start.
    pub fn of<'g>(&self, grammar: &'g Grammar) -> Result<&'g Grammar> {
        match &self.start {
            Some(category) => Ok(Parser::new(grammar).start(category)?.grammar()),
            None => Ok(grammar),
        }
    }
}

#[derive(clap::Args, Clone, Copy)]
pub(super) struct Guessing {
    /// Give an unknown word the open classes that its form allows, and mark the guess
    #[arg(long)]
    pub guess: bool,
}

/// The line that says which words were guessed, if any was.
pub(super) fn guess_note(forest: &Forest) -> Option<String> {
    let guessed = forest.guessed_words();
    if guessed.is_empty() {
        return None;
    }
    Some(format!("guessed: {}", guessed.join(", ")))
}

#[derive(clap::Args, Clone, Copy)]
pub(super) struct Internal {
    /// Also show the features that the grammar declares internal
    #[arg(long)]
    internal: bool,
}

impl Internal {
    pub fn of(self, grammar: Grammar) -> Grammar {
        if self.internal {
            grammar.showing_internal_features()
        } else {
            grammar
        }
    }
}

/// The value of `--max`: a number, or `all`.
pub(super) fn most(text: &str) -> Result<usize, &'static str> {
    if text == "all" {
        Ok(usize::MAX)
    } else {
        text.parse().map_err(|_| "expected a number, or `all`")
    }
}
