//! LP statements that put two categories each before the other.

use super::findings::{Findings, WarningKind};
use crate::base::clock;
use crate::base::diagnostic::Diagnostic;
use crate::model::category::Category;
use crate::model::grammar::{Lp, Model};

/// The one of two categories that extends the other.
fn more_specific<'c>(a: &'c Category, b: &'c Category) -> Option<&'c Category> {
    if a.has_variables() || b.has_variables() {
        None
    } else if a.has_values_of(b) {
        Some(a)
    } else if b.has_values_of(a) {
        Some(b)
    } else {
        None
    }
}

pub(super) fn check(model: &Model, findings: &mut Findings) {
    let sides = &model.precedence.sides;
    for lp in model.lps.iter().rev() {
        if clock::check().is_err() {
            return;
        }
        let [first, second] = [&lp.before, &lp.after].map(|own| {
            sides
                .iter()
                .map(|side| more_specific(own, side))
                .collect::<Vec<_>>()
        });
        // `[+TOP] < []` orders two categories that are both +TOP either way, and is meant to: there
        // is at most one.
        let reverse = model.precedence.pairs.iter().filter_map(|pair| {
            let first = first[pair.after]?;
            let second = second[pair.before]?;
            if more_specific(first, second).is_some() && lp.before != lp.after {
                return None;
            }
            Some((first, second, pair))
        });
        let Some((first, second, pair)) = reverse.min_by_key(|(.., pair)| pair.statements.len())
        else {
            continue;
        };
        let [first, second] = [first, second].map(|category| model.category_text(category));
        let link = |lp: &Lp| {
            format!(
                "`{} < {}`",
                model.category_text(&lp.before),
                model.category_text(&lp.after)
            )
        };
        let others: Vec<&Lp> = pair
            .statements
            .iter()
            .map(|&index| &model.lps[index])
            .collect();
        let mut warning = if first == second {
            Diagnostic::warning(format!("LP is cyclic: `{first}` must precede itself"))
                .note("so no two of them can be sisters")
        } else {
            Diagnostic::warning(format!(
                "LP is cyclic: `{first}` must both precede and follow `{second}`"
            ))
            .note("so they cannot be sisters")
        };
        let mut chain = vec![lp];
        if first != second {
            chain.extend(&others);
        }
        for links in chain.chunk_by(|a, b| a.origin.place.span == b.origin.place.span) {
            let texts: Vec<String> = links.iter().map(|lp| link(lp)).collect();
            warning = warning.label(links[0].origin.place.clone(), texts.join(", "));
        }
        findings.add(
            WarningKind::Contradiction,
            &lp.origin.place,
            warning.help("remove one link, or make its categories more specific"),
        );
        for other in others {
            findings.claim(&other.origin.place);
        }
    }
}
