//! What can stop results that are written while they are found.

use std::{fmt, io};

use crate::base::error::Error;

/// Results are written while they are found, since there may be more than memory holds. So the
/// writing can fail on either side.
#[derive(Debug)]
pub enum WriteError {
    /// The next result could not be found.
    Work(Error),
    /// The writer failed.
    Output(io::Error),
}

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        WriteError::Work(error)
    }
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        WriteError::Output(error)
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Work(error) => error,
            WriteError::Output(cause) => Error::io("write the output", &cause),
        }
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            WriteError::Work(error) => error.fmt(f),
            WriteError::Output(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for WriteError {}
