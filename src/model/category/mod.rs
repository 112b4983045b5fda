//! Categories: features, unification, extension and interning.
//!
//! A category has three forms. A [`Category`] is what a grammar writes. On a [`Heap`] it is a
//! graph that unification can change. Frozen into [`Frames`] it is an id, equal for equal graphs.
//! All three are made of the [`Feature`]s and [`Atom`]s of a [`Vocabulary`], which has their names.
//! An [`Outline`] is the outermost values alone: enough to see cheaply that two categories clash.

mod extension;
mod frames;
mod heap;
mod pattern;
mod quick_check;
mod vocabulary;
mod walking;

pub(crate) use extension::Extends;
pub(crate) use frames::{FrameId, Frames, Unfreezable};
pub(crate) use heap::{Bindings, Clash, Heap, Mark, Ref, Shape};
pub(crate) use pattern::{Category, Value, Variable};
pub(crate) use quick_check::{Outline, OutlineIndex};
pub(crate) use vocabulary::{Atom, Domain, Feature, Vocabulary};
