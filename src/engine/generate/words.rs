//! The lexicon, looked up by stem and by category.

use std::sync::OnceLock;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::category::{Atom, Category, Feature, Outline, OutlineIndex, Value};
use crate::model::grammar::{Entry, EntryId, Model};
use crate::model::text::write::{is_writable, representative};

/// The written words in alphabetical order. Entries that are always written alike have one place.
pub(super) struct Alphabet {
    places: Vec<u32>,
    entries: Vec<EntryId>,
}

impl Alphabet {
    fn new(model: &Model) -> Self {
        let written: Vec<(&str, EntryId)> = model
            .lexicon
            .entries()
            .map(|(id, entry)| (&*entry.word, representative(model, id)))
            .collect();
        let mut sorted = written.clone();
        sorted.sort_unstable();
        sorted.dedup();
        let places = written
            .iter()
            .map(|word| sorted.partition_point(|other| other < word) as u32)
            .collect();
        Alphabet {
            places,
            entries: sorted.into_iter().map(|(_, entry)| entry).collect(),
        }
    }

    pub fn place(&self, entry: EntryId) -> u32 {
        self.places[entry.0 as usize]
    }

    pub fn entry(&self, place: u32) -> EntryId {
        self.entries[place as usize]
    }
}

/// The entries that a sentence can hold. Each index is made when it is first needed.
pub(crate) struct Words<'m> {
    pub(super) model: &'m Model,
    stems: OnceLock<FxHashMap<&'m str, Vec<EntryId>>>,
    classes: OnceLock<(Vec<Vec<EntryId>>, OutlineIndex)>,
    alphabet: OnceLock<Alphabet>,
    named_values: OnceLock<FxHashSet<(Feature, Atom)>>,
}

impl<'m> Words<'m> {
    pub fn new(model: &'m Model) -> Self {
        Words {
            model,
            stems: OnceLock::new(),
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

    pub(super) fn stems(&self) -> &FxHashMap<&'m str, Vec<EntryId>> {
        self.stems.get_or_init(|| {
            let mut stems: FxHashMap<&str, Vec<EntryId>> = FxHashMap::default();
            for (id, entry) in self.entries() {
                stems.entry(&entry.stem).or_default().push(id);
            }
            stems
        })
    }

    pub(super) fn forms(&self, stem: &str) -> &[EntryId] {
        self.stems().get(stem).map_or(&[], |forms| forms)
    }

    /// The entry for a word that stands in a rule.
    pub(super) fn terminal(&self, word: &str) -> Option<EntryId> {
        if !is_writable(word) {
            return None;
        }
        let lexicon = &self.model.lexicon;
        let mut entries = lexicon.lookup(word).iter().copied();
        entries.find(|&entry| self.model.terminal(&lexicon[entry].category).is_some())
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
