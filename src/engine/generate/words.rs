//! The lexicon, looked up by stem and by category.

use std::sync::OnceLock;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::error::Result;
use crate::model::category::{Atom, Category, Feature, Outline, OutlineIndex, Value};
use crate::model::grammar::{Entry, EntryId, Model};
use crate::model::text::write::{contract_alike, is_writable};

/// The written words in alphabetical order. Entries that are always written alike have one place.
pub(super) struct Alphabet {
    places: FxHashMap<EntryId, u32>,
    entries: Vec<EntryId>,
}

impl Alphabet {
    fn new(model: &Model) -> Self {
        let entries = model
            .lexicon
            .entries()
            .map(|(id, entry)| (&*entry.word, id));
        let mut sorted: Vec<(&str, EntryId)> = entries.collect();
        sorted.sort_unstable();
        let mut alphabet = Alphabet {
            places: FxHashMap::default(),
            entries: Vec::new(),
        };
        for same_word in sorted.chunk_by(|a, b| a.0 == b.0) {
            let first = alphabet.entries.len();
            for &(_, entry) in same_word {
                let mut known = first..alphabet.entries.len();
                let place = known.find(|&it| contract_alike(model, entry, alphabet.entries[it]));
                let place = place.unwrap_or_else(|| {
                    alphabet.entries.push(entry);
                    alphabet.entries.len() - 1
                });
                alphabet.places.insert(entry, place as u32);
            }
        }
        alphabet
    }

    pub fn place(&self, entry: EntryId) -> u32 {
        self.places[&entry]
    }

    pub fn entry(&self, place: u32) -> EntryId {
        self.entries[place as usize]
    }
}

/// The entries that a sentence can hold. Each index is made when it is first needed.
pub(crate) struct Words<'m> {
    pub(super) model: &'m Model,
    /// Whether a stem that the grammar lacks gets the forms of the open classes.
    pub guess: bool,
    terminals: OnceLock<FxHashMap<&'m str, EntryId>>,
    classes: OnceLock<(Vec<Vec<EntryId>>, OutlineIndex)>,
    alphabet: OnceLock<Alphabet>,
    named_values: OnceLock<FxHashSet<(Feature, Atom)>>,
}

impl<'m> Words<'m> {
    pub fn new(model: &'m Model) -> Self {
        Words {
            model,
            guess: false,
            terminals: OnceLock::new(),
            classes: OnceLock::new(),
            alphabet: OnceLock::new(),
            named_values: OnceLock::new(),
        }
    }

    pub(super) fn alphabet(&self) -> &Alphabet {
        self.alphabet.get_or_init(|| Alphabet::new(self.model))
    }

    fn entries(&self) -> impl Iterator<Item = (EntryId, &'m Entry)> + use<'m> {
        self.model
            .lexicon
            .entries()
            .filter(|(_, entry)| is_writable(&entry.word))
    }

    pub(super) fn forms(&self, stem: &str) -> Result<Vec<EntryId>> {
        let lexicon = &self.model.lexicon;
        let mut forms = lexicon.forms(stem)?;
        if forms.is_empty() && self.guess {
            forms = lexicon.guess_forms(stem)?;
        }
        forms.retain(|&entry| is_writable(&lexicon[entry].word));
        Ok(forms)
    }

    /// The entries that are compatible with a category.
    pub(super) fn like(&self, category: &Category) -> Vec<EntryId> {
        let names_word = self.model.terminal(category).is_some();
        let entries = self
            .model
            .lexicon
            .entries_like(category)
            .filter(|(_, entry)| {
                is_writable(&entry.word)
                    && self.model.terminal(&entry.category).is_some() == names_word
            });
        entries.map(|(id, _)| id).collect()
    }

    /// The entry for a word that stands in a rule.
    pub(super) fn terminal(&self, word: &str) -> Option<EntryId> {
        let terminals = self.terminals.get_or_init(|| {
            let mut terminals = FxHashMap::default();
            for (id, entry) in self.model.lexicon.single_entries() {
                if is_writable(&entry.word) && self.model.terminal(&entry.category).is_some() {
                    terminals.entry(&*entry.word).or_insert(id);
                }
            }
            terminals
        });
        terminals.get(word).copied()
    }

    /// The classes that the quick check lets stand for a category. A class is the entries of one
    /// category.
    pub(super) fn classes(&self, category: &Category) -> Vec<&[EntryId]> {
        let (classes, index) = self.classes.get_or_init(|| {
            let mut classes: IndexMap<&Category, Vec<EntryId>, FxBuildHasher> = IndexMap::default();
            for (id, entry) in self.entries() {
                classes.entry(&entry.category).or_default().push(id);
            }
            let outlines: Vec<Outline> = classes
                .keys()
                .map(|category| Outline::of(category))
                .collect();
            (
                classes.into_values().collect(),
                OutlineIndex::new(&outlines),
            )
        });
        let found = index.compatible(&Outline::of(category), &self.model.vocabulary);
        found
            .into_iter()
            .map(|class| &classes[class as usize][..])
            .collect()
    }

    /// Whether the grammar gives the feature a category of this name as its value. NLTK's declare
    /// nothing.
    pub(super) fn has_category_value(&self, feature: Feature, name: Atom) -> bool {
        let named_values = self.named_values.get_or_init(|| {
            let daughters = self
                .model
                .rules
                .iter()
                .flat_map(|rule| &rule.daughters)
                .map(|it| &it.category);
            let mothers = self.model.rules.iter().map(|rule| &rule.mother);
            let mut open: Vec<&Category> = self
                .entries()
                .map(|(_, entry)| &entry.category)
                .chain(mothers)
                .chain(daughters)
                .collect();
            let mut found = FxHashSet::default();
            while let Some(category) = open.pop() {
                for (feature, value) in &category.features {
                    if let Value::Category(inner) = value {
                        found.extend(inner.atom(Feature::CAT).map(|name| (*feature, name)));
                        open.push(inner);
                    }
                }
            }
            found
        });
        named_values.contains(&(feature, name))
    }
}
