//! Admits one local tree: FCRs, the FFP, the AP, the HFC, LP, and the constraints that stay
//! pending.
//!
//! A [`Workspace`] builds local trees on a heap. An [`Admitter`] wraps it for the parsers:
//! categories and half-built local trees go in and come out as interned ids.

mod admitter;
mod constraints;
mod failure;
mod leniency;
mod local_tree;
mod meter;
mod packing;
mod retiring;
mod settling;

pub(crate) use admitter::{Admitter, CARGO};
pub(crate) use constraints::{Statement, Workspace};
pub(crate) use failure::Failure;
pub(crate) use leniency::{Demand, Violation};
pub(crate) use local_tree::Filled;
pub(crate) use meter::Meter;
