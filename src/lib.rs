//! Write, test and run natural-language grammars: constructive GPSG with metarules, and NLTK's
//! formats.
//!
//! Load a [`Grammar`], and give sentences to a [`Parser`]. Each gives a [`Forest`], which counts
//! its analyses and lists them as [`Tree`]s.
//!
//! ```
//! use gpsg::{Grammar, Parser};
//!
//! let grammar = Grammar::from_text("free-order.gpsg", r#"
//!     category S, V, NP.
//!     feature CAS: nom, acc.
//!     start S.
//!     rule clause: S -> V, NP[nom], NP[acc].
//!     lp V < NP.
//!     word "sieht": V.
//!     word "ihn": NP[acc].
//!     word "Maria": NP.
//! "#)?;
//! let forest = Parser::new(&grammar).parse("sieht ihn Maria")?;
//! assert_eq!(forest.count().to_u64(), Some(1));
//! for tree in forest.trees() {
//!     assert_eq!(tree?.to_brackets(), "(S (V sieht) (NP[acc] ihn) (NP[nom] Maria))");
//! }
//! # Ok::<(), gpsg::Error>(())
//! ```

// The front ends name the library as any other client does.
#[cfg(feature = "cli")]
extern crate self as gpsg;

mod api;
mod base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(feature = "lsp")]
mod lsp;
mod model;
mod notation;
mod tools;
#[cfg(feature = "workbench")]
mod workbench;

pub use api::{
    Case, CoverPiece, Declaration, Engine, Expansion, Expectation, FeatureValue, Forest, Grammar,
    LexicalEntry, Loader, OwnedParser, OwnedTrees, Parser, Statement, Suite, Termination,
};
pub use base::cancellation::Cancellation;
pub use base::count::Count;
pub use base::diagnostic::{Diagnostic, Severity};
pub use base::error::{Error, ErrorKind};
pub use base::limits::Limits;
pub use base::source::Place;
pub use engine::forest::{Node, Tree};
pub use tools::coverage::Coverage;
pub use tools::explain::Explanation;
pub use tools::lint::Findings;
pub use tools::words::WordReport;

/// Where a [`Loader`] gets its files: the disk, memory, or wherever else you keep them.
pub mod files {
    pub use crate::api::{BundledCopy, Memory, Recording};
    pub use crate::base::source::Source;
    pub use crate::notation::bundled::starter;
    pub use crate::notation::detect::FileKind;
    pub use crate::notation::files::{Disk, Files};
    pub use crate::notation::lines::Lines;
}

/// Every name in a file, for editors: see [`Loader::survey`].
pub mod survey {
    pub use crate::notation::survey::{Heading, Survey, SurveyedFile, Symbol, SymbolKind};
}

/// The two engines, held against each other.
pub mod compare {
    pub use crate::tools::compare::{Comparer, Comparison, Run};
}

/// Regression tests: the results of a suite, recorded in a text file.
///
/// ```
/// use gpsg::files::Source;
/// use gpsg::snapshot::{ChangeKind, Changes, Record, Snapshot};
///
/// let text = "gpsg snapshot 1\n> she sleeps\n= 0";
/// let old = Snapshot::read(&Source::from_text("old.snapshot", text))?;
/// let forest = gpsg::Parser::new(&gpsg::Grammar::bundled("tiny")?).parse("she sleeps")?;
/// let new = Snapshot::from_iter([(forest.sentence(), Record::of_forest(&forest, 100)?)]);
/// let changes = Changes::between(&old, &new);
/// assert_eq!(changes.iter().next().map(|change| change.kind), Some(ChangeKind::Gained));
/// # Ok::<(), gpsg::Error>(())
/// ```
pub mod snapshot {
    pub use crate::tools::snapshot::{Change, ChangeKind, Changes, Record, Snapshot};
}

/// The output formats that take more than one method call.
pub mod render {
    pub use crate::base::visible::visible;
    pub use crate::tools::render::{
        Document, PictureFormat, ResultListing, Terminal, Viewer, WriteError, analyses,
    };
}

/// Sentences from a grammar: all of them, random ones, or those that a term asks for.
///
/// ```
/// use gpsg::generation::Generator;
/// use gpsg::rewriting::Term;
/// use gpsg::{Grammar, Limits};
///
/// let grammar = Grammar::from_text("free-order.gpsg", r#"
///     category S, V, NP.
///     feature CAS: nom, acc.
///     start S.
///     rule S -> V, NP[nom], NP[acc].
///     lp V < NP.
///     word "sieht": V.
///     stem "er": NP; "er": [nom]; "ihn": [acc].
///     word "Maria": NP.
/// "#)?;
/// let term = Term::parse(r#"de:S(de:V("sieht"), de:NP[CAS=nom]("Maria"), de:NP("er"))"#, &Limits::default())?;
/// let wording = Generator::new(&grammar).realise(&term)?;
/// assert_eq!(wording.sentences, ["sieht Maria ihn", "sieht ihn Maria"]);
///
/// let generator = Generator::new(&grammar).start("NP[acc]")?;
/// assert_eq!(generator.sentences().collect::<Result<Vec<_>, _>>()?, ["Maria", "ihn"]);
/// # Ok::<(), gpsg::Error>(())
/// ```
pub mod generation {
    pub use crate::api::{Generator, OwnedGenerator, Wording};
}

/// Rewrite systems and terms.
///
/// ```
/// use gpsg::Limits;
/// use gpsg::rewriting::{System, Term};
///
/// let limits = Limits::default();
/// let rules = r#"
///     from de to en.
///     rule law:  de:n("Gericht") => en:n("court").
///     rule food: de:n("Gericht") => en:n("dish").
/// "#;
/// let system = System::parse("nouns.trs", rules, &limits)?;
/// let results = system.rewrite(&Term::parse(r#"de:n("Gericht")"#, &limits)?, &limits)?;
/// assert_eq!(results.count().to_u64(), Some(2));
///
/// let first = results.iter().next().unwrap();
/// assert_eq!(first.to_string(), r#"en:n("court")"#);
/// assert_eq!(results.derivation(&first)?[0].rule, "law");
/// # Ok::<(), gpsg::Error>(())
/// ```
pub mod rewriting {
    pub use crate::api::System;
    pub use crate::engine::rewrite::{Irreversible, Results, Reversal, Rivals, Step};
    pub use crate::model::term::Term;
}

/// Programs: pipelines that parse, rewrite and generate.
///
/// ```
/// use gpsg::program::{Program, Runner};
///
/// let program = Program::bundled("de-en")?;
/// let translation = Runner::new(&program).run("Das Holz schwimmt.")?;
/// assert_eq!(translation.results().next().as_deref(), Some("The wood floats."));
/// # Ok::<(), gpsg::Error>(())
/// ```
pub mod program {
    pub use crate::api::{Action, Item, Level, OwnedRunner, Program, Runner, Stage, Translation};
}
