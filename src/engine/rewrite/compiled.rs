//! A system that is checked and analysed.

use std::sync::Arc;

use super::direct::DirectPlans;
use super::index::{LeftSideIndex, words};
use super::order::{Defaults, FeedingOrder};
use super::termination::NodePrecedence;
use super::validate;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::term::level::Definition;
use crate::model::term::pattern::{RewriteRule, Var, VariableKind};

/// A definition, with all that is computed once for it.
pub(crate) struct CompiledSystem {
    pub definition: Definition,
    pub(super) precedence: NodePrecedence,
    pub(super) direct: Option<DirectPlans>,
    pub(super) index: LeftSideIndex,
    pub(super) defaults: Vec<Defaults>,

    pub(super) plans: Vec<RulePlan>,
    /// Whether a rule makes a fresh constant.
    pub(super) makes_fresh: bool,
    /// Whether a rule makes a shared node.
    pub(super) makes_shared: bool,
}

/// What the interpreter needs of one rule.
pub(super) struct RulePlan {
    /// Its place in the application order.
    pub rank: usize,
    /// Variables that the right side has more often than the left.
    pub copied: Vec<Var>,
    /// Variables that may hold no source node.
    pub finished: Vec<Var>,
}

impl RulePlan {
    fn new(rule: &RewriteRule) -> Self {
        let left = rule.left.occurrences(rule.variables.len());
        let right = rule.right.occurrences(rule.variables.len());
        let mut plan = RulePlan {
            rank: 0,
            copied: Vec::new(),
            finished: Vec::new(),
        };
        for (var, variable) in rule.variables.iter().enumerate() {
            if matches!(variable.kind, VariableKind::Child | VariableKind::Run) {
                let is_copied = right[var] > left[var];
                if is_copied {
                    plan.copied.push(var);
                }
                if is_copied || variable.finished {
                    plan.finished.push(var);
                }
            }
        }
        plan
    }
}

impl CompiledSystem {
    pub fn new(definition: Definition, limits: &Limits) -> Result<Arc<Self>> {
        let rules = &definition.rules;
        for rule in rules {
            validate::size(rule, limits)?;
        }
        let precedence = validate::check(&definition)?;
        let index = LeftSideIndex::new(rules);
        let defaults = (0..rules.len())
            .map(|rule| Defaults::new(&definition, &index, rule, limits))
            .collect::<Result<_>>()?;
        // Rules for particular words simply go first. To order thousands of them would take longer
        // than all the rest of loading, and the order has no part in the results.
        let is_general =
            |rule: &RewriteRule| rule.left.node().is_some_and(|root| words(root).is_empty());
        let order = FeedingOrder::new(rules, is_general);
        let mut plans: Vec<RulePlan> = rules.iter().map(RulePlan::new).collect();
        for (rank, &rule) in order.groups.iter().flatten().enumerate() {
            if is_general(&rules[rule]) {
                plans[rule].rank = rank + 1;
            }
        }
        let makes_fresh = rules
            .iter()
            .flat_map(|rule| &*rule.variables)
            .any(|variable| variable.fresh.is_some());
        let makes_shared = rules
            .iter()
            .flat_map(|rule| rule.right.nodes())
            .any(|node| node.shared);
        Ok(Arc::new(CompiledSystem {
            direct: DirectPlans::new(rules),
            definition,
            precedence,
            index,
            defaults,
            plans,
            makes_fresh,
            makes_shared,
        }))
    }
}
