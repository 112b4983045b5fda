//! The parser of a grammar, with either engine.

use std::fmt;

use super::bound_cache::BoundCache;
use super::{Forest, Grammar};
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::forest::Packed;

use crate::engine::{datalog, earley};
use crate::model::text::{ReadingOptions, Sentence};
use crate::notation::decode;

/// The two parsers. They find the same analyses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A Datalog fixpoint over the metarule closure.
    #[default]
    Datalog,
    /// An Earley parser with an agenda, which applies metarules as it goes.
    Procedural,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Engine::Datalog => "datalog",
            Engine::Procedural => "procedural",
        })
    }
}

/// Parses sentences of one grammar. It gets faster as it goes, so keep it; each thread needs its
/// own.
///
/// ```
/// let grammar = gpsg::Grammar::from_text("sums.cfg", "E -> E '+' E | 'n'")?;
/// let mut parser = gpsg::Parser::new(&grammar);
/// assert_eq!(parser.parse("n + n + n + n")?.count().to_u64(), Some(5));
/// assert!(parser.parse("n n")?.count().is_zero());
/// # Ok::<(), gpsg::Error>(())
/// ```
pub struct Parser<'g> {
    grammar: &'g Grammar,
    engine: Engine,
    options: ReadingOptions,
    datalog: BoundCache<datalog::DatalogParser<'g>>,
    earley: Option<earley::EarleyParser<'g>>,
}

impl<'g> Parser<'g> {
    /// A Datalog parser, within the limits that the grammar was loaded with.
    pub fn new(grammar: &'g Grammar) -> Self {
        Parser {
            grammar,
            engine: Engine::default(),
            options: ReadingOptions::default(),
            datalog: BoundCache::default(),
            earley: None,
        }
    }

    /// Chooses the engine.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Parser { engine, ..self }
    }

    /// Lets a word match entries that differ from it only in case.
    #[must_use]
    pub fn ignore_case(mut self, ignore_case: bool) -> Self {
        self.options.ignore_case = ignore_case;
        self
    }

    /// Parses this category in place of the grammar's start category. It is written in the notation
    /// of the grammar, and [`grammar`](Self::grammar) then has it as its start.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::bundled("tiny")?;
    /// let mut parser = gpsg::Parser::new(&grammar).start("NP[sg]")?;
    /// assert_eq!(parser.parse("the dog")?.count().to_u64(), Some(1));
    /// assert!(parser.parse("the dogs")?.count().is_zero());
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is malformed, or has a name that the grammar lacks.
    pub fn start(self, category: &str) -> Result<Self> {
        Ok(Parser {
            grammar: self.grammar.starting_at(category)?,
            datalog: BoundCache::default(),
            earley: None,
            ..self
        })
    }

    /// All analyses of a sentence. One with an unknown word has none, and [`Forest::diagnostics`]
    /// says so.
    ///
    /// # Errors
    /// If one of the [`Limits`] is reached. The parser can still be used.
    pub fn parse(&mut self, sentence: &str) -> Result<Forest> {
        let limits = self.limits();
        limits.timed(|| {
            let deadline = limits.deadline();
            let sentence = self.read(sentence)?;
            let packed = if sentence.is_readable() {
                self.chart(&sentence, deadline)?
            } else {
                Packed::default()
            };
            Forest::new(self.grammar.clone(), sentence, packed)
        })
    }

    /// The grammar that it parses with.
    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    fn limits(&self) -> &'g Limits {
        self.grammar.limits()
    }

    pub(crate) fn read(&self, text: &str) -> Result<Sentence> {
        Sentence::read(
            self.grammar.model(),
            &decode::clean(text),
            self.options,
            self.limits(),
        )
    }

    fn chart(&mut self, sentence: &Sentence, deadline: Deadline) -> Result<Packed> {
        let grammar = self.grammar;
        let model = &**grammar.model();
        let limits = grammar.limits();
        if self.engine == Engine::Procedural {
            return self
                .earley
                .get_or_insert_with(|| earley::EarleyParser::new(model, grammar.proof(), limits))
                .parse(sentence, deadline);
        }
        let bound = grammar.bound(sentence);
        let mut parser = match self.datalog.take(&bound) {
            Some(parser) => parser,
            None => datalog::DatalogParser::new(model, grammar.relations_within(&bound)?, limits),
        };
        let packed = parser.parse(sentence, deadline);
        self.datalog.keep(bound, parser);
        packed
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("grammar", self.grammar)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
