//! Suffixes that stack. Words are only ever built, from the stem outwards. To analyse one is to
//! build those whose settled letters agree with it, so both directions follow the same rules.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::entry::{Entry, Morph};
use super::inflection::{FilledCell, SuffixSetId, is_flat, unify};
use super::sounds::{GrowingWord, SoundRule};
use crate::base::clock;
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Bindings, Category, Feature, Heap};
use crate::model::grammar::normalise;

/// A stem's table goes on to longer words until it has tried so many suffixes.
const TABLE_SIZE: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Suffix {
    pub letters: Vec<char>,
    pub gloss: Option<Arc<str>>,
    /// The word so far is unified with this.
    pub category: Category,
    /// If the suffix makes a new stem. A category with a name starts afresh, and one without is
    /// written over the old. It shares its variables with `category`.
    pub result: Option<Category>,
    /// Without any, the word ends here.
    pub then: Option<SuffixSetId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Suffixes {
    pub sets: Vec<Vec<Suffix>>,
    pub sounds: Vec<SoundRule>,
}

/// The stem of a word, as its lexeme gives it.
struct WordRoot {
    stem: Arc<str>,
    place: Place,
    replaced: Vec<Category>,
}

/// A stem with the suffixes that it has so far.
#[derive(Clone)]
pub(super) struct PartialWord {
    root: Rc<WordRoot>,
    word: GrowingWord,
    category: Category,
    then: Option<SuffixSetId>,
    /// The stem that the last deriving suffix made.
    derived: Option<Arc<str>>,
    /// Where each suffix starts, and its gloss.
    suffixes: Vec<(usize, Arc<str>)>,
    /// The sets that it has passed since its stem was made.
    passed: Vec<SuffixSetId>,
}

impl PartialWord {
    pub fn new(stem: &Arc<str>, cell: FilledCell, place: &Place, suffixes: &Suffixes) -> Self {
        PartialWord {
            root: Rc::new(WordRoot {
                stem: Arc::clone(stem),
                place: place.clone(),
                replaced: cell.replaced,
            }),
            word: GrowingWord::new(&cell.word, &cell.category, &suffixes.sounds),
            category: cell.category,
            then: cell.then,
            derived: None,
            suffixes: Vec::new(),
            passed: Vec::new(),
        }
    }

    pub fn stem(&self) -> &Arc<str> {
        self.derived.as_ref().unwrap_or(&self.root.stem)
    }

    /// Whether its last suffix made a new stem.
    pub fn is_new_stem(&self) -> bool {
        self.derived.is_some() && self.passed.is_empty()
    }

    pub fn settled_letters(&self) -> String {
        self.word.letters[..self.word.settled].iter().collect()
    }

    /// The length of its text in bytes.
    pub fn length(&self) -> usize {
        self.word
            .letters
            .iter()
            .map(|letter| letter.len_utf8())
            .sum()
    }

    /// The entry, if this is a whole word that no irregular one replaces.
    pub fn entry(&self) -> Option<Entry> {
        let letters = &self.word.letters;
        let is_replaced = self.derived.is_none()
            && self
                .root
                .replaced
                .iter()
                .any(|it| self.category.has_values_of(it));
        if self.then.is_some() || is_replaced || letters.is_empty() {
            return None;
        }
        let mut morphs = Vec::new();
        let mut end = letters.len();
        let root = (0, Arc::clone(&self.root.stem));
        for (start, gloss) in self.suffixes.iter().rev().chain([&root]) {
            // A later suffix may have taken letters away.
            let start = end.min(*start);
            morphs.push(Morph {
                letters: letters[start..end].iter().collect::<String>().into(),
                gloss: Arc::clone(gloss),
            });
            end = start;
        }
        morphs.reverse();
        let word = letters.iter().collect::<String>().into();
        let stem = Arc::clone(self.stem());
        Some(Entry {
            morphs: morphs.into(),
            ..Entry::form_of(stem, word, self.category.clone(), self.root.place.clone())
        })
    }
}

impl Suffix {
    /// The category of a word with this suffix.
    fn apply(&self, category: &Category) -> Option<Category> {
        let Some(result) = &self.result else {
            return unify(category, &self.category);
        };
        let starts_afresh = result.mentions(Feature::CAT);
        if starts_afresh && is_flat(result) {
            return unify(category, &self.category).map(|_| result.clone());
        }
        let mut heap = Heap::default();
        let mut bindings = Bindings::default();
        let old = heap.build(category, &mut Bindings::default()).ok()?;
        let wanted = heap.build(&self.category, &mut bindings).ok()?;
        heap.unify(old, wanted).ok()?;
        let new = heap.build(result, &mut bindings).ok()?;
        if !starts_afresh {
            for (feature, value) in heap.features(old).to_vec() {
                if !result.mentions(feature) {
                    let kept = heap.value(new, feature);
                    heap.unify(kept, value).ok()?;
                }
            }
        }
        heap.write(&[new]).pop()
    }
}

/// Builds words breadth first, each state of a word once.
pub(super) struct WordBuilder<'a> {
    pub suffixes: &'a Suffixes,
    pub foot: &'a [Feature],
    pub limits: &'a Limits,
}

impl WordBuilder<'_> {
    /// The whole words and the new stems that `text` starts with.
    pub fn beginnings(&self, roots: Vec<PartialWord>, text: &str) -> Result<Vec<PartialWord>> {
        let agrees =
            |letters: &[char]| text.chars().take(letters.len()).eq(letters.iter().copied());
        let may_lead_there = |word: &GrowingWord| agrees(&word.letters[..word.settled]);
        let roots = roots.into_iter().filter(|root| may_lead_there(&root.word));
        let (mut words, is_whole) = self.build(
            roots.collect(),
            self.limits.steps,
            |_, _| true,
            may_lead_there,
        );
        self.check(&words, is_whole)?;
        words.retain(|it| (it.then.is_none() || it.is_new_stem()) && agrees(&it.word.letters));
        Ok(words)
    }

    /// The words that have these stems and pass no set of suffixes twice.
    pub fn inflections(&self, stems: Vec<PartialWord>) -> Result<Vec<Entry>> {
        let inflects = |word: &PartialWord, suffix: &Suffix| {
            suffix.result.is_none() && !word.then.is_some_and(|set| word.passed.contains(&set))
        };
        let (words, is_whole) = self.build(stems, self.limits.steps, inflects, |_| true);
        self.check(&words, is_whole)?;
        Ok(words.iter().filter_map(PartialWord::entry).collect())
    }

    /// A finite sample of the words of these stems, shortest first: their inflections, and those of
    /// the first stem that each deriving suffix makes.
    pub fn table(&self, stems: Vec<PartialWord>) -> Vec<Entry> {
        let mut derived: FxHashSet<*const Suffix> = FxHashSet::default();
        let is_listed = |word: &PartialWord, suffix: &Suffix| {
            if word.then.is_some_and(|set| word.passed.contains(&set)) {
                return false;
            }
            suffix.result.is_none() || derived.insert(suffix)
        };
        let (words, _) = self.build(stems, TABLE_SIZE, is_listed, |_| true);
        words.iter().filter_map(PartialWord::entry).collect()
    }

    fn check(&self, words: &[PartialWord], is_whole: bool) -> Result<()> {
        match words.last() {
            Some(last) if !is_whole => {
                clock::check()?;
                let limit = self.passed_limit(&last.category).unwrap_or(Limit::Steps);
                let cause = format!("the suffixes of `{}` go on and on", last.root.stem);
                Err(self
                    .limits
                    .exceeded(limit, cause)
                    .map(|it| it.at(last.root.place.clone())))
            }
            _ => Ok(()),
        }
    }

    fn passed_limit(&self, category: &Category) -> Option<Limit> {
        if category.depth() > self.limits.nesting {
            Some(Limit::Nesting)
        } else {
            None
        }
    }

    /// All states of words that the suffixes lead to, and whether it came to the end of them.
    fn build(
        &self,
        roots: Vec<PartialWord>,
        mut steps: usize,
        mut takes: impl FnMut(&PartialWord, &Suffix) -> bool,
        keeps: impl Fn(&GrowingWord) -> bool,
    ) -> (Vec<PartialWord>, bool) {
        let most_letters = 4 * self.limits.steps.isqrt();
        let mut built = Vec::new();
        let mut seen = FxHashSet::default();
        let mut open = VecDeque::from(roots);
        // A table is kept, so it must not depend on the clock.
        let is_timed = steps > TABLE_SIZE;
        while let Some(word) = open.pop_front() {
            let state = (
                word.word.clone(),
                Arc::clone(word.stem()),
                word.category.clone(),
                word.then,
            );
            if !seen.insert(state) {
                continue;
            }
            let set = word.then.map_or(&[][..], |set| &self.suffixes.sets[set.0]);
            // A context can look at the whole word from each letter. A long word costs that much
            // more, so the limit bounds time and memory too.
            let length = word.word.letters.len() + word.suffixes.len();
            let cost = set.len() * (1 + length * length / 512);
            let is_stopped = is_timed && built.len() % 256 == 255 && clock::check().is_err();
            let mut is_beyond =
                cost > steps || is_stopped || self.passed_limit(&word.category).is_some();
            steps = steps.saturating_sub(cost);
            for suffix in set {
                if is_beyond
                    || !word.category.is_compatible(&suffix.category)
                    || !takes(&word, suffix)
                {
                    continue;
                }
                match word
                    .word
                    .join(&suffix.letters, &self.suffixes.sounds, most_letters)
                {
                    Some((joined, start)) if keeps(&joined) => {
                        open.extend(self.attach(&word, suffix, joined, start))
                    }
                    Some(_) => {}
                    None => is_beyond = true,
                }
            }
            if is_beyond {
                built.extend(open.into_iter().filter(|it| it.then.is_none()));
                built.push(word);
                return (built, false);
            }
            built.push(word);
        }
        (built, true)
    }

    /// `joined` is the text with the suffix, which begins at `start`.
    fn attach(
        &self,
        word: &PartialWord,
        suffix: &Suffix,
        joined: GrowingWord,
        start: usize,
    ) -> Option<PartialWord> {
        let mut category = suffix.apply(&word.category)?;
        normalise(std::slice::from_mut(&mut category), |it| {
            self.foot.contains(&it)
        });
        let mut next = PartialWord {
            root: Rc::clone(&word.root),
            word: joined,
            category,
            then: suffix.then,
            derived: word.derived.clone(),
            suffixes: word.suffixes.clone(),
            passed: word.passed.iter().copied().chain(word.then).collect(),
        };
        if suffix.result.is_some() {
            next.derived = Some(next.word.letters.iter().collect::<String>().into());
            next.passed.clear();
        }
        if suffix.gloss.is_some() || !suffix.letters.is_empty() {
            let unglossed = || suffix.letters.iter().collect::<String>().into();
            next.suffixes
                .push((start, suffix.gloss.clone().unwrap_or_else(unglossed)));
        }
        Some(next)
    }
}
