//! The results of rewriting one term.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::machine::Machine;
use super::naming::canonical;
use super::saturate::normal_forms;
use super::sets::{Listing, Sets};
use super::store::{Store, TermId};
use super::trace::{self, Step};
use super::{Rules, stuck};
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::term::Term;

/// The results among some normal forms.
pub(super) enum Found {
    Packed(Option<TermId>),
    /// Fresh constants and shared nodes tie distant parts of a term together, so such results are
    /// listed.
    Listed(BTreeSet<Term>),
}

impl Found {
    pub fn among(machine: &mut Machine, forms: TermId) -> Result<Found> {
        let rules = machine.rules.clone();
        let set =
            Sets::new(machine).results(forms, rules.definition.grammars.get(&rules.definition.to));
        machine.check()?;
        if !machine.makes_names() {
            return Ok(Found::Packed(set));
        }
        let (mut listed, mut size) = (BTreeSet::new(), 0);
        let deadline = machine.limits.deadline();
        for term in Listing::new(&machine.store, set) {
            size += term.descendants().count();
            if size > machine.limits.rewrite_size {
                let cause = "there are too many results with fresh constants or shared nodes";
                return Err(machine.limits.exceeded(Limit::RewriteSize, cause));
            }
            deadline.check()?;
            listed.insert(canonical(&term));
        }
        Ok(Found::Listed(listed))
    }

    pub fn contains(&self, store: &Store, term: &Term) -> bool {
        match *self {
            Found::Packed(set) => set.is_some_and(|id| Listing::new(store, set).locate(id, term).0),
            Found::Listed(ref terms) => terms.contains(term),
        }
    }
}

/// Every result of rewriting one term, packed: counted without listing, and listed on demand.
pub struct Results {
    rules: Arc<Rules>,
    input: Term,
    limits: Limits,
    store: Store,
    forms: TermId,
    found: Found,
    count: Count,
}

impl Results {
    pub(super) fn new(rules: &Arc<Rules>, input: &Term, limits: &Limits) -> Result<Self> {
        let mut machine = Machine::new(rules.clone(), limits);
        let root = machine.load(input)?;
        if let Some(objection) = rules.definition.check_term(input) {
            return Err(objection.into());
        }
        let (mut machine, forms) = normal_forms(machine, root)?;
        let found = Found::among(&mut machine, forms)?;
        let count = match &found {
            Found::Packed(set) => set.map_or(Count::ZERO, |set| Sets::new(&mut machine).count(set)),
            Found::Listed(terms) => Count::from(terms.len() as u64),
        };
        machine.check()?;
        let (rules, input, limits) = (rules.clone(), input.clone(), limits.clone());
        Ok(Results {
            rules,
            input,
            limits,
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
            &Found::Packed(set) => (set, None),
            Found::Listed(terms) => (None, Some(terms)),
        };
        Listing::new(&self.store, packed).chain(listed.into_iter().flatten().cloned())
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
        self.count
            .is_zero()
            .then(|| stuck::explain(&self.rules.definition, &self.store, self.forms))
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
