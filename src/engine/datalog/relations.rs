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
        let mut outlines = Vec::new();
        if !model.fcrs.is_empty() {
            outlines.extend(table.symbols.iter().map(Outline::to_category));
        }
        let symbol_index = OutlineIndex::new(&table.symbols);
        // 5. feeds(Mother, Symbol) :- mother(_, Mother), symbol(Symbol),
        //    compatible(Mother, Symbol).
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
            illegal: illegal(model, &outlines)
                .iter()
                .map(|&(x, _)| Symbol(x as u32))
                .collect(),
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

/// The outlines that an FCR rejects, each with that FCR, both by index. FCRs with variables are
/// left to `fill`.
pub(super) fn illegal(model: &Model, outlines: &[Category]) -> Relation<(usize, usize)> {
    let mut extends = Vec::new();
    let mut clashes = Vec::new();
    for (x, outline) in outlines.iter().enumerate() {
        for (index, fcr) in model.fcrs.iter().enumerate() {
            if outline.has_values_of(&fcr.condition) && !fcr.condition.has_variables() {
                extends.push(((x, index), ()));
            }
            if !outline.is_compatible(&fcr.consequence) && !fcr.consequence.has_variables() {
                clashes.push(((x, index), ()));
            }
        }
    }
    // 3. illegal(X) :- outline(X), fcr(A, B), extends(X, A), clashes(X, B).
    Relation::from_join(&extends.into(), &clashes.into(), |&pair, (), ()| pair)
}
