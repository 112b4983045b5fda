//! How a grammar's words are written as ordinary text. `crate::model::text` applies it.

use crate::model::category::Category;

/// By default words stand between white space, and nothing else happens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Orthography {
    /// A sentence starts with a capital.
    pub capital: bool,
    /// Marks that are written with no space before them.
    pub attached: Vec<String>,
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
    /// It is more usual than the separate words.
    pub preferred: bool,
}

/// The form that a word must take before certain others, as "an" for "a".
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub text: String,
    pub word: String,
    /// Beginnings of the next word, in lower case. The longest that matches decides.
    pub before: Vec<String>,
    pub except: Vec<String>,
}

impl Variant {
    pub fn applies_before(&self, next: &str) -> bool {
        let next = next.to_lowercase();
        let longest = |beginnings: &[String]| {
            beginnings
                .iter()
                .filter(|b| next.starts_with(*b))
                .map(String::len)
                .max()
        };
        longest(&self.before) > longest(&self.except)
    }
}
