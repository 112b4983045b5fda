//! How messages about a term name its nodes, and lists of things.

use indexmap::IndexSet;

use crate::model::grammar::quote;
use crate::model::term::Term;

/// How many words, forms, categories or rules a message lists.
pub(super) const SHOWN: usize = 4;

/// The first few of some different texts.
pub(super) fn some(texts: impl Iterator<Item = String>, separator: &str) -> String {
    let texts: IndexSet<String> = texts.collect();
    let mut shown: Vec<String> = texts.iter().take(SHOWN).cloned().collect();
    if texts.len() > SHOWN {
        shown.push(format!("{} more", texts.len() - SHOWN));
    }
    shown.join(separator)
}

/// A node, with enough of its stems to find it by.
pub(super) fn sketch(term: &Term) -> String {
    let stems = some(
        term.descendants()
            .skip(1)
            .filter_map(Term::as_word)
            .map(quote),
        ", ",
    );
    if stems.is_empty() {
        term.label().to_string()
    } else {
        format!("{} over {stems}", term.label())
    }
}
