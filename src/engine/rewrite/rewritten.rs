//! Takes a term to its results, without counting them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::CompiledSystem;
use super::direct::{self, DirectSteps};
use super::listing::TermListing;
use super::machine::Machine;
use super::result_set::ResultSet;
use super::saturate::normal_forms;
use super::sets::Sets;
use super::store::TermId;
use super::stuck;
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limit, Limits};
use crate::model::term::Term;

/// What came of one term.
pub(crate) struct Rewritten(Reached);

enum Reached {
    /// Direct steps did all the work.
    Directly(Term),
    Saturated {
        machine: Box<Machine>,
        forms: TermId,
        results: ResultSet,
    },
}

impl CompiledSystem {
    pub fn saturate(
        self: &Arc<Self>,
        input: &Term,
        limits: &Limits,
        deadline: Deadline,
    ) -> Result<Rewritten> {
        deadline.check()?;
        let definition = &self.definition;
        if input.depth() > limits.nesting {
            return Err(limits.exceeded(Limit::Nesting, "the term is nested too deeply"));
        } else if let Some(objection) = definition.check_term(input) {
            return Err(objection.into());
        }
        let mut term = input.clone();
        let most = limits.rewrite_size as u64;
        if let Some(plans) = &self.direct
            && !term.is_packed()
            && !term.has_sharing()
            && term.size_up_to(most) <= most
        {
            let mut steps = DirectSteps {
                definition,
                index: &self.index,
                defaults: &self.defaults,
                plans,
                limits,
                deadline,
                work: 0,
                open_steps: 0,
            };
            term = steps.take_all(input)?;
            if term.depth() > limits.nesting {
                return Err(limits.exceeded(Limit::Nesting, "rewriting nests the term too deeply"));
            }
            let grammar = definition.grammars.get(&definition.to);
            if direct::is_finished(definition, &term)
                && grammar.is_none_or(|it| it.objection(&term).is_none())
            {
                return Ok(Rewritten(Reached::Directly(term)));
            }
        }
        let mut machine = Machine::new(self.clone(), limits, deadline);
        let root = machine.load(&term)?;
        let (mut machine, forms) = normal_forms(machine, root)?;
        let results = ResultSet::among(&mut machine, forms)?;
        machine.forget_matches();
        Ok(Rewritten(Reached::Saturated {
            machine: Box::new(machine),
            forms,
            results,
        }))
    }
}

impl Rewritten {
    /// How many distinct results there are. Where alternatives overlap, this is the dearer part.
    pub fn count(&mut self) -> Result<Count> {
        let Reached::Saturated {
            machine, results, ..
        } = &mut self.0
        else {
            return Ok(Count::ONE);
        };
        let count = match results {
            ResultSet::Packed(set) => set.map_or(Count::ZERO, |set| Sets::new(machine).count(set)),
            ResultSet::Listed(terms) => Count::from(terms.len() as u64),
        };
        machine.check()?;
        Ok(count)
    }

    /// Each result once, in the order of terms.
    pub fn iter(&self) -> Box<dyn Iterator<Item = Term> + Send + Sync + '_> {
        match &self.0 {
            Reached::Directly(term) => Box::new(std::iter::once(term.clone())),
            Reached::Saturated {
                machine, results, ..
            } => match results {
                &ResultSet::Packed(set) => Box::new(TermListing::new(&machine.store, set)),
                ResultSet::Listed(terms) => Box::new(terms.iter().cloned()),
            },
        }
    }

    /// The results as one packed term. Those with fresh constants or shared nodes come one by one.
    pub fn packed(&self) -> Vec<Term> {
        match &self.0 {
            Reached::Saturated {
                machine,
                results: ResultSet::Packed(Some(set)),
                ..
            } => {
                vec![machine.store.packed_term(*set, &mut FxHashMap::default())]
            }
            _ => self.iter().collect(),
        }
    }

    pub fn contains(&self, term: &Term) -> bool {
        match &self.0 {
            Reached::Directly(only) => only == term,
            Reached::Saturated {
                machine, results, ..
            } => results.contains(&machine.store, term),
        }
    }

    pub fn why_none(&self) -> Option<Diagnostic> {
        match &self.0 {
            Reached::Saturated {
                machine,
                forms,
                results,
            } if results.is_empty() => Some(stuck::explain(machine, *forms)),
            _ => None,
        }
    }
}
