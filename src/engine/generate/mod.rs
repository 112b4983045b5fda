//! The generator: trees are formed top-down, and the principles admit them bottom-up.
//!
//! Its three uses all take their steps on [`LocalTrees`], and look words up in [`Words`].
//!
//! - [`realise`] builds the trees that a term asks for, once it is read as a [`Request`]. They are
//!   `TermTrees`; `wordings` gives their sentences, and `objection` says why there are none.
//! - A [`Listing`] gives a whole language. A `GoalChart` turns the grammar into a context-free one,
//!   a `Language` measures that, and `Strings` walks through its sentences.
//! - A [`Sampler`] draws sentences. Its `Expander` forms one tree, with the weights of `Choices`
//!   and the guesses of a `Guide`.
//!
//! The last two start from a [`Setting`], since they may need more rules as sentences get longer.

mod asked;
mod chart;
mod choices;
mod expand;
mod goals;
mod guide;
mod language;
mod list;
mod local_trees;
mod mentions;
mod objection;
mod realise;
mod request;
mod sample;
mod setting;
mod shortest;
mod strings;
mod term_trees;
mod wordings;
mod words;

pub(crate) use list::{Listing, is_known_finite};
pub(crate) use local_trees::LocalTrees;
pub(crate) use realise::{Realisations, realise};
pub(crate) use request::Request;
pub(crate) use sample::Sampler;
pub(crate) use setting::{RuleSource, Setting};
pub(crate) use wordings::{Realised, WantedSentences};
pub(crate) use words::Words;
