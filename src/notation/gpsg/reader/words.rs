//! Reads the statements about words and their forms.

use super::categories::category;
use super::parts::{after, name, optional, separated, starts_daughter, text, word};
use crate::base::error::Result;
use crate::notation::gpsg::syntax::{
    CallArgument, FormPiece, Replacement, StatementKind, WordForm, WrittenCell,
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
    let argument = |cursor: &mut Cursor| {
        let mut parameter = None;
        if cursor.peek_second() == Token::Punctuation("=") {
            parameter = Some(name(cursor, "a parameter")?);
            cursor.expect("=")?;
        }
        let form = cursor.nested(form)?;
        Ok(CallArgument { parameter, form })
    };
    Ok(FormPiece::Call {
        name: called,
        arguments: parenthesised(cursor, argument)?,
    })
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

pub(super) fn stems(cursor: &mut Cursor) -> Result<StatementKind> {
    let stems = cursor.list(word)?;
    let category = after(cursor, ":", category)?;
    let mut paradigm = None;
    if matches!(cursor.peek(), Token::Name(_)) && starts_daughter(cursor) {
        paradigm = Some(piece(cursor)?);
    }
    Ok(StatementKind::Stems {
        stems,
        category,
        paradigm,
        irregular: optional(cursor, ";", |cursor| separated(cursor, ";", cell))?
            .unwrap_or_default(),
    })
}

pub(super) fn contraction(cursor: &mut Cursor) -> Result<StatementKind> {
    let preferred = cursor.eat("preferred");
    let part = |cursor: &mut Cursor| {
        let word = word(cursor)?;
        if !starts_daughter(cursor) {
            return Ok((word, None));
        }
        Ok((word, Some(category(cursor)?)))
    };
    Ok(StatementKind::Contraction {
        text: word(cursor)?,
        parts: after(cursor, ":", |cursor| cursor.list(part))?,
        preferred,
    })
}
