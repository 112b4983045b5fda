//! The entries of words that are not listed, kept from when they were first met. All threads add
//! to one store, and nothing leaves it.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, PoisonError};

use elsa::sync::FrozenMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::entry::{Entry, EntryId};
use crate::model::category::Category;

/// The bit that tells these groups from lexemes.
const MET: u32 = 1 << 31;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// The analyses of a word: by suffixes, by patterns or as a compound, by guessing, by its tag.
    Suffixed(Box<str>),
    Unlisted(Box<str>),
    Guessed(Box<str>),
    Tagged(Box<str>, Category),
    /// The forms of a stem, beyond those that are listed.
    Forms(Box<str>),
    GuessedForms(Box<str>),
    /// A sample of the words that suffixes make of a lexeme, given by its number.
    Table(u32),
    /// The words that stand for the patterns.
    Examples,
}

#[derive(Clone)]
struct Answered {
    question: Question,
    entries: Vec<Entry>,
}

#[derive(Clone, Default)]
pub(super) struct MetWords(FrozenMap<u32, Box<Answered>>);

impl MetWords {
    /// The entries that `find` gives, which is asked only until it has given any.
    pub fn answer<E>(
        &self,
        question: Question,
        find: impl FnOnce() -> Result<Vec<Entry>, E>,
    ) -> Result<Vec<EntryId>, E> {
        // A number that comes from the question does not depend on which thread asked first.
        let hash = FxBuildHasher.hash_one(&question) as u32;
        let groups = (0..).map(|offset: u32| hash.wrapping_add(offset) | MET);
        let mut taken = groups
            .clone()
            .map_while(|group| Some((group, self.0.get(&group)?)));
        if let Some((group, known)) = taken.find(|(_, known)| known.question == question) {
            return Ok(EntryId::all(group, known.entries.len()).collect());
        }
        let entries = find()?;
        if entries.is_empty() {
            return Ok(Vec::new());
        }
        let mut new = Some(Box::new(Answered {
            question: question.clone(),
            entries,
        }));
        for group in groups {
            let stored = self
                .0
                .insert_with(group, || new.take().expect("it is stored once"));
            if stored.question == question {
                return Ok(EntryId::all(group, stored.entries.len()).collect());
            }
        }
        unreachable!("memory ends before the numbers do")
    }

    /// None if the id is that of a lexeme's entry.
    pub fn get(&self, id: EntryId) -> Option<&Entry> {
        if id.0 & MET == 0 {
            return None;
        }
        Some(&self.0.get(&id.0)?.entries[id.1 as usize])
    }
}

impl fmt::Debug for MetWords {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MetWords({})", self.0.len())
    }
}

/// So many words are remembered before all are forgotten.
const RECENT_WORDS: usize = 20_000;

/// What words were found to be, also where that was nothing. A copy starts empty.
#[derive(Debug, Default)]
pub(super) struct RecentWords {
    words: Mutex<FxHashMap<Box<str>, Vec<EntryId>>>,
    /// The steps that all searches together have spent on undoing forms.
    pub steps: AtomicUsize,
}

impl Clone for RecentWords {
    fn clone(&self) -> Self {
        RecentWords::default()
    }
}

impl RecentWords {
    pub fn answer<E>(
        &self,
        word: &str,
        find: impl FnOnce() -> Result<Vec<EntryId>, E>,
    ) -> Result<Vec<EntryId>, E> {
        let words = || self.words.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = words().get(word) {
            return Ok(known.clone());
        }
        let ids = find()?;
        let mut words = words();
        if words.len() == RECENT_WORDS {
            words.clear();
        }
        words.insert(word.into(), ids.clone());
        Ok(ids)
    }
}
