//! Holds one parser against the other.
//!
//! A [`Comparer`] parses a sentence with both engines, and gives a [`Comparison`] of the two
//! [`Run`]s. `differences` decides on the packed forests whether they hold the same analyses.

mod comparison;
mod differences;
#[cfg(test)]
mod tests;

pub use comparison::{Comparer, Comparison, Run};
