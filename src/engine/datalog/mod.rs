//! The chart parser as a Datalog program, run by datafrog.
//!
//! `relations` turns the grammar into relations over interned ids, and `chart` holds the rules.
//! Unification and the principles are the memoised `builtins`. `dots` says what a rule still wants,
//! and `filters` what the sentence can give.

mod builtins;
mod chart;
mod dots;
mod filters;
mod ids;
mod listing;
mod operators;
mod relations;
mod unpack;

pub(crate) use listing::listing;
pub(crate) use relations::Relations;

use std::cell::RefCell;
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::forest::Packed;
use crate::model::grammar::Model;
use crate::model::text::Sentence;
use builtins::Builtins;
use chart::{Chart, Empties};
use filters::{Corners, Filters};

/// Past so many words of four bytes, the memo tables are dropped before the next sentence.
const MEMO_SIZE: usize = 6 << 20;

/// One thread's parser: the shared relations, and the memo tables that its sentences fill.
pub(crate) struct Parser<'m> {
    model: &'m Model,
    relations: Arc<Relations>,
    limits: Limits,
    tables: Option<Tables<'m>>,
}

struct Tables<'m> {
    builtins: RefCell<Builtins<'m>>,
    empties: Empties,
    corners: Corners,
}

impl<'m> Parser<'m> {
    pub fn new(model: &'m Model, relations: Arc<Relations>, limits: &Limits) -> Self {
        Parser {
            model,
            relations,
            limits: limits.clone(),
            tables: None,
        }
    }

    pub fn parse(&mut self, sentence: &Sentence, deadline: Deadline) -> Result<Packed> {
        // After an error the tables are not put back, since they may be half filled.
        let mut tables = self
            .tables
            .take()
            .map_or_else(|| self.new_tables(deadline), Ok)?;
        let Tables {
            builtins,
            empties,
            corners,
        } = &mut tables;
        builtins.get_mut().begin(deadline);
        let filters = Filters::new(corners, builtins.get_mut(), sentence);
        let chart = Chart::new(empties, filters, builtins, sentence)?;
        let packed = unpack::forest(&chart, empties, builtins.get_mut())?;
        if builtins.get_mut().size() + corners.size() <= MEMO_SIZE {
            self.tables = Some(tables);
        }
        Ok(packed)
    }

    fn new_tables(&self, deadline: Deadline) -> Result<Tables<'m>> {
        let mut builtins = Builtins::new(
            self.model,
            Arc::clone(&self.relations),
            &self.limits,
            deadline,
        );
        let empties = Empties::new(&mut builtins)?;
        let corners = Corners::new(&self.relations, empties.empty.symbols());
        Ok(Tables {
            builtins: RefCell::new(builtins),
            empties,
            corners,
        })
    }
}
