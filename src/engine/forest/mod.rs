//! Packed analyses: counted without listing, and listed lazily.
//!
//! A parser hands over a [`Packed`] forest, whose nodes each have one or more [`ForestStep`]s that
//! build them. [`Derivations`] lists the ways to choose among these, the likeliest first where a
//! `Ranking` applies. A [`Derivation`] names only rules and entries. Replaying it through the
//! principles gives a [`Tree`], whose [`Node`]s have their final features.

mod counting;
mod derivations;
mod packed;
mod probability;
mod ranking;
mod replay;
mod tree;

pub(crate) use derivations::{Built, Derivation, Derivations, Part};
pub(crate) use packed::{ForestStep, NodeId, Packed, Rules};
pub(crate) use probability::Probability;
pub(crate) use replay::Shown;
pub(crate) use tree::Turn;
pub use tree::{Node, Tree};
