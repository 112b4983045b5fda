//! Words and their entries.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::base::diagnostic::Place;
use crate::model::category::Category;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EntryId(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub word: Arc<str>,
    /// The word that it is a form of: itself, unless a paradigm made it.
    pub stem: Arc<str>,
    pub category: Category,
    pub place: Place,
    /// In a probabilistic grammar.
    pub probability: Option<f64>,
}

impl Entry {
    pub fn new(word: &str, category: Category, place: Place) -> Self {
        let word: Arc<str> = word.into();
        Entry {
            stem: Arc::clone(&word),
            word,
            category,
            place,
            probability: None,
        }
    }

    fn identity(&self) -> (&str, &str, &Category) {
        (&self.word, &self.stem, &self.category)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    entries: Vec<Entry>,
    by_word: IndexMap<Arc<str>, SmallVec<[EntryId; 4]>, FxBuildHasher>,
    distinct: HashTable<(u64, EntryId)>,
    by_lower_case: OnceLock<FxHashMap<String, Vec<EntryId>>>,
}

impl Lexicon {
    /// An entry that is given twice is given once. Its category must be normalised.
    pub fn insert(&mut self, entry: Entry) {
        let hash = FxBuildHasher.hash_one(entry.identity());
        if self
            .distinct
            .find(hash, |&(other, id)| {
                other == hash && self[id].identity() == entry.identity()
            })
            .is_none()
        {
            let id = EntryId(self.entries.len() as u32);
            self.distinct
                .insert_unique(hash, (hash, id), |&(hash, _)| hash);
            self.by_word
                .entry(Arc::clone(&entry.word))
                .or_default()
                .push(id);
            self.entries.push(entry);
        }
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = (EntryId, &Entry)> {
        self.entries
            .iter()
            .enumerate()
            .map(|(index, entry)| (EntryId(index as u32), entry))
    }

    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.by_word.keys().map(|word| &**word)
    }

    pub fn lookup(&self, word: &str) -> &[EntryId] {
        self.by_word.get(word).map_or(&[], |entries| entries)
    }

    pub fn lookup_ignoring_case(&self, word: &str) -> &[EntryId] {
        let index = self.by_lower_case.get_or_init(|| {
            let mut index: FxHashMap<String, Vec<EntryId>> = FxHashMap::default();
            for (id, entry) in self.entries() {
                index.entry(entry.word.to_lowercase()).or_default().push(id);
            }
            index
        });
        index
            .get(&word.to_lowercase())
            .map_or(&[], |entries| entries)
    }
}

impl std::ops::Index<EntryId> for Lexicon {
    type Output = Entry;

    fn index(&self, id: EntryId) -> &Entry {
        &self.entries[id.0 as usize]
    }
}
