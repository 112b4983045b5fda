//! Packed analyses: counted without listing, and listed lazily.

mod derivations;
mod packed;
mod ranking;
mod replay;
mod tree;

pub(crate) use derivations::{Built, Derivation, Derivations, Part};
pub(crate) use packed::{NodeId, Packed, Rules, Step};
pub use tree::{Node, Tree};
pub(crate) use tree::{Source as NodeSource, Turn};
