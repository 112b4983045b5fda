//! The way that the tokens of a logic expression are stored in a category.
//!
//! Bound variables are de Bruijn indices. Their written names are kept for printing alone, each as
//! a feature of its own that is simply present. Unification joins such features, so names never
//! make two expressions clash.

use super::code::{CAPACITY, Code, CompoundKind, FIRST_HINT, layout};
use super::name::LogicName;
use super::reduce::reduce;
use super::token::LogicToken;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Atom, Category, Feature, Value};

/// Enough for a letter with three digits, on each of an expression's first 16,384 binders. Other
/// bound variables print with a name that we make up, which means the same.
const HINT_BITS: u32 = 17;

/// An expression in normal form, as a written value.
pub(crate) fn expression(tokens: &[LogicToken<Value>], limits: &Limits) -> Result<Category, Limit> {
    Ok(Category {
        features: encode(reduce(tokens, limits)?, Value::Atom)?,
        tag: None,
    })
}

pub(super) fn encode<V>(
    tokens: Vec<LogicToken<V>>,
    atom: impl Fn(Atom) -> V,
) -> Result<Vec<(Feature, V)>, Limit> {
    let mut items = Vec::with_capacity(tokens.len());
    let mut names = Vec::new();
    for token in tokens {
        let (first, second) = match token {
            LogicToken::Operator(operator) => (Code::Operator(operator).atom(), None),
            LogicToken::Binder(operator, name) => {
                names.push(if name.0 >> HINT_BITS == 0 {
                    name
                } else {
                    LogicName::new(name.letter(), 0)
                });
                (Code::Operator(operator).atom(), None)
            }
            LogicToken::Bound(index) => (Code::Bound(index).atom(), None),
            LogicToken::Constant(constant) => (constant, None),
            LogicToken::Hole(value) => (Code::Hole.atom(), Some(value)),
            LogicToken::Free(name, value) => (Code::Free(name).atom(), Some(value)),
        };
        items.push(atom(first));
        items.extend(second);
    }
    if items.len() > CAPACITY {
        return Err(Limit::CategorySize);
    }
    let mut features = layout(CompoundKind::Expression, items, &atom);
    let hints = (FIRST_HINT..u32::MAX).step_by(1 << HINT_BITS).zip(names);
    features.extend(hints.map(|(binder, name)| (Feature(binder | name.0), atom(Atom::PLUS))));
    Ok(features)
}

pub(super) fn decode<V>(
    items: Vec<V>,
    features: impl Iterator<Item = Feature>,
    as_atom: impl Fn(&V) -> Option<Atom>,
) -> Vec<LogicToken<V>> {
    let mut hints: Vec<u32> = features
        .filter_map(|feature| feature.0.checked_sub(FIRST_HINT))
        .collect();
    hints.dedup_by_key(|hint| *hint >> HINT_BITS);
    let mut names = hints
        .into_iter()
        .map(|hint| LogicName(hint % (1 << HINT_BITS)));
    let mut tokens = Vec::with_capacity(items.len());
    let mut items = items.into_iter();
    while let Some(atom) = items.next().as_ref().and_then(&as_atom) {
        tokens.extend(match Code::of(atom) {
            Some(Code::Operator(operator)) if operator.binds() => Some(LogicToken::Binder(
                operator,
                names.next().unwrap_or_else(|| LogicName::new(b'x', 0)),
            )),
            Some(Code::Operator(operator)) => Some(LogicToken::Operator(operator)),
            Some(Code::Bound(index)) => Some(LogicToken::Bound(index)),
            Some(Code::Hole) => items.next().map(LogicToken::Hole),
            Some(Code::Free(name)) => items.next().map(|value| LogicToken::Free(name, value)),
            _ => Some(LogicToken::Constant(atom)),
        });
    }
    tokens
}
