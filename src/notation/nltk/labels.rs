//! Grammars as NLTK prints them, which it cannot read back itself.
//!
//! They start with a header, and have a treebank's labels: `.`, `PRP$`, `-LRB-`, `''`, `S|<A-B>`.
//! White space stands between all symbols, so such a label is whatever stands left of an arrow.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::scanner::{is_plain_name_char, is_word_char};

/// The header line of a printed grammar.
pub(super) struct Header {
    /// Where its start symbol is written.
    pub start: Range<usize>,
}

/// `Grammar with 6 productions (start state = S)`, if that is the first statement.
pub(super) fn header(text: &str) -> Option<Header> {
    let is_statement = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let line = text.lines().map(str::trim).find(is_statement)?;
    let (before, start) = line.strip_suffix(')')?.split_once('=')?;
    let ["Grammar", "with", _, "productions", "(start", "state"] =
        before.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let end = text.find(line)? + line.len() - 1;
    Some(Header {
        start: end - start.len()..end,
    })
}

/// The labels of a file that NLTK's notation has no room for.
#[derive(Default)]
pub(super) struct OddLabels<'a> {
    defined: FxHashSet<&'a str>,
    /// Then no typing error is to be expected, and a label needs no production to be believed.
    has_header: bool,
}

fn is_plain(token: &str) -> bool {
    token.starts_with(|c| is_word_char(c) || c == '/') && token.chars().all(is_plain_name_char)
}

fn is_quoted(token: &str) -> bool {
    token.starts_with(['\'', '"']) && !token.starts_with("''")
}

/// The left side of a production whose symbols stand apart. A line that starts with `#` is a
/// comment, unless it is the treebank's production for that very sign.
fn left_side(line: &str) -> Option<&str> {
    let mut tokens = line.split_whitespace();
    let left = tokens.next()?;
    if !matches!(tokens.next()?, "->" | "→") {
        return None;
    }
    let is_sign = (left == "#" || left.starts_with("#^<")) && tokens.next() == Some("'#'");
    if left.starts_with('#') && !is_sign {
        None
    } else {
        Some(left)
    }
}

impl<'a> OddLabels<'a> {
    pub fn of(text: &'a str, has_header: bool) -> Self {
        let mut unseen = FxHashSet::default();
        let mut defined = FxHashSet::default();
        for line in text.lines() {
            let Some(left) = left_side(line) else {
                continue;
            };
            if is_plain(left) || is_quoted(left) {
                continue;
            } else if has_header || line.trim_end().ends_with(']') {
                defined.insert(left);
            } else {
                unseen.insert(left);
            }
        }
        // In a file that was typed, a left side such as `NP,` is a slip unless something uses it.
        for line in text.lines() {
            for token in line.split_whitespace().skip(1) {
                defined.extend(unseen.take(token));
            }
        }
        OddLabels {
            defined,
            has_header,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.defined.is_empty()
    }

    /// The label that a production starts with.
    pub fn at_line_start(&self, rest: &'a str) -> Option<&'a str> {
        if self.is_empty() {
            return None;
        }
        let left = left_side(rest.lines().next()?)?;
        self.defined.get(left).copied()
    }

    /// The label that a text starts with.
    pub fn at(&self, rest: &'a str) -> Option<&'a str> {
        if self.is_empty() && !self.has_header {
            return None;
        }
        let token = rest.split(char::is_whitespace).next()?;
        if self.defined.contains(token) {
            return Some(token);
        }
        let token = token.split('[').next()?;
        let is_other = token.is_empty()
            || is_plain(token)
            || token.starts_with(['\'', '"', '#'])
            || token.replace("|<", "").contains('|');
        if self.defined.contains(token) || (self.has_header && !is_other) {
            Some(token)
        } else {
            None
        }
    }
}
