//! One thread's parser: the shared relations, and the memo tables that its sentences fill.

use std::cell::RefCell;
use std::sync::Arc;

use super::builtins::Builtins;
use super::chart::{Blocked, Chart, Environment};
use super::corners::Corners;
use super::empties::Empties;
use super::filters::Filters;
use super::relations::Relations;
use super::trace::Trace;
use super::unpack;
use super::violations::Violations;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::engine::forest::Packed;
use crate::engine::principles::{Recipe, Supply};
use crate::model::grammar::Model;
use crate::model::text::Sentence;

/// Past so many words of four bytes, the memo tables are dropped before the next sentence.
const MEMO_SIZE: usize = 6 << 20;

/// They get so many more for each rule that metarules derive, up to `MOST_MEMO_SIZE`.
/// A single sentence of a wide grammar would otherwise fill the tables.
const MEMO_SIZE_PER_RULE: usize = 4 << 10;
const MOST_MEMO_SIZE: usize = 32 << 20;

pub(crate) struct DatalogParser<'m> {
    model: &'m Model,
    relations: Arc<Relations>,
    limits: Limits,
    tables: Option<KeptTables<'m>>,
}

/// What serves all the sentences of a parser.
pub(super) struct KeptTables<'m> {
    pub builtins: RefCell<Builtins<'m>>,
    pub empties: Empties,
    pub corners: Corners,
    pub supply: Option<Supply>,
    pub violations: Violations<'m>,
}

impl KeptTables<'_> {
    fn size(&self) -> usize {
        let supply = self.supply.as_ref().map_or(0, Supply::size);
        self.builtins.borrow().size() + supply + self.corners.size() + self.violations.size()
    }

    /// The chart, and if `is_traced` what was kept out of it.
    pub fn chart(
        &mut self,
        sentence: &Sentence,
        deadline: Deadline,
        is_traced: bool,
    ) -> Result<(Chart, Vec<Blocked>)> {
        self.builtins.get_mut().begin(deadline);
        let mut environment = Environment {
            empties: &self.empties,
            filters: Filters::new(
                &mut self.corners,
                self.supply.as_mut(),
                self.builtins.get_mut(),
                sentence,
            ),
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
        let derived = self.relations.table.rules.len() - self.model.rules.len();
        if tables.size() <= (MEMO_SIZE + derived * MEMO_SIZE_PER_RULE).min(MOST_MEMO_SIZE) {
            self.tables = Some(tables);
        }
        Ok(packed)
    }

    /// The tuples that a sentence derives, as text. Fresh tables give the same ids on every run.
    pub fn trace(&self, sentence: &Sentence, deadline: Deadline) -> Result<String> {
        let mut tables = self.new_tables(deadline)?;
        let (chart, blocked) = tables.chart(sentence, deadline, true)?;
        let trace = Trace {
            model: self.model,
            chart: &chart,
            builtins: tables.builtins.get_mut(),
            violations: &tables.violations,
        };
        trace.text(blocked)
    }

    pub(super) fn new_tables(&self, deadline: Deadline) -> Result<KeptTables<'m>> {
        let mut builtins = Builtins::new(
            self.model,
            Arc::clone(&self.relations),
            &self.limits,
            deadline,
        );
        let empties = Empties::new(&mut builtins)?;
        let corners = Corners::new(&self.relations, empties.empty.symbols());
        let table = &self.relations.table;
        let mut supply = None;
        if Supply::is_worth_it(self.model) {
            let recipes = self.relations.usable().map(|id| {
                let symbols: Vec<u32> = table.daughters(id).iter().map(|symbol| symbol.0).collect();
                Recipe::of_rule(self.model, table.rule(id), &symbols)
            });
            supply = Some(Supply::new(recipes.collect(), table.symbols.len()));
        }
        Ok(KeptTables {
            supply,
            builtins: RefCell::new(builtins),
            violations: Violations::new(self.model),
            empties,
            corners,
        })
    }
}
