//! Term rewriting on egg. `saturate` is the interpreter; docs/rewriting-engine.md says why it is
//! sound.

mod build;
mod forecast;
mod index;
mod machine;
mod matching;
mod naming;
mod order;
mod report;
mod results;
mod saturate;
mod sets;
mod steps;
mod store;
mod stubborn;
mod stuck;
mod subsume;
mod superpose;
mod trace;
mod validate;

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::model::term::Term;
use crate::model::term::level::Definition;
use crate::model::term::pattern::{Kind, Var};
use index::Index;
use order::{Defaults, Order};
pub use results::Results;
pub use trace::Step;

/// A system that is checked and analysed.
pub(crate) struct Rules {
    pub definition: Definition,
    index: Index,
    defaults: Vec<Defaults>,
    order: Order,
    plans: Vec<Plan>,
    /// Whether a rule makes a fresh constant.
    makes_fresh: bool,
    /// Whether a rule makes a shared node.
    makes_shared: bool,
}

/// What the interpreter needs of one rule.
struct Plan {
    rewrite: saturate::RuleRewrite,
    /// Its place in the application order.
    rank: usize,
    /// Variables that the right side has more often than the left.
    copied: Vec<Var>,
    /// Variables that may hold no source node.
    finished: Vec<Var>,
}

impl Rules {
    pub fn new(definition: Definition, limits: &Limits) -> Result<Arc<Self>> {
        definition
            .rules
            .iter()
            .try_for_each(|rule| validate::size(rule, limits))?;
        Error::unless_empty(validate::errors(&definition))?;
        let rules = &definition.rules;
        let index = Index::new(rules);
        let defaults = (0..rules.len())
            .map(|rule| Defaults::new(&definition, &index, rule, limits))
            .collect::<Result<_>>()?;
        let order = Order::new(rules);
        let mut plans = Vec::new();
        for (id, rule) in rules.iter().enumerate() {
            let count = rule.variables.len();
            let (left, right) = (rule.left.occurrences(count), rule.right.occurrences(count));
            let terms = (0..count)
                .filter(|&var| matches!(rule.variables[var].kind, Kind::Child | Kind::Run));
            let copied = terms
                .clone()
                .filter(|&var| right[var] > left[var])
                .collect();
            let finished = terms
                .filter(|&var| rule.variables[var].finished || right[var] > left[var])
                .collect();
            plans.push(Plan {
                rewrite: saturate::rewrite(id),
                rank: 0,
                copied,
                finished,
            });
        }
        order
            .groups
            .iter()
            .flatten()
            .enumerate()
            .for_each(|(rank, &rule)| plans[rule].rank = rank);
        let makes_fresh = rules
            .iter()
            .flat_map(|rule| &rule.variables)
            .any(|variable| variable.fresh.is_some());
        let makes_shared = rules
            .iter()
            .flat_map(|rule| rule.right.nodes())
            .any(|node| node.shared);
        Ok(Arc::new(Rules {
            definition,
            index,
            defaults,
            order,
            plans,
            makes_fresh,
            makes_shared,
        }))
    }

    pub fn rewrite(self: &Arc<Self>, term: &Term, limits: &Limits) -> Result<Results> {
        Results::new(self, term, limits)
    }
}
