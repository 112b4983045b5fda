//! The errors of several statements, gathered so that one run shows them all.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};

#[derive(Default)]
pub(super) struct Errors(Vec<Diagnostic>);

impl Errors {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Keeps a fault of the grammar for later, and then has no value. A limit stops the reading.
    pub fn note<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == ErrorKind::Invalid => {
                self.0.extend_from_slice(error.diagnostics());
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Puts them in the order of their places. A fault in an alias is met at each use, and is kept
    /// once.
    pub fn sort(&mut self) {
        self.0.sort_by(|a, b| a.position().cmp(&b.position()));
        self.0
            .dedup_by(|a, b| a.position() == b.position() && a.message() == b.message());
    }

    /// Fails if there are any.
    pub fn finish(self) -> Result<()> {
        Error::unless_empty(self.0)
    }
}
