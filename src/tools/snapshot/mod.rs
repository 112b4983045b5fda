//! Users' regression tests: the analyses or translations of a suite, recorded in a text file.
//!
//! A [`Snapshot`] has a [`Record`] for each sentence. `file` is its text, in which the user may
//! write `comments`, and `saving` replaces that safely. [`Changes`] says how two snapshots differ.

mod changes;
mod comments;
mod file;
mod record;
mod saving;

pub use changes::{Change, ChangeKind, Changes};
pub use record::{Record, Snapshot};
