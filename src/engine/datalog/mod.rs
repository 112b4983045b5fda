//! The chart parser as a Datalog program, run by datafrog.
//!
//! [`Relations`] holds the grammar as relations over interned ids, and threads share it. Each
//! thread has a parser, which keeps the memoised `Builtins` (unification and the principles) from
//! one sentence to the next. For a sentence it runs the rules of `program.dl` as a `Chart`, one
//! `Column` for each position, within the `Filters` that `Corners` gives. `unpack` then reads the
//! packed forest off the chart.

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
mod unpack;
mod violations;

pub(crate) use listing::listing;
pub(crate) use parser::DatalogParser;
pub(crate) use relations::Relations;
