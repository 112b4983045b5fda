//! Finds a derivation of a result. Packing keeps no history, so the steps are taken again on plain
//! terms.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::CompiledSystem;
use super::forecast::Dependence;
use super::machine::Machine;
use super::naming::canonical;
use super::result_set::ResultSet;
use super::saturate::normal_forms;
use super::steps::Decision;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::model::term::Term;

/// One step of a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The rule's name, or else its file and line.
    pub rule: String,
    /// Where it applies: the index of a child, from 0, for each level below the root.
    pub path: Vec<usize>,
    /// The whole term after the step.
    pub term: Term,
}

impl CompiledSystem {
    /// One derivation of `result`, which must be a result of `input`.
    pub fn derivation(
        self: &Arc<Self>,
        input: &Term,
        result: &Term,
        limits: &Limits,
        deadline: Deadline,
    ) -> Result<Vec<Step>> {
        derivation(Machine::new(self.clone(), limits, deadline), input, result)
    }
}

fn derivation(mut machine: Machine, input: &Term, result: &Term) -> Result<Vec<Step>> {
    let mut term = machine.load(input)?;
    // A derivation begins with one of the input's alternatives.
    while let Some(path) = machine.store.find_choice(term, &|_| true) {
        let mut members = machine.store.members(machine.store.at(term, &path));
        let whole = term;
        while let Some(member) = members.pop() {
            term = machine.store.replace(whole, &path, member);
            let forms;
            (machine, forms) = normal_forms(machine, term)?;
            if ResultSet::among(&mut machine, forms)?.contains(&machine.store, result) {
                break;
            }
        }
    }
    let mut steps = Vec::new();
    let mut plain = FxHashMap::default();
    while !machine.store.is_finished(term) {
        let mut options = Vec::new();
        let forecast = machine.forecast(term);
        let Decision::Fire(redexes) = machine.decide_exactly(term, &forecast, Dependence::None)
        else {
            break;
        };
        for redex in redexes {
            for next in machine.fire(term, &redex) {
                let rule = machine.rules.definition.rules[redex.rule].name.clone();
                let path = redex.path.iter().map(|&index| index as usize).collect();
                let reached = machine.store.first(next, &mut plain);
                reached.check_printable(&machine.limits)?;
                let term = canonical(&reached);
                options.push((Step { rule, path, term }, next));
            }
        }
        machine.check()?;
        options.sort_by(|(a, _), (b, _)| {
            (&b.path, &b.term, &b.rule).cmp(&(&a.path, &a.term, &a.rule))
        });
        // The last option needs no test, since one of them leads to the result.
        while let [_, .., (_, next)] = options[..] {
            let forms;
            (machine, forms) = normal_forms(machine, next)?;
            if ResultSet::among(&mut machine, forms)?.contains(&machine.store, result) {
                break;
            }
            options.pop();
        }
        let Some((step, next)) = options.pop() else {
            break;
        };
        steps.push(step);
        term = next;
    }
    machine.check()?;
    if canonical(&machine.store.first(term, &mut plain)) != *result {
        return Err(Diagnostic::error("the derivation is lost: this is a bug").into());
    }
    Ok(steps)
}
