//! The public types, each in a file of its name.
//!
//! A [`Loader`] reads a [`Grammar`], a [`System`], a [`Program`] or a [`Suite`]. These never
//! change, and threads can share them. The work is done by a [`Parser`], a [`Generator`] or a
//! [`Runner`], which borrows one of them and holds one thread's memo tables; `owned` has handles
//! that hold both. The results, a [`Forest`], a [`Wording`] or a [`Translation`], borrow nothing.

mod bound_cache;
mod bundled_copy;
mod cheapest_first;
mod contents;
mod cover_piece;
mod editing;
mod expansion;
mod feature_value;
mod forest;
mod forest_term;
mod generator;
mod grammar;
mod level_by_level;
mod loader;
mod memory;
mod owned;
mod parser;
mod partial;
mod program;
mod recording;
mod relations;
mod runner;
mod stage;
mod stage_fit;
mod stage_worker;
mod suite;
mod surveying;
mod system;
mod translation;
mod tree_term;

pub use bundled_copy::BundledCopy;
pub use contents::{Declaration, LexicalEntry, Statement};
pub use cover_piece::CoverPiece;
pub use expansion::{Expansion, Termination};
pub use feature_value::FeatureValue;
pub use forest::Forest;
pub use generator::{Generator, Wording};
pub use grammar::Grammar;
pub use loader::Loader;
pub use memory::Memory;
pub use owned::{OwnedGenerator, OwnedParser, OwnedRunner, OwnedTrees};
pub use parser::{Engine, Parser};
pub use program::Program;
pub use recording::Recording;
pub use runner::Runner;
pub use stage::{Action, Stage};
pub use suite::{Case, Expectation, Suite};
pub use system::System;
pub use translation::{Item, Level, Translation};
