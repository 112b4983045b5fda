//! A logic expression as a list of tokens in prefix order.

use super::code::LogicOperator;
use super::name::LogicName;
use crate::model::category::Atom;

#[derive(Clone, Debug)]
pub(crate) enum LogicToken<V> {
    /// One that binds no variable.
    Operator(LogicOperator),
    Binder(LogicOperator, LogicName),
    Bound(u32),
    Constant(Atom),
    /// `?x`
    Hole(V),
    /// `@x`, or a variable that nothing binds. It is a new one in each use of its production.
    Free(LogicName, V),
}

/// For each token, where the subexpression that starts with it ends.
pub(super) fn ends<V>(tokens: &[LogicToken<V>]) -> Vec<usize> {
    let mut ends = vec![tokens.len(); tokens.len() + 1];
    for (at, token) in tokens.iter().enumerate().rev() {
        let arity = match token {
            LogicToken::Operator(operator) | LogicToken::Binder(operator, _) => operator.arity(),
            _ => 0,
        };
        ends[at] = (0..arity).fold(at + 1, |operand, _| ends[operand]);
    }
    ends
}
