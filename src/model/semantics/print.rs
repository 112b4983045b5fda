//! A logic expression as NLTK prints it.

use super::code::{Code, Name, Operator, items};
use super::expression::{Token, decode, ends};
use super::naming::Names;
use crate::model::category::{Atom, Category, Value, Vocabulary};

enum Task {
    /// The subexpression at a position. In a chain of one connective it has no parentheses of its
    /// own.
    Write {
        at: usize,
        chain: Option<Operator>,
    },
    Text(&'static str),
    LeaveScope,
}

fn write(at: usize) -> Task {
    Task::Write { at, chain: None }
}

fn spelling(operator: Operator) -> &'static str {
    match operator {
        Operator::Apply => "",
        Operator::Lambda => "\\",
        Operator::Exists => "exists ",
        Operator::All => "all ",
        Operator::Iota => "iota ",
        Operator::Not => "-",
        Operator::And => " & ",
        Operator::Or => " | ",
        Operator::Implies => " -> ",
        Operator::Iff => " <-> ",
        Operator::Equals => " = ",
    }
}

fn as_atom(value: &Option<&Value>) -> Option<Atom> {
    if let Some(Value::Atom(atom)) = value {
        Some(*atom)
    } else {
        None
    }
}

fn free_name(written: Name, value: &Option<&Value>) -> Name {
    if let Some(Code::Named(name)) = as_atom(value).and_then(Code::of) {
        name
    } else {
        written
    }
}

/// The positions of the binders whose variables take arguments.
fn applied_binders<V>(tokens: &[Token<V>], ends: &[usize]) -> Vec<bool> {
    let (mut applied, mut scope) = (vec![false; tokens.len()], Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        while scope
            .pop_if(|binder: &mut usize| ends[*binder] <= at)
            .is_some()
        {}
        match token {
            Token::Binder(..) => scope.push(at),
            Token::Bound(index)
                if matches!(tokens[..at].last(), Some(Token::Operator(Operator::Apply))) =>
            {
                scope
                    .iter()
                    .nth_back(*index as usize)
                    .into_iter()
                    .for_each(|&binder| applied[binder] = true);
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
            Token::Free(name, value) => Some(free_name(*name, value)),
            Token::Constant(atom) => Name::of_variable(vocabulary.atom_name(*atom)),
            _ => None,
        }));
    let is_application =
        |at: usize| matches!(tokens.get(at), Some(Token::Operator(Operator::Apply)));
    let (mut text, mut scope, mut tasks) = (String::new(), Vec::<Name>::new(), vec![write(0)]);
    while let Some(task) = tasks.pop() {
        let (at, chain) = match task {
            Task::Write { at, chain } => (at, chain),
            Task::Text(part) => {
                text.push_str(part);
                continue;
            }
            Task::LeaveScope => {
                scope.pop().inspect(|name| _ = names.taken.remove(name));
                continue;
            }
        };
        match tokens.get(at) {
            None => {}
            Some(Token::Constant(atom)) => text.push_str(vocabulary.atom_name(*atom)),
            Some(Token::Hole(value)) => text.push_str(&hole(*value)),
            Some(Token::Free(name, value)) => text.push_str(&free_name(*name, value).to_string()),
            Some(Token::Bound(index)) => {
                text.extend(scope.iter().nth_back(*index as usize).map(Name::to_string))
            }
            Some(&Token::Binder(operator, name)) => {
                // NLTK does not read an individual variable with arguments.
                let name = names.take(if applied[at] && name.is_individual() {
                    Name::new(b'F', 0)
                } else {
                    name
                });
                let goes_on =
                    matches!(tokens.get(at + 1), Some(Token::Binder(next, _)) if *next == operator);
                text.extend((chain != Some(operator)).then_some(spelling(operator)));
                text.push_str(&name.to_string());
                text.push(if goes_on { ' ' } else { '.' });
                scope.push(name);
                tasks.extend([
                    Task::LeaveScope,
                    Task::Write {
                        at: at + 1,
                        chain: Some(operator),
                    },
                ]);
            }
            Some(Token::Operator(Operator::Apply)) => {
                let head = (at..).find(|&head| !is_application(head)).unwrap_or(at);
                let is_atomic = !matches!(
                    tokens.get(head),
                    Some(Token::Operator(_) | Token::Binder(..))
                );
                let (open, between) = if is_atomic { ("", ",") } else { ("(", "))(") };
                text.push_str(&open.repeat(head - at - 1));
                tasks.push(Task::Text(")"));
                for (function, &argument) in (at + 1..=head).zip(&ends[at + 1..]) {
                    tasks.extend([
                        write(argument),
                        Task::Text(if function == head { "(" } else { between }),
                    ]);
                }
                tasks.push(write(head));
            }
            Some(Token::Operator(Operator::Not)) => {
                tasks.extend([write(at + 1), Task::Text(spelling(Operator::Not))])
            }
            Some(&Token::Operator(operator)) => {
                if chain != Some(operator) {
                    text.push('(');
                    tasks.push(Task::Text(")"));
                }
                let chain = matches!(operator, Operator::And | Operator::Or).then_some(operator);
                let [first, second] = [at + 1, ends[at + 1]].map(|at| Task::Write { at, chain });
                tasks.extend([second, Task::Text(spelling(operator)), first]);
            }
        }
    }
    text
}
