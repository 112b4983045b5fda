//! Why a request gets no answer.

use gpsg::render::WriteError;
use gpsg::{Error, ErrorKind};

/// The page tells refusals apart by these.
#[derive(Clone, Copy, Debug)]
pub(super) enum Status {
    Ok = 200,
    BadRequest = 400,
    Forbidden = 403,
    NotFound = 404,
    RequestTimeout = 408,
    /// A file has changed since the page saw it.
    Conflict = 409,
    /// A newer request has taken its place.
    Gone = 410,
    ContentTooLarge = 413,
    /// The user's input has errors, or reaches a limit.
    UnprocessableContent = 422,
}

#[derive(Debug)]
pub(super) struct Refusal {
    pub status: Status,
    pub message: String,
}

impl Status {
    pub fn because(self, message: impl ToString) -> Refusal {
        Refusal {
            status: self,
            message: message.to_string(),
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Cancelled => Status::Gone.because(error),
            _ => Status::UnprocessableContent.because(error),
        }
    }
}

impl From<WriteError> for Refusal {
    fn from(error: WriteError) -> Self {
        Error::from(error).into()
    }
}

pub(super) type Result<T> = std::result::Result<T, Refusal>;
