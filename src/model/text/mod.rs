//! Ordinary text in and out, as a grammar's orthography declares it.
//!
//! Reading makes a [`Sentence`]: a lattice of [`Reading`]s, each an entry of the lexicon between
//! two positions. Writing goes the other way: `write::Spellings` gives the texts that read back as
//! a sequence of entries.

mod read;
mod sentence;
pub(crate) mod write;

pub(crate) use sentence::{Reading, Sentence};
