//! Ordinary text in and out, as a grammar's orthography declares it.
//!
//! Reading makes a [`Sentence`]: a lattice of [`Reading`]s, each an entry of the lexicon between
//! two positions. On the way, `cuts` finds the stretches of the text that may be words, a
//! `WordReader` says what each can be, `paths` keeps those that lead through the whole text, and
//! `lattice` adds the marks that are understood. Writing goes the other way: `write::Spellings`
//! gives the texts that read back as a sequence of entries.

mod cuts;
mod joining;
mod lattice;
mod obligatory;
mod paths;
mod read;
mod sentence;
mod stretch;
mod window;
pub(crate) mod write;

pub(crate) use joining::join;
pub(crate) use read::{Tag, TextToken};
pub(crate) use sentence::{Reading, Sentence, unknown_word};
pub(crate) use stretch::{ReadingOptions, WordReader};
