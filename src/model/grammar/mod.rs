//! The model of a grammar, whatever notation it was read from.
//!
//! A [`Model`] holds it all: [`Rule`]s with their [`Daughter`]s, [`Metarule`]s that make more
//! rules, [`Fcr`]s, [`Lp`] statements and their closure, the [`Precedence`], a lexicon of
//! [`Entry`]s, and an [`Orthography`] that says how words stand in a text. Each statement keeps its
//! [`Origin`], for messages. [`Progress`] is how far a parser has come in one rule.

mod canonical;
mod daughter;
mod growth;
pub(crate) mod lexicon;
mod marks;
mod metarule;
mod names;
mod origin;
mod orthography;
mod precedence;
mod print;
mod print_nltk;
mod print_words;
mod progress;
mod rule;
mod whole;

pub(crate) use canonical::normalise;
pub(crate) use daughter::Daughter;
pub(crate) use lexicon::{Entry, EntryId, SharedLexicon};
pub(crate) use marks::Marks;
pub(crate) use metarule::{Mapping, Metarule, OutputDaughter};
pub(crate) use names::quote;
pub(crate) use origin::Origin;
pub(crate) use orthography::{Contraction, ContractionUsage, Orthography, Variant, typewritten};
pub(crate) use precedence::{Lp, Precedence};
pub(crate) use print_nltk::string_name;
pub(crate) use progress::Progress;
pub(crate) use rule::{Rule, RuleSet};
pub(crate) use whole::{Fcr, Model, Notation};
