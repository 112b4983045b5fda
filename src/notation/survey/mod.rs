//! What each name in a file is, and where it stands, for editors.
//!
//! The readers stop at errors, and keep only the places that messages need. A [`Survey`] has every
//! [`Symbol`] of a file and of its includes, and a broken statement spoils only itself.
//! `statements` cuts a file into tokens; `gpsg`, `trs` and `nltk` tell from a name's neighbours
//! what it is; and `walk` follows the includes, and settles the names that only a declaration can
//! tell.

mod gpsg;
mod nltk;
mod statements;
mod symbol;
mod trs;
mod walk;

pub use symbol::{Heading, SurveyedFile, Symbol, SymbolKind};
pub use walk::Survey;
