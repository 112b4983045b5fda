//! The public types, each in a file of its name.

mod forest;
mod generator;
mod grammar;
mod parser;
mod program;
mod runner;
mod stage_fit;
mod suite;
mod system;
mod translation;
mod tree_term;

pub use forest::Forest;
pub use generator::{Generator, Wording};
pub use grammar::Grammar;
pub use parser::{Engine, Parser};
pub(crate) use program::Action;
pub use program::Program;
pub use runner::Runner;
pub use suite::{Case, Expectation, Suite};
pub use system::System;
pub use translation::{Item, Level, Translation};
