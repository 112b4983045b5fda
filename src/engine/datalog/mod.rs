//! The chart parser as a Datalog program, run by datafrog.
//!
//! `program.dl` is the specification. [`Relations`] holds the grammar as relations over interned
//! ids, and threads share it. Each thread has a [`DatalogParser`], which keeps from one sentence to
//! the next the memoised `Builtins` (unification and the principles), the `Empties`, and the
//! `Violations` of FCRs and LP statements that are decided. For a sentence it fills a `Chart`, one
//! `Column` for each position, within the `Filters` that `Corners` gives. `unpack` then reads the
//! packed forest off the chart. `listing` and `trace` show the relations as text.

mod builtins;
mod chart;
mod column;
mod corners;
mod empties;
mod filters;
mod listing;
mod operators;
mod parser;
mod relations;
#[cfg(test)]
mod tests;
mod trace;
mod unpack;
mod violations;

pub(crate) use listing::listing;
pub(crate) use parser::DatalogParser;
pub(crate) use relations::Relations;
