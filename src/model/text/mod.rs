//! Ordinary text in and out, as a grammar's orthography declares it.

mod read;
mod sentence;
pub(crate) mod write;

pub(crate) use sentence::{Reading, Sentence};
