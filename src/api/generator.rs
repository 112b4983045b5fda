//! The generator of a grammar.

use std::fmt;

use super::Grammar;
use super::bound_cache::BoundCache;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::engine::forest::Rules;
use crate::engine::generate::{
    self, Listing, LocalTrees, Request, RuleSource, Sampler, Setting, Words,
};
use crate::engine::generate::{Realisations, Realised, WantedSentences};
use crate::model::category::Category;
use crate::model::term::Term;
use crate::notation::{self, decode};

/// Past so many words of four bytes, the tables of one part are dropped before the next term.
const MEMO_SIZE: usize = 2 << 20;

/// Generates the sentences of one grammar. It gets faster as it realises, so keep it; each thread
/// needs its own.
pub struct Generator<'g> {
    realiser: Realiser<'g>,
    max_words: usize,
}

/// What a term comes to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wording {
    /// Each once. The nearer its order is to that of the term's children, the earlier it comes.
    pub sentences: Vec<String>,
    /// If there is no sentence: the lowest node that cannot be built, and why.
    pub objection: Option<Diagnostic>,
}

impl<'g> Generator<'g> {
    /// A generator of the start category, within the limits that the grammar was loaded with.
    pub fn new(grammar: &'g Grammar) -> Self {
        Generator {
            realiser: Realiser::new(grammar),
            max_words: usize::MAX,
        }
    }

    /// Generates this category instead. It is written in the notation of the grammar.
    ///
    /// # Errors
    /// If it is malformed, or has a name that the grammar lacks.
    pub fn start(mut self, category: &str) -> Result<Self> {
        let grammar = self.realiser.grammar;
        self.realiser.start = notation::read_category(
            &decode::source("start", category),
            grammar.model(),
            grammar.limits(),
        )?;
        Ok(self)
    }

    /// Lists and samples only sentences of at most so many words. A mark counts as a word.
    #[must_use]
    pub fn max_words(self, max_words: usize) -> Self {
        Generator { max_words, ..self }
    }

    /// Every sentence that has an analysis, once: the shortest first, and those of one length in
    /// the order of their words' code points. Each is made when it is asked for. If there are
    /// finitely many, the iterator ends.
    ///
    /// The last item is an error if one of the [`Limits`](crate::Limits) is reached.
    pub fn sentences(&self) -> impl Iterator<Item = Result<String>> {
        until_error(Listing::new(self.setting(), self.max_words), Listing::next)
    }

    /// Random sentences, the same for the same seed. The iterator is endless, unless there is no
    /// sentence at all.
    ///
    /// The last item is an error if one of the [`Limits`](crate::Limits) is reached.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.fcfg", "S -> N[NUM=?n] V[NUM=?n]
    ///     N[NUM=sg] -> 'she' \n N[NUM=pl] -> 'they' \n V[NUM=sg] -> 'sings' \n V[NUM=pl] -> 'sing'")?;
    /// for sentence in gpsg::generation::Generator::new(&grammar).random(7).take(10) {
    ///     assert!(["she sings", "they sing"].contains(&&*sentence?));
    /// }
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn random(&self, seed: u64) -> impl Iterator<Item = Result<String>> {
        until_error(
            Sampler::new(self.setting(), self.max_words, seed),
            Sampler::next,
        )
    }

    /// Whether a moderate effort shows that the language is finite.
    pub fn is_known_finite(&self) -> Result<bool> {
        generate::is_known_finite(self.setting())
    }

    fn setting(&self) -> Setting<'_, 'g> {
        let Realiser {
            grammar,
            start,
            words,
            ..
        } = &self.realiser;
        Setting {
            source: *grammar,
            words,
            start,
            limits: grammar.limits(),
        }
    }

    /// The sentences that have a tree of the term's shape, in every admissible order and form.
    ///
    /// Each node is `level:category[features](children)`, with any level, any features left out,
    /// and the children in any order. A lexical node has its stem as its one child, or no child to
    /// take any word. A term with alternatives has the sentences of them all.
    ///
    /// # Errors
    /// If one of the [`Limits`](crate::Limits) is reached. The generator can still be used.
    pub fn realise(&mut self, term: &Term) -> Result<Wording> {
        let deadline = self.realiser.grammar.limits().deadline();
        let Realisations {
            sentences,
            objection,
            ..
        } = self
            .realiser
            .realise(term, WantedSentences::All, deadline, true)?;
        Ok(Wording {
            sentences: sentences
                .into_iter()
                .map(|Realised { text, .. }| text)
                .collect(),
            objection,
        })
    }
}

/// The items of a source, which may have failed to open. Nothing follows an error.
fn until_error<S>(
    source: Result<S>,
    next: fn(&mut S) -> Result<Option<String>>,
) -> impl Iterator<Item = Result<String>> {
    let mut source = Some(source);
    std::iter::from_fn(move || {
        let step = source
            .take()?
            .and_then(|mut open| Ok(next(&mut open)?.map(|text| (text, open))));
        Some(step.transpose()?.map(|(text, open)| {
            source = Some(Ok(open));
            text
        }))
    })
}

impl RuleSource for Grammar {
    fn rules(&self, words: usize) -> Result<Rules> {
        self.rules_within(&self.bound_for_length(words))
    }
}

impl fmt::Debug for Generator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator")
            .field("grammar", self.realiser.grammar)
            .finish_non_exhaustive()
    }
}

/// One thread's realiser, with the tables that its terms fill.
pub(crate) struct Realiser<'g> {
    grammar: &'g Grammar,
    start: Category,
    words: Words<'g>,
    tables: BoundCache<LocalTrees<'g>>,
}

impl<'g> Realiser<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let model = grammar.model();
        Realiser {
            grammar,
            start: model.start.clone(),
            words: Words::new(model),
            tables: BoundCache::default(),
        }
    }

    /// With `objects`, a term that has no sentence is told why.
    pub fn realise(
        &mut self,
        term: &Term,
        wanted: WantedSentences,
        deadline: Deadline,
        objects: bool,
    ) -> Result<Realisations> {
        if objects && term.is_packed() {
            let all = self.realise(term, wanted, deadline, false)?;
            return if all.has_any {
                Ok(all)
            } else {
                self.realise(&term.first_alternative(), wanted, deadline, true)
            };
        }
        let grammar = self.grammar;
        let model = grammar.model();
        let request = match Request::read(term, &self.words, grammar.limits())? {
            Ok(request) => request,
            Err(objection) => return Ok(objection.into()),
        };
        let leaves = if grammar.proof().is_bounded_by_input() {
            request.leaves(&self.words)
        } else {
            Vec::new()
        };
        let bound = grammar.proof().bound(&mut leaves.into_iter());
        let mut trees = match self.tables.take(&bound) {
            Some(trees) => trees,
            None => LocalTrees::new(model, grammar.rules_within(&bound)?, grammar.limits()),
        };
        trees.begin(deadline);
        let realisations = generate::realise(
            &request,
            &self.start,
            &self.words,
            &mut trees,
            wanted,
            objects,
        );
        if trees.size() <= MEMO_SIZE {
            self.tables.keep(bound, trees);
        }
        realisations
    }
}
