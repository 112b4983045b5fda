//! Handles that own their grammar or program, for callers that cannot keep a borrow: a field of a
//! struct, another thread, another language.

use std::fmt;
use std::sync::Arc;

use self_cell::self_cell;

use super::{Forest, Generator, Grammar, Parser, Program, Runner, Translation};
use crate::base::error::Result;
use crate::engine::forest::Tree;

self_cell!(
    struct ParserCell {
        owner: Grammar,
        #[not_covariant]
        dependent: Parser,
    }
);

/// A [`Parser`] together with its grammar.
///
/// ```
/// use gpsg::{Engine, Grammar, OwnedParser};
///
/// let grammar = Grammar::bundled("tiny")?;
/// let mut parser = OwnedParser::new(grammar, |parser| Ok(parser.engine(Engine::Procedural)))?;
/// let thread = std::thread::spawn(move || parser.parse("she sleeps"));
/// assert_eq!(thread.join().unwrap()?.count().to_u64(), Some(1));
/// # Ok::<(), gpsg::Error>(())
/// ```
pub struct OwnedParser(ParserCell);

impl OwnedParser {
    /// `set_up` gets a new parser, and can change its settings.
    pub fn new(
        grammar: Grammar,
        set_up: impl FnOnce(Parser<'_>) -> Result<Parser<'_>>,
    ) -> Result<Self> {
        ParserCell::try_new(grammar, |grammar| set_up(Parser::new(grammar))).map(OwnedParser)
    }

    /// See [`Parser::parse`].
    pub fn parse(&mut self, sentence: &str) -> Result<Forest> {
        self.with(|parser| parser.parse(sentence))
    }

    /// Lends the parser, for all else that it does.
    pub fn with<T>(&mut self, work: impl FnOnce(&mut Parser<'_>) -> T) -> T {
        self.0.with_dependent_mut(|_, parser| work(parser))
    }
}

self_cell!(
    struct GeneratorCell {
        owner: Grammar,
        #[not_covariant]
        dependent: Generator,
    }
);

/// A [`Generator`] together with its grammar.
pub struct OwnedGenerator(GeneratorCell);

impl OwnedGenerator {
    /// `set_up` gets a new generator, and can change its settings.
    pub fn new(
        grammar: Grammar,
        set_up: impl FnOnce(Generator<'_>) -> Result<Generator<'_>>,
    ) -> Result<Self> {
        GeneratorCell::try_new(grammar, |grammar| set_up(Generator::new(grammar)))
            .map(OwnedGenerator)
    }

    /// Lends the generator.
    pub fn with<T>(&mut self, work: impl FnOnce(&mut Generator<'_>) -> T) -> T {
        self.0.with_dependent_mut(|_, generator| work(generator))
    }
}

self_cell!(
    struct RunnerCell {
        owner: Program,
        #[not_covariant]
        dependent: Runner,
    }
);

/// A [`Runner`] together with its program.
pub struct OwnedRunner(RunnerCell);

impl OwnedRunner {
    /// `set_up` gets a new runner, and can change its settings.
    pub fn new(
        program: Program,
        set_up: impl FnOnce(Runner<'_>) -> Result<Runner<'_>>,
    ) -> Result<Self> {
        RunnerCell::try_new(program, |program| set_up(Runner::new(program))).map(OwnedRunner)
    }

    /// See [`Runner::run`].
    pub fn run(&mut self, input: &str) -> Result<Translation> {
        self.with(|runner| runner.run(input))
    }

    /// Lends the runner, for all else that it does.
    pub fn with<T>(&mut self, work: impl FnOnce(&mut Runner<'_>) -> T) -> T {
        self.0.with_dependent_mut(|_, runner| work(runner))
    }
}

type BorrowedTrees<'f> = Box<dyn Iterator<Item = Result<Tree>> + Send + 'f>;

self_cell!(
    struct TreesCell {
        owner: Arc<Forest>,
        #[not_covariant]
        dependent: BorrowedTrees,
    }
);

/// The iterator of [`Forest::trees`], together with its forest.
pub struct OwnedTrees(TreesCell);

impl OwnedTrees {
    /// Takes a forest, or a share in one.
    pub fn new(forest: impl Into<Arc<Forest>>) -> Self {
        OwnedTrees(TreesCell::new(forest.into(), |forest| {
            Box::new(forest.trees())
        }))
    }

    /// The same for [`Forest::trees_from_below`].
    pub fn from_below(forest: impl Into<Arc<Forest>>) -> Self {
        OwnedTrees(TreesCell::new(forest.into(), |forest| {
            Box::new(forest.trees_from_below())
        }))
    }
}

impl Iterator for OwnedTrees {
    type Item = Result<Tree>;

    fn next(&mut self) -> Option<Result<Tree>> {
        self.0.with_dependent_mut(|_, trees| trees.next())
    }
}

impl fmt::Debug for OwnedParser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnedParser")
            .field(self.0.borrow_owner())
            .finish()
    }
}

impl fmt::Debug for OwnedGenerator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnedGenerator")
            .field(self.0.borrow_owner())
            .finish()
    }
}

impl fmt::Debug for OwnedRunner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnedRunner")
            .field(self.0.borrow_owner())
            .finish()
    }
}

impl fmt::Debug for OwnedTrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnedTrees")
            .field(self.0.borrow_owner())
            .finish()
    }
}
