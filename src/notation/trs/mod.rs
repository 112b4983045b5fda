//! The `.trs` notation.
//!
//! `system` reads the statements of a file and its includes into a `Definition`. `route` reads
//! its levels, and `level` its signatures and productions. `rule` reads a `WrittenRule` with a
//! `RuleReader`, whose methods are in `pattern`, `in_place` and `condition`. `table` then makes a
//! rule for each row that it looks up. `term` reads terms, and has the pieces that all these share.

mod condition;
mod in_place;
mod level;
mod pattern;
mod route;
mod rule;
mod system;
mod table;
mod term;

pub(super) use system::KEYWORDS;
pub(crate) use system::read_system;
pub(crate) use term::read_term;
