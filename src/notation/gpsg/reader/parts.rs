//! Names, words and lists: the parts that all statements are made of.

use crate::base::error::Result;
use crate::notation::gpsg::syntax::Name;
use crate::notation::lexer::{Cursor, Token};

/// The keywords that no daughter can be called at the start of a line.
#[rustfmt::skip]
pub(in crate::notation) const KEYWORDS: &[&str] = &[
    "category", "feature", "alias", "head", "agreement", "foot", "total", "start", "fcr", "lp",
    "rule", "word", "metarule", "closure", "include", "spelling", "paradigm", "stem", "text",
    "contraction", "variant",
];

/// Keywords that are such only at the start of a statement.
#[rustfmt::skip]
const SOFT_KEYWORDS: &[&str] = &[
    "letters", "sound", "suffixes", "pattern", "guess", "compound", "elision", "internal",
    "table", "marked",
];

pub(in crate::notation::gpsg) fn all_keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().chain(SOFT_KEYWORDS).copied()
}

pub(super) fn after<'a, T>(
    cursor: &mut Cursor<'a>,
    mark: &str,
    item: impl FnOnce(&mut Cursor<'a>) -> Result<T>,
) -> Result<T> {
    cursor.expect(mark)?;
    item(cursor)
}

pub(super) fn optional<'a, T>(
    cursor: &mut Cursor<'a>,
    mark: &str,
    item: impl FnOnce(&mut Cursor<'a>) -> Result<T>,
) -> Result<Option<T>> {
    if cursor.eat(mark) {
        item(cursor).map(Some)
    } else {
        Ok(None)
    }
}

pub(super) fn separated<T>(
    cursor: &mut Cursor,
    mark: &str,
    item: impl Fn(&mut Cursor) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = vec![item(cursor)?];
    while cursor.eat(mark) {
        items.push(item(cursor)?);
    }
    Ok(items)
}

pub(super) fn name(cursor: &mut Cursor, what: &str) -> Result<Name> {
    cursor.name(what).map(|(text, place)| Name {
        text: text.to_owned(),
        place,
    })
}

pub(super) fn text(cursor: &mut Cursor, what: &str) -> Result<Name> {
    cursor.text(what).map(|(text, place)| Name { text, place })
}

pub(super) fn word(cursor: &mut Cursor) -> Result<Name> {
    let mut word = text(cursor, "a word in double quotes")?;
    if word.text.is_empty() {
        return Err(word
            .fault("a word cannot be empty")
            .help("an empty rule is written `rule A -> .`")
            .into());
    } else if word.text.trim().len() < word.text.len() {
        return Err(word
            .fault("a word cannot start or end with white space")
            .into());
    } else if word.text.contains(char::is_whitespace) {
        word.text = word.text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    Ok(word)
}

pub(super) fn variable(cursor: &mut Cursor) -> Option<Name> {
    let &Token::Variable(text) = cursor.peek() else {
        return None;
    };
    let place = cursor.place();
    cursor.advance();
    Some(Name {
        text: text.to_owned(),
        place,
    })
}

pub(super) fn sign(cursor: &mut Cursor) -> Option<Name> {
    let place = cursor.place();
    ["+", "-", "~"]
        .into_iter()
        .find(|sign| cursor.eat(sign))
        .map(|sign| Name {
            text: sign.to_owned(),
            place,
        })
}

pub(super) fn atom(cursor: &mut Cursor) -> Result<Name> {
    sign(cursor).map_or_else(|| name(cursor, "a value"), Ok)
}

pub(super) fn starts_daughter(cursor: &Cursor) -> bool {
    match cursor.peek() {
        // A keyword at the start of a line means that the full stop was forgotten.
        Token::Name(name) => !(KEYWORDS.contains(name) && cursor.at_line_start()),
        Token::Variable(_) | Token::Text(_) | Token::Punctuation("[" | "(") => true,
        _ => false,
    }
}
