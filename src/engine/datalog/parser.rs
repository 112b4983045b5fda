//! One thread's parser: the shared relations, and the memo tables that its sentences fill.

use std::cell::RefCell;
use std::sync::Arc;

use super::builtins::Builtins;
use super::chart::{Chart, Empties};
use super::corners::Corners;
use super::filters::Filters;
use super::relations::Relations;
use super::unpack;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::forest::Packed;
use crate::model::grammar::Model;
use crate::model::text::Sentence;

/// Past so many words of four bytes, the memo tables are dropped before the next sentence.
const MEMO_SIZE: usize = 6 << 20;

pub(crate) struct DatalogParser<'m> {
    model: &'m Model,
    relations: Arc<Relations>,
    limits: Limits,
    tables: Option<KeptTables<'m>>,
}

struct KeptTables<'m> {
    builtins: RefCell<Builtins<'m>>,
    empties: Empties,
    corners: Corners,
}

impl<'m> DatalogParser<'m> {
    pub fn new(model: &'m Model, relations: Arc<Relations>, limits: &Limits) -> Self {
        DatalogParser {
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
        let KeptTables {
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

    fn new_tables(&self, deadline: Deadline) -> Result<KeptTables<'m>> {
        let mut builtins = Builtins::new(
            self.model,
            Arc::clone(&self.relations),
            &self.limits,
            deadline,
        );
        let empties = Empties::new(&mut builtins)?;
        let corners = Corners::new(&self.relations, empties.empty.symbols());
        Ok(KeptTables {
            builtins: RefCell::new(builtins),
            empties,
            corners,
        })
    }
}
