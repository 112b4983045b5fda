//! The results of rewriting one term.

use std::fmt;
use std::sync::Arc;

use super::compiled::CompiledSystem;
use super::listing::TermListing;
use super::machine::Machine;
use super::result_set::ResultSet;
use super::saturate::normal_forms;
use super::sets::Sets;
use super::store::{Store, TermId};
use super::stuck;
use super::trace::{self, Step};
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
    store: Store,
    forms: TermId,
    found: ResultSet,
    count: Count,
}

impl CompiledSystem {
    pub fn rewrite(self: &Arc<Self>, term: &Term, limits: &Limits) -> Result<Results> {
        Results::new(self, term, limits)
    }
}

impl Results {
    fn new(rules: &Arc<CompiledSystem>, input: &Term, limits: &Limits) -> Result<Self> {
        let mut machine = Machine::new(rules.clone(), limits);
        let root = machine.load(input)?;
        if let Some(objection) = rules.definition.check_term(input) {
            return Err(objection.into());
        }
        let (mut machine, forms) = normal_forms(machine, root)?;
        let found = ResultSet::among(&mut machine, forms)?;
        let count = match &found {
            ResultSet::Packed(set) => {
                set.map_or(Count::ZERO, |set| Sets::new(&mut machine).count(set))
            }
            ResultSet::Listed(terms) => Count::from(terms.len() as u64),
        };
        machine.check()?;
        Ok(Results {
            rules: rules.clone(),
            input: input.clone(),
            limits: limits.clone(),
            store: machine.store,
            forms,
            found,
            count,
        })
    }

    /// How many distinct results there are.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Each result once, in the order of [`Term`]. The order of the rules has no part in it.
    pub fn iter(&self) -> impl Iterator<Item = Term> {
        let (packed, listed) = match &self.found {
            &ResultSet::Packed(set) => (set, None),
            ResultSet::Listed(terms) => (None, Some(terms)),
        };
        TermListing::new(&self.store, packed).chain(listed.into_iter().flatten().cloned())
    }

    /// One derivation of `result`, step by step. It is an error if that is not one of the results.
    pub fn derivation(&self, result: &Term) -> Result<Vec<Step>> {
        if !self.found.contains(&self.store, result) {
            return Err(Diagnostic::error(format!("{result} is not a result")).into());
        }
        trace::derivation(
            Machine::new(self.rules.clone(), &self.limits),
            &self.input,
            result,
        )
    }

    /// Why there is no result: the source node that got stuck and the rules that came nearest,
    /// or the target grammar's objection. `None` if there is a result.
    pub fn why_none(&self) -> Option<Diagnostic> {
        if !self.count.is_zero() {
            return None;
        }
        Some(stuck::explain(
            &self.rules.definition,
            &self.store,
            self.forms,
        ))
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
