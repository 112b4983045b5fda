//! Words and their entries.
//!
//! The [`Lexicon`] holds lexemes: a stem, and the [`Inflection`] that it shares with others. An
//! inflection is a list of [`Cell`]s, each a category and a form, which [`Forms`] can spell out for
//! a stem and can also undo. A lexeme gets its [`Entry`]s only when one of them is asked for.
//!
//! Other words are not listed at all, and are analysed when they are met. A cell can go on into
//! [`Suffixes`], which [`SoundRule`]s fit to the word. An [`OpenClass`] has any stem of some shape,
//! and a [`Compound`] joins words. [`Morphology`] holds these rules, and `met` keeps the entries
//! that they gave, so that an [`EntryId`] stays good for as long as the lexicon does.

mod analysis;
mod compounds;
mod entry;
mod forms;
mod guessing;
mod idle;
mod inflection;
mod listing;
mod met;
mod morphology;
mod open_class;
mod shared;
mod sounds;
mod spelling;
mod store;
mod suffixes;

pub(crate) use entry::{Entry, EntryId};
pub(crate) use forms::{FormId, Forms};
pub(crate) use inflection::{Cell, Inflection, SuffixSetId, WrittenCellId, unify};
pub(crate) use morphology::{Compound, Morphology};
pub(crate) use open_class::{OpenClass, StemShape};
pub(crate) use shared::SharedLexicon;
pub(crate) use sounds::{ContextItem, Letters, SoundChange, SoundRule, StemCondition};
pub(crate) use spelling::{Replacement, Spelling};
pub(crate) use store::{InflectionId, Lexicon};
pub(crate) use suffixes::{Suffix, Suffixes};
