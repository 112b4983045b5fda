//! Users' regression tests: the analyses or translations of a suite, recorded in a text file.
//!
//! A [`Snapshot`] has a [`Record`] for each sentence. `file` reads and writes it, and [`Changes`]
//! says how two differ.

mod changes;
mod file;
mod record;

pub use changes::{Change, ChangeKind, Changes};
pub use record::{Record, Snapshot};
