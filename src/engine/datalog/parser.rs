//! One thread's parser: the shared relations, and the memo tables that its sentences fill.

use std::cell::RefCell;
use std::sync::Arc;

use super::builtins::Builtins;
use super::chart::{Blocked, Chart, Environment};
use super::corners::Corners;
use super::empties::Empties;
use super::filters::Filters;
use super::relations::Relations;
use super::unpack;
use super::violations::Violations;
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
    violations: Violations<'m>,
}

impl KeptTables<'_> {
    fn size(&self) -> usize {
        self.builtins.borrow().size() + self.corners.size() + self.violations.size()
    }

    /// The chart, and if `is_traced` what was kept out of it.
    fn chart(
        &mut self,
        sentence: &Sentence,
        deadline: Deadline,
        is_traced: bool,
    ) -> Result<(Chart, Vec<Blocked>)> {
        self.builtins.get_mut().begin(deadline);
        let mut environment = Environment {
            empties: &self.empties,
            filters: Filters::new(&mut self.corners, self.builtins.get_mut(), sentence),
            builtins: &self.builtins,
            violations: &mut self.violations,
            blocked: is_traced.then(RefCell::default),
        };
        let chart = Chart::new(&mut environment, sentence)?;
        Ok((chart, environment.blocked.unwrap_or_default().into_inner()))
    }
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
        let (chart, _) = tables.chart(sentence, deadline, false)?;
        let packed = unpack::forest(&chart, &tables.empties, tables.builtins.get_mut())?;
        if tables.size() <= MEMO_SIZE {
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
            violations: Violations::new(self.model),
            empties,
            corners,
        })
    }
}
