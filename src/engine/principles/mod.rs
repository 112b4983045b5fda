//! Admits one local tree: FCRs, the FFP, the AP, the HFC, LP, and the constraints that stay
//! pending.
//!
//! A [`Workspace`] builds local trees on a heap, over daughters that are [`Filled`], and says no
//! with a [`Failure`]. Each FCR or LP statement (a [`Restriction`]) that it cannot decide
//! yet stays pending. A lenient workspace notes each [`Violation`] and goes on.
//!
//! An [`Admitter`] wraps a workspace for the charts: categories and half-built local trees go
//! in and come out as interned ids. A [`Meter`] holds such a chart to its limits.
//!
//! Three things keep a flat grammar cheap. Rules with the same `FillPlan` for a daughter share its
//! unifications. A pile of repeated daughters is summed up. A [`Supply`] tells the parsers which
//! daughters the words to come cannot give.

mod admitter;
mod constraints;
mod copies;
mod failure;
mod leniency;
mod local_tree;
mod meter;
mod packing;
mod piles;
mod plan;
mod relevant;
mod retiring;
mod settling;
mod supply;
mod violation;

pub(crate) use admitter::{Admitter, CARGO};
pub(crate) use constraints::Workspace;
pub(crate) use failure::Failure;
pub(crate) use local_tree::Filled;
pub(crate) use meter::Meter;
pub(crate) use retiring::EarlierSisters;
pub(crate) use supply::{Recipe, Supplied, Supply};
pub(crate) use violation::{Demand, Restriction, Violation};
