//! Examines and shows results.
//!
//! Each tool stands on the types of `api`, and adds its methods to them: `lint` and `explain` to a
//! grammar, `render` to trees and translations. `compare`, `coverage` and `snapshot` have types of
//! their own.

pub(crate) mod compare;
pub(crate) mod coverage;
pub(crate) mod explain;
pub(crate) mod lint;
pub(crate) mod render;
pub(crate) mod snapshot;
pub(crate) mod words;
