//! The generator: trees are formed top-down, and the principles admit them bottom-up.
//!
//! `local_trees` holds the steps that its three uses share.
//!
//! - `realise` builds the trees that a term asks for, once `request` has read it. `wordings` gives
//!   their sentences, and `objection` says why there are none.
//! - `list` gives a whole language. `chart` turns the grammar into a context-free one, `language`
//!   measures that, and `strings` walks through its sentences.
//! - `sample` draws sentences. `expand` forms one tree, with the weights of `choices` and the
//!   guesses of `guide`.

mod chart;
mod choices;
mod demands;
mod expand;
mod goals;
mod guide;
mod language;
mod list;
mod local_trees;
mod objection;
mod realise;
mod request;
mod sample;
mod shortest;
mod strings;
mod wordings;
mod words;

pub(crate) use list::{Listing, is_known_finite};
pub(crate) use local_trees::LocalTrees;
pub(crate) use realise::{Realisations, Realised, realise};
pub(crate) use request::Request;
pub(crate) use sample::Sampler;
pub(crate) use words::Words;

use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::forest::Rules;
use crate::model::category::Category;

/// Gives the basic and derived rules.
pub(crate) trait RuleSource {
    /// Those that a sentence of so many words can need. The same rules are the same `Arc`.
    fn rules(&self, words: usize) -> Result<Rules>;
}

/// What to generate from.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'w, 'm> {
    pub source: &'w dyn RuleSource,
    pub words: &'w Words<'m>,
    pub start: &'w Category,
    pub limits: &'w Limits,
}
