//! Sentences from a grammar.
//!
//! ```
//! use gpsg::generation::Generator;
//! use gpsg::rewriting::Term;
//! use gpsg::{Grammar, Limits};
//!
//! let grammar = Grammar::from_text("free-order.gpsg", r#"
//!     category S, V, NP.
//!     feature CAS: nom, acc.
//!     start S.
//!     rule S -> V, NP[nom], NP[acc].
//!     lp V < NP.
//!     word "sieht": V.
//!     stem "er": NP; "er": [nom]; "ihn": [acc].
//!     word "Maria": NP.
//! "#)?;
//! let term = Term::parse(r#"de:S(de:V("sieht"), de:NP[CAS=nom]("Maria"), de:NP("er"))"#, &Limits::default())?;
//! let wording = Generator::new(&grammar).realise(&term)?;
//! assert_eq!(wording.sentences, ["sieht Maria ihn", "sieht ihn Maria"]);
//! # Ok::<(), gpsg::Error>(())
//! ```

use std::fmt;

use crate::category::Category;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::generate::{self, LocalTrees, Request, Words};
pub(crate) use crate::generate::{Realisations, Realised};
use crate::limits::Deadline;
use crate::metarule::Bound;
use crate::notation::{self, decode};
use crate::parser::Grammar;
use crate::term::Term;

/// How many parts of an unending metarule closure a realiser keeps its tables for.
const BOUNDS_KEPT: usize = 8;

/// Past so many words of four bytes, the tables of one part are dropped before the next term.
const MEMO_SIZE: usize = 2 << 20;

/// Generates the sentences of one grammar. It gets faster as it realises, so keep it; each thread needs its own.
pub struct Generator<'g> {
    realiser: Realiser<'g>,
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
        Generator { realiser: Realiser::new(grammar) }
    }

    /// Generates this category instead. It is written in the notation of the grammar.
    ///
    /// # Errors
    /// If it is malformed, or has a name that the grammar lacks.
    pub fn start(mut self, category: &str) -> Result<Self> {
        let grammar = self.realiser.grammar;
        self.realiser.start =
            notation::read_category(&decode::source("start", category), grammar.model(), grammar.limits())?;
        Ok(self)
    }

    /// The sentences that have a tree of the term's shape, in every admissible order and form.
    ///
    /// Each node is `level:category[features](children)`, with any level, any features left out, and the children in
    /// any order. A lexical node has its stem as its one child, or no child to take any word.
    ///
    /// # Errors
    /// If one of the [`Limits`](crate::Limits) is reached. The generator can still be used.
    pub fn realise(&mut self, term: &Term) -> Result<Wording> {
        let deadline = self.realiser.grammar.limits().deadline();
        let Realisations { sentences, objection } = self.realiser.realise(term, deadline)?;
        Ok(Wording { sentences: sentences.into_iter().map(|Realised { text, .. }| text).collect(), objection })
    }
}

impl fmt::Debug for Generator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("grammar", self.realiser.grammar).finish_non_exhaustive()
    }
}

/// One thread's realiser, with the tables that its terms fill.
pub(crate) struct Realiser<'g> {
    grammar: &'g Grammar,
    start: Category,
    words: Words<'g>,
    /// The one used last comes last.
    tables: Vec<(Bound, LocalTrees<'g>)>,
}

impl<'g> Realiser<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let model = grammar.model();
        Realiser { grammar, start: model.start.clone(), words: Words::new(model), tables: Vec::new() }
    }

    pub fn realise(&mut self, term: &Term, deadline: Deadline) -> Result<Realisations> {
        let (grammar, model) = (self.grammar, self.grammar.model());
        let request = match Request::read(term, &self.words, grammar.limits())? {
            Ok(request) => request,
            Err(objection) => return Ok(objection.into()),
        };
        let leaves = if grammar.proof().is_bounded_by_input() { request.leaves(&self.words) } else { Vec::new() };
        let bound = grammar.proof().bound(model, &mut leaves.into_iter());
        let mut trees = match self.tables.iter().position(|(known, _)| *known == bound) {
            Some(index) => self.tables.remove(index).1,
            None => LocalTrees::new(model, grammar.rules_within(&bound)?, grammar.limits()),
        };
        let realisations = generate::realise(&request, &self.start, &self.words, &mut trees, deadline);
        if trees.size() <= MEMO_SIZE {
            self.tables.drain(..(self.tables.len() + 1).saturating_sub(BOUNDS_KEPT));
            self.tables.push((bound, trees));
        }
        realisations
    }
}
