//! The procedural parser: Earley's algorithm for ID/LP grammars, with an agenda and direct
//! application of metarules.
//!
//! The predictor knows only the basic rules. When the completer first has a constituent for one, it
//! applies the metarules to it, and from then on one edge stands for that rule and for all derived
//! rules that agree with the daughters found.
//!
//! An [`EarleyParser`] keeps a [`RuleIndex`], which is made once from the basic rules, and two
//! tables that grow from sentence to sentence: the [`States`] that edges hold, and the
//! [`LookaheadRows`] that filter them. Each sentence gets an [`EarleyChart`], and `unpack` reads
//! the forest off it.

mod chart;
mod index;
mod lookahead;
mod rules;
mod states;
mod unpack;

use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::forest::Packed;
use crate::engine::metarule::Proof;
use crate::model::grammar::Model;
use crate::model::text::Sentence;
use chart::EarleyChart;
use index::RuleIndex;
use lookahead::LookaheadRows;
use states::States;

/// Past so many words of four bytes, what earlier sentences left is forgotten.
const MEMORY: usize = 6 << 20;

pub(crate) struct EarleyParser<'m> {
    model: &'m Model,
    proof: &'m Proof,
    limits: Limits,
    index: RuleIndex,
    memory: Option<(States<'m>, LookaheadRows)>,
}

impl<'m> EarleyParser<'m> {
    pub fn new(model: &'m Model, proof: &'m Proof, limits: &Limits) -> Self {
        EarleyParser {
            model,
            proof,
            limits: limits.clone(),
            index: RuleIndex::new(model, proof),
            memory: None,
        }
    }

    pub fn parse(&mut self, sentence: &Sentence, deadline: Deadline) -> Result<Packed> {
        // An error may leave the tables half filled, so they are not put back then.
        let blank = || {
            (
                States::new(self.model, self.proof, &self.limits),
                LookaheadRows::default(),
            )
        };
        let (mut states, mut rows) = self.memory.take().unwrap_or_else(blank);
        let words = sentence.readings.chunk_by(|a, b| a.end == b.end);
        let mut entries =
            words.map(|readings| readings.iter().map(|reading| reading.entry).collect());
        states.begin(self.proof.bound(&mut entries), deadline);
        let chart = EarleyChart::new(&self.index, &mut states, &mut rows, sentence)?;
        let packed = unpack::forest(&chart, &mut states)?;
        if states.size() + rows.size() <= MEMORY {
            self.memory = Some((states, rows));
        }
        Ok(packed)
    }
}
