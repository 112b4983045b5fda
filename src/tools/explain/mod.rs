//! Why a sentence parses, or why not.
//!
//! For a rejected sentence, `search` parses again with a workspace that lets faults pass at a price
//! (`costs`). The cheapest trees (`draft`) are built once more to trace their values (`replay`),
//! their faults are put into words (`clashes`, `gaps`, `structure`), and small changes to the
//! sentence test them on the real parser (`mending`).

mod accepted;
mod cause;
mod clashes;
mod costs;
mod draft;
mod edges;
mod forms;
mod fragments;
mod gaps;
mod json;
mod local_trees;
mod mending;
mod outlook;
mod phrasing;
mod ranking;
mod rejected;
mod replay;
mod report;
mod search;
mod structure;
mod tables;
mod witnesses;

use std::fmt;

use crate::api::{Forest, Grammar, Parser};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use accepted::Accepted;
use phrasing::Phrasing;
use rejected::Rejected;

/// Why a sentence parses, or why not. Its `Display` is what `gpsg explain` prints.
#[derive(Clone)]
pub struct Explanation {
    forest: Forest,
    verdict: Verdict,
}

#[derive(Clone)]
enum Verdict {
    Accepted(Accepted),
    Rejected(Rejected),
}

impl Grammar {
    /// Explains a sentence: the nearest miss if it has no analysis, and else where its analyses
    /// differ.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.fcfg", "S -> N[NUM=?n] V[NUM=?n] \n N[NUM=sg] -> 'Kim' \n V[NUM=pl] -> 'sing'")?;
    /// let explanation = grammar.explain("Kim sing")?;
    /// assert!(!explanation.is_accepted());
    /// assert_eq!(explanation.causes()[0].message(), "`Kim` and `sing` clash in NUM: sg against pl");
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If parsing the sentence reaches one of the [`Limits`](crate::Limits), or the timeout passes.
    pub fn explain(&self, sentence: &str) -> Result<Explanation> {
        Parser::new(self).explain(sentence, 1)
    }
}

impl Parser<'_> {
    /// As [`Grammar::explain`], with this parser's settings and tables. `effort` multiplies the
    /// work that the search for near misses may do; 1 is usual.
    pub fn explain(&mut self, sentence: &str, effort: u32) -> Result<Explanation> {
        let grammar = self.grammar();
        let forest = self.parse(sentence)?;
        let text = Phrasing {
            model: grammar.model(),
            sentence: forest.lattice(),
        };
        let verdict = if forest.count().is_zero() {
            Verdict::Rejected(Rejected::new(grammar, text, self, effort.max(1))?)
        } else {
            Verdict::Accepted(Accepted::new(text, &forest)?)
        };
        Ok(Explanation { forest, verdict })
    }
}

impl Explanation {
    /// The analyses of the sentence.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// Whether the sentence has an analysis.
    pub fn is_accepted(&self) -> bool {
        matches!(self.verdict, Verdict::Accepted(_))
    }

    /// What is wrong with the nearest miss, or the words that cannot be read.
    /// There are none if the sentence parses, or if no tree comes near it.
    pub fn causes(&self) -> Vec<Diagnostic> {
        let Verdict::Rejected(Rejected { misses, .. }) = &self.verdict else {
            return Vec::new();
        };
        let Some(nearest) = misses.first() else {
            return self.forest.diagnostics();
        };
        let mut causes: Vec<Diagnostic> = nearest
            .causes
            .iter()
            .map(|cause| cause.diagnostic())
            .collect();
        if let Some(mend) = &nearest.mend
            && let Some(last) = causes.pop()
        {
            causes.push(last.help(format!("`{}` parses", mend.sentence)));
        }
        causes
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let causes: Vec<String> = self
            .causes()
            .iter()
            .map(|cause| cause.message().to_owned())
            .collect();
        f.debug_struct("Explanation")
            .field("forest", &self.forest)
            .field("causes", &causes)
            .finish()
    }
}
