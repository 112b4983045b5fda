//! Metarules, as they are written. `crate::engine::metarule` gives them their meaning.

use super::{Daughter, Origin};
use crate::model::category::Category;

#[derive(Clone, Debug)]
pub(crate) struct Metarule {
    pub origin: Origin,
    /// One for each choice among its optional daughters and alternative values.
    pub mappings: Vec<Mapping>,
}

impl Metarule {
    /// Its name, or else its place.
    pub fn name(&self) -> String {
        self.origin
            .name
            .as_deref()
            .map_or_else(|| self.origin.place.to_string(), str::to_owned)
    }
}

/// Input and output share their variables. Those that are used once are still there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mapping {
    pub input_mother: Category,
    /// None is starred.
    pub input_daughters: Vec<Daughter>,
    /// Whether the input has `W`.
    pub takes_rest: bool,
    pub output_mother: Category,
    pub output_daughters: Vec<OutputDaughter>,
    /// How often the output has `W`.
    pub rest_copies: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OutputDaughter {
    pub daughter: Daughter,
    /// The input daughter that it is written over: the one with its tag, or the only untagged one
    /// with its name.
    pub over: Option<usize>,
}
