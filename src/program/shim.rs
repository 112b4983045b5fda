//! Stands in for the realiser.
use crate::*;
pub(crate) struct Realiser<'g>(&'g Grammar);
pub(crate) struct Realisations {
    pub sentences: Vec<Realised>,
    pub objection: Option<Diagnostic>,
}
pub(crate) struct Realised {
    pub text: String,
    pub cost: u64,
    pub disorder: u64,
    pub derivation: forest::Derivation,
}
impl<'g> Realiser<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Realiser(grammar)
    }
    pub fn realise(&mut self, _: &term::Term, _: limits::Deadline) -> error::Result<Realisations> {
        Err(Diagnostic::error("generation is not supported").into())
    }
}
