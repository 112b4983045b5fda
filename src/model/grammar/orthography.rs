//! How a grammar's words are written as ordinary text. `crate::model::text` applies it.

use crate::model::category::Category;

/// By default words stand between white space, and nothing else happens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Orthography {
    /// A sentence starts with a capital.
    pub capital: bool,
    /// Small letters with their capitals, where these are not the usual ones.
    pub capitals: Vec<(char, char)>,
    /// Marks after which a capital comes again.
    pub capital_after: Vec<String>,
    /// Words are written with no spaces between them.
    pub unspaced: bool,
    /// Marks that are written with no space before them.
    pub attached: Vec<String>,
    /// Marks that are written with no space after them.
    pub opening: Vec<String>,
    /// Words that lean on the next word, and on the one before. Unlike an attached mark, a clitic
    /// comes off even where the lexicon has the word with it.
    pub proclitics: Vec<String>,
    pub enclitics: Vec<String>,
    /// Marks that end a sentence. If the input has none, any is supplied.
    pub finals: Vec<String>,
    /// A mark that is not written at either end of a sentence, or next to another attached mark.
    pub absorbed: Option<String>,
    pub contractions: Vec<Contraction>,
    pub variants: Vec<Variant>,
}

/// Several words that may be written as one.
#[derive(Clone, Debug)]
pub(crate) struct Contraction {
    pub text: String,
    /// Each word, with a category that its entry must be compatible with.
    pub parts: Vec<(String, Category)>,
    /// The variant that the last word would have by itself. "au" stands for "à le", and not for
    /// "à l'".
    pub last_variant: Option<String>,
    pub usage: ContractionUsage,
}

/// How usual a contraction is, beside the separate words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ContractionUsage {
    Obligatory,
    Preferred,
    Optional,
}

/// The form that a word must take before certain others, as "an" for "a".
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub text: String,
    pub word: String,
    /// Beginnings of the next word, in either case. The longest that matches decides.
    pub before: Vec<String>,
    pub except: Vec<String>,
}

/// The character that a typewriter has for this one.
pub(crate) fn typewritten(letter: char) -> char {
    match letter {
        '’' | '‘' | '‚' | '‛' | 'ʼ' | '‹' | '›' => '\'',
        '“' | '”' | '„' | '‟' | '«' | '»' => '"',
        '‐' | '‑' => '-',
        _ => letter,
    }
}

impl Orthography {
    fn small_letter(&self, letter: char) -> String {
        match self
            .capitals
            .iter()
            .find(|&&(_, capital)| capital == letter)
        {
            Some((small, _)) => small.to_string(),
            None => letter.to_lowercase().collect(),
        }
    }

    pub fn lower_case(&self, text: &str) -> String {
        if self.capitals.is_empty() {
            return text.to_lowercase();
        }
        text.chars()
            .map(|letter| self.small_letter(letter))
            .collect()
    }

    pub fn uncapitalised(&self, word: &str) -> String {
        let mut letters = word.chars();
        letters
            .next()
            .map(|first| self.small_letter(first))
            .unwrap_or_default()
            + letters.as_str()
    }

    pub fn capitalised(&self, word: &str) -> String {
        let mut letters = word.chars();
        let capital = |first: char| match self.capitals.iter().find(|&&(small, _)| small == first) {
            Some((_, capital)) => capital.to_string(),
            None => first.to_uppercase().collect(),
        };
        letters.next().map(capital).unwrap_or_default() + letters.as_str()
    }

    /// Whether two letters differ at most in case and typography.
    fn are_alike(&self, a: char, b: char) -> bool {
        typewritten(a) == typewritten(b)
            || (a.is_alphabetic()
                && b.is_alphabetic()
                && self.small_letter(a) == self.small_letter(b))
    }

    fn common_length(
        &self,
        mut text: impl Iterator<Item = char>,
        mark: impl Iterator<Item = char>,
    ) -> Option<usize> {
        let mut length = 0;
        for wanted in mark {
            let found = text.next()?;
            if !self.are_alike(found, wanted) {
                return None;
            }
            length += found.len_utf8();
        }
        Some(length)
    }

    /// The bytes that a mark takes at the start of a text, whatever its case and typography.
    pub fn length_at_start(&self, text: &str, mark: &str) -> Option<usize> {
        self.common_length(text.chars(), mark.chars())
    }

    pub fn length_at_end(&self, text: &str, mark: &str) -> Option<usize> {
        if mark == "..." && text.ends_with('…') {
            return Some('…'.len_utf8());
        }
        self.common_length(text.chars().rev(), mark.chars().rev())
    }

    /// Whether a word gets a capital behind this text.
    pub fn wants_capital(&self, mut before: &str) -> bool {
        if !self.capital {
            return false;
        }
        loop {
            before = before.trim_end();
            let length = |mark: &String| self.length_at_end(before, mark);
            if before.is_empty() || self.capital_after.iter().any(|mark| length(mark).is_some()) {
                return true;
            }
            let Some(opening) = self.opening.iter().filter_map(length).max() else {
                return false;
            };
            before = &before[..before.len() - opening];
        }
    }

    /// Whether the variant is called for by the text that follows.
    pub fn applies(&self, variant: &Variant, next: &str) -> bool {
        let mut next = next.trim_start();
        // It is "an (old) dog".
        while let Some(length) = self
            .opening
            .iter()
            .find_map(|it| self.length_at_start(next, it))
        {
            next = next[length..].trim_start();
        }
        let longest = |beginnings: &[String]| {
            beginnings
                .iter()
                .filter_map(|it| self.length_at_start(next, it))
                .max()
        };
        longest(&variant.before) > longest(&variant.except)
    }

    /// The variant that a word has before this text, if it has one.
    pub fn variant_of(&self, word: &str, next: &str) -> Option<&str> {
        let mut variants = self.variants.iter();
        let variant = variants.find(|it| it.word == word && self.applies(it, next))?;
        Some(&variant.text)
    }

    /// Whether the contraction can stand before this text.
    pub fn allows(&self, contraction: &Contraction, next: &str) -> bool {
        let (last, _) = contraction.parts.last().expect("a contraction has parts");
        self.variant_of(last, next) == contraction.last_variant.as_deref()
    }
}
