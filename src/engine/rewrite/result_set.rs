//! Which normal forms are results.

use std::collections::BTreeSet;

use super::listing::TermListing;
use super::machine::Machine;
use super::naming::canonical;
use super::sets::Sets;
use super::store::{Store, TermId};
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::term::Term;

/// The results among some normal forms.
pub(super) enum ResultSet {
    Packed(Option<TermId>),
    /// Fresh constants and shared nodes tie distant parts of a term together, so such results are
    /// listed.
    Listed(BTreeSet<Term>),
}

impl ResultSet {
    pub fn among(machine: &mut Machine, forms: TermId) -> Result<ResultSet> {
        let rules = machine.rules.clone();
        let set =
            Sets::new(machine).results(forms, rules.definition.grammars.get(&rules.definition.to));
        machine.check()?;
        if !machine.makes_names() {
            return Ok(ResultSet::Packed(set));
        }
        let mut listed = BTreeSet::new();
        let mut size = 0;

        for term in TermListing::new(&machine.store, set) {
            let most = machine.limits.rewrite_size as u64;
            size = term.size_up_to(most).saturating_add(size);
            if size > most {
                let cause = "there are too many results with fresh constants or shared nodes";
                return Err(machine.limits.exceeded(Limit::RewriteSize, cause));
            }
            machine.deadline.check()?;
            listed.insert(canonical(&term));
        }
        Ok(ResultSet::Listed(listed))
    }

    pub fn is_empty(&self) -> bool {
        match self {
            ResultSet::Packed(set) => set.is_none(),
            ResultSet::Listed(terms) => terms.is_empty(),
        }
    }

    pub fn contains(&self, store: &Store, term: &Term) -> bool {
        match *self {
            ResultSet::Packed(set) => {
                set.is_some_and(|id| TermListing::new(store, set).locate(id, term).0)
            }
            ResultSet::Listed(ref terms) => terms.contains(term),
        }
    }
}
