//! The rules of a grammar, with a number for the outline of each mother and daughter.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::ids::{Mother, RuleId, Symbol};
use super::lp_order::LpOrder;
use crate::engine::forest::Rules;
use crate::model::category::{Category, Outline};
use crate::model::grammar::{Model, Rule};

/// The symbol of the start category.
pub(crate) const START: Symbol = Symbol(0);

/// What the rules are for, which decides what their dots share and leave out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Ordered rules share a dot for as long as their symbols are the same.
    Parsing,
    /// The generator chooses a rule before its daughters, so each rule has dots of its own.
    Generating,
    /// The same, and LP prunes nothing, since a wrong order is a fault to be found.
    Explaining,
}

/// It does not depend on the sentence, so threads can share it.
pub(crate) struct RuleTable {
    pub purpose: Purpose,
    pub rules: Rules,
    pub symbols: Vec<Outline>,
    pub mothers: Vec<Outline>,
    /// Over the symbols.
    pub precedes: LpOrder,
    rows: Vec<RuleRow>,
    daughters: Vec<Symbol>,
}

struct RuleRow {
    mother: Mother,
    /// Where its symbols start in `daughters`.
    first_daughter: usize,
    is_twin: bool,
}

impl RuleTable {
    /// `rules` starts with the basic rules of the model, in their order.
    pub fn new(model: &Model, rules: Rules, purpose: Purpose) -> Self {
        let mut twins: Vec<&[usize]> = vec![&[]; rules.len()];
        if purpose == Purpose::Parsing {
            for group in &model.twins {
                for &rule in group {
                    twins[rule] = group;
                }
            }
        }
        // 1. symbol(X) :- start(X).
        let mut symbols: IndexSet<Outline, FxBuildHasher> =
            IndexSet::from_iter([Outline::of(&model.start)]);
        let mut mothers: IndexSet<Outline, FxBuildHasher> = IndexSet::default();
        let mut rows: Vec<RuleRow> = Vec::with_capacity(rules.len());
        let mut daughters = Vec::new();
        for (number, (rule, twins)) in rules.iter().zip(twins).enumerate() {
            rows.push(RuleRow {
                mother: Mother(mothers.insert_full(Outline::of(&rule.mother)).0 as u32),
                first_daughter: daughters.len(),
                is_twin: !twins.is_empty(),
            });
            // Twins get the same symbols, so they share their edges, and can be compared when they
            // are complete.
            if let Some(&eldest) = twins.first()
                && eldest < number
            {
                let first = rows[eldest].first_daughter;
                daughters.extend_from_within(first..first + rule.daughters.len());
                continue;
            }
            // 2. symbol(X) :- daughter(_, _, X, _).
            for (index, daughter) in rule.daughters.iter().enumerate() {
                let mut outline = Outline::of(&daughter.category);
                for &twin in twins {
                    outline.generalise(&Outline::of(&rules[twin].daughters[index].category));
                }
                daughters.push(Symbol(symbols.insert_full(outline).0 as u32));
            }
        }
        let symbols: Vec<Outline> = symbols.into_iter().collect();
        let precedes = if purpose == Purpose::Explaining || model.lps.is_empty() {
            LpOrder::none()
        } else {
            let categories: Vec<Category> = symbols.iter().map(Outline::to_category).collect();
            LpOrder::new(&model.precedence, symbols.len(), |symbol, side| {
                categories[symbol].has_values_of(side)
            })
        };
        RuleTable {
            purpose,
            rules,
            symbols,
            mothers: mothers.into_iter().collect(),
            precedes,
            rows,
            daughters,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub fn mother(&self, rule: RuleId) -> Mother {
        self.rows[rule.index()].mother
    }

    pub fn daughters(&self, rule: RuleId) -> &[Symbol] {
        let first = self.rows[rule.index()].first_daughter;
        &self.daughters[first..first + self.rule(rule).daughters.len()]
    }

    /// Whether binding its variables can make the rule equal to another.
    pub fn is_twin(&self, rule: RuleId) -> bool {
        self.rows[rule.index()].is_twin
    }

    pub fn must_precede(&self, first: Symbol, second: Symbol) -> bool {
        self.precedes.must_precede(first.index(), second.index())
    }
}
