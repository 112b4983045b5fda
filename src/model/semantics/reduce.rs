//! Beta reduction in normal order, on a Krivine machine that goes on under binders.
//!
//! Nothing is ever substituted, so nothing is captured. All its stacks are lists, so any depth will
//! do.

use super::code::Operator;
use super::expression::{Token, ends};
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
    tokens: &[Token<V>],
    limits: &Limits,
) -> Result<Vec<Token<V>>, Limit> {
    let ends = ends(tokens);
    let (mut result, mut steps) = (Vec::with_capacity(tokens.len()), 0);
    // Each with the binding outside it. The first stands for the empty environment.
    let mut bindings: Vec<(Meaning, usize)> = vec![(Meaning::Level(0), 0)];
    let mut arguments: Vec<Closure> = Vec::new();
    // What is still to be written, last first, with the number of binders around it.
    let mut agenda = vec![(
        Closure {
            at: 0,
            environment: 0,
        },
        0u32,
    )];
    while let Some((
        Closure {
            mut at,
            mut environment,
        },
        depth,
    )) = agenda.pop()
    {
        let head = loop {
            steps += 1;
            if steps > limits.steps {
                return Err(Limit::Steps);
            }
            match tokens[at] {
                Token::Operator(Operator::Apply) => {
                    arguments.push(Closure {
                        at: ends[at + 1],
                        environment,
                    });
                    at += 1;
                }
                Token::Binder(Operator::Lambda, _) if let Some(argument) = arguments.pop() => {
                    bindings.push((Meaning::Argument(argument), environment));
                    (at, environment) = (at + 1, bindings.len() - 1);
                }
                Token::Bound(index) => {
                    steps += index as usize / BINDINGS_PER_STEP;
                    match bindings[(0..index).fold(environment, |inner, _| bindings[inner].1)].0 {
                        Meaning::Argument(argument) => Closure { at, environment } = argument,
                        Meaning::Level(level) => break Token::Bound(depth - level - 1),
                    }
                }
                ref head => break head.clone(),
            }
        };
        result.extend(arguments.iter().map(|_| Token::Operator(Operator::Apply)));
        agenda.extend(arguments.drain(..).map(|argument| (argument, depth)));
        match head {
            Token::Binder(..) => {
                bindings.push((Meaning::Level(depth), environment));
                agenda.push((
                    Closure {
                        at: at + 1,
                        environment: bindings.len() - 1,
                    },
                    depth + 1,
                ));
            }
            Token::Operator(operator) => {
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
