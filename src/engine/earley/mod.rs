//! The procedural parser: Earley's algorithm for ID/LP grammars, with an agenda and direct
//! application of metarules.
//!
//! The predictor knows only the basic rules. When the completer first has a constituent for one, it
//! applies the metarules to it, and from then on one edge stands for that rule and for all derived
//! rules that agree with the daughters found. `chart` is the algorithm, `states` what an edge
//! holds, `index` and `lookahead` the filters.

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
use chart::Chart;
use index::Index;
use lookahead::Rows;
use states::States;

/// Past so many words of four bytes, what earlier sentences left is forgotten.
const MEMORY: usize = 6 << 20;

pub(crate) struct Parser<'m> {
    model: &'m Model,
    proof: &'m Proof,
    limits: Limits,
    index: Index,
    memory: Option<(States<'m>, Rows)>,
}

impl<'m> Parser<'m> {
    pub fn new(model: &'m Model, proof: &'m Proof, limits: &Limits) -> Self {
        Parser {
            model,
            proof,
            limits: limits.clone(),
            index: Index::new(model, proof),
            memory: None,
        }
    }

    pub fn parse(&mut self, sentence: &Sentence, deadline: Deadline) -> Result<Packed> {
        // An error may leave the tables half filled, so they are not put back then.
        let blank = || {
            (
                States::new(self.model, self.proof, &self.limits),
                Rows::default(),
            )
        };
        let (mut states, mut rows) = self.memory.take().unwrap_or_else(blank);
        let words = sentence.readings.chunk_by(|a, b| a.end == b.end);
        let mut entries =
            words.map(|readings| readings.iter().map(|reading| reading.entry).collect());
        states.begin(self.proof.bound(&mut entries), deadline);
        let chart = Chart::new(&self.index, &mut states, &mut rows, sentence)?;
        let packed = unpack::forest(&chart, &mut states)?;
        self.memory = (states.size() + rows.size() <= MEMORY).then_some((states, rows));
        Ok(packed)
    }
}
