//! From entries to text that reads back as those entries.

use std::cmp::Reverse;

use crate::model::grammar::{Contraction, EntryId, Model, Orthography};

/// Whether a text can hold the word. It is split at white space before anything is looked up.
pub(crate) fn is_writable(word: &str) -> bool {
    !word.is_empty() && !word.contains(char::is_whitespace)
}

/// Whether different words always give different texts.
pub(crate) fn is_one_to_one(orthography: &Orthography) -> bool {
    let Orthography {
        capital,
        absorbed,
        contractions,
        variants,
        ..
    } = orthography;
    !capital && absorbed.is_none() && contractions.is_empty() && variants.is_empty()
}

/// The first entry that is written as this one is, wherever it stands.
pub(crate) fn representative(model: &Model, entry: EntryId) -> EntryId {
    let word = &*model.lexicon[entry].word;
    let contracts = |entry: EntryId| {
        let parts = model
            .orthography
            .contractions
            .iter()
            .flat_map(|contraction| &contraction.parts);
        let parts = parts.filter(move |(part, _)| part == word);
        parts.map(move |(_, category)| model.lexicon[entry].category.is_compatible(category))
    };
    model
        .lexicon
        .lookup(word)
        .iter()
        .copied()
        .find(|&other| contracts(other).eq(contracts(entry)))
        .unwrap_or(entry)
}

/// Every way to write a sequence of entries, the most usual first.
pub(crate) struct Spellings<'m> {
    model: &'m Model,
    entries: Vec<EntryId>,
    /// For each written word of the next spelling, which of its `options` it takes. Further ones
    /// take the first.
    next: Option<Vec<usize>>,
}

impl<'m> Spellings<'m> {
    pub fn new(model: &'m Model, entries: Vec<EntryId>) -> Self {
        Spellings {
            model,
            entries,
            next: Some(Vec::new()),
        }
    }

    /// What can be written at a position, each with the number of entries that it stands for.
    fn options(&self, position: usize) -> Vec<(&'m str, usize)> {
        let lexicon = &self.model.lexicon;
        let rest = &self.entries[position..];
        let fits = |contraction: &&Contraction| {
            contraction.parts.len() <= rest.len()
                && contraction
                    .parts
                    .iter()
                    .zip(rest)
                    .all(|((word, category), &entry)| {
                        *lexicon[entry].word == **word
                            && lexicon[entry].category.is_compatible(category)
                    })
        };
        let contractions = self.model.orthography.contractions.iter().filter(fits);
        let contractions =
            contractions.map(|it| (it.preferred, (it.text.as_str(), it.parts.len())));
        let mut options: Vec<_> = [(false, (&*lexicon[rest[0]].word, 1))]
            .into_iter()
            .chain(contractions)
            .collect();
        options.sort_by_key(|&(preferred, _)| Reverse(preferred));
        options.into_iter().map(|(_, option)| option).collect()
    }
}

impl Iterator for Spellings<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let mut choices = self.next.take()?;
        let mut words = Vec::new();
        let mut position = 0;
        let mut last_open = None;
        while position < self.entries.len() {
            let options = self.options(position);
            let index = words.len();
            choices.resize(choices.len().max(index + 1), 0);
            if choices[index] + 1 < options.len() {
                last_open = Some(index);
            }
            let (word, covered) = options[choices[index]];
            words.push(word);
            position += covered;
        }
        self.next = last_open.map(|index| [&choices[..index], &[choices[index] + 1]].concat());
        let mut words = absorb(&self.model.orthography, &words);
        choose_variants(&self.model.orthography, &mut words);
        Some(join(self.model, &words))
    }
}

fn is_among(marks: &[String], word: &str) -> bool {
    marks.iter().any(|mark| mark == word)
}

/// Drops the absorbed mark wherever a reader will understand it.
fn absorb<'m>(orthography: &Orthography, words: &[&'m str]) -> Vec<&'m str> {
    let Some(mark) = orthography.absorbed.as_deref() else {
        return words.to_vec();
    };
    let runs: Vec<&[&str]> = words.chunk_by(|a, b| *a == mark && *b == mark).collect();
    let least_shown = |(index, run): (usize, &&[&str])| {
        let before = index.checked_sub(1).map(|before| runs[before][0]);
        let after = runs.get(index + 1).map(|run| run[0]);
        match (before, after) {
            _ if run[0] != mark => 1,
            (None, Some(_)) => 0,
            (Some(before), None) if !is_among(&orthography.finals, before) => 0,
            (_, Some(after)) if is_among(&orthography.attached, after) => 0,
            _ if is_among(&orthography.attached, mark) => 1,
            _ => run.len(),
        }
    };
    let mut shown: Vec<usize> = runs.iter().enumerate().map(least_shown).collect();
    // In one place the mark is understood as often as the sentence shows it, and once more.
    let mut in_all: usize = runs
        .iter()
        .zip(&shown)
        .filter(|(run, _)| run[0] == mark)
        .map(|(_, shown)| shown)
        .sum();
    for (run, shown) in runs.iter().zip(&mut shown) {
        while run.len() - *shown > in_all + 1 {
            *shown += 1;
            in_all += 1;
        }
    }
    runs.iter()
        .zip(shown)
        .flat_map(|(run, shown)| &run[..shown])
        .copied()
        .collect()
}

/// From the right, since it is the next word as written that decides.
fn choose_variants<'m>(orthography: &'m Orthography, words: &mut [&'m str]) {
    for next in (1..words.len()).rev() {
        let mut variants = orthography.variants.iter();
        if let Some(variant) =
            variants.find(|it| it.word == words[next - 1] && it.applies_before(words[next]))
        {
            words[next - 1] = &variant.text;
        }
    }
}

fn join(model: &Model, words: &[&str]) -> String {
    let attached = &model.orthography.attached;
    let mut text = String::new();
    let mut chunk = 0;
    for (index, &word) in words.iter().enumerate() {
        // A reader takes off the longest mark, and none where the lexicon has the whole.
        let comes_off_again = || {
            let whole = format!("{}{word}", &text[chunk..]);
            let is_word = |whole: &str| !model.lexicon.lookup(whole).is_empty();
            let is_known = is_word(&whole)
                || (chunk == 0 && model.orthography.capital && is_word(&recase(&whole, false)));
            !is_known
                && !attached.iter().any(|mark| {
                    (word.len() + 1..whole.len()).contains(&mark.len()) && whole.ends_with(mark)
                })
        };
        if index > 0 && !(is_among(attached, word) && comes_off_again()) {
            text.push(' ');
            chunk = text.len();
        }
        if index == 0 && model.orthography.capital {
            // A letter such as "ß" has no capital that leads back to it.
            let capital = recase(word, true);
            if recase(&capital, false) == word {
                text.push_str(&capital);
                continue;
            }
        }
        text.push_str(word);
    }
    text
}

/// The word with its first letter as a capital, or as a small letter.
fn recase(word: &str, capital: bool) -> String {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    (if capital {
        first.to_uppercase()
    } else {
        first.to_lowercase()
    }) + rest
}
