//! Terms and rewrite systems, free of any notation.
//!
//! A [`Term`] is a [`Label`] over its children, and a label is made of [`Constant`]s. A
//! [`Definition`](level::Definition) is a whole system: its levels, each perhaps with a signature
//! and a grammar, and its rules. A [`RewriteRule`](pattern::RewriteRule) has a
//! [`Pattern`](pattern::Pattern) on each side, which is a term with variables in it.

mod label;
pub(crate) mod level;
pub(crate) mod level_grammar;
pub(crate) mod pattern;
mod print;
mod print_system;
pub(crate) mod signature;
mod tree;

pub(crate) use label::{Constant, Label, Symbol};
pub(crate) use tree::Levels;
pub use tree::Term;
