//! Compounds. The head gives the category and the inflection, and the stem is the whole word's:
//! "Hundehütten" is a form of "Hundehütte".

use std::sync::Arc;

use super::entry::{Entry, Morph};
use super::forms::cuts;
use super::{Compound, Morphology};
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::category::Category;

/// Shorter words are found by chance in too many others.
const SHORTEST_PART: usize = 3;

/// The entries of a word, or the forms of a stem.
type Finder<'a> = &'a dyn Fn(&str) -> Result<Vec<Entry>>;

pub(super) struct Compounder<'a, Modifiers> {
    pub morphology: &'a Morphology,
    /// No part is a longer word.
    pub longest: usize,
    pub modifiers: Modifiers,
}

/// One way to take the start of a word as modifiers. One is enough, since the analysis is the same.
type ModifierPath = Vec<Morph>;

impl<Modifiers: Fn(&str) -> Result<Vec<Entry>>> Compounder<'_, Modifiers> {
    pub fn analyse(&self, word: &str, heads: Finder) -> Result<Vec<Entry>> {
        let mut entries = self.inflect(word, heads)?;
        entries.retain(|entry| *entry.word == *word);
        Ok(entries)
    }

    /// The entries that `heads` gives for an end of the text, each behind the rest of it.
    pub fn inflect(&self, text: &str, heads: Finder) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        if self.morphology.compounds.is_empty()
            || text.contains(' ')
            || !text.ends_with(char::is_alphabetic)
        {
            return Ok(entries);
        }
        let mut found: Vec<(usize, Vec<Entry>)> = Vec::new();
        for cut in cuts(text)
            .skip(SHORTEST_PART)
            .filter(|cut| text.len() - cut <= self.longest_part())
        {
            for head in as_words(text, cut, text.len()) {
                found.push((cut, heads(&head)?));
            }
        }
        for compound in &self.morphology.compounds {
            // A compound starts with a capital if its head does.
            let fits = |head: &Entry| {
                is_one_of(head, &compound.heads) && is_capital(&head.word) == is_capital(text)
            };
            let Some(&(last, _)) = found.iter().rfind(|(_, heads)| heads.iter().any(fits)) else {
                continue;
            };
            let paths = self.modifier_paths(&text[..last], compound)?;
            for (cut, heads) in &found {
                if let Some(path) = trace(&paths, *cut) {
                    let heads = heads.iter().filter(|head| fits(head));
                    entries.extend(heads.map(|head| join(&text[..*cut], &path, head)));
                }
            }
        }
        Ok(entries)
    }

    fn longest_part(&self) -> usize {
        // Suffixes make words of any length.
        if self.morphology.suffixes.sets.is_empty() {
            self.longest
        } else {
            usize::MAX
        }
    }

    /// For each place in a text that modifiers lead to, the last of them and where it starts.
    fn modifier_paths(
        &self,
        text: &str,
        compound: &Compound,
    ) -> Result<Vec<Option<(usize, Morph)>>> {
        let forms = &self.morphology.forms;
        let longest = compound
            .links
            .iter()
            .map(|&link| forms.bounds(link).longest(self.longest_part()));
        let longest = longest.max().unwrap_or(0);
        let mut paths: Vec<Option<(usize, Morph)>> = vec![None; text.len() + 1];
        let mut steps = 0;
        for start in cuts(text) {
            if start > 0 && paths[start].is_none() {
                continue;
            }
            for length in cuts(&text[start..]).take_while(|&length| length <= longest) {
                let end = start + length;
                steps += length;
                if steps > self.morphology.limits.steps {
                    let error = self
                        .morphology
                        .limits
                        .exceeded(Limit::Steps, "a compound is too long");
                    return Err(error.map(|diagnostic| diagnostic.at(compound.place.clone())));
                }
                if paths[end].is_none()
                    && let Some(gloss) = self.modifier(&as_words(text, start, end), compound)?
                {
                    let letters = text[start..end].into();
                    paths[end] = Some((start, Morph { letters, gloss }));
                }
            }
        }
        Ok(paths)
    }

    /// The stem of a modifier that has one of these as its linking form.
    fn modifier(&self, written: &[String], compound: &Compound) -> Result<Option<Arc<str>>> {
        let pairs = written
            .iter()
            .flat_map(|it| compound.links.iter().map(|&link| (link, it.as_str())));
        for word in self.morphology.undo(pairs, &compound.place)? {
            let is_linked =
                |&link: &_| written.contains(&self.morphology.forms.word(link, &word, &[]));
            if word.chars().count() >= SHORTEST_PART && compound.links.iter().any(is_linked) {
                let mut entries = (self.modifiers)(&word)?.into_iter();
                if let Some(entry) = entries.find(|it| is_one_of(it, &compound.modifiers)) {
                    return Ok(Some(entry.stem));
                }
            }
        }
        Ok(None)
    }
}

fn trace(paths: &[Option<(usize, Morph)>], mut end: usize) -> Option<ModifierPath> {
    let mut path = Vec::new();
    while end > 0 {
        let (start, morph) = paths.get(end)?.as_ref()?;
        path.push(morph.clone());
        end = *start;
    }
    path.reverse();
    Some(path)
}

fn is_one_of(entry: &Entry, categories: &[Category]) -> bool {
    categories.iter().any(|it| entry.category.is_compatible(it))
}

fn is_capital(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

fn with_initial<Letters: Iterator<Item = char>>(word: &str, recase: fn(char) -> Letters) -> String {
    let mut letters = word.chars();
    letters
        .next()
        .into_iter()
        .flat_map(recase)
        .chain(letters)
        .collect()
}

/// How a part of a text could be written by itself. Behind a letter it has lost its capital, and
/// behind a hyphen it has kept it.
fn as_words(text: &str, start: usize, end: usize) -> Vec<String> {
    let part = &text[start..end];
    let follows_letter = text[..start].ends_with(char::is_alphabetic);
    let mut words = if part.chars().count() < SHORTEST_PART || (follows_letter && is_capital(part))
    {
        Vec::new()
    } else if follows_letter || start == 0 {
        vec![
            with_initial(part, char::to_lowercase),
            with_initial(part, char::to_uppercase),
        ]
    } else {
        vec![part.to_owned()]
    };
    words.dedup();
    words
}

fn join(modifiers: &str, path: &ModifierPath, head: &Entry) -> Entry {
    let inner = |word: &str| {
        if modifiers.ends_with(char::is_alphabetic) {
            with_initial(word, char::to_lowercase)
        } else {
            word.to_owned()
        }
    };
    let mut morphs = path.clone();
    match &*head.morphs {
        [] => morphs.push(Morph {
            letters: (*head.word).into(),
            gloss: Arc::clone(&head.stem),
        }),
        own => morphs.extend_from_slice(own),
    }
    morphs[path.len()].letters = inner(&morphs[path.len()].letters).into();
    Entry {
        word: format!("{modifiers}{}", inner(&head.word)).into(),
        stem: format!("{modifiers}{}", inner(&head.stem)).into(),
        morphs: morphs.into(),
        ..head.clone()
    }
}
