//! The procedural parser.

use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::forest::Packed;
use crate::grammar::Model;
use crate::limits::{Deadline, Limits};
use crate::metarule::Proof;
use crate::text::Sentence;

pub(crate) struct Parser<'m>(&'m Model);

impl<'m> Parser<'m> {
    pub fn new(model: &'m Model, _proof: &'m Proof, _limits: &Limits) -> Self {
        Parser(model)
    }

    pub fn parse(&mut self, _sentence: &Sentence, _deadline: Deadline) -> Result<Packed> {
        Err(Diagnostic::error("the procedural engine is not supported").into())
    }
}
