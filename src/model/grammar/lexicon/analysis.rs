//! From a word to its entries, and from a stem to its forms.

use std::convert::Infallible;

use super::compounds::Compounder;
use super::entry::{Entry, EntryId, distinct};
use super::forms::cuts;
use super::met::Question;

use super::store::{Lexeme, LexemeIndex, Lexicon};
use super::suffixes::PartialWord;
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::model::category::Category;

impl Lexicon {
    /// The entries that the grammar's stems give a word, by paradigms and by suffixes.
    pub fn analyse(&self, word: &str) -> Result<Vec<EntryId>> {
        // Single entries need no search, and threads then need no lock.
        if self.inflections().next().is_none() {
            return Ok(self.listed(word));
        }
        self.recent.answer(word, || self.search(word))
    }

    /// Whether `analyse` has an entry for the word.
    pub fn has(&self, word: &str) -> Result<bool> {
        Ok(self.has_as_key(word) || !self.analyse(word)?.is_empty())
    }

    fn search(&self, word: &str) -> Result<Vec<EntryId>> {
        let mut ids = self.listed(word);
        if self.morphology.suffixes.sets.is_empty() {
            return Ok(ids);
        }
        let suffixed = self
            .met
            .answer(Question::Suffixed(word.into()), || -> Result<_> {
                let words = self.suffixed_beginnings(word)?;
                let whole = words.iter().filter(|it| it.length() == word.len());
                let entries = whole.filter_map(PartialWord::entry).collect();
                Ok(distinct(entries, ids.iter().map(|&id| &self[id])))
            })?;
        ids.extend(suffixed);
        Ok(ids)
    }

    /// The same for advice and for choosing a spelling, which can do without the analyses that are
    /// beyond a limit.
    pub fn lookup(&self, word: &str) -> Vec<EntryId> {
        self.analyse(word).unwrap_or_else(|_| self.listed(word))
    }

    /// The listed entries that differ from the word in case alone.
    pub fn lookup_ignoring_case(&self, word: &str) -> Vec<EntryId> {
        let lower = word.to_lowercase();
        let lexemes = self.by_lower_case().get(&lower).iter();
        let ids = lexemes.flat_map(|&lexeme| self.ids_of(lexeme));
        ids.filter(|&id| self[id].word.to_lowercase() == lower)
            .collect()
    }

    /// The entries by patterns and as a compound, for a word that `analyse` does not know.
    pub fn analyse_unlisted(&self, word: &str) -> Result<Vec<EntryId>> {
        if self.morphology.patterns.is_empty() && self.morphology.compounds.is_empty() {
            return Ok(Vec::new());
        }
        self.met.answer(Question::Unlisted(word.into()), || {
            let mut entries = Vec::new();
            for class in &self.morphology.patterns {
                entries.extend(self.morphology.analyse(class, word)?);
            }
            entries.extend(
                self.compounder()
                    .analyse(word, &|head| self.copies(self.analyse(head)))?,
            );
            Ok(distinct(entries, []))
        })
    }

    /// The entry of a word whose category is told by its tag.
    pub fn tagged(&self, word: &str, category: &Category, place: &Place) -> Vec<EntryId> {
        let entry = || Ok::<_, Infallible>(vec![Entry::new(word, category.clone(), place.clone())]);
        let Ok(ids) = self
            .met
            .answer(Question::Tagged(word.into(), category.clone()), entry);
        ids
    }

    /// No word at the start of this text has more bytes, unless it is a compound.
    pub fn reach(&self, text: &str) -> Result<usize> {
        let suffixed = self.suffixed_beginnings(text)?;
        let mut reach = suffixed
            .iter()
            .map(PartialWord::length)
            .fold(self.longest(), usize::max);
        for class in &self.morphology.patterns {
            let stem = class.shape.reach(text);
            for cell in class.inflection.cells().filter(|_| stem > 0) {
                reach = reach.max(match cell.then {
                    None => self.morphology.forms.bounds(cell.form).longest(stem),
                    Some(_) => text.len(),
                });
            }
        }
        Ok(reach.min(text.len()))
    }

    /// The entries that have this stem. It may be one that a suffix derives, a compound, or of an
    /// open class.
    pub fn forms(&self, stem: &str) -> Result<Vec<EntryId>> {
        let mut ids = self.listed_forms(stem);
        if !self.morphology.is_open() {
            return Ok(ids);
        }
        let others = self
            .met
            .answer(Question::Forms(stem.into()), || -> Result<_> {
                let mut entries = self.suffixed_forms(stem)?;
                let mut unlisted = Vec::new();
                for class in &self.morphology.patterns {
                    unlisted.extend(self.morphology.inflect(class, stem)?);
                }
                if ids.is_empty() {
                    unlisted.extend(self.compounder().inflect(stem, &|head| {
                        let listed = self.copies(Ok(self.listed_forms(head)))?;
                        Ok([listed, self.suffixed_forms(head)?].concat())
                    })?);
                }
                // A word that the lexicon has would not be read back as one of these.
                for entry in unlisted {
                    if self.analyse(&entry.word)?.is_empty() {
                        entries.push(entry);
                    }
                }
                Ok(distinct(entries, ids.iter().map(|&id| &self[id])))
            })?;
        ids.extend(others);
        Ok(ids)
    }

    fn listed_forms(&self, stem: &str) -> Vec<EntryId> {
        self.with_stem(stem)
            .flat_map(|lexeme| self.ids_of(lexeme))
            .collect()
    }

    fn suffixed_forms(&self, stem: &str) -> Result<Vec<Entry>> {
        let mut stems: Vec<PartialWord> =
            self.with_stem(stem).flat_map(|it| self.roots(it)).collect();
        let derived = self.suffixed_beginnings(stem)?.into_iter();
        stems.extend(derived.filter(|it| it.is_new_stem() && **it.stem() == *stem));
        self.morphology.builder().inflections(stems)
    }

    fn copies(&self, ids: Result<Vec<EntryId>>) -> Result<Vec<Entry>> {
        Ok(ids?.into_iter().map(|id| self[id].clone()).collect())
    }

    fn compounder(&self) -> Compounder<'_, impl Fn(&str) -> Result<Vec<Entry>>> {
        Compounder {
            morphology: &self.morphology,
            longest: self.longest(),
            modifiers: |word: &str| self.copies(self.analyse(word)),
        }
    }

    pub(super) fn roots(&self, lexeme: u32) -> Vec<PartialWord> {
        let Lexeme {
            stem,
            place,
            inflection,
            ..
        } = &self.lexemes[lexeme as usize];
        match inflection {
            Some(id) => self.morphology.roots(self.inflection(*id), stem, place),
            None => Vec::new(),
        }
    }

    /// The words with suffixes, and the derived stems, that a text starts with.
    fn suffixed_beginnings(&self, text: &str) -> Result<Vec<PartialWord>> {
        if self.morphology.suffixes.sets.is_empty() {
            return Ok(Vec::new());
        }
        let (index, longest) = self
            .by_settled_letters
            .get_or_init(|| self.index_settled_letters());
        let beginnings = cuts(text).take_while(|cut| cut <= longest);
        let mut lexemes: Vec<u32> = beginnings
            .flat_map(|cut| index.get(&text[..cut]))
            .copied()
            .collect();
        lexemes.sort_unstable();
        lexemes.dedup();
        let roots = lexemes.into_iter().flat_map(|lexeme| self.roots(lexeme));
        self.morphology.builder().beginnings(roots.collect(), text)
    }

    /// The index, and the length of its longest key.
    fn index_settled_letters(&self) -> (LexemeIndex, usize) {
        let mut index = LexemeIndex::default();
        let mut longest = 0;
        for number in 0..self.lexemes.len() as u32 {
            for root in self.roots(number) {
                let key = root.settled_letters();
                longest = longest.max(key.len());
                index.add(key.into(), number);
            }
        }
        (index, longest)
    }
}
