//! One step of a program.

use std::path::PathBuf;

use super::{Grammar, System};
use crate::base::diagnostic::Place;
use crate::notation::sources::Mention;

/// What a [`Stage`] does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// From a sentence to a term for each analysis.
    Parse(Grammar),
    /// From terms to their results.
    Rewrite(System),
    /// From terms to the sentences that realise them.
    Generate(Grammar),
}

/// One step of a [`Program`](crate::program::Program).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// No other stage of the program has it.
    pub name: String,
    /// What it does, and with what.
    pub action: Action,
    /// Where the program names its file.
    pub place: Place,
    /// Its file, and then those that the program adds to it. What they include is not listed.
    pub files: Vec<PathBuf>,
    pub(super) additions: Vec<Mention>,
}
