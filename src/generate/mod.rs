//! The generator: trees are formed top-down, and the principles admit them bottom-up.
//!
//! `local_trees` holds the steps that all its uses share. `realise` builds the trees that a term asks for, once
//! `request` has read it.

mod demands;
mod local_trees;
mod objection;
mod realise;
mod request;
mod wordings;
mod words;

pub(crate) use local_trees::LocalTrees;
pub(crate) use realise::{Realisations, Realised, realise};
pub(crate) use request::Request;
pub(crate) use words::Words;
