//! Finds what came nearest to fitting a daughter or a mother, and says what it lacks.

use super::candidates::{Candidate, Candidates};
use super::usage::{Categories, Usage};
use crate::base::diagnostic::Diagnostic;
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::{Model, Notation};

const LONGEST_CATEGORY: usize = 60;

/// A category without its variables, whose written names are not kept, and without its features if
/// they are many.
pub(super) fn brief(model: &Model, category: &Category) -> String {
    let mut category = category.clone();
    category.rename(&mut |_, _| None);
    let text = model.category_text(&category);
    if text.chars().count() <= LONGEST_CATEGORY {
        text
    } else {
        model.name_of(&category).0 + "[…]"
    }
}

/// A value with its feature, also where the grammar could leave that out.
pub(super) fn specification(model: &Model, feature: Feature, value: &Value) -> String {
    match value {
        _ if model.notation == Notation::Nltk && Some(feature) == model.slash => match value {
            Value::Atom(_) => "no gap".to_owned(),
            _ => format!("the gap `{}`", model.value_text(value)),
        },
        Value::Atom(Atom::UNDEFINED | Atom::PLUS | Atom::MINUS) => {
            format!("`{}`", model.feature_text(feature, value))
        }
        _ => format!(
            "`{}={}`",
            model.vocabulary.feature_name(feature),
            model.value_text(value)
        ),
    }
}

/// Points to the candidate of the same name that has the fewest clashes, or else suggests a name.
fn near(
    model: &Model,
    category: &Category,
    candidates: &Candidates,
    categories: &Categories,
    warning: Diagnostic,
) -> Diagnostic {
    let name = category.atom(Feature::CAT);
    if !candidates.has_name(name) {
        // In `.gpsg` a name is declared, and short names such as NP and VP are alike by design.
        if model.notation != Notation::Nltk {
            return warning;
        }
        let name = name.map_or("", |atom| model.vocabulary.atom_name(atom));
        let is_likely = |near: &&str| name.len() > 2 || near.eq_ignore_ascii_case(name);
        return match candidates
            .like(name, &model.vocabulary)
            .into_iter()
            .find(is_likely)
        {
            Some(near) => warning.help(format!("did you mean `{near}`?")),
            None => warning,
        };
    }
    let clashes = |number: usize| category.clashes(&categories[number]).count();
    let Some(&Candidate {
        number,
        place,
        verb,
    }) = candidates.nearest(name, clashes)
    else {
        return warning;
    };
    match category.clashes(&categories[number]).next() {
        Some((feature, values)) => {
            let [own, other] = values.map(|value| specification(model, feature, value));
            warning.label(
                place.clone(),
                format!("the nearest {verb} {other}, not {own}"),
            )
        }
        None => warning,
    }
}

/// Says why the nearest word or mother does not fill a want, and what to do.
pub(super) fn near_offer(usage: &Usage, want: usize, warning: Diagnostic) -> Diagnostic {
    let model = usage.model;
    let wanted = &usage.wants[want];
    let warning = near(model, wanted, &usage.offered, &usage.offers, warning);
    let name = wanted
        .atom(Feature::CAT)
        .map_or("", |atom| model.vocabulary.atom_name(atom));
    let has_gap = model
        .slash
        .is_some_and(|slash| matches!(wanted.get(slash), Some(Value::Category(_))));
    let may_be_a_word = model.notation == Notation::Nltk
        && name.starts_with(char::is_lowercase)
        && wanted.features.len() == 1;
    if has_gap {
        warning.help("add a rule that has this gap on its mother, or correct the category")
    } else if may_be_a_word {
        warning.help(format!(
            "add a rule for it; if it is a word, put it in quotes: '{name}'"
        ))
    } else {
        warning.help("add a word or a rule for it, or correct the category")
    }
}

/// Says why the nearest daughter does not take an offer, and what to do.
pub(super) fn near_want(usage: &Usage, offer: usize, warning: Diagnostic) -> Diagnostic {
    near(
        usage.model,
        &usage.offers[offer],
        &usage.wanted,
        &usage.wants,
        warning,
    )
    .help("use the category in a rule, correct it, or remove this")
}
