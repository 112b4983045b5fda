//! From entries to text that reads back as those entries.

use super::joining::{absorb, is_among, join};
use crate::model::grammar::{Contraction, ContractionUsage, EntryId, Model};

/// Whether a text can hold the word. Its white space is single spaces between letters.
pub(crate) fn is_writable(word: &str) -> bool {
    word.split(' ')
        .all(|part| !part.is_empty() && !part.contains(char::is_whitespace))
}

/// Whether different words always give different texts.
pub(crate) fn is_one_to_one(model: &Model) -> bool {
    let orthography = &model.orthography;
    let glued = [
        &orthography.opening,
        &orthography.proclitics,
        &orthography.enclitics,
    ];
    !orthography.capital
        && !orthography.unspaced
        && orthography.absorbed.is_none()
        && orthography.contractions.is_empty()
        && orthography.variants.is_empty()
        && glued.iter().all(|words| words.is_empty())
        && model.lexicon.most_spaces() == 0
}

/// Whether two entries of one word are written alike, wherever they stand.
pub(crate) fn contract_alike(model: &Model, a: EntryId, b: EntryId) -> bool {
    let a = &model.lexicon[a];
    let b = &model.lexicon[b];
    let mut parts = model
        .orthography
        .contractions
        .iter()
        .flat_map(|it| &it.parts);
    parts.all(|(word, category)| {
        **word != *a.word
            || a.category.is_compatible(category) == b.category.is_compatible(category)
    })
}

/// The first entry that is written as this one is, wherever it stands.
pub(crate) fn representative(model: &Model, entry: EntryId) -> EntryId {
    let mut others = model.lexicon.lookup(&model.lexicon[entry].word).into_iter();
    others
        .find(|&other| contract_alike(model, entry, other))
        .unwrap_or(entry)
}

/// Every way to write a sequence of entries, the most usual first.
pub(crate) struct Spellings<'m> {
    model: &'m Model,
    /// For each entry, what can be written from there on, the most usual first.
    options: Vec<Vec<WrittenWord<'m>>>,
    /// For each written word of the next spelling, which of its options it takes. Further ones take
    /// the first.
    next: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct WrittenWord<'m> {
    text: &'m str,
    /// The number of entries that it stands for.
    entries: usize,
}

impl<'m> Spellings<'m> {
    pub fn new(model: &'m Model, entries: Vec<EntryId>) -> Self {
        let orthography = &model.orthography;
        let mut options = vec![Vec::new(); entries.len()];
        // From the right, since a contraction depends on the word that is written behind it.
        let mut following = vec![""; entries.len() + 1];
        for position in (0..entries.len()).rev() {
            let rest = &entries[position..];
            let next = &following[position..];
            options[position] = options_at(model, rest, next);
            let usual = options[position][0];
            let behind = next[usual.entries];
            following[position] = if is_among(&orthography.opening, usual.text) {
                behind
            } else {
                orthography
                    .variant_of(usual.text, behind)
                    .unwrap_or(usual.text)
            };
        }
        Spellings {
            model,
            options,
            next: Some(Vec::new()),
        }
    }
}

/// What can be written for the first of these entries, and perhaps for more. `following` has the
/// word that is written at each.
fn options_at<'m>(
    model: &'m Model,
    entries: &[EntryId],
    following: &[&str],
) -> Vec<WrittenWord<'m>> {
    let Model {
        lexicon,
        orthography,
        ..
    } = model;
    let fits = |contraction: &&Contraction| {
        let mut parts = contraction.parts.iter().zip(entries);
        contraction.parts.len() <= entries.len()
            && parts.all(|((word, category), &entry)| {
                *lexicon[entry].word == **word && lexicon[entry].category.is_compatible(category)
            })
            && orthography.allows(contraction, following[contraction.parts.len()])
    };
    let alone = WrittenWord {
        text: &lexicon[entries[0]].word,
        entries: 1,
    };
    let mut options = vec![(ContractionUsage::Optional, alone)];
    for contraction in orthography.contractions.iter().filter(fits) {
        let contracted = WrittenWord {
            text: &contraction.text,
            entries: contraction.parts.len(),
        };
        options.push((contraction.usage, contracted));
    }
    options.sort_by_key(|&(usage, _)| usage);
    if options[0].0 == ContractionUsage::Obligatory {
        options.retain(|&(usage, _)| usage == ContractionUsage::Obligatory);
    }
    options.into_iter().map(|(_, option)| option).collect()
}

impl Iterator for Spellings<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let mut choices = self.next.take()?;
        let mut words = Vec::new();
        let mut position = 0;
        let mut last_open = None;
        while let Some(options) = self.options.get(position) {
            let index = words.len();
            choices.resize(choices.len().max(index + 1), 0);
            if choices[index] + 1 < options.len() {
                last_open = Some(index);
            }
            words.push(options[choices[index]].text);
            position += options[choices[index]].entries;
        }
        self.next = last_open.map(|index| [&choices[..index], &[choices[index] + 1]].concat());
        let orthography = &self.model.orthography;
        let mut words = absorb(orthography, &words);
        // From the right, since it is the next word as written that decides.
        let mut next = "";
        for word in words.iter_mut().rev() {
            *word = orthography.variant_of(word, next).unwrap_or(word);
            if !is_among(&orthography.opening, word) {
                next = word;
            }
        }
        Some(join(self.model, &words, true))
    }
}
