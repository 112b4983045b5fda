//! From the numbers in a file to a probability for each production.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::productions::{MOST_ERRORS, Production};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::model::category::{Atom, Category, Feature, Vocabulary};

/// NLTK's.
const TOLERANCE: f64 = 0.01;

/// What the numbers of a file are meant to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbers {
    /// Those of a nonterminal sum to 1.
    Probabilities,
    /// The productions of one name have different left sides, so no sum is expected.
    OfFeatureGrammar,
    /// Only their proportions matter.
    Weights,
}

/// The productions of one name.
struct Alternatives<'p> {
    first: &'p Production,
    without_number: Option<&'p Production>,
    has_numbers: bool,
    sum: f64,
    greatest: f64,
}

impl Alternatives<'_> {
    fn are_weights(&self, numbers: Numbers) -> bool {
        let sums_to_one = 1.0 - TOLERANCE < self.sum && self.sum < 1.0 + TOLERANCE;
        match numbers {
            Numbers::Probabilities => self.greatest > 1.0 || !sums_to_one,
            Numbers::OfFeatureGrammar => self.greatest > 1.0,
            Numbers::Weights => true,
        }
    }

    fn name<'v>(&self, vocabulary: &'v Vocabulary) -> &'v str {
        name_of(self.first).map_or("[]", |name| vocabulary.atom_name(name))
    }

    fn rounded_sum(&self) -> f64 {
        (self.sum * 1e6).round() / 1e6
    }

    /// Why its weights cannot be made into probabilities.
    fn fault(&self, vocabulary: &Vocabulary) -> Option<Diagnostic> {
        let name = self.name(vocabulary);
        let message = format!(
            "the probabilities of `{name}` sum to {}, and not to 1",
            self.rounded_sum()
        );
        match self.without_number {
            _ if !self.has_numbers => None,
            Some(bare) => Some(
                Diagnostic::error(message)
                    .label(bare.origin.place.clone(), "a production here has none")
                    .help("give each production of a nonterminal a probability or a weight"),
            ),
            None if self.sum.is_normal() => None,
            None => Some(Diagnostic::error(message).at(self.first.origin.place.clone())),
        }
    }
}

fn name_of(production: &Production) -> Option<Atom> {
    production.mother.atom(Feature::CAT)
}

type ByName<'p> = IndexMap<Option<Atom>, Alternatives<'p>, FxBuildHasher>;

fn by_name(productions: &[Production]) -> ByName<'_> {
    let mut all = ByName::default();
    for production in productions {
        let own = all.entry(name_of(production)).or_insert(Alternatives {
            first: production,
            without_number: None,
            has_numbers: false,
            sum: 0.0,
            greatest: 0.0,
        });
        if let Some(number) = production.probability {
            own.has_numbers = true;
            own.sum += number;
            own.greatest = own.greatest.max(number);
        } else {
            own.without_number.get_or_insert(production);
        }
    }
    all
}

/// One warning for all the nonterminals whose numbers are taken as weights.
fn notice(weighted: &ByName, vocabulary: &Vocabulary) -> Option<Diagnostic> {
    let (_, first) = weighted.first()?;
    let name = first.name(vocabulary);
    let message = if first.has_numbers {
        let sum = first.rounded_sum();
        format!("the weights of `{name}` sum to {sum}, so they are normalised to sum to 1")
    } else {
        format!("`{name}` has no weights, so they are normalised to be equal and sum to 1")
    };
    let warning = Diagnostic::warning(message).at(first.first.origin.place.clone());
    Some(match weighted.len() - 1 {
        0 => warning,
        1 => warning.note(format!(
            "so are those of `{}`",
            weighted[1].name(vocabulary)
        )),
        more => warning.note(format!("so are those of {more} more nonterminals")),
    })
}

/// Gives every production a probability, and says if that changes numbers which were meant to be
/// probabilities. A production that stands twice is one analysis, with the higher of two
/// probabilities or the sum of two weights.
pub(super) fn settle(
    productions: &mut [Production],
    numbers: Numbers,
    vocabulary: &Vocabulary,
) -> Result<Option<Diagnostic>> {
    let mut weighted = by_name(productions);
    weighted.retain(|_, alternatives| alternatives.are_weights(numbers));
    let faults = weighted
        .values()
        .filter_map(|alternatives| alternatives.fault(vocabulary));
    Error::unless_empty(faults.take(MOST_ERRORS).collect())?;
    let notice = if numbers == Numbers::Weights {
        None
    } else {
        notice(&weighted, vocabulary)
    };

    let mut merged: FxHashMap<(&Category, &[Category]), f64> = FxHashMap::default();
    let mut sums: FxHashMap<Option<Atom>, f64> = FxHashMap::default();
    for production in &*productions {
        let known = merged
            .entry((&production.mother, &production.daughters))
            .or_default();
        if weighted.contains_key(&name_of(production)) {
            let weight = production.probability.unwrap_or(1.0);
            *known += weight;
            *sums.entry(name_of(production)).or_default() += weight;
        } else {
            *known = known.max(production.probability.unwrap_or(0.0));
        }
    }
    let probability = |production: &Production| {
        let own = merged[&(&production.mother, &production.daughters[..])];
        own / sums.get(&name_of(production)).unwrap_or(&1.0)
    };
    let settled: Vec<f64> = productions.iter().map(probability).collect();
    for (production, probability) in productions.iter_mut().zip(settled) {
        production.probability = Some(probability);
    }
    Ok(notice)
}
