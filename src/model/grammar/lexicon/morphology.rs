//! The rules by which a grammar makes words.

use std::sync::Arc;

use super::entry::Entry;
use super::forms::{Undoing, cuts};
use super::suffixes::{PartialWord, WordBuilder};
use super::{FormId, Forms, Inflection, OpenClass, Suffixes};
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Category, Feature};
use crate::model::grammar::normalise;

/// One or more modifiers and a head, written as one word.
#[derive(Clone, Debug)]
pub(crate) struct Compound {
    /// Each part is compatible with one of these.
    pub modifiers: Vec<Category>,
    pub heads: Vec<Category>,
    /// The forms that a modifier takes. Their stem is the modifier as it is written by itself.
    pub links: Vec<FormId>,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Morphology {
    pub forms: Forms,
    pub suffixes: Suffixes,
    pub patterns: Vec<OpenClass>,
    /// The classes that an unknown word may be guessed to have.
    pub guesses: Vec<OpenClass>,
    pub compounds: Vec<Compound>,
    /// A variable on one of these features counts even if it is used once.
    pub foot: Vec<Feature>,
    pub limits: Limits,
    /// The statements that these rules come from, for writing the grammar out.
    pub statements: Vec<Place>,
    /// For each written cell, by its table and row, where its category stands if it has one.
    pub cell_places: Vec<Vec<Option<Place>>>,
}

impl Morphology {
    /// Whether there are words that no list of entries has.
    pub fn is_open(&self) -> bool {
        !(self.suffixes.sets.is_empty() && self.patterns.is_empty() && self.compounds.is_empty())
    }

    pub(super) fn builder(&self) -> WordBuilder<'_> {
        WordBuilder {
            suffixes: &self.suffixes,
            foot: &self.foot,
            limits: &self.limits,
        }
    }

    /// The entries of a stem that need no suffixes.
    pub(super) fn words(
        &self,
        inflection: &Inflection,
        stem: &Arc<str>,
        place: &Place,
    ) -> Vec<Entry> {
        let mut entries: Vec<Entry> = Vec::new();
        for mut cell in inflection.fill(stem, &self.forms) {
            if cell.then.is_some() {
                continue;
            }
            normalise(std::slice::from_mut(&mut cell.category), |it| {
                self.foot.contains(&it)
            });
            // Neighbouring cells often have the same word, which is then stored once.
            let word = match entries.last().map_or(stem, |last| &last.word) {
                same if **same == *cell.word => Arc::clone(same),
                _ => cell.word.into(),
            };
            entries.push(Entry::form_of(
                Arc::clone(stem),
                word,
                cell.category,
                place.clone(),
            ));
        }
        entries
    }

    /// The forms of a stem that take suffixes.
    pub(super) fn roots(
        &self,
        inflection: &Inflection,
        stem: &Arc<str>,
        place: &Place,
    ) -> Vec<PartialWord> {
        if !inflection.has_suffixes() {
            return Vec::new();
        }
        let cells = inflection
            .fill(stem, &self.forms)
            .into_iter()
            .filter(|cell| cell.then.is_some());
        cells
            .map(|cell| PartialWord::new(stem, cell, place, &self.suffixes))
            .collect()
    }

    /// What a slot can hold if one of these forms is one of these words.
    pub(super) fn undo<'w>(
        &self,
        pairs: impl IntoIterator<Item = (FormId, &'w str)>,
        place: &Place,
    ) -> Result<Vec<Arc<str>>> {
        let mut stems: Vec<Arc<str>> = Vec::new();
        let mut work = Undoing::new(self.limits.steps);
        for (form, word) in pairs {
            // A long word costs more, so the limit bounds time and memory too.
            work.steps = work.steps.saturating_sub(word.len() / 8);
            let undone = self
                .forms
                .undo(form, word, &mut work, &mut |stem| stems.push(stem.into()));
            if undone.is_err() {
                let error = self
                    .limits
                    .exceeded(Limit::Steps, "a word can have too many stems");
                return Err(error.map(|diagnostic| diagnostic.at(place.clone())));
            }
        }
        stems.sort_unstable();
        stems.dedup();
        Ok(stems)
    }

    /// The entries that an open class gives a word.
    pub(super) fn analyse(&self, class: &OpenClass, word: &str) -> Result<Vec<Entry>> {
        let mut pairs = Vec::new();
        for cell in class.inflection.cells() {
            match cell.then {
                None if pairs.contains(&(cell.form, word)) => {}
                None => pairs.push((cell.form, word)),
                Some(_) => pairs.extend(cuts(word).map(|cut| (cell.form, &word[..cut]))),
            }
        }
        let mut entries = Vec::new();
        let mut roots = Vec::new();
        for stem in self.undo(pairs, &class.place)? {
            if class.shape.admits(&stem) {
                entries.extend(self.words(&class.inflection, &stem, &class.place));
                roots.extend(self.roots(&class.inflection, &stem, &class.place));
            }
        }
        let suffixed = self.builder().beginnings(roots, word)?;
        entries.extend(suffixed.iter().filter_map(PartialWord::entry));
        entries.retain(|entry| *entry.word == *word);
        for entry in &mut entries {
            entry.probability = class.probability;
        }
        Ok(entries)
    }

    /// The entries that an open class gives a stem.
    pub(super) fn inflect(&self, class: &OpenClass, stem: &str) -> Result<Vec<Entry>> {
        if !class.shape.admits(stem) {
            return Ok(Vec::new());
        }
        let stem: Arc<str> = stem.into();
        let mut entries = self.words(&class.inflection, &stem, &class.place);
        let roots = self.roots(&class.inflection, &stem, &class.place);
        entries.extend(self.builder().inflections(roots)?);
        Ok(entries)
    }
}
