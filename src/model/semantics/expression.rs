//! A logic expression as a list of tokens in prefix order, and the way it is stored.
//!
//! Bound variables are de Bruijn indices. Their written names are kept for printing alone, each as
//! a feature of its own that is simply present. Unification joins such features, so names never
//! make two expressions clash.

use super::code::{CAPACITY, Code, FIRST_HINT, Kind, Name, Operator, layout};
use super::reduce::reduce;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Atom, Category, Feature, Value};

const HINT_BITS: u32 = 10;

#[derive(Clone, Debug)]
pub(crate) enum Token<V> {
    /// One that binds no variable.
    Operator(Operator),
    Binder(Operator, Name),
    Bound(u32),
    Constant(Atom),
    /// `?x`
    Hole(V),
    /// `@x`, or a variable that nothing binds. It is a new one in each use of its production.
    Free(Name, V),
}

/// An expression in normal form, as a written value.
pub(crate) fn expression(tokens: &[Token<Value>], limits: &Limits) -> Result<Category, Limit> {
    Ok(Category {
        features: encode(reduce(tokens, limits)?, Value::Atom)?,
        tag: None,
    })
}

pub(super) fn encode<V>(
    tokens: Vec<Token<V>>,
    atom: impl Fn(Atom) -> V,
) -> Result<Vec<(Feature, V)>, Limit> {
    let (mut items, mut names) = (Vec::with_capacity(tokens.len()), Vec::new());
    for token in tokens {
        let (first, second) = match token {
            Token::Operator(operator) => (Code::Operator(operator).atom(), None),
            Token::Binder(operator, name) => {
                names.push(if name.0 >> HINT_BITS == 0 {
                    name
                } else {
                    Name::new(name.letter(), 0)
                });
                (Code::Operator(operator).atom(), None)
            }
            Token::Bound(index) => (Code::Bound(index).atom(), None),
            Token::Constant(constant) => (constant, None),
            Token::Hole(value) => (Code::Hole.atom(), Some(value)),
            Token::Free(name, value) => (Code::Free(name).atom(), Some(value)),
        };
        items.push(atom(first));
        items.extend(second);
    }
    if items.len() > CAPACITY {
        return Err(Limit::CategorySize);
    }
    let mut features = layout(Kind::Expression, items, &atom);
    let hints = (FIRST_HINT..u32::MAX).step_by(1 << HINT_BITS).zip(names);
    features.extend(hints.map(|(binder, name)| (Feature(binder | name.0), atom(Atom::PLUS))));
    Ok(features)
}

pub(super) fn decode<V>(
    items: Vec<V>,
    features: impl Iterator<Item = Feature>,
    as_atom: impl Fn(&V) -> Option<Atom>,
) -> Vec<Token<V>> {
    let mut hints: Vec<u32> = features
        .filter_map(|feature| feature.0.checked_sub(FIRST_HINT))
        .collect();
    hints.dedup_by_key(|hint| *hint >> HINT_BITS);
    let mut names = hints.into_iter().map(|hint| Name(hint % (1 << HINT_BITS)));
    let mut tokens = Vec::with_capacity(items.len());
    let mut items = items.into_iter();
    while let Some(atom) = items.next().as_ref().and_then(&as_atom) {
        tokens.extend(match Code::of(atom) {
            Some(Code::Operator(operator)) if operator.binds() => Some(Token::Binder(
                operator,
                names.next().unwrap_or_else(|| Name::new(b'x', 0)),
            )),
            Some(Code::Operator(operator)) => Some(Token::Operator(operator)),
            Some(Code::Bound(index)) => Some(Token::Bound(index)),
            Some(Code::Hole) => items.next().map(Token::Hole),
            Some(Code::Free(name)) => items.next().map(|value| Token::Free(name, value)),
            _ => Some(Token::Constant(atom)),
        });
    }
    tokens
}

/// For each token, where the subexpression that starts with it ends.
pub(super) fn ends<V>(tokens: &[Token<V>]) -> Vec<usize> {
    let mut ends = vec![tokens.len(); tokens.len() + 1];
    for (at, token) in tokens.iter().enumerate().rev() {
        let arity = match token {
            Token::Operator(operator) | Token::Binder(operator, _) => operator.arity(),
            _ => 0,
        };
        ends[at] = (0..arity).fold(at + 1, |operand, _| ends[operand]);
    }
    ends
}
