//! A grammar that is read, checked and ready to use.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::bound_cache::BoundCache;
use crate::base::clock;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::datalog::{self, Relations};
use crate::engine::metarule::{self, Bound, Proof};
use crate::model::category::{Category, Feature};
use crate::model::grammar::Model;
use crate::model::text::Sentence;
use crate::notation::sources::Sources;
use crate::notation::{self, bundled, decode};

/// A grammar in the `.gpsg` notation, or in one of NLTK's. Clones are cheap, and threads can share
/// it.
///
/// ```
/// let error = gpsg::Grammar::from_text("typo.gpsg", "category Noun. start Nuon.").unwrap_err();
/// assert!(error.to_string().contains("did you mean `Noun`?"));
/// ```
#[derive(Clone)]
pub struct Grammar(Arc<Loaded>);

struct Loaded {
    name: String,
    model: Arc<Model>,
    proof: Arc<Proof>,
    limits: Limits,
    compiled: Mutex<BoundCache<Result<Arc<Relations>>>>,
    /// The next in a list of this grammar with other start categories. Parsers borrow from the
    /// list, so it only grows.
    other_start: OnceLock<Grammar>,
}

impl Grammar {
    /// Reads a file, with the default [`Limits`]. Its content decides the notation and the
    /// encoding.
    ///
    /// # Errors
    /// If the file cannot be read, has errors, or has metarules that may not terminate.
    pub fn load(path: impl AsRef<Path>) -> Result<Grammar> {
        Grammar::load_with(path, &Limits::default())
    }

    /// The same, with limits that hold for reading and for all later use of the grammar.
    pub fn load_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Grammar> {
        let sources = Sources::on_disk(limits);
        Grammar::read(&sources.get(path.as_ref())?, &sources)
    }

    /// A grammar that ships with the crate, such as `german`, `english` or `tiny`.
    pub fn bundled(name: &str) -> Result<Grammar> {
        Grammar::load(bundled::find(name, bundled::GRAMMARS)?)
    }

    /// Reads a text as if it were the file `name`, which appears in errors and is where `include`
    /// starts from.
    pub fn from_text(name: &str, text: &str) -> Result<Grammar> {
        Grammar::from_text_with(name, text, &Limits::default())
    }

    /// The same, with limits.
    pub fn from_text_with(name: &str, text: &str, limits: &Limits) -> Result<Grammar> {
        Grammar::read(&decode::source(name, text), &Sources::on_disk(limits))
    }

    /// The grammar as Datalog facts, and the rules of the parser. The text is for reading, and may
    /// change.
    ///
    /// Where metarules are bounded only by the input, it has the rules that a sentence of `words`
    /// words can need.
    pub fn relations(&self, words: usize) -> Result<String> {
        let relations = self.relations_within(&self.bound_for_length(words))?;
        Ok(datalog::listing(self.model(), &relations))
    }

    pub(crate) fn read(source: &Source, sources: &Sources) -> Result<Grammar> {
        let model = notation::read_grammar(source, sources, &sources.limits)?;
        Grammar::new(source.name(), model, &sources.limits)
    }

    fn new(name: &str, model: Model, limits: &Limits) -> Result<Grammar> {
        let proof = metarule::prove(&model, limits)?;

        Ok(Grammar(Arc::new(Loaded {
            name: name.to_owned(),
            model: Arc::new(model),
            proof: Arc::new(proof),
            limits: limits.clone(),
            compiled: Mutex::default(),
            other_start: OnceLock::new(),
        })))
    }

    /// This grammar with another start category, which is written in its notation.
    pub(super) fn starting_at(&self, category: &str) -> Result<&Grammar> {
        let source = decode::source("start", category);
        let start = notation::read_category(&source, self.model(), self.limits())?;
        Ok(self.starting_with(start))
    }

    pub(super) fn starting_with(&self, start: Category) -> &Grammar {
        let mut grammar = self;
        while grammar.model().start != start {
            grammar = grammar.0.other_start.get_or_init(|| {
                self.with_model(Model {
                    start: start.clone(),
                    ..Model::clone(self.model())
                })
            });
        }
        grammar
    }

    /// The same grammar, but its trees and pictures show the features that it declares `internal`.
    #[must_use]
    pub fn showing_internal_features(&self) -> Grammar {
        self.with_model(Model {
            internal: Vec::new(),
            ..Model::clone(self.model())
        })
    }

    /// The model has the same rules as this one's.
    fn with_model(&self, model: Model) -> Grammar {
        Grammar(Arc::new(Loaded {
            name: self.0.name.clone(),
            model: Arc::new(model),
            proof: Arc::clone(&self.0.proof),
            limits: self.limits().clone(),
            compiled: Mutex::default(),
            other_start: OnceLock::new(),
        }))
    }

    /// The few warnings that bear on every result, and cost nothing to find: weights that were
    /// normalised, `''` as a word, and a start category that nothing can be. All of these faults
    /// are among the [`warnings`](Self::warnings) too.
    pub fn notices(&self) -> Vec<Diagnostic> {
        let model = self.model();
        let mut notices = model.notices.clone();
        let fits = |category: &Category| category.is_compatible(&model.start);
        if let Some(place) = &model.start_place
            && model.metarules.is_empty()
            && !model.rules.iter().any(|rule| fits(&rule.mother))
            && model.lexicon.entries_like(&model.start).next().is_none()
        {
            let start = model.category_text(&model.start);
            let name = model
                .start
                .atom(Feature::CAT)
                .map_or("", |name| model.vocabulary.atom_name(name));
            let warning =
                Diagnostic::warning(format!("no rule or word fits the start category `{start}`"));
            notices.push(
                warning
                    .label(place.clone(), "so no sentence has an analysis")
                    .suggest(name, model.category_names()),
            );
        }
        notices
    }

    /// The path of its file, as messages show it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn model(&self) -> &Arc<Model> {
        &self.0.model
    }

    pub(crate) fn proof(&self) -> &Proof {
        &self.0.proof
    }

    /// The limits that it was loaded with.
    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// The part of the metarule closure that a sentence can need.
    pub(crate) fn bound(&self, sentence: &Sentence) -> Bound {
        let words = sentence.readings.chunk_by(|a, b| a.end == b.end);
        self.proof().bound(
            &mut words.map(|readings| readings.iter().map(|reading| reading.entry).collect()),
        )
    }

    /// The part that any sentence of so many words can need.
    pub(crate) fn bound_for_length(&self, words: usize) -> Bound {
        self.proof().bound_for_length(words)
    }

    /// The basic and derived rules within a bound.
    pub(crate) fn rules_within(&self, bound: &Bound) -> Result<crate::engine::forest::Rules> {
        self.relations_within(bound)
            .map(|relations| relations.rules())
    }

    pub(super) fn relations_within(&self, bound: &Bound) -> Result<Arc<Relations>> {
        let mut compiled = self
            .0
            .compiled
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let relations = match compiled.take(bound) {
            Some(known) => known,
            None => self.limits().timed(|| {
                let rules = metarule::closure(self.model(), self.proof(), bound, self.limits());
                // A failure is kept too, unless it may only say that this caller's time was up.
                if rules.is_err() {
                    clock::check()?;
                }
                Result::<_>::Ok(
                    rules.map(|rules| Arc::new(Relations::new(self.model(), rules.into()))),
                )
            })?,
        };
        compiled.keep(bound.clone(), relations.clone());
        relations
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Grammar").field(&self.name()).finish()
    }
}
