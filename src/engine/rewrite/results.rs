//! The results of rewriting one term.

use std::fmt;
use std::sync::Arc;

use super::compiled::CompiledSystem;
use super::rewritten::Rewritten;
use super::trace::Step;
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::term::Term;

/// Every result of rewriting one term, packed: counted without listing, and listed on demand.
pub struct Results {
    rules: Arc<CompiledSystem>,
    input: Term,
    limits: Limits,
    rewritten: Rewritten,
    count: Count,
}

impl CompiledSystem {
    pub fn rewrite(self: &Arc<Self>, term: &Term, limits: &Limits) -> Result<Results> {
        let mut rewritten = self.saturate(term, limits, limits.deadline())?;
        Ok(Results {
            rules: self.clone(),
            input: term.clone(),
            limits: limits.clone(),
            count: rewritten.count()?,
            rewritten,
        })
    }
}

impl Results {
    /// How many distinct results there are.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Each result once, in the order of [`Term`]. The order of the rules has no part in it.
    pub fn iter(&self) -> impl Iterator<Item = Term> {
        self.rewritten.iter()
    }

    /// One derivation of `result`, step by step. It is an error if that is not one of the results.
    pub fn derivation(&self, result: &Term) -> Result<Vec<Step>> {
        result.check_printable(&self.limits)?;
        if !self.rewritten.contains(result) {
            return Err(Diagnostic::error(format!("{result} is not a result")).into());
        }
        self.rules
            .derivation(&self.input, result, &self.limits, self.limits.deadline())
    }

    /// Why there is no result: the source node that got stuck and the rules that came nearest,
    /// or the target grammar's objection. `None` if there is a result.
    pub fn why_none(&self) -> Option<Diagnostic> {
        self.rewritten.why_none()
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results")
            .field("input", &self.input)
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}
