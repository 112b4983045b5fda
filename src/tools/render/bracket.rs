//! A tree in labelled brackets.

use crate::api::CoverPiece;
use crate::engine::forest::{Tree, Turn};

/// Parentheses are spelt as in the Penn Treebank, and a token has no spaces.
fn token(text: &str) -> String {
    text.replace(", ", ",")
        .replace('(', "-LRB-")
        .replace(')', "-RRB-")
        .replace(char::is_whitespace, "_")
}

impl Tree {
    /// The tree on one line, as `nltk.Tree.fromstring` and treebank tools read it: `(S (NP Kim) (VP
    /// sleeps))`. The label of a guessed word ends in `?`.
    pub fn to_brackets(&self) -> String {
        let mut text = String::new();
        for turn in self.walk() {
            match turn {
                Turn::Enter { node, .. } => {
                    if !node.is_terminal() {
                        text += if text.is_empty() { "(" } else { " (" };
                        text += &token(&node.short_label());
                        if node.is_guess() {
                            text.push('?');
                        }
                    }
                    if let Some(word) = node.word() {
                        text += if text.is_empty() { "" } else { " " };
                        text += &token(word);
                    }
                }
                Turn::Leave(node) if node.is_terminal() => {}
                // Some readers take a backslash before a parenthesis for an escape.
                Turn::Leave(_) => text.push_str(if text.ends_with('\\') { " )" } else { ")" }),
            }
        }
        text
    }
}

impl CoverPiece {
    /// Its tree in labelled brackets, or its word alone.
    pub fn to_brackets(&self) -> String {
        self.tree()
            .map_or_else(|| token(self.text()), Tree::to_brackets)
    }
}
