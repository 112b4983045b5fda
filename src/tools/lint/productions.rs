//! What only the written productions of an NLTK grammar show. The model has each of them once, and
//! has no names for variables, so the file is read again.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::findings::{Findings, WarningKind};
use super::variables;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::grammar::{Daughter, Model, Notation, Rule};
use crate::notation::nltk::{self, Production};

pub(super) fn check(model: &Model, limits: &Limits, findings: &mut Findings) -> Result<()> {
    if model.notation == Notation::Nltk
        && let Some(place) = &model.start_place
    {
        let productions = nltk::productions(&place.source, limits)?;
        repeated(&productions, model, findings);
        variables::check(&productions, model, findings);
    }
    Ok(())
}

fn repeated(productions: &[Production], model: &Model, findings: &mut Findings) {
    let mut first: FxHashMap<Rule, &Place> = FxHashMap::default();
    for production in productions {
        let daughters = production.daughters.iter().map(|category| Daughter {
            category: category.clone(),
            head: false,
            starred: false,
        });
        let origin = &production.origin;
        let rule = Rule::new(
            production.mother.clone(),
            daughters.collect(),
            true,
            origin.clone(),
            |_| true,
        );
        let known = match first.entry(rule) {
            Entry::Occupied(known) => known,
            Entry::Vacant(new) => {
                new.insert(&origin.place);
                continue;
            }
        };
        let message = if known.key().variables == 0 {
            format!(
                "the production `{}` is given twice",
                model.rule_text(known.key())
            )
        } else {
            "this production is given twice".to_owned()
        };
        let mut warning = Diagnostic::warning(message).at(origin.place.clone());
        if known.get().span.start != origin.place.span.start {
            warning = warning.label((*known.get()).clone(), "it is here too");
        }
        let warning = warning.help("it counts once, so remove it, or write what was meant");
        findings.add(WarningKind::Repeated, &origin.place, warning);
    }
}
