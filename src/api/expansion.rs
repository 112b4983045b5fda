//! What a grammar's metarules derive, and why that ends.

use std::fmt;
use std::sync::Arc;

use super::{Grammar, Statement};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::metarule;
use crate::model::grammar::{Notation, Rule};

/// Why a grammar's metarules can be used. Those that may not terminate are refused at loading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// One well-founded ordering on rules falls with every metarule, or there are none.
    Terminates,
    /// The closure has no end, but a sentence can need only a finite part of it.
    BoundedByInput,
    /// `closure finite.` lets each metarule apply at most once in deriving a rule.
    FiniteClosure,
}

/// A grammar with the rules that its metarules derive. Its `Display` is a grammar without
/// metarules.
#[derive(Clone, Debug)]
pub struct Expansion {
    grammar: Grammar,
    /// The basic rules come first.
    rules: Vec<Arc<Rule>>,
}

impl Grammar {
    /// The verdict of the termination prover.
    pub fn termination(&self) -> Termination {
        if self.model().finite_closure {
            Termination::FiniteClosure
        } else if self.proof().is_bounded_by_input() {
            Termination::BoundedByInput
        } else {
            Termination::Terminates
        }
    }

    /// The proof of that verdict, as lines for people. It is empty if there are no metarules.
    pub fn termination_report(&self) -> String {
        self.proof().report(self.model())
    }

    /// The closure of the metarules. Where that is [bounded only by the input](Termination), it has
    /// the rules that a sentence of `words` words can need.
    ///
    /// # Errors
    /// If this is an NLTK grammar, or the closure reaches one of the [`Limits`](crate::Limits).
    pub fn expand(&self, words: usize) -> Result<Expansion> {
        if self.model().notation != Notation::Gpsg {
            let name = self.name();
            let message = format!("{name} is an NLTK grammar, so it has no metarules to expand");
            return Err(Diagnostic::error(message).into());
        }
        let bound = self.bound_for_length(words);
        let rules = metarule::closure(self.model(), self.proof(), &bound, self.limits())?;
        Ok(Expansion {
            grammar: self.clone(),
            rules,
        })
    }
}

impl Expansion {
    /// The rules that only metarules give.
    pub fn derived_rules(&self) -> impl ExactSizeIterator<Item = Statement> {
        let model = self.grammar.model();
        self.rules[model.rules.len()..]
            .iter()
            .map(|rule| Statement::of_rule(model, rule))
    }
}

impl fmt::Display for Expansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&metarule::expansion(self.grammar.model(), &self.rules))
    }
}
