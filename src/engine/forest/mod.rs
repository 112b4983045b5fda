//! Packed analyses: counted without listing, and listed lazily.

mod derivations;
mod packed;
mod ranking;
mod replay;
mod tree;

pub(crate) use derivations::{Built, Derivation, Derivations, Part};
pub(crate) use packed::{NodeId, Packed, Rules, Step};
pub(crate) use tree::Turn;
pub use tree::{Node, Tree};
