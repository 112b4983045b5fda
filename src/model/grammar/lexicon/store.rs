//! The lexemes of a grammar, and the way from a word to those that have it as a form.

use std::hash::BuildHasher;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::entry::{Entry, EntryId, distinct};
use super::forms::{FormBounds, TooManyStems, Undoing, may_compose};
use super::met::{MetWords, RecentWords};
use super::{Cell, FormId, Inflection, Morphology, OpenClass};
use crate::base::diagnostic::Place;

/// If undoing the forms of one word takes more steps, the table of all forms is made instead.
const UNDOING_STEPS: usize = 50_000;

/// Putting a lexeme into that table takes about as long as so many steps.
const STEPS_PER_LEXEME: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InflectionId(u32);

/// A stem with its inflection, or a single entry.
#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub stem: Arc<str>,
    pub place: Place,
    pub inflection: Option<InflectionId>,
    entries: OnceLock<Box<[Entry]>>,
}

/// Lexemes by their numbers, in rising order.
pub(super) type Lexemes = SmallVec<[u32; 4]>;

/// Texts, each with the lexemes that it leads to.
#[derive(Clone, Debug, Default)]
pub(super) struct LexemeIndex(pub FxHashMap<Arc<str>, Lexemes>);

impl LexemeIndex {
    pub fn add(&mut self, text: Arc<str>, lexeme: u32) {
        let lexemes = self.0.entry(text).or_default();
        if lexemes.last() != Some(&lexeme) {
            lexemes.push(lexeme);
        }
    }

    pub fn get(&self, text: &str) -> &[u32] {
        self.0.get(text).map_or(&[], |lexemes| lexemes)
    }
}

/// What some cells mean for the search, found once for all the stems that have them.
#[derive(Clone, Debug, Default)]
struct CellSummary {
    bounds: FormBounds,
    /// The words that do not depend on the stem.
    constants: Vec<Arc<str>>,
    /// The arguments that undoing a form leads to, by index.
    telling_arguments: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    pub morphology: Morphology,
    pub(super) lexemes: Vec<Lexeme>,
    inflections: Vec<(Inflection, CellSummary)>,
    /// For each paradigm, by the address of its cells.
    summaries: FxHashMap<usize, CellSummary>,
    /// Stems, and the other texts that undoing a form can lead to.
    keys: LexemeIndex,
    /// The forms that some lexeme has.
    used_forms: IndexSet<FormId, FxBuildHasher>,
    /// The hashes of the single entries, with their lexemes.
    single_entries: HashTable<(u64, u32)>,
    /// No listed word has more bytes, or more spaces.
    longest: usize,
    most_spaces: usize,
    pub(super) met: MetWords,
    pub(super) recent: RecentWords,
    by_lower_case: OnceLock<LexemeIndex>,
    /// The lexemes that take suffixes, by the letters that no suffix changes.
    pub(super) by_settled_letters: OnceLock<(LexemeIndex, usize)>,
    pub(super) inferred_classes: OnceLock<Vec<OpenClass>>,
}

impl Lexicon {
    /// An entry that is given twice is given once. Its category must be normalised. The id is that
    /// of the first.
    pub fn insert(&mut self, entry: Entry) -> EntryId {
        let hash = FxBuildHasher.hash_one(entry.identity());
        let is_same = |other: &Entry| other.identity() == entry.identity();
        let single = self.single_entries.find(hash, |&(other, lexeme)| {
            other == hash && is_same(&self.entries_of(lexeme)[0])
        });
        if let Some(&(_, group)) = single {
            return EntryId(group, 0);
        }
        if !self.inflections.is_empty() {
            let inflecting = |&it: &u32| self.lexemes[it as usize].inflection.is_some();
            let mut forms = self
                .with_stem(&entry.stem)
                .filter(inflecting)
                .flat_map(|it| self.ids_of(it));
            if let Some(id) = forms.find(|&id| is_same(&self[id])) {
                return id;
            }
        }
        let group = self.lexemes.len() as u32;
        self.single_entries
            .insert_unique(hash, (hash, group), |&(hash, _)| hash);
        self.keys.add(Arc::clone(&entry.stem), group);
        self.add_word(Arc::clone(&entry.word), group);
        self.lexemes.push(Lexeme {
            stem: Arc::clone(&entry.stem),
            place: entry.place.clone(),
            inflection: None,
            entries: OnceLock::from(Box::from([entry])),
        });
        EntryId(group, 0)
    }

    /// Makes room for so many stems at once, since growing step by step takes twice the memory.
    pub fn reserve(&mut self, stems: usize) {
        self.lexemes.reserve(stems);
        self.keys.0.reserve(stems);
    }

    /// Whether the word is a form of itself as a stem or a key, which takes no search to see.
    pub(super) fn has_as_key(&self, word: &str) -> bool {
        let mut entries = self
            .keys
            .get(word)
            .iter()
            .flat_map(|&it| self.entries_of(it));
        entries.any(|entry| *entry.word == *word)
    }

    fn add_word(&mut self, word: Arc<str>, lexeme: u32) {
        self.longest = self.longest.max(word.len());
        self.most_spaces = self.most_spaces.max(word.matches(' ').count());
        self.keys.add(word, lexeme);
    }

    pub fn add_inflection(&mut self, inflection: Inflection) -> InflectionId {
        let address = inflection.regular.as_ptr() as usize;
        let mut summary = match self.summaries.get(&address) {
            Some(known) => known.clone(),
            None => {
                let mut summary = CellSummary::default();
                self.summarise(&inflection.regular, &mut summary);
                self.summaries.insert(address, summary.clone());
                summary
            }
        };
        self.summarise(&inflection.irregular, &mut summary);
        self.inflections.push((inflection, summary));
        InflectionId(self.inflections.len() as u32 - 1)
    }

    /// Those of the listed stems.
    pub(super) fn listed_inflections(&self) -> impl Iterator<Item = &Inflection> {
        self.inflections.iter().map(|(inflection, _)| inflection)
    }

    fn summarise(&mut self, cells: &[Cell], summary: &mut CellSummary) {
        let forms = &self.morphology.forms;
        for cell in cells.iter().filter(|cell| cell.then.is_none()) {
            summary.bounds = summary.bounds.or(forms.bounds(cell.form));
            let Some(slot) = forms.telling_slot(cell.form) else {
                summary
                    .constants
                    .push(forms.word(cell.form, "", &[]).into());
                continue;
            };
            self.used_forms.insert(cell.form);
            if slot > 0 && !summary.telling_arguments.contains(&(slot - 1)) {
                summary.telling_arguments.push(slot - 1);
            }
        }
        summary.constants.retain(|word| !word.is_empty());
    }

    /// How much the longest form of a stem grows by repeating it.
    pub fn repeated_bytes(&self, stem: &str, inflection: InflectionId) -> usize {
        let (inflection, summary) = &self.inflections[inflection.0 as usize];
        let filler = inflection
            .arguments
            .iter()
            .map(|it| it.len())
            .fold(stem.len(), usize::max);
        summary
            .bounds
            .slots
            .saturating_sub(1)
            .saturating_mul(filler)
    }

    pub fn add_stem(&mut self, stem: &str, inflection: InflectionId, place: Place) {
        let number = self.lexemes.len() as u32;
        let stem: Arc<str> = stem.into();
        self.keys.add(Arc::clone(&stem), number);
        self.lexemes.push(Lexeme {
            stem: Arc::clone(&stem),
            place,
            inflection: Some(inflection),
            entries: OnceLock::new(),
        });
        let (inflection, summary) = &self.inflections[inflection.0 as usize];
        let fillers = || inflection.arguments.iter().map(|it| &**it).chain([&*stem]);
        let filler = fillers().map(str::len).max().unwrap_or(0);
        self.longest = self.longest.max(summary.bounds.longest(filler));
        let spaces = fillers()
            .map(|it| it.matches(' ').count())
            .max()
            .unwrap_or(0);
        self.most_spaces = self.most_spaces.max(spaces.max(summary.bounds.spaces));
        // Composition cannot be undone, and a text with a space is undone only by the forms that
        // add one. So the words of such a lexeme are keys themselves.
        if summary.bounds.may_compose || spaces > 0 || fillers().any(may_compose) {
            for word in self.written_forms(number) {
                self.add_word(word.into(), number);
            }
            return;
        }
        for word in &summary.constants {
            self.keys.add(Arc::clone(word), number);
        }
        for &argument in &summary.telling_arguments {
            self.keys
                .add((*inflection.arguments[argument]).into(), number);
        }
    }

    pub fn inflection(&self, id: InflectionId) -> &Inflection {
        &self.inflections[id.0 as usize].0
    }

    pub(super) fn inflections(&self) -> impl Iterator<Item = &Inflection> {
        self.inflections.iter().map(|(inflection, _)| inflection)
    }

    /// No word has more spaces.
    pub fn most_spaces(&self) -> usize {
        self.most_spaces
    }

    /// No word that needs no suffixes, pattern or compounding has more bytes.
    pub fn longest(&self) -> usize {
        self.longest
    }

    pub(super) fn with_stem(&self, stem: &str) -> impl Iterator<Item = u32> {
        let lexemes = self.keys.get(stem).iter().copied();
        lexemes.filter(move |&lexeme| *self.lexemes[lexeme as usize].stem == *stem)
    }

    /// The entries of a lexeme that need no suffixes, and that no earlier lexeme has.
    pub(super) fn entries_of(&self, number: u32) -> &[Entry] {
        let lexeme = &self.lexemes[number as usize];
        if let Some(entries) = lexeme.entries.get() {
            return entries;
        }
        // Going through the namesakes in order needs no recursion, however many they are.
        let mut earlier: Vec<&Entry> = Vec::new();
        for namesake in self.with_stem(&lexeme.stem) {
            let Lexeme {
                stem,
                place,
                inflection,
                entries,
            } = &self.lexemes[namesake as usize];
            let entries = entries.get_or_init(|| {
                let inflection =
                    self.inflection(inflection.expect("a single entry is set at once"));
                let words = self.morphology.words(inflection, stem, place);
                distinct(words, earlier.iter().copied()).into()
            });
            if namesake == number {
                return entries;
            }
            earlier.extend(&**entries);
        }
        unreachable!("a lexeme has its own stem")
    }

    pub(super) fn ids_of(&self, lexeme: u32) -> impl Iterator<Item = EntryId> + use<> {
        EntryId::all(lexeme, self.entries_of(lexeme).len())
    }

    /// The words that a lexeme's cells spell, whether or not their features fit it.
    fn written_forms(&self, number: u32) -> Vec<String> {
        let lexeme = &self.lexemes[number as usize];
        let Some(inflection) = lexeme.inflection.map(|id| self.inflection(id)) else {
            return vec![self.entries_of(number)[0].word.to_string()];
        };
        let cells = inflection.cells().filter(|cell| cell.then.is_none());
        let forms: IndexSet<FormId, FxBuildHasher> = cells.map(|cell| cell.form).collect();
        let word = |form| {
            self.morphology
                .forms
                .word(form, &lexeme.stem, &inflection.arguments)
        };
        forms.into_iter().map(word).collect()
    }

    /// The one table of all listed words. `--ignore-case` and hints need it, and long batches gain by it.
    pub(super) fn by_lower_case(&self) -> &LexemeIndex {
        self.by_lower_case.get_or_init(|| {
            let mut index = LexemeIndex::default();
            for lexeme in 0..self.lexemes.len() as u32 {
                for word in self.written_forms(lexeme) {
                    index.add(word.to_lowercase().into(), lexeme);
                }
            }
            index
        })
    }

    /// The entries of a word that need no suffixes, pattern or compounding.
    pub(super) fn listed(&self, word: &str) -> Vec<EntryId> {
        if word.len() > self.longest {
            return Vec::new();
        }
        // Once the searches have cost as much as the table would, the table is cheaper.
        let table_cost = 2 * UNDOING_STEPS + STEPS_PER_LEXEME * self.lexemes.len();
        let has_table = self.by_lower_case.get().is_some() && !self.used_forms.is_empty();
        let searched = if has_table || self.recent.steps.load(Ordering::Relaxed) > table_cost {
            Err(TooManyStems)
        } else {
            self.candidates(word)
        };
        let lexemes = searched
            .unwrap_or_else(|TooManyStems| self.by_lower_case().get(&word.to_lowercase()).into());
        let ids = lexemes.into_iter().flat_map(|lexeme| self.ids_of(lexeme));
        ids.filter(|&id| *self[id].word == *word).collect()
    }

    /// The lexemes that may have the word as a form.
    fn candidates(&self, word: &str) -> Result<Lexemes, TooManyStems> {
        let forms = &self.morphology.forms;
        let mut lexemes = Lexemes::from(self.keys.get(word));
        let allowed = UNDOING_STEPS + self.used_forms.len();
        let mut work = Undoing::new(allowed);
        let has_space = word.contains(' ');
        for &form in &self.used_forms {
            if has_space && forms.bounds(form).spaces == 0 {
                continue;
            }
            forms.undo(form, word, &mut work, &mut |key| {
                for &number in self.keys.get(key) {
                    let lexeme = &self.lexemes[number as usize];
                    if let Some(inflection) = lexeme.inflection.map(|id| self.inflection(id))
                        && lexemes.last() != Some(&number)
                        && forms.word(form, &lexeme.stem, &inflection.arguments) == word
                    {
                        lexemes.push(number);
                    }
                }
            })?;
        }
        if work.steps < allowed {
            self.recent
                .steps
                .fetch_add(allowed - work.steps, Ordering::Relaxed);
        }
        lexemes.sort_unstable();
        lexemes.dedup();
        Ok(lexemes)
    }
}

impl std::ops::Index<EntryId> for Lexicon {
    type Output = Entry;

    fn index(&self, id: EntryId) -> &Entry {
        match self.met.get(id) {
            Some(entry) => entry,
            None => &self.entries_of(id.0)[id.1 as usize],
        }
    }
}
