//! The result of parsing one sentence.

use std::fmt;
use std::sync::OnceLock;

use super::{CoverPiece, Grammar};
use crate::base::clock;
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::forest::{Derivation, Derivations, Packed, Probability, Shown, Tree};
use crate::model::text::Sentence;

/// All analyses of a sentence, packed.
///
/// ```
/// # let grammar = gpsg::Grammar::from_text("g.fcfg", "S -> N[NUM=?n] V[NUM=?n] \n N -> 'sheep' \n V[NUM=pl] -> 'graze'")?;
/// let forest = gpsg::Parser::new(&grammar).parse("sheep graze")?;
/// for tree in forest.trees() {
///     let labels: Vec<String> = tree?.nodes().map(|node| node.label()).collect();
///     assert_eq!(labels, ["S", "N[NUM=pl]", "V[NUM=pl]"]);
/// }
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone)]
pub struct Forest {
    grammar: Grammar,
    sentence: Sentence,
    packed: Packed,
    count: OnceLock<Count>,
    pub(super) partial: Option<Vec<CoverPiece>>,
    probability: OnceLock<Option<Probability>>,
}

impl Forest {
    pub(super) fn new(grammar: Grammar, sentence: Sentence, packed: Packed) -> Result<Self> {
        // `count` cannot fail, so counting that could reach a limit is done now.
        let mut count = OnceLock::new();
        if clock::can_stop() || packed.has_empty_nodes() {
            count = packed.count(Some(grammar.limits()))?.into();
        }
        Ok(Forest {
            grammar,
            sentence,
            packed,
            count,
            partial: None,
            probability: OnceLock::new(),
        })
    }

    /// The sentence, with single spaces between its words.
    pub fn sentence(&self) -> &str {
        self.sentence.text()
    }

    /// The exact number of analyses. No tree is built to find it.
    pub fn count(&self) -> &Count {
        self.count.get_or_init(|| {
            self.packed
                .count(None)
                .expect("only a limit stops counting")
        })
    }

    /// The total probability of the sentence: the sum over all its analyses, also over infinitely
    /// many. `None` if the grammar has no probabilities, or if the sum over a cycle does not
    /// settle.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.pcfg", "S -> S S [0.5] | 'a' [0.5]")?;
    /// let forest = gpsg::Parser::new(&grammar).parse("a a a")?;
    /// assert_eq!(forest.probability()?, Some(2.0 / 32.0));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the timeout is reached.
    pub fn probability(&self) -> Result<Option<f64>> {
        Ok(self.scaled_probability()?.map(Probability::value))
    }

    /// The natural logarithm of that, which is still right where the sum is too small for an `f64`.
    pub fn log_probability(&self) -> Result<Option<f64>> {
        Ok(self.scaled_probability()?.map(Probability::ln))
    }

    fn scaled_probability(&self) -> Result<Option<Probability>> {
        let model = self.grammar.model();
        if let Some(&known) = self.probability.get() {
            return Ok(known);
        } else if !model.is_probabilistic() {
            return Ok(None);
        }
        let total = self.packed.probability(model, self.grammar.limits())?;
        Ok(*self.probability.get_or_init(|| total))
    }

    /// The analyses, each built when it is asked for, in the same order on every run. A
    /// probabilistic grammar gives the likeliest first. Of infinitely many, those without a cycle
    /// are listed.
    ///
    /// An item is an error if what comes down from above makes a category pass one of the limits.
    /// A timeout, or a tree too large to hold, is the last item. The listing has the whole timeout
    /// to itself, unless it is within [`Limits::timed`](crate::Limits::timed).
    pub fn trees(&self) -> impl Iterator<Item = Result<Tree>> {
        let grammar = &self.grammar;
        Derivations::new(&self.packed, grammar.model(), grammar.limits())
            .map(|derivation| self.tree(derivation?))
    }

    /// The same trees, in which each node has only the values that came from below it, as in NLTK.
    ///
    /// ```
    /// let text = "S -> N[NUM=?n] V[NUM=?n] \n N -> 'sheep' \n V[NUM=pl] -> 'graze'";
    /// let grammar = gpsg::Grammar::from_text("g.fcfg", text)?;
    /// let forest = gpsg::Parser::new(&grammar).parse("sheep graze")?;
    /// let tree = forest.trees_from_below().next().unwrap()?;
    /// assert_eq!(tree.to_brackets(), "(S (N sheep) (V[NUM=pl] graze))");
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn trees_from_below(&self) -> impl Iterator<Item = Result<Tree>> {
        let model = self.grammar.model();
        let limits = self.grammar.limits();
        Derivations::new(&self.packed, model, limits).map(|derivation| {
            Tree::replay_showing(Shown::FromBelow, model, derivation?, &model.start, limits)
        })
    }

    /// The grammar that the sentence was parsed with.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// How many edges the engine put into its chart, which is a measure of its work.
    pub fn edges(&self) -> usize {
        self.packed.edges
    }

    /// The words of the sentence that the grammar does not have.
    pub fn unknown_words(&self) -> impl Iterator<Item = &str> {
        self.sentence.unknown_words()
    }

    /// The words of the sentence whose categories were guessed. See
    /// [`Parser::guess`](crate::Parser::guess).
    pub fn guessed_words(&self) -> Vec<&str> {
        self.sentence.guessed_words(self.grammar.model())
    }

    /// The fewest pieces that cover the sentence, if it has no analysis and
    /// [`Parser::partial`](crate::Parser::partial) asked for them.
    pub fn partial(&self) -> Option<&[CoverPiece]> {
        self.partial.as_deref()
    }

    /// An error for each word that cannot be read, with the nearest known words.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.sentence.diagnostics(self.grammar.model())
    }

    pub(crate) fn tree(&self, derivation: Derivation) -> Result<Tree> {
        let model = self.grammar.model();
        Tree::replay(model, derivation, &model.start, self.grammar.limits())
    }

    pub(crate) fn packed(&self) -> &Packed {
        &self.packed
    }

    pub(crate) fn lattice(&self) -> &Sentence {
        &self.sentence
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("sentence", &self.sentence())
            .field("count", self.count())
            .finish()
    }
}
