//! Reads the statements that say how words stand in a text.

use super::categories::category;
use super::parts::{after, name, optional, starts_daughter, word};
use super::sounds::letters;
use crate::base::error::Result;
use crate::model::grammar::ContractionUsage;
use crate::notation::gpsg::syntax::{StatementKind, WrittenVariant};
use crate::notation::lexer::Cursor;

pub(super) fn setting(cursor: &mut Cursor) -> Result<StatementKind> {
    let mut setting = name(cursor, "a setting, such as `capital` or `attach`")?;
    if setting.text == "capital" && cursor.eat("after") {
        setting.text.push_str(" after");
    }
    let marks = if cursor.at(".") {
        Vec::new()
    } else {
        cursor.list(word)?
    };
    Ok(StatementKind::Text(setting, marks))
}

pub(super) fn contraction(cursor: &mut Cursor) -> Result<StatementKind> {
    let usage = if cursor.eat("obligatory") {
        ContractionUsage::Obligatory
    } else if cursor.eat("preferred") {
        ContractionUsage::Preferred
    } else {
        ContractionUsage::Optional
    };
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
        usage,
    })
}

pub(super) fn variant(cursor: &mut Cursor, is_elision: bool) -> Result<StatementKind> {
    Ok(StatementKind::Variant(WrittenVariant {
        text: word(cursor)?,
        words: after(cursor, "of", |cursor| cursor.list(word))?,
        before: after(cursor, "before", |cursor| cursor.list(letters))?,
        except: optional(cursor, "except", |cursor| cursor.list(letters))?.unwrap_or_default(),
        is_elision,
    }))
}
