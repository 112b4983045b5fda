//! Declarative natural-language grammars.

#[doc(hidden)]
pub mod cli;
mod count;
mod diagnostic;
mod error;
mod limits;
mod notation;
mod rewrite;
pub mod rewriting;
mod term;

pub use count::Count;
pub use diagnostic::{Diagnostic, Severity};
pub use error::{Error, ErrorKind};
pub use limits::Limits;
