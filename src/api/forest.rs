//! The result of parsing one sentence.

use std::fmt;
use std::sync::OnceLock;

use super::Grammar;
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::forest::{Derivation, Derivations, Packed, Tree};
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
}

impl Forest {
    pub(super) fn new(grammar: Grammar, sentence: Sentence, packed: Packed) -> Self {
        Forest {
            grammar,
            sentence,
            packed,
            count: OnceLock::new(),
        }
    }

    /// The sentence, with single spaces between its words.
    pub fn sentence(&self) -> &str {
        self.sentence.text()
    }

    /// The exact number of analyses. No tree is built to find it.
    pub fn count(&self) -> &Count {
        self.count.get_or_init(|| self.packed.count())
    }

    /// The analyses, each built when it is asked for, in the same order on every run. A
    /// probabilistic grammar gives the likeliest first. Of infinitely many, those without a cycle
    /// are listed.
    ///
    /// An item is an error if what comes down from above makes a category pass one of the limits.
    /// The listing has a timeout of its own, whose error is the last item.
    pub fn trees(&self) -> impl Iterator<Item = Result<Tree>> {
        let deadline = self.grammar.limits().deadline();
        let mut is_stopped = false;
        Derivations::new(&self.packed, self.grammar.model()).map_while(move |derivation| {
            if is_stopped {
                return None;
            }
            let in_time = deadline.check();
            is_stopped = in_time.is_err();
            Some(in_time.and_then(|()| self.tree(derivation)))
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
