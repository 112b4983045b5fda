//! What to generate from.

use super::words::Words;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::forest::Rules;
use crate::model::category::Category;

/// Gives the basic and derived rules.
pub(crate) trait RuleSource {
    /// Those that a sentence of so many words can need. The same rules are the same `Arc`.
    fn rules(&self, words: usize) -> Result<Rules>;
}

#[derive(Clone, Copy)]
pub(crate) struct Setting<'w, 'm> {
    pub source: &'w (dyn RuleSource + Sync),
    pub words: &'w Words<'m>,
    pub start: &'w Category,
    pub limits: &'w Limits,
}
