//! A logic expression as NLTK prints it.

use super::code::{Code, LogicOperator, items};
use super::expression::decode;
use super::name::LogicName;
use super::naming::Names;
use super::token::{LogicToken, ends};
use crate::model::category::{Atom, Category, Value, Vocabulary};

enum Pending {
    /// The subexpression at a position. In a chain of one connective it has no parentheses of its
    /// own.
    Write {
        at: usize,
        chain: Option<LogicOperator>,
    },
    Text(&'static str),
    LeaveScope,
}

fn write(at: usize) -> Pending {
    Pending::Write { at, chain: None }
}

fn spelling(operator: LogicOperator) -> &'static str {
    match operator {
        LogicOperator::Apply => "",
        LogicOperator::Lambda => "\\",
        LogicOperator::Exists => "exists ",
        LogicOperator::All => "all ",
        LogicOperator::Iota => "iota ",
        LogicOperator::Not => "-",
        LogicOperator::And => " & ",
        LogicOperator::Or => " | ",
        LogicOperator::Implies => " -> ",
        LogicOperator::Iff => " <-> ",
        LogicOperator::Equals => " = ",
    }
}

fn as_atom(value: &Option<&Value>) -> Option<Atom> {
    if let Some(Value::Atom(atom)) = value {
        Some(*atom)
    } else {
        None
    }
}

fn free_name(written: LogicName, value: &Option<&Value>) -> LogicName {
    if let Some(Code::Named(name)) = as_atom(value).and_then(Code::of) {
        name
    } else {
        written
    }
}

/// The positions of the binders whose variables take arguments.
fn applied_binders<V>(tokens: &[LogicToken<V>], ends: &[usize]) -> Vec<bool> {
    let mut applied = vec![false; tokens.len()];
    let mut scope: Vec<usize> = Vec::new();

    for (at, token) in tokens.iter().enumerate() {
        while scope.last().is_some_and(|&binder| ends[binder] <= at) {
            scope.pop();
        }
        match token {
            LogicToken::Binder(..) => scope.push(at),
            LogicToken::Bound(index)
                if matches!(
                    tokens[..at].last(),
                    Some(LogicToken::Operator(LogicOperator::Apply))
                ) =>
            {
                applied[scope[scope.len() - 1 - *index as usize]] = true;
            }
            _ => {}
        }
    }
    applied
}

/// Without angle brackets. A bound variable keeps its name unless that is in use. `hole` writes a
/// feature variable.
pub(crate) fn expression_text<'c>(
    expression: &'c Category,
    vocabulary: &Vocabulary,
    mut hole: impl FnMut(Option<&'c Value>) -> String,
) -> String {
    let tokens = decode(
        items(expression),
        expression.features.iter().map(|&(feature, _)| feature),
        as_atom,
    );
    let ends = ends(&tokens);
    let applied = applied_binders(&tokens, &ends);
    let mut names = Names::default();
    names
        .taken
        .extend(tokens.iter().filter_map(|token| match token {
            LogicToken::Free(name, value) => Some(free_name(*name, value)),
            LogicToken::Constant(atom) => LogicName::find(vocabulary.atom_name(*atom), vocabulary),
            _ => None,
        }));
    let is_application = |at: usize| {
        matches!(
            tokens.get(at),
            Some(LogicToken::Operator(LogicOperator::Apply))
        )
    };
    let mut text = String::new();
    let mut scope: Vec<LogicName> = Vec::new();
    let mut tasks = vec![write(0)];
    while let Some(task) = tasks.pop() {
        let (at, chain) = match task {
            Pending::Write { at, chain } => (at, chain),
            Pending::Text(part) => {
                text.push_str(part);
                continue;
            }
            Pending::LeaveScope => {
                let name = scope.pop().expect("a scope is entered before it is left");
                names.taken.remove(&name);
                continue;
            }
        };
        match tokens.get(at) {
            None => {}
            Some(LogicToken::Constant(atom)) => text.push_str(vocabulary.atom_name(*atom)),
            Some(LogicToken::Hole(value)) => text.push_str(&hole(*value)),
            Some(LogicToken::Free(name, value)) => {
                text.push_str(&free_name(*name, value).text(vocabulary))
            }
            Some(LogicToken::Bound(index)) => {
                text.push_str(&scope[scope.len() - 1 - *index as usize].text(vocabulary))
            }
            Some(&LogicToken::Binder(operator, name)) => {
                // NLTK does not read an individual variable with arguments.
                let name = names.take(if applied[at] && name.is_individual() {
                    LogicName::new(b'F', 0)
                } else {
                    name
                });
                let goes_on = match tokens.get(at + 1) {
                    Some(LogicToken::Binder(next, _)) => *next == operator,
                    _ => false,
                };
                if chain != Some(operator) {
                    text.push_str(spelling(operator));
                }
                text.push_str(&name.text(vocabulary));
                text.push(if goes_on { ' ' } else { '.' });
                scope.push(name);
                tasks.extend([
                    Pending::LeaveScope,
                    Pending::Write {
                        at: at + 1,
                        chain: Some(operator),
                    },
                ]);
            }
            Some(LogicToken::Operator(LogicOperator::Apply)) => {
                let head = (at..).find(|&head| !is_application(head)).unwrap_or(at);
                let is_atomic = !matches!(
                    tokens.get(head),
                    Some(LogicToken::Operator(_) | LogicToken::Binder(..))
                );
                let (open, between) = if is_atomic { ("", ",") } else { ("(", "))(") };
                text.push_str(&open.repeat(head - at - 1));
                tasks.push(Pending::Text(")"));
                for (function, &argument) in (at + 1..=head).zip(&ends[at + 1..]) {
                    tasks.extend([
                        write(argument),
                        Pending::Text(if function == head { "(" } else { between }),
                    ]);
                }
                tasks.push(write(head));
            }
            Some(LogicToken::Operator(LogicOperator::Not)) => {
                tasks.extend([write(at + 1), Pending::Text(spelling(LogicOperator::Not))])
            }
            Some(&LogicToken::Operator(operator)) => {
                if chain != Some(operator) {
                    text.push('(');
                    tasks.push(Pending::Text(")"));
                }
                let chain = match operator {
                    LogicOperator::And | LogicOperator::Or => Some(operator),
                    _ => None,
                };
                let [first, second] = [at + 1, ends[at + 1]].map(|at| Pending::Write { at, chain });
                tasks.extend([second, Pending::Text(spelling(operator)), first]);
            }
        }
    }
    text
}
