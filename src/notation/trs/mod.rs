//! The `.trs` notation.
//!
//! `system` reads the statements of a file and its includes into a `Definition`. It hands each rule
//! to `rule`, and each signature or production to `level`. `term` reads ground terms, and has the
//! pieces that the others share.

mod level;
mod rule;
mod system;
mod term;

pub(crate) use system::read_system;
pub(crate) use term::read_term;
