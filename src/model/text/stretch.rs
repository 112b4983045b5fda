//! What a stretch of text can be, as one written word.

use std::ops::Range;

use super::sentence::WordFault;
use crate::base::clock;
use crate::base::error::Result;
use crate::model::grammar::{EntryId, Model, typewritten};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReadingOptions {
    pub ignore_case: bool,
    /// An unknown word gets the open classes that it could have.
    pub guess: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub range: Range<usize>,
    pub entries: Vec<EntryId>,
    /// For each contraction that it is, the entries of each part.
    pub contractions: Vec<Vec<Vec<EntryId>>>,
    /// What is wrong, if it is none of these.
    pub fault: WordFault,
}

impl Stretch {
    pub fn unknown(range: Range<usize>) -> Self {
        Stretch {
            range,
            entries: Vec::new(),
            contractions: Vec::new(),
            fault: WordFault::Unknown,
        }
    }

    pub fn is_readable(&self) -> bool {
        !self.entries.is_empty() || !self.contractions.is_empty()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct WordReader<'a> {
    pub model: &'a Model,
    pub options: ReadingOptions,
    pub text: &'a str,
}

impl WordReader<'_> {
    /// The words that the writer may have meant: with a small letter where a sentence starts, and
    /// with other quotes and apostrophes. A group counts only if those before it are unknown.
    fn meanings(&self, range: &Range<usize>) -> Vec<Vec<String>> {
        let orthography = &self.model.orthography;
        let written = &self.text[range.clone()];
        let mut own = vec![written.to_owned()];
        if self.options.ignore_case {
            let lower = orthography.lower_case(written);
            own.extend([orthography.capitalised(&lower), lower]);
        } else if orthography.capital {
            let lower = orthography.uncapitalised(written);
            if lower != written && orthography.wants_capital(&self.text[..range.start]) {
                own.push(lower);
            }
        }
        let mut groups = vec![own];
        if !written.is_ascii() || written.contains('\'') {
            let plain = |word: &String| word.replace('…', "...").chars().map(typewritten).collect();
            let plain: Vec<String> = groups[0].iter().map(plain).collect();
            let curly = plain.iter().map(|word| word.replace('\'', "’")).collect();
            groups.extend([plain, curly]);
            groups.dedup();
        }
        groups
    }

    fn find(
        groups: &[Vec<String>],
        look_up: impl Fn(&str) -> Result<Vec<EntryId>>,
    ) -> Result<Vec<EntryId>> {
        let mut entries = Vec::new();
        for group in groups {
            for word in group {
                entries.extend(look_up(word)?);
            }
            if !entries.is_empty() {
                break;
            }
        }
        entries.sort_unstable();
        entries.dedup();
        Ok(entries)
    }

    fn known(&self, groups: &[Vec<String>]) -> Result<Vec<EntryId>> {
        let Model {
            lexicon,
            orthography,
            ..
        } = self.model;
        Self::find(groups, |word| {
            let mut entries = lexicon.analyse(word)?;
            if self.options.ignore_case {
                let lower = orthography.lower_case(word);
                let others = lexicon.lookup_ignoring_case(word).into_iter();
                entries.extend(
                    others.filter(|&it| orthography.lower_case(&lexicon[it].word) == lower),
                );
            }
            Ok(entries)
        })
    }

    /// Whether the grammar's stems give this word.
    pub(super) fn is_known(&self, range: Range<usize>) -> Result<bool> {
        clock::check()?;
        Ok(!self.known(&self.meanings(&range))?.is_empty())
    }

    pub(super) fn guess(&self, range: Range<usize>) -> Result<Stretch> {
        clock::check()?;
        let entries = Self::find(&self.meanings(&range), |word| {
            self.model.lexicon.guess(word)
        })?;
        Ok(Stretch {
            entries,
            ..Stretch::unknown(range)
        })
    }

    /// The entries of the whole text, as a word by itself. A variant or a contraction gives those
    /// of the words that it stands for.
    pub fn entries(&self) -> Result<Vec<EntryId>> {
        let Model {
            lexicon,
            orthography,
            ..
        } = self.model;
        let range = 0..self.text.len();
        let groups = self.meanings(&range);
        let stretch = self.read(range.clone())?;
        let mut entries = stretch.entries;
        entries.extend(stretch.contractions.into_iter().flatten().flatten());
        for variant in orthography
            .variants
            .iter()
            .filter(|it| self.means(&groups, &it.text))
        {
            entries.extend(lexicon.analyse(&variant.word)?);
        }
        if entries.is_empty() && self.options.guess {
            entries = self.guess(range)?.entries;
        }
        Ok(entries)
    }

    fn means(&self, groups: &[Vec<String>], word: &str) -> bool {
        let mut meanings = groups.iter().flatten();
        if self.options.ignore_case {
            let lower = self.model.orthography.lower_case(word);
            return meanings.any(|meaning| *meaning == lower);
        }
        meanings.any(|meaning| meaning == word)
    }

    pub(super) fn read(&self, range: Range<usize>) -> Result<Stretch> {
        clock::check()?;
        let Model {
            lexicon,
            orthography,
            ..
        } = self.model;
        let groups = self.meanings(&range);
        let next = &self.text[range.end..];
        let mut stretch = Stretch {
            entries: self.known(&groups)?,
            ..Stretch::unknown(range)
        };
        for variant in &orthography.variants {
            if self.means(&groups, &variant.word) && orthography.applies(variant, next) {
                stretch
                    .entries
                    .retain(|&entry| *lexicon[entry].word != variant.word);
                stretch.fault = WordFault::Form(variant.text.clone());
            }
        }
        for variant in orthography
            .variants
            .iter()
            .filter(|it| self.means(&groups, &it.text))
        {
            if orthography.applies(variant, next) {
                stretch.entries.extend(lexicon.analyse(&variant.word)?);
            }
            if stretch.fault == WordFault::Unknown {
                stretch.fault = WordFault::Form(variant.word.clone());
            }
        }
        for contraction in orthography
            .contractions
            .iter()
            .filter(|it| self.means(&groups, &it.text))
        {
            if !orthography.allows(contraction, next) {
                let mut words: Vec<&str> =
                    contraction.parts.iter().map(|(word, _)| &**word).collect();
                let last = words.len() - 1;
                words[last] = orthography
                    .variant_of(words[last], next)
                    .unwrap_or(words[last]);
                stretch.fault = WordFault::Form(words.join(" "));
                continue;
            }
            let mut parts = Vec::new();
            for (word, category) in &contraction.parts {
                let mut entries = lexicon.analyse(word)?;
                entries.retain(|&entry| lexicon[entry].category.is_compatible(category));
                parts.push(entries);
            }
            if parts.iter().all(|entries| !entries.is_empty()) {
                stretch.contractions.push(parts);
            }
        }
        if !stretch.is_readable() && stretch.fault == WordFault::Unknown {
            stretch.entries = Self::find(&groups, |word| lexicon.analyse_unlisted(word))?;
        }
        Ok(stretch)
    }
}
