//! Reads the statements about words and their forms.

use super::categories::{category, spaced_category};
use super::parts::{after, name, optional, separated, starts_daughter, text, word};
use crate::base::error::Result;
use crate::model::grammar::lexicon::Replacement;
use crate::notation::gpsg::syntax::{
    CallArgument, FormPiece, Name, ParadigmCall, StatementKind, WordForm, WrittenCell,
    WrittenInflection, WrittenOpenClass,
};
use crate::notation::lexer::{Cursor, Token};

pub(super) fn replacement(cursor: &mut Cursor) -> Result<Replacement> {
    let at_start = cursor.eat("^");
    let from = text(cursor, "letters in double quotes")?.text;
    let at_end = cursor.eat("$");
    Ok(Replacement {
        from,
        at_start,
        at_end,
        to: after(cursor, "=>", |c| text(c, "letters in double quotes"))?.text,
    })
}

fn form(cursor: &mut Cursor) -> Result<WordForm> {
    separated(cursor, "+", piece)
}

fn piece(cursor: &mut Cursor) -> Result<FormPiece> {
    if let Token::Text(_) = cursor.peek() {
        return text(cursor, "").map(|text| FormPiece::Text(text.text));
    }
    let called = name(cursor, "letters in double quotes, or a name")?;

    Ok(FormPiece::Call {
        name: called,
        arguments: parenthesised(cursor, argument)?,
    })
}

fn argument(cursor: &mut Cursor) -> Result<CallArgument> {
    let mut parameter = None;
    if cursor.peek_second() == Token::Punctuation("=") {
        parameter = Some(name(cursor, "a parameter")?);
        cursor.expect("=")?;
    }
    let form = cursor.nested(form)?;
    Ok(CallArgument { parameter, form })
}

fn parenthesised<T>(
    cursor: &mut Cursor,
    item: impl Fn(&mut Cursor) -> Result<T>,
) -> Result<Vec<T>> {
    if !cursor.eat("(") {
        return Ok(Vec::new());
    }
    let items = cursor.list(item)?;
    cursor.expect(")")?;
    Ok(items)
}

fn cell(cursor: &mut Cursor) -> Result<WrittenCell> {
    Ok(WrittenCell {
        forms: cursor.list(form)?,
        category: optional(cursor, ":", category)?,
    })
}

pub(super) fn paradigm(cursor: &mut Cursor) -> Result<StatementKind> {
    Ok(StatementKind::Paradigm {
        name: name(cursor, "a name")?,
        parameters: parenthesised(cursor, |cursor| {
            Ok((name(cursor, "a parameter")?, optional(cursor, "=", form)?))
        })?,
        cells: after(cursor, ":", |cursor| separated(cursor, ";", cell))?,
    })
}

/// The start of a `stem` statement, up to its colon.
pub(in crate::notation::gpsg) fn stems(cursor: &mut Cursor) -> Result<Vec<Name>> {
    after(cursor, "stem", |cursor| cursor.list(word))
}

/// Passes over the rest of a `stem` statement if `known` has met its text before. In a large
/// lexicon, most are like an earlier one.
pub(in crate::notation::gpsg) fn known_inflection<T>(
    cursor: &mut Cursor,
    known: impl FnOnce(&str) -> Option<T>,
) -> Option<T> {
    let (text, behind) = cursor.rest().split_at(cursor.rest().find('.')? + 1);
    if behind.starts_with("..") {
        return None;
    }
    let found = known(text)?;
    cursor.jump(cursor.offset() + text.len());
    Some(found)
}

/// The rest of a `stem` statement.
pub(in crate::notation::gpsg) fn stem_inflection(cursor: &mut Cursor) -> Result<WrittenInflection> {
    let mut inflection = inflection(cursor)?;
    cursor.expect(".")?;
    inflection.place.span.end = cursor.end();
    Ok(inflection)
}

pub(super) fn paradigm_call(cursor: &mut Cursor) -> Result<Option<ParadigmCall>> {
    if !(matches!(cursor.peek(), Token::Name(_)) && starts_daughter(cursor)) {
        return Ok(None);
    }
    let name = name(cursor, "a paradigm")?;
    let arguments = parenthesised(cursor, argument)?;
    Ok(Some(ParadigmCall { name, arguments }))
}

fn inflection(cursor: &mut Cursor) -> Result<WrittenInflection> {
    let start = cursor.offset();
    Ok(WrittenInflection {
        category: after(cursor, ":", category)?,
        paradigm: paradigm_call(cursor)?,
        irregular: optional(cursor, ";", |cursor| separated(cursor, ";", cell))?
            .unwrap_or_default(),
        place: cursor.since(start),
    })
}

pub(super) fn open_class(cursor: &mut Cursor, is_guess: bool) -> Result<StatementKind> {
    let pattern = cursor.raw_text("a regular expression in double quotes")?;
    let mut examples = Vec::new();
    if !is_guess && cursor.eat("like") {
        examples = cursor.list(word)?;
    }
    Ok(StatementKind::OpenClass(Box::new(WrittenOpenClass {
        is_guess,
        pattern,
        examples,
        inflection: inflection(cursor)?,
    })))
}

pub(super) fn compound(cursor: &mut Cursor) -> Result<StatementKind> {
    Ok(StatementKind::Compound {
        modifier: spaced_category(cursor, false)?,
        head: category(cursor)?,
        links: after(cursor, "as", |cursor| cursor.list(form))?,
    })
}
