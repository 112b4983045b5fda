//! The parser of a grammar, with either engine.

use std::fmt;

use super::bound_cache::BoundCache;
use super::{CoverPiece, Forest, Grammar, partial};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{ErrorKind, Result};
use crate::base::limits::Limits;
use crate::engine::forest::Packed;

use crate::engine::{datalog, earley};
use crate::model::category::{Atom, Category, Value};
use crate::model::grammar::Notation;
use crate::model::text::{ReadingOptions, Sentence, Tag, TextToken};
use crate::notation::{self, decode};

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
    is_partial: bool,
    /// The parser of any category, once a sentence has needed it.
    for_pieces: Option<Box<Parser<'g>>>,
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
            is_partial: false,
            for_pieces: None,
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

    /// Gives an unknown word the open classes that its form allows. [`Forest::guessed_words`] and
    /// [`Node::is_guess`](crate::Node::is_guess) say where that was done.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::bundled("tiny")?;
    /// let forest = gpsg::Parser::new(&grammar).guess(true).parse("the wugs sleep")?;
    /// assert_eq!(forest.guessed_words(), ["wugs"]);
    /// assert!(!forest.count().is_zero());
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    #[must_use]
    pub fn guess(mut self, guess: bool) -> Self {
        self.options.guess = guess;
        self
    }

    /// Finds the fewest constituents that cover a sentence with no analysis, as
    /// [`Forest::partial`]. The count stays 0.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::bundled("tiny")?;
    /// let forest = gpsg::Parser::new(&grammar).partial(true).parse("the dog often sees a cat")?;
    /// let pieces: Vec<&str> = forest.partial().unwrap().iter().map(|it| it.text()).collect();
    /// assert_eq!(pieces, ["the dog", "often", "sees a cat"]);
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    #[must_use]
    pub fn partial(self, is_partial: bool) -> Self {
        Parser { is_partial, ..self }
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
        self.limits().timed(|| self.forest(self.read(sentence)?))
    }

    /// The same for a sentence that is already split. Each token is one word, also if it has spaces
    /// or marks in it.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.cfg", "S -> 'New York' 'sleeps'")?;
    /// let forest = gpsg::Parser::new(&grammar).parse_tokens(&["New York", "sleeps"])?;
    /// assert_eq!(forest.count().to_u64(), Some(1));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), and if a token is blank.
    pub fn parse_tokens(&mut self, tokens: &[impl AsRef<str>]) -> Result<Forest> {
        self.parse_split(tokens.iter().map(|word| (word.as_ref(), None)))
    }

    /// The same for words with their tags. A tag is a category in the notation of the grammar, or
    /// else a word of the grammar. A word has those of its entries that fit its tag, and if it has
    /// none, the category of the tag.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.cfg", "S -> NN 'VBZ' \n NN -> 'rain'")?;
    /// let forest = gpsg::Parser::new(&grammar).parse_tagged(&[("snow", "NN"), ("falls", "VBZ")])?;
    /// assert_eq!(forest.trees().next().unwrap()?.to_brackets(), "(S (NN snow) falls)");
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse_tokens`](Self::parse_tokens). A tag that the grammar lacks is like an unknown
    /// word.
    pub fn parse_tagged(&mut self, words: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Forest> {
        self.parse_split(
            words
                .iter()
                .map(|(word, tag)| (word.as_ref(), Some(tag.as_ref()))),
        )
    }

    /// The same for a text such as `the/DT dog/NN barks`. A tag is what follows a word's last `/`.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn parse_tagged_text(&mut self, text: &str) -> Result<Forest> {
        let text = decode::clean(text);
        self.parse_split(
            text.split_whitespace()
                .map(|token| match token.rsplit_once('/') {
                    Some((word, tag)) if !word.is_empty() && !tag.is_empty() => (word, Some(tag)),
                    _ => (token, None),
                }),
        )
    }

    fn parse_split<'t>(
        &mut self,
        words: impl Iterator<Item = (&'t str, Option<&'t str>)>,
    ) -> Result<Forest> {
        let mut tokens = Vec::new();
        for (word, tag) in words {
            let word = decode::clean(word).to_string();
            if word.trim().is_empty() {
                return Err(
                    Diagnostic::error(format!("token {} is blank", tokens.len() + 1)).into(),
                );
            }
            tokens.push(TextToken {
                word,
                tag: tag.map(|tag| self.tag(tag)).transpose()?,
            });
        }
        let limits = self.limits();
        limits.timed(|| {
            self.forest(Sentence::of_tokens(
                self.grammar.model(),
                &tokens,
                self.options,
                limits,
            )?)
        })
    }

    fn tag(&self, text: &str) -> Result<Tag> {
        let model = self.grammar.model();
        let source = decode::source("tag", text);
        let categories = match notation::read_category(&source, model, self.limits()) {
            Ok(category)
                if model.terminal(&category).is_none() && !category.features.is_empty() =>
            {
                vec![category]
            }
            Err(error) if error.kind() != ErrorKind::Invalid => return Err(error),
            _ => {
                let entries = model.lexicon.analyse(source.text())?.into_iter();
                entries
                    .map(|entry| model.lexicon[entry].category.clone())
                    .collect()
            }
        };
        Ok(Tag {
            categories,
            place: source.place(0..source.text().len()),
        })
    }

    fn forest(&mut self, sentence: Sentence) -> Result<Forest> {
        let packed = if sentence.is_readable() {
            self.chart(&sentence)?
        } else {
            Packed::default()
        };
        let is_rejected = packed.roots.is_empty();
        let mut forest = Forest::new(self.grammar.clone(), sentence, packed)?;
        if self.is_partial && is_rejected {
            forest.partial = Some(self.pieces(forest.lattice())?);
        }
        Ok(forest)
    }

    fn pieces(&mut self, sentence: &Sentence) -> Result<Vec<CoverPiece>> {
        let grammar = self.grammar;
        let engine = self.engine;
        let parser = self.for_pieces.get_or_insert_with(|| {
            // The FOOT features of a root are closed. NLTK's gaps are not, so they are denied here.
            let mut any = Category::default();
            if let (Notation::Nltk, Some(slash)) = (grammar.model().notation, grammar.model().slash)
            {
                any.set(slash, Value::Atom(Atom::MINUS));
            }
            Box::new(Parser::new(grammar.starting_with(any)))
        });
        parser.engine = engine;
        let grammar = parser.grammar;
        partial::pieces(grammar, sentence, &mut |window| parser.chart(window))
    }

    pub(crate) fn options(&self) -> ReadingOptions {
        self.options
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

    fn chart(&mut self, sentence: &Sentence) -> Result<Packed> {
        let deadline = self.limits().deadline();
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
