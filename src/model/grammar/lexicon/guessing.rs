//! What an unknown word might be.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::entry::{Entry, EntryId, distinct};
use super::met::Question;
use super::open_class::Initial;
use super::store::{Lexeme, Lexicon};
use super::{Inflection, OpenClass, StemShape};
use crate::base::error::Result;
use crate::model::category::{Category, Feature, Value};

/// Where a grammar does not say what is open, a category name is, if it has a fifth as many stems
/// as the largest. So is a class of that name with a tenth as many as the name's largest.
const OPEN_NAME: usize = 5;
const OPEN_CLASS: usize = 10;

impl Lexicon {
    /// The entries that a word would have in the open classes.
    pub fn guess(&self, word: &str) -> Result<Vec<EntryId>> {
        self.met.answer(Question::Guessed(word.into()), || {
            self.guessed(|class| self.morphology.analyse(class, word))
        })
    }

    /// The forms that a stem would have in the open classes.
    pub fn guess_forms(&self, stem: &str) -> Result<Vec<EntryId>> {
        self.met.answer(Question::GuessedForms(stem.into()), || {
            self.guessed(|class| self.morphology.inflect(class, stem))
        })
    }

    fn guessed(&self, find: impl Fn(&OpenClass) -> Result<Vec<Entry>>) -> Result<Vec<Entry>> {
        let classes = match &self.morphology.guesses[..] {
            [] => self.inferred_classes.get_or_init(|| self.infer_classes()),
            declared => declared,
        };
        let mut entries = Vec::new();
        for class in classes {
            entries.extend(find(class)?);
        }
        // The few stems of a small grammar may end alike by chance.
        if entries.is_empty() {
            for class in classes {
                if let StemShape::Like {
                    initials,
                    last: Some(_),
                } = &class.shape
                {
                    let shape = StemShape::Like {
                        initials: initials.clone(),
                        last: None,
                    };
                    entries.extend(find(&OpenClass {
                        shape,
                        ..class.clone()
                    })?);
                }
            }
        }
        for entry in &mut entries {
            entry.is_guess = true;
        }
        Ok(distinct(entries, []))
    }

    /// The large classes of regular stems.
    fn infer_classes(&self) -> Vec<OpenClass> {
        // A class is a category, and the address of a paradigm.
        let mut classes: IndexMap<(&Category, usize), Vec<u32>, FxBuildHasher> =
            IndexMap::default();
        for (number, lexeme) in (0..).zip(&self.lexemes) {
            match lexeme.inflection.map(|id| self.inflection(id)) {
                _ if Initial::of(&lexeme.stem).is_none() => {}
                None => classes
                    .entry((&self.entries_of(number)[0].category, 0))
                    .or_default()
                    .push(number),
                Some(it) if it.irregular.is_empty() && it.arguments.is_empty() => {
                    for base in &*it.bases {
                        classes
                            .entry((base, it.regular.as_ptr() as usize))
                            .or_default()
                            .push(number);
                    }
                }
                Some(_) => {}
            }
        }
        classes.retain(|_, members| members.len() > 1);
        let mut by_name: FxHashMap<Option<&Value>, Vec<usize>> = FxHashMap::default();
        for ((category, _), members) in &classes {
            by_name
                .entry(category.get(Feature::CAT))
                .or_default()
                .push(members.len());
        }
        let most: usize = by_name
            .values()
            .map(|sizes| sizes.iter().sum())
            .max()
            .unwrap_or(0);
        let mut open = Vec::new();
        for ((category, _), members) in &classes {
            let sizes = &by_name[&category.get(Feature::CAT)];
            if OPEN_NAME * sizes.iter().sum::<usize>() >= most
                && sizes.iter().all(|&size| OPEN_CLASS * members.len() >= size)
            {
                open.push(self.class_like(category, members));
            }
        }
        open
    }

    fn class_like(&self, category: &Category, members: &[u32]) -> OpenClass {
        let lexemes: Vec<&Lexeme> = members
            .iter()
            .map(|&it| &self.lexemes[it as usize])
            .collect();
        let share = |has: &dyn Fn(&str) -> bool| {
            lexemes.iter().filter(|it| has(&it.stem)).count() as f64 / lexemes.len() as f64
        };
        let mut initials = vec![Initial::Capital, Initial::Letter, Initial::Digit];
        initials.retain(|&initial| share(&|stem| Initial::of(stem) == Some(initial)) >= 0.2);
        let mut endings = lexemes
            .iter()
            .take(20)
            .filter_map(|it| it.stem.chars().last());
        let last = endings.find(|&last| share(&|stem| stem.ends_with(last)) >= 0.9);
        let regular = match lexemes[0].inflection {
            Some(id) => Arc::clone(&self.inflection(id).regular),
            None => Inflection::invariable(),
        };
        // An unknown word is as likely as the rarest that is known.
        let singles = members
            .iter()
            .filter(|&&it| self.lexemes[it as usize].inflection.is_none());
        let probability = singles
            .filter_map(|&it| self.entries_of(it)[0].probability)
            .reduce(f64::min);
        OpenClass {
            shape: StemShape::Like { initials, last },
            inflection: Inflection {
                bases: Arc::new([category.clone()]),
                regular,
                irregular: Vec::new(),
                arguments: Vec::new(),
                written: None,
            },
            examples: Vec::new(),
            place: lexemes[0].place.clone(),
            probability,
        }
    }
}
