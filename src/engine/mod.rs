//! The algorithms.
//!
//! `principles` decides whether a local tree is admissible. The two parsers, `datalog` and
//! `earley`, ask it while they fill their charts, and both hand over a `forest`. `generate` asks it
//! too, on the way from a category or a term to sentences. `datalog` and `generate` do so through
//! the dotted rules of `dotted`. `metarule` derives the rules that these work with, and `rewrite`
//! takes terms from one level to the next; both run on an `egraph`.

pub(crate) mod datalog;
pub(crate) mod dotted;
pub(crate) mod earley;
mod egraph;
pub(crate) mod forest;
pub(crate) mod generate;
pub(crate) mod metarule;
pub(crate) mod principles;
pub(crate) mod rewrite;
