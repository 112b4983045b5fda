//! The words that are offered while a sentence is typed.

use serde_json::{Value, json};

use super::project::Version;
use super::refusal::Result;

const MOST_WORDS: usize = 50;

/// `text` ends at the caret, and its last word may be only begun.
pub(super) fn complete(version: &Version, text: &str) -> Result<Value> {
    let begun = text.rsplit(char::is_whitespace).next().unwrap_or_default();
    let (grammar, _) = version.grammar()?;
    let mut words: Vec<&str> = grammar
        .words()
        .filter(|word| word.starts_with(begun))
        .collect();
    words.sort_unstable();
    Ok(json!({ "count": words.len(), "words": words[..words.len().min(MOST_WORDS)] }))
}
