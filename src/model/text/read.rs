//! From a text, or a list of tokens, to a sentence.

use super::cuts::Cutter;
use super::sentence::{Sentence, WordFault};
use super::stretch::{ReadingOptions, Stretch, WordReader};
use super::{lattice, paths};
use crate::base::diagnostic::{Place, Source};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::Category;
use crate::model::grammar::Model;

/// One word of a sentence that is already split.
pub(crate) struct TextToken {
    pub word: String,
    pub tag: Option<Tag>,
}

/// What a tagger says of a word.
pub(crate) struct Tag {
    /// The word has one of these.
    pub categories: Vec<Category>,
    pub place: Place,
}

fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn check_length(words: usize, limits: &Limits) -> Result<()> {
    if words > limits.sentence_length {
        return Err(limits.exceeded(Limit::SentenceLength, "the sentence is too long"));
    }
    Ok(())
}

impl Sentence {
    /// `text` must be in composed form, as the grammar's words are.
    pub fn read(
        model: &Model,
        text: &str,
        options: ReadingOptions,
        limits: &Limits,
    ) -> Result<Sentence> {
        check_length(text.split_whitespace().count(), limits)?;
        let source = Source::new("sentence", single_spaced(text));
        let reader = WordReader {
            model,
            options,
            text: source.text(),
        };
        let mut cutter = Cutter {
            reader,
            limits,
            letters: 0,
        };
        let stretches = cutter.stretches()?;
        let stretches = paths::through(&mut cutter, stretches)?;
        lattice::sentence(model, source.clone(), &stretches, limits)
    }

    /// Each token is one word: none is split, and none joined to another. None may be blank.
    pub fn of_tokens(
        model: &Model,
        tokens: &[TextToken],
        options: ReadingOptions,
        limits: &Limits,
    ) -> Result<Sentence> {
        check_length(tokens.len(), limits)?;
        let words: Vec<String> = tokens
            .iter()
            .map(|token| single_spaced(&token.word))
            .collect();
        let source = Source::new("sentence", words.join(" "));
        let reader = WordReader {
            model,
            options,
            text: source.text(),
        };
        let mut stretches = Vec::new();
        let mut start = 0;
        for (token, word) in tokens.iter().zip(&words) {
            let range = start..start + word.len();
            start = range.end + 1;
            let mut stretch = reader.read(range.clone())?;
            if options.guess
                && token.tag.is_none()
                && !stretch.is_readable()
                && stretch.fault == WordFault::Unknown
            {
                stretch = reader.guess(range)?;
            }
            if let Some(tag) = &token.tag {
                tag.apply(model, word, &mut stretch);
            }
            stretches.push(stretch);
        }
        lattice::sentence(model, source.clone(), &stretches, limits)
    }
}

impl Tag {
    /// Keeps the entries that fit. If none does, the tag itself is the word's category.
    fn apply(&self, model: &Model, word: &str, stretch: &mut Stretch) {
        let lexicon = &model.lexicon;
        let fits = |&entry: &_| {
            self.categories
                .iter()
                .any(|it| lexicon[entry].category.is_compatible(it))
        };
        stretch.fault = WordFault::Tag(self.place.text().to_owned());
        stretch.entries.retain(fits);
        stretch
            .contractions
            .retain(|parts| parts.iter().flatten().any(fits));
        if !stretch.is_readable() {
            for category in &self.categories {
                stretch
                    .entries
                    .extend(lexicon.tagged(word, category, &self.place));
            }
        }
    }
}
