//! The Datalog parser's relations for one sentence.

use super::Parser;
use crate::base::error::{Error, Result};
use crate::engine::datalog::DatalogParser;

impl Parser<'_> {
    /// The tuples that the Datalog engine derives for a sentence, whichever engine this parser has,
    /// with those that kept an edge out of the chart. The text is for reading, and may change.
    ///
    /// ```
    /// let text = r#"category S, A, B. start S. rule S -> A, B. word "a": A. word "b": B."#;
    /// let grammar = gpsg::Grammar::from_text("free.gpsg", text)?;
    /// let relations = gpsg::Parser::new(&grammar).relations("b a")?;
    /// assert!(relations.contains("passive(0, 2, "));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a word cannot be read, or one of the [`Limits`](crate::Limits) is reached.
    pub fn relations(&self, sentence: &str) -> Result<String> {
        let grammar = self.grammar();
        let limits = grammar.limits();
        limits.timed(|| {
            let sentence = self.read(sentence)?;
            Error::unless_empty(sentence.diagnostics(grammar.model()))?;
            let relations = grammar.relations_within(&grammar.bound(&sentence))?;
            DatalogParser::new(grammar.model(), relations, limits)
                .trace(&sentence, limits.deadline())
        })
    }
}
