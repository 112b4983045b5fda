//! Ground terms, and the pieces that rules and grammars share with them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::model::term::{Constant, Label, Symbol, Term};
use crate::notation::lexer::{Cursor, Token};

pub(crate) fn read_term(source: &Source, limits: &Limits) -> Result<Term> {
    let mut cursor = Cursor::new(source, limits);
    let term = term(&mut cursor, &mut FxHashMap::default())?;
    if *cursor.peek() == Token::End {
        Ok(term)
    } else {
        Err(cursor.expected("the end of the term"))
    }
}

fn term<'a>(cursor: &mut Cursor<'a>, shared: &mut FxHashMap<&'a str, Term>) -> Result<Term> {
    if matches!(cursor.peek(), Token::Text(_)) {
        return Ok(Term::word(&cursor.text("a word")?.0));
    }
    let mut tag = None;
    if cursor.eat("@") {
        let (name, place) = cursor.name("the number of a shared node")?;
        if !cursor.eat("=") {
            return shared
                .get(name)
                .cloned()
                .ok_or_else(|| undefined_tag(name, place));
        }
        tag = Some((name, place));
    }
    let label = Arc::new(label(cursor)?.1);
    let children = if cursor.eat("(") {
        cursor.nested(|it| until(it, ")", |it| term(it, shared)))?
    } else {
        Vec::new()
    };
    let Some((name, place)) = tag else {
        return Ok(Term::new(label, children, 0));
    };
    let term = Term::new(label, children, shared.len() as u32 + 1);
    if shared.insert(name, term.clone()).is_some() {
        Err(twice(&format!("@{name}"), place))
    } else {
        Ok(term)
    }
}

pub(super) fn undefined_tag(name: &str, place: Place) -> Error {
    let error = Diagnostic::error(format!("`@{name}` is not defined before this place")).at(place);
    error
        .help(format!(
            "write `@{name}=` before the node's first occurrence; a node cannot contain itself"
        ))
        .into()
}

pub(super) fn twice(what: &str, place: Place) -> Error {
    Diagnostic::error(format!("`{what}` is given twice"))
        .at(place)
        .into()
}

/// Items with commas between them, up to and with `close`.
pub(super) fn until<'a, T>(
    cursor: &mut Cursor<'a>,
    close: &str,
    item: impl FnMut(&mut Cursor<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let items = if cursor.at(close) {
        Vec::new()
    } else {
        cursor.list(item)?
    };
    if cursor.eat(close) {
        Ok(items)
    } else {
        Err(cursor.expected(&format!("`,` or `{close}`")))
    }
}

/// The `level:` that begins a node.
pub(super) fn level(cursor: &mut Cursor) -> Result<Symbol> {
    let (level, place) = cursor.name("a node such as `de:np`, or a word in quotes")?;
    if cursor.eat(":") {
        return Ok(cursor.renamed(level).into());
    }
    let error = Diagnostic::error(format!("`{level}` has no level")).at(place);
    Err(error
        .help(format!(
            "a node is written `level:{level}`, and a word `\"{level}\"`"
        ))
        .into())
}

pub(super) fn value(cursor: &mut Cursor, what: &str) -> Result<Constant> {
    let value = match cursor.peek() {
        Token::Name(text) | Token::Punctuation(text @ ("+" | "-")) => Constant::new(text),
        Token::Text(text) => Constant::new(text),
        _ => return Err(cursor.expected(what)),
    };
    cursor.advance();
    Ok(value)
}

/// `level:name[feature=value, …]`, and its level.
pub(super) fn label(cursor: &mut Cursor) -> Result<(Symbol, Label)> {
    let level = level(cursor)?;
    let name = value(cursor, "the name of the node")?;
    let mut features: Vec<(Symbol, Constant)> = Vec::new();
    if cursor.eat("[") {
        until(cursor, "]", |cursor| {
            let place = cursor.place();
            let feature = value(cursor, "a feature")?.text;
            if features.iter().any(|&(other, _)| other == feature) {
                return Err(twice(feature.as_str(), place));
            }
            cursor.expect("=")?;
            features.push((feature, value(cursor, "a value")?));
            Ok(())
        })?;
    }
    Ok((level, Label::node(level, name, features)))
}
