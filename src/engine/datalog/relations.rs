//! The grammar as relations over interned ids. They do not depend on the sentence, and threads
//! share them.

use std::sync::Arc;

use datafrog::Relation;

use crate::engine::dotted::{Mother, Purpose, RuleId, RuleTable, Symbol};
use crate::engine::forest::Rules;
use crate::model::category::{Category, Outline, OutlineIndex};
use crate::model::grammar::Model;

/// A position in the sentence.
pub(super) type Position = u32;

pub(crate) struct Relations {
    /// rule, mother, daughter and precedes.
    pub(super) table: Arc<RuleTable>,
    pub(super) symbol_index: OutlineIndex,
    /// feeds(Mother, Symbol): the quick check does not rule out that the mother fills such a
    /// daughter.
    pub(super) feeds: Relation<(Mother, Symbol)>,
    /// illegal(Symbol): an FCR rejects every such daughter.
    pub(super) illegal: Relation<Symbol>,
}

impl Relations {
    /// `rules` starts with the basic rules of the model, in their order.
    pub fn new(model: &Model, rules: Rules) -> Self {
        let table = RuleTable::new(model, rules, Purpose::Parsing);
        let symbol_index = OutlineIndex::new(&table.symbols);
        let mut feeds = Vec::new();
        for (mother, outline) in (0..).zip(&table.mothers) {
            let fed = symbol_index.compatible(outline, &model.vocabulary);
            feeds.extend(
                fed.into_iter()
                    .map(|symbol| (Mother(mother), Symbol(symbol))),
            );
        }
        Relations {
            symbol_index,
            feeds: feeds.into(),
            illegal: illegal(model, &table.symbols),
            table: Arc::new(table),
        }
    }

    pub fn rules(&self) -> Rules {
        Arc::clone(&self.table.rules)
    }

    /// The rules that need no illegal daughter.
    pub(super) fn usable(&self) -> impl Iterator<Item = RuleId> {
        self.table.ids().filter(|&rule| {
            let written = &self.table.rule(rule).daughters;
            let mut daughters = written.iter().zip(self.table.daughters(rule));
            self.illegal.is_empty()
                || daughters.all(|(daughter, symbol)| {
                    daughter.starred || self.illegal.binary_search(symbol).is_err()
                })
        })
    }
}

/// FCRs with variables are left to `fill`.
fn illegal(model: &Model, symbols: &[Outline]) -> Relation<Symbol> {
    let mut extends = Vec::new();
    let mut clashes = Vec::new();
    if !model.fcrs.is_empty() {
        let categories: Vec<Category> = symbols.iter().map(Outline::to_category).collect();
        for (index, fcr) in model.fcrs.iter().enumerate() {
            if fcr.condition.has_variables() || fcr.consequence.has_variables() {
                continue;
            }
            for (symbol, category) in (0..).map(Symbol).zip(&categories) {
                if category.has_values_of(&fcr.condition) {
                    extends.push(((index, symbol), ()));
                }
                if !category.is_compatible(&fcr.consequence) {
                    clashes.push(((index, symbol), ()));
                }
            }
        }
    }
    // illegal(X) :- fcr(A, B), extends(X, A), clashes(X, B).
    Relation::from_join(&extends.into(), &clashes.into(), |&(_, x), (), ()| x)
}
