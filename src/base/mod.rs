//! What all layers share.
//!
//! A [`Diagnostic`](diagnostic::Diagnostic) names one problem and its place, and an
//! [`Error`](error::Error) holds those that stopped the work. [`Limits`](limits::Limits) bound the
//! work that one input can cause, and a [`Cancellation`](cancellation::Cancellation) ends it early.
//! A [`Count`](count::Count) is an exact number of analyses.

pub(crate) mod cancellation;
pub(crate) mod clock;
pub(crate) mod count;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod source;
pub(crate) mod visible;
