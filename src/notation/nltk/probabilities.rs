//! The probabilities of a `.pcfg` file.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::productions::{MOST_ERRORS, Production};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::model::category::Category;
use crate::model::grammar::Model;

/// NLTK's.
const TOLERANCE: f64 = 0.01;

/// The productions of each nonterminal must sum to 1.
pub(super) fn check_sums(productions: &[Production], model: &Model) -> Result<()> {
    let mut sums: IndexMap<&Category, (f64, &Production), FxBuildHasher> = IndexMap::default();
    for production in productions {
        sums.entry(&production.mother)
            .or_insert((0.0, production))
            .0 += production.probability.unwrap_or(0.0);
    }
    let wrong = sums
        .values()
        .filter(|(sum, _)| !(1.0 - TOLERANCE < *sum && *sum < 1.0 + TOLERANCE));
    let errors = wrong.take(MOST_ERRORS).map(|(sum, first)| {
        let name = model.category_text(&first.mother);
        let sum = (sum * 1e6).round() / 1e6;
        let error = Diagnostic::error(format!(
            "the probabilities of `{name}` sum to {sum}, and not to 1"
        ));
        let error = error.at(first.origin.place.clone());
        match first.probability {
            None => error.note("a production without a probability has probability 0"),
            Some(_) => error,
        }
    });
    Error::unless_empty(errors.collect())
}

/// Gives every production a probability. One that stands twice is one analysis, with the higher of
/// the two.
pub(super) fn complete(productions: &mut [Production]) {
    let mut highest: FxHashMap<(&Category, &[Category]), f64> = FxHashMap::default();
    for Production {
        mother,
        daughters,
        probability,
        ..
    } in &*productions
    {
        let known = highest.entry((mother, daughters)).or_default();
        *known = known.max(probability.unwrap_or(0.0));
    }
    let chosen: Vec<f64> = productions
        .iter()
        .map(|each| highest[&(&each.mother, &each.daughters[..])])
        .collect();
    for (production, chosen) in productions.iter_mut().zip(chosen) {
        production.probability = Some(chosen);
    }
}
