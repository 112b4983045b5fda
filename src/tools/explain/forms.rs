//! The other forms of a word, and the other entries of a form.

use std::collections::BTreeSet;

use crate::model::category::{Category, Feature, Value};
use crate::model::grammar::{Entry, EntryId, Model};

/// So many other forms are tried for a word.
const FORMS: usize = 5;
/// Words that differ only in the features at fault are forms of one word if they are this few, as
/// pronouns are.
const CLOSED_CLASS: usize = 3;

/// A feature in which a word is to change, and the value that it should get, if one is wanted.
pub(super) type FormChange = (Feature, Option<String>);

/// The value of a feature, at whatever depth.
fn value(category: &Category, feature: Feature) -> Option<&Value> {
    category.get(feature).or_else(|| {
        let mut inner = category.features.iter().map(|(_, value)| value);
        inner.find_map(|inner| {
            if let Value::Category(inner) = inner {
                value(inner, feature)
            } else {
                None
            }
        })
    })
}

/// Whether the word has an entry of the same category with another value, so that this value is a
/// guess.
pub(super) fn is_syncretic(model: &Model, entry: EntryId, feature: Feature) -> bool {
    let own = &model.lexicon[entry];
    model
        .lexicon
        .lookup(&own.word)
        .iter()
        .map(|&other| &model.lexicon[other].category)
        .any(|other| {
            other.get(Feature::CAT) == own.category.get(Feature::CAT)
                && value(other, feature) != value(&own.category, feature)
        })
}

/// The forms that make the changes, nearest first, each with the number of letters in which it
/// differs.
pub(super) fn others(
    model: &Model,
    entry: EntryId,
    changes: &[FormChange],
) -> Vec<(usize, String)> {
    let own = &model.lexicon[entry];
    let makes_change = |other: &Entry, (feature, wanted): &FormChange| match (
        value(&other.category, *feature),
        wanted,
    ) {
        (Some(found @ Value::Atom(_)), Some(wanted)) => model.value_text(found) == *wanted,
        (found, _) => found != value(&own.category, *feature),
    };
    let lexicon = &model.lexicon;
    let is_other = |other: &&Entry| {
        other.word != own.word && other.category.get(Feature::CAT) == own.category.get(Feature::CAT)
    };
    // A stem whose forms are beyond a limit is mended without them.
    let forms = if own.is_guess {
        lexicon.guess_forms(&own.stem)
    } else {
        lexicon.forms(&own.stem)
    };
    let kin = forms.unwrap_or_default().into_iter().map(|id| &lexicon[id]);
    let kin: Vec<&Entry> = kin.filter(is_other).collect();
    let distance = |word: &str| strsim::osa_distance(word, &own.word);
    let is_changed = |other: &&&Entry| changes.iter().any(|change| makes_change(other, change));
    let keeps_the_rest = |other: &&&Entry| !clashes_beyond(&own.category, &other.category, changes);
    let mut forms: Vec<(usize, &str)> = if kin.is_empty() {
        // Without stems, a form of the same word is one of a small class, or looks alike.
        let name = own
            .category
            .atom(Feature::CAT)
            .map(Category::named)
            .unwrap_or_default();
        let others: Vec<&Entry> = lexicon
            .entries_like(&name)
            .map(|(_, it)| it)
            .filter(is_other)
            .collect();
        let words: BTreeSet<&str> = others
            .iter()
            .filter(is_changed)
            .filter(keeps_the_rest)
            .map(|other| &*other.word)
            .collect();
        let looks_alike =
            |word: &str| 2 * distance(word) < word.chars().count().max(own.word.chars().count());
        let is_closed = words.len() <= CLOSED_CLASS;
        words
            .into_iter()
            .filter(|word| is_closed || looks_alike(word))
            .map(|word| (distance(word), word))
            .collect()
    } else {
        kin.iter()
            .filter(is_changed)
            .map(|other| {
                (
                    distance(&other.word) + usize::from(!keeps_the_rest(&other)),
                    &*other.word,
                )
            })
            .collect()
    };
    forms.sort_unstable();
    let mut seen = BTreeSet::new();
    let forms = forms.into_iter().filter(|&(_, word)| seen.insert(word));
    forms
        .take(FORMS)
        .map(|(distance, word)| (distance, word.to_owned()))
        .collect()
}

fn clashes_beyond(own: &Category, other: &Category, changes: &[FormChange]) -> bool {
    own.features
        .iter()
        .any(|(feature, value)| match (value, other.get(*feature)) {
            _ if changes.iter().any(|(changed, _)| changed == feature) => false,
            (Value::Category(own), Some(Value::Category(other))) => {
                clashes_beyond(own, other, changes)
            }
            (Value::Variable(_), _) | (_, None | Some(Value::Variable(_))) => false,
            (_, other) => other != Some(value),
        })
}
