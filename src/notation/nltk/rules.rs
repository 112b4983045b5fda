//! Productions as the rules and words of a model.

use super::productions::Production;
use super::twins;
use crate::model::category::{Atom, Category, Value};
use crate::model::grammar::{Daughter, Entry, Model, Rule, RuleSet, normalise};
use crate::model::semantics;

/// A structure that is written without `/` has no gap, and a nested one is not a compound.
pub(super) fn add_defaults(category: &mut Category, model: &Model) {
    if (model.slash.is_none() && !model.has_compounds) || model.terminal(category).is_some() {
        return;
    }
    for (_, value) in &mut category.features {
        if let Value::Category(inner) = value {
            add_defaults(inner, model);
            if model.has_compounds && !semantics::is_compound(inner) {
                inner.set(semantics::STRUCTURE.0, semantics::STRUCTURE.1);
            }
        }
    }
    if let Some(slash) = model.slash
        && !category.mentions(slash)
        && !semantics::is_compound(category)
    {
        category.set(slash, Value::Atom(Atom::MINUS));
    }
}

pub(super) fn add_productions(model: &mut Model, productions: Vec<Production>) {
    let mut rules = RuleSet::default();
    for production in productions {
        let Production {
            mut mother,
            mut daughters,
            probability,
            origin,
            ..
        } = production;
        for category in daughters.iter_mut().chain([&mut mother]) {
            add_defaults(category, model);
        }
        if let [only] = &daughters[..]
            && let Some(word) = model.terminal(only)
        {
            // To NLTK, a variable that is used once is still a difference between two productions.
            normalise(std::slice::from_mut(&mut mother), |_| true);
            let entry = Entry {
                probability,
                ..Entry::new(word, mother, origin.place)
            };
            model.lexicon.insert(entry);
            continue;
        }
        for daughter in &daughters {
            if let Some(word) = model.terminal(daughter) {
                let entry = Entry::new(word, daughter.clone(), origin.place.clone());
                model.lexicon.insert(entry);
            }
        }
        let daughters = daughters.into_iter().map(|category| Daughter {
            category,
            head: false,
            starred: false,
        });
        rules.insert(Rule {
            probability,
            ..Rule::new(mother, daughters.collect(), true, origin, |_| true)
        });
    }
    model.rules = rules.into_vec();
    model.twins = twins::groups(&model.rules);
}
