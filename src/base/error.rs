//! The library's one error type.

use std::fmt;

use crate::base::diagnostic::Diagnostic;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is malformed, or is refused.
    Invalid,
    /// One of the [`Limits`](crate::Limits) was reached. The message names it.
    Limit,
    /// A [`Cancellation`](crate::Cancellation) stopped the work.
    Cancelled,
}

/// One or more [`Diagnostic`]s that stopped the work.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        Error { kind, diagnostics }
    }

    /// `Ok` if there is nothing to report.
    pub(crate) fn unless_empty(diagnostics: Vec<Diagnostic>) -> Result<()> {
        if diagnostics.is_empty() {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Invalid, diagnostics))
        }
    }

    /// A failure of the system. `action` completes "cannot …", as in "read english.gpsg".
    pub fn io(action: impl fmt::Display, cause: &std::io::Error) -> Self {
        Error::new(
            ErrorKind::Io,
            vec![Diagnostic::error(format!("cannot {action}: {cause}"))],
        )
    }

    /// Adds context to each diagnostic.
    pub(crate) fn map(self, change: impl FnMut(Diagnostic) -> Diagnostic) -> Self {
        Error::new(
            self.kind,
            self.diagnostics.into_iter().map(change).collect(),
        )
    }

    /// Adds a note to each diagnostic, such as the sentence that it is about.
    #[must_use]
    pub fn note(self, text: impl fmt::Display) -> Self {
        self.map(|diagnostic| diagnostic.note(text.to_string()))
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Every problem that was found, in the order of the input.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error::new(ErrorKind::Invalid, vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&rendered.join("\n\n"))
    }
}

impl std::error::Error for Error {}
