//! Going through a whole lexicon. This inflects every stem, so parsing does without it.

use std::convert::Infallible;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Inflection;
use super::entry::{Entry, EntryId, distinct};
use super::met::Question;
use super::store::Lexicon;
use crate::model::category::{Category, Feature};

impl Lexicon {
    /// All entries, in the order of the grammar. Where there is no end of them, a stem has a sample
    /// of its suffixes, a pattern has its examples, and no word is a compound.
    pub fn entries(&self) -> impl Iterator<Item = (EntryId, &Entry)> {
        self.entries_where(|_| true)
    }

    /// The entries that are compatible with a category. Other stems are not inflected.
    pub fn entries_like<'l>(
        &'l self,
        category: &Category,
    ) -> impl Iterator<Item = (EntryId, &'l Entry)> {
        let mut known = FxHashMap::default();
        let may_fit = move |inflection: &Inflection| {
            let key = (inflection.bases.as_ptr(), inflection.regular.as_ptr());
            let fits = |base: &Category| {
                base.is_compatible(category)
                    && inflection
                        .cells()
                        .any(|cell| cell.category.is_compatible(category))
            };
            inflection.has_suffixes()
                || if inflection.irregular.is_empty() {
                    *known
                        .entry(key)
                        .or_insert_with(|| inflection.bases.iter().any(fits))
                } else {
                    inflection.bases.iter().any(fits)
                }
        };
        self.entries_where(may_fit)
            .filter(|(_, entry)| entry.category.is_compatible(category))
    }

    fn entries_where(
        &self,
        mut is_wanted: impl FnMut(&Inflection) -> bool,
    ) -> impl Iterator<Item = (EntryId, &Entry)> {
        let lexemes = (0..).zip(&self.lexemes);
        let lexemes = lexemes.filter(move |(_, it)| {
            it.inflection
                .is_none_or(|id| is_wanted(self.inflection(id)))
        });
        let listed = lexemes.flat_map(|(number, _)| self.ids_of(number).chain(self.table(number)));
        listed.chain(self.examples()).map(|id| (id, &self[id]))
    }

    fn table(&self, lexeme: u32) -> Vec<EntryId> {
        let inflection = self.lexemes[lexeme as usize].inflection;
        if self.morphology.suffixes.sets.is_empty()
            || !inflection.is_some_and(|id| self.inflection(id).has_suffixes())
        {
            return Vec::new();
        }
        let Ok(ids) = self.met.answer(Question::Table(lexeme), || {
            let entries = self.morphology.builder().table(self.roots(lexeme));
            Ok::<_, Infallible>(distinct(entries, self.entries_of(lexeme)))
        });
        ids
    }

    fn examples(&self) -> Vec<EntryId> {
        let Ok(ids) = self.met.answer(Question::Examples, || {
            let morphology = &self.morphology;
            let mut entries = Vec::new();
            for class in &morphology.patterns {
                for stem in &class.examples {
                    entries.extend(morphology.words(&class.inflection, stem, &class.place));
                    let roots = morphology.roots(&class.inflection, stem, &class.place);
                    entries.extend(morphology.builder().table(roots));
                }
            }
            entries.retain(|entry| self.lookup(&entry.word).is_empty());
            Ok::<_, Infallible>(distinct(entries, []))
        });
        ids
    }

    /// The words of `entries`, each once.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        let words = self.entries().map(|(_, entry)| &*entry.word);
        words.collect::<IndexSet<&str, FxBuildHasher>>().into_iter()
    }

    /// The stems that the grammar lists, some of them more than once.
    pub fn stems(&self) -> impl Iterator<Item = &str> {
        self.lexemes.iter().map(|lexeme| &*lexeme.stem)
    }

    /// The entries that no paradigm made.
    pub fn single_entries(&self) -> impl Iterator<Item = (EntryId, &Entry)> {
        let single = (0..)
            .zip(&self.lexemes)
            .filter(|(_, lexeme)| lexeme.inflection.is_none());
        single.map(|(group, _)| (EntryId(group, 0), &self.entries_of(group)[0]))
    }

    /// Categories such that any entry is compatible with one of them. No stem is inflected to find
    /// them.
    pub fn categories(&self) -> Vec<Category> {
        let morphology = &self.morphology;
        let bases = self
            .all_inflections()
            .flat_map(|inflection| &*inflection.bases);
        let written = self
            .single_entries()
            .map(|(_, entry)| &entry.category)
            .chain(bases);
        let written: IndexSet<&Category, FxBuildHasher> = written.collect();
        let mut categories: Vec<Category> = written.into_iter().cloned().collect();
        // A suffix that derives may write over any feature, so only what it writes is sure.
        let results = morphology
            .suffixes
            .sets
            .iter()
            .flatten()
            .filter_map(|it| Some((it, it.result.as_ref()?)));
        for (suffix, result) in results {
            let mut result = result.clone();
            if let (None, Some(name)) =
                (result.get(Feature::CAT), suffix.category.get(Feature::CAT))
            {
                result.set(Feature::CAT, name.clone());
            }
            categories.push(result);
        }
        categories
    }

    fn all_inflections(&self) -> impl Iterator<Item = &Inflection> {
        let open = self
            .morphology
            .patterns
            .iter()
            .chain(&self.morphology.guesses);
        self.inflections()
            .chain(open.map(|class| &class.inflection))
    }

    /// The depth of the deepest category that is written for a word.
    pub fn depth(&self) -> usize {
        let mut paradigms = FxHashSet::default();
        let mut written: Vec<&Category> =
            self.single_entries().map(|(_, it)| &it.category).collect();
        for inflection in self.all_inflections() {
            written.extend(&*inflection.bases);
            written.extend(inflection.irregular.iter().map(|cell| &cell.category));
            if paradigms.insert(inflection.regular.as_ptr()) {
                written.extend(inflection.regular.iter().map(|cell| &cell.category));
            }
        }
        for suffix in self.morphology.suffixes.sets.iter().flatten() {
            written.extend(suffix.result.iter().chain([&suffix.category]));
        }
        written.into_iter().map(Category::depth).max().unwrap_or(0)
    }

    /// The entries that need no suffixes, and the stems that take them, each with the rest of its
    /// statement.
    pub fn as_written(&self) -> (Vec<&Entry>, Vec<(&str, &str)>) {
        let mut entries = Vec::new();
        let mut stems = Vec::new();
        for (number, lexeme) in (0..).zip(&self.lexemes) {
            match lexeme
                .inflection
                .and_then(|id| self.inflection(id).written.as_deref())
            {
                Some(written) => stems.push((&*lexeme.stem, written)),
                None => entries.extend(self.entries_of(number)),
            }
        }
        (entries, stems)
    }

    /// The listed words, and the stems that take suffixes, that are at most `edits` from a word if
    /// case is ignored.
    pub fn resembling(&self, word: &str, edits: usize) -> Vec<&str> {
        let lower = word.to_lowercase();
        // An edit brings at most one new letter, and that is far cheaper to test than the distance.
        let letters = |word: &str| {
            word.chars()
                .fold(0u64, |set, c| set | 1 << (u32::from(c) % 64))
        };
        let own = letters(&lower);
        let is_near = |other: &str| {
            let other_letters = letters(other);
            (own & !other_letters)
                .count_ones()
                .max((other_letters & !own).count_ones()) as usize
                <= edits
                && other.len().abs_diff(lower.len()) <= 4 * edits
                && strsim::osa_distance(&lower, other) <= edits
        };
        let mut words = Vec::new();
        for (other, lexemes) in self
            .by_lower_case()
            .0
            .iter()
            .filter(|(other, _)| is_near(other))
        {
            let entries = lexemes.iter().flat_map(|&lexeme| self.entries_of(lexeme));
            words.extend(
                entries
                    .map(|it| &*it.word)
                    .filter(|it| it.to_lowercase() == **other),
            );
        }
        if !self.morphology.suffixes.sets.is_empty() {
            words.extend(self.stems().filter(|stem| is_near(&stem.to_lowercase())));
        }
        words
    }
}
