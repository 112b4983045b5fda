//! Reads a category.

use super::parts::{after, atom, name, separated, sign, variable, word};
use crate::base::error::Result;
use crate::notation::gpsg::syntax::{Name, Specification, WrittenCategory, WrittenValue};
use crate::notation::lexer::{Cursor, Token};

pub(in crate::notation::gpsg) fn category(cursor: &mut Cursor) -> Result<WrittenCategory> {
    spaced_category(cursor, true)
}

/// Among the daughters of a rule, `A [F=v]` is two categories. Elsewhere a space may stand before
/// the bracket.
pub(super) fn spaced_category(cursor: &mut Cursor, spaced: bool) -> Result<WrittenCategory> {
    let start = cursor.offset();
    let tag = variable(cursor);
    let mut category = WrittenCategory {
        tag,
        name: None,
        terminal: None,
        features: Vec::new(),
        place: cursor.since(start),
    };
    if category.tag.is_some() && !cursor.eat("@") {
        return Ok(category);
    }
    if let Token::Text(_) = cursor.peek() {
        return Ok(WrittenCategory {
            terminal: Some(word(cursor)?),
            place: cursor.since(start),
            ..category
        });
    }
    if !cursor.at("[") {
        category.name = Some(name(cursor, "a category")?);
    }
    if (spaced || category.name.is_none() || cursor.is_adjacent()) && cursor.eat("[") {
        while !cursor.eat("]") {
            category.features.push(cursor.nested(specification)?);
            if !cursor.at("]") && !cursor.eat(",") {
                return Err(cursor.expected("`,` or `]`"));
            }
        }
    }
    let place = cursor.place();
    if cursor.eat("/") {
        let value = cursor.nested(|cursor| value(cursor, spaced))?;
        category.features.push(Specification {
            feature: Some(Name {
                text: "SLASH".to_owned(),
                place,
            }),
            value,
        });
    }
    Ok(WrittenCategory {
        place: cursor.since(start),
        ..category
    })
}

fn specification(cursor: &mut Cursor) -> Result<Specification> {
    if let Some(sign) = sign(cursor) {
        Ok(Specification {
            feature: Some(name(cursor, "a feature name")?),
            value: WrittenValue::Names(vec![sign]),
        })
    } else if cursor.peek_second() == Token::Punctuation("=") {
        Ok(Specification {
            feature: Some(name(cursor, "a feature name")?),
            value: after(cursor, "=", |c| value(c, true))?,
        })
    } else {
        let names = separated(cursor, "|", |cursor| name(cursor, "a feature or a value"))?;
        Ok(Specification {
            feature: None,
            value: WrittenValue::Names(names),
        })
    }
}

fn value(cursor: &mut Cursor, spaced: bool) -> Result<WrittenValue> {
    let continues = matches!(cursor.peek_second(), Token::Punctuation("[" | "/" | "@"));
    match cursor.peek() {
        Token::Variable(_) if cursor.peek_second() != Token::Punctuation("@") => variable(cursor)
            .map(WrittenValue::Variable)
            .ok_or_else(|| cursor.expected("a variable")),
        Token::Variable(_) | Token::Name(_) if continues => Ok(WrittenValue::Category(
            spaced_category(cursor, spaced)?.into(),
        )),
        Token::Punctuation("[") => Ok(WrittenValue::Category(
            spaced_category(cursor, spaced)?.into(),
        )),
        _ => separated(cursor, "|", atom).map(WrittenValue::Names),
    }
}
