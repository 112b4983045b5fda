//! Which statements of a grammar the analyses of a suite use.

use std::collections::BTreeSet;

use crate::engine::forest::{NodeId, Packed, Step};
use crate::model::grammar::{Model, Origin};

/// A statement is known by its place, since optional daughters make several rules of it.
#[derive(Default)]
pub(crate) struct Coverage(BTreeSet<(String, usize)>);

fn key(origin: &Origin) -> (String, usize) {
    (origin.place.source.name().to_owned(), origin.place.span.end)
}

impl Coverage {
    pub fn add(&mut self, model: &Model, forest: &Packed) {
        let steps = (0..forest.size() as u32).flat_map(|node| forest.steps(NodeId(node)));
        let used: BTreeSet<u32> = steps
            .filter_map(|step| {
                if let Step::Phrase { rule, .. } = step {
                    Some(*rule)
                } else {
                    None
                }
            })
            .collect();
        for rule in used.into_iter().map(|rule| &forest.rules[rule as usize]) {
            self.0.insert(key(&rule.origin));
            self.0.extend(
                rule.metarules
                    .iter()
                    .map(|&metarule| key(&model.metarules[metarule].origin)),
            );
        }
    }

    /// A line for each rule and metarule that is never used, and a line of totals.
    pub fn report(&self, model: &Model) -> String {
        let rules = model
            .rules
            .iter()
            .map(|rule| (&rule.origin, "rule", model.rule_text(rule)));
        let metarules = model
            .metarules
            .iter()
            .map(|metarule| (&metarule.origin, "metarule", String::new()));
        let mut statements = BTreeSet::new();
        let unused = rules.chain(metarules).filter(|(origin, ..)| {
            statements.insert(key(origin)) && !self.0.contains(&key(origin))
        });
        let lines = unused.map(|(origin, kind, text)| {
            format!(
                "{}: unused {kind} {}",
                origin.place,
                origin.name.as_deref().unwrap_or(&text)
            )
            .trim_end()
            .to_owned()
                + "\n"
        });
        let lines: Vec<String> = lines.collect();
        let kinds = if model.metarules.is_empty() {
            "rules"
        } else {
            "rules and metarules"
        };
        format!(
            "{}{} of {} {kinds} are used\n",
            lines.concat(),
            statements.len() - lines.len(),
            statements.len()
        )
    }
}
