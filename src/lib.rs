//! Write, test and run natural-language grammars: constructive GPSG with metarules, and NLTK's formats.
//!
//! Load a [`Grammar`], and give sentences to a [`Parser`]. Each gives a [`Forest`], which counts its analyses
//! and lists them as [`Tree`]s.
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

mod category;
#[doc(hidden)]
pub mod cli;
mod compare;
mod count;
mod coverage;
mod datalog;
mod diagnostic;
mod earley;
mod egraph;
mod error;
mod explain;
mod forest;
#[cfg(fuzzing)]
pub mod fuzzing;
mod generate;
pub mod generation;
mod grammar;
mod limits;
mod lint;
mod logic;
mod metarule;
mod notation;
mod parser;
mod principles;
pub mod program;
mod render;
mod rewrite;
pub mod rewriting;
mod snapshot;
mod suite;
mod term;
mod text;

pub use count::Count;
pub use diagnostic::{Diagnostic, Severity};
pub use error::{Error, ErrorKind};
pub use explain::Explanation;
pub use forest::{Node, Tree};
pub use limits::Limits;
pub use parser::{Engine, Forest, Grammar, Parser};
pub use suite::{Case, Expectation, Suite};
