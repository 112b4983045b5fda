//! Reads a `table` statement.

use super::categories::category;
use super::parts::{name, optional, text};
use super::words::paradigm_call;
use crate::base::error::Result;
use crate::notation::gpsg::syntax::{Name, RowMeaning, ValueMapping, WrittenTable};
use crate::notation::lexer::{Cursor, Token};

pub(super) fn table(cursor: &mut Cursor) -> Result<WrittenTable> {
    let file = text(cursor, "a file name in quotes")?;
    let mut titles = Vec::new();
    // A mapping that names no column is for the same as the one before it.
    let mut mapped = None;
    let place = cursor.place();
    if cursor.eat("unimorph") {
        titles = ["stem", "word", "tags"].map(str::to_owned).into();
        mapped = Some(Name {
            text: "tags".to_owned(),
            place,
        });
    } else if cursor.eat("columns") {
        titles = cursor.list(|cursor| Ok(column(cursor)?.text))?;
    }
    let mut table = WrittenTable {
        file,
        titles,
        stem: None,
        word: None,
        common: None,
        mappings: Vec::new(),
    };
    loop {
        if table.stem.is_none() && cursor.eat("stem") {
            table.stem = Some(column(cursor)?);
        } else if table.word.is_none() && cursor.eat("word") {
            table.word = Some(column(cursor)?);
        } else {
            break;
        }
    }
    table.common = optional(cursor, ":", meaning)?;
    while cursor.eat(";") {
        let is_other =
            |cursor: &Cursor| cursor.at("other") && cursor.peek_second() == Token::Punctuation(":");
        let column = match mapped {
            Some(same) if is_other(cursor) || matches!(cursor.peek(), Token::Text(_)) => same,
            _ => column(cursor)?,
        };
        mapped = Some(column.clone());
        let mut values = Vec::new();
        if !cursor.eat("other") {
            values = cursor.list(|cursor| text(cursor, "a value in double quotes, or `other`"))?;
        }
        cursor.expect(":")?;
        let meaning = if cursor.eat("skip") {
            None
        } else {
            Some(meaning(cursor)?)
        };
        table.mappings.push(ValueMapping {
            column,
            values,
            meaning,
        });
    }
    Ok(table)
}

fn column(cursor: &mut Cursor) -> Result<Name> {
    name(cursor, "the name of a column")
}

fn meaning(cursor: &mut Cursor) -> Result<RowMeaning> {
    Ok(RowMeaning {
        category: category(cursor)?,
        paradigm: paradigm_call(cursor)?,
    })
}
