//! Beta reduction in normal order, on a Krivine machine that goes on under binders.
//!
//! Nothing is ever substituted, so nothing is captured. All its stacks are lists, so any depth will
//! do.

use super::code::LogicOperator;
use super::token::{LogicToken, ends};
use crate::base::limits::{Limit, Limits};

/// Passing this many bindings in search of a variable costs one step.
const BINDINGS_PER_STEP: usize = 32;

/// A subexpression, and the innermost binding of its environment.
#[derive(Clone, Copy)]
struct Closure {
    at: usize,
    environment: usize,
}

#[derive(Clone, Copy)]
enum Meaning {
    Argument(Closure),
    /// The variable of a binder in the result, which has so many others around it.
    Level(u32),
}

pub(super) fn reduce<V: Clone>(
    tokens: &[LogicToken<V>],
    limits: &Limits,
) -> Result<Vec<LogicToken<V>>, Limit> {
    let ends = ends(tokens);
    let mut result = Vec::with_capacity(tokens.len());
    let mut steps = 0;
    // Each with the binding outside it. The first stands for the empty environment.
    let mut bindings: Vec<(Meaning, usize)> = vec![(Meaning::Level(0), 0)];
    let mut arguments: Vec<Closure> = Vec::new();
    // What is still to be written, last first, with the number of binders around it.
    let whole = Closure {
        at: 0,
        environment: 0,
    };
    let mut agenda = vec![(whole, 0u32)];
    while let Some((closure, depth)) = agenda.pop() {
        let Closure {
            mut at,
            mut environment,
        } = closure;
        let head = loop {
            steps += 1;
            if steps > limits.steps {
                return Err(Limit::Steps);
            }
            match tokens[at] {
                LogicToken::Operator(LogicOperator::Apply) => {
                    arguments.push(Closure {
                        at: ends[at + 1],
                        environment,
                    });
                    at += 1;
                }
                LogicToken::Binder(LogicOperator::Lambda, _)
                    if let Some(argument) = arguments.pop() =>
                {
                    bindings.push((Meaning::Argument(argument), environment));
                    at += 1;
                    environment = bindings.len() - 1;
                }
                LogicToken::Bound(index) => {
                    steps += index as usize / BINDINGS_PER_STEP;
                    match bindings[(0..index).fold(environment, |inner, _| bindings[inner].1)].0 {
                        Meaning::Argument(argument) => Closure { at, environment } = argument,
                        Meaning::Level(level) => break LogicToken::Bound(depth - level - 1),
                    }
                }
                ref head => break head.clone(),
            }
        };
        result.extend(
            arguments
                .iter()
                .map(|_| LogicToken::Operator(LogicOperator::Apply)),
        );
        agenda.extend(arguments.drain(..).map(|argument| (argument, depth)));
        match head {
            LogicToken::Binder(..) => {
                bindings.push((Meaning::Level(depth), environment));
                let body = Closure {
                    at: at + 1,
                    environment: bindings.len() - 1,
                };
                agenda.push((body, depth + 1));
            }
            LogicToken::Operator(operator) => {
                let operands = [at + 1, ends[at + 1]].into_iter().take(operator.arity());
                agenda.extend(
                    operands
                        .rev()
                        .map(|at| (Closure { at, environment }, depth)),
                );
            }
            _ => {}
        }
        result.push(head);
        if result.len() > limits.category_size {
            return Err(Limit::CategorySize);
        }
    }
    Ok(result)
}
