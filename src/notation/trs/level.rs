//! The statements of signatures and level grammars.

use indexmap::IndexMap;

use super::term::{label, level, twice, until, value};
use crate::base::error::Result;
use crate::model::term::level_grammar::{LevelDaughter, LevelGrammar, LevelProduction};
use crate::model::term::signature::{NodeSignature, Signature};
use crate::model::term::{Label, Symbol};
use crate::notation::lexer::{Cursor, Token};

/// `de:cas = nom, acc`
pub(super) fn read_feature(
    cursor: &mut Cursor,
    signatures: &mut IndexMap<Symbol, Signature>,
) -> Result<()> {
    let start = cursor.offset();
    let level = level(cursor)?;
    let name = value(cursor, "a feature")?.text;
    let place = cursor.since(start);
    let values = if cursor.eat("=") {
        cursor.list(|cursor| value(cursor, "a value"))?
    } else {
        Vec::new()
    };
    match signatures
        .entry(level)
        .or_default()
        .features
        .insert(name, values)
    {
        Some(_) => Err(twice(&format!("{level}:{name}"), place)),
        None => Ok(()),
    }
}

/// `de:np[cas, num], de:n[num](word)`
pub(super) fn read_category(
    cursor: &mut Cursor,
    signatures: &mut IndexMap<Symbol, Signature>,
) -> Result<()> {
    let category = |cursor: &mut Cursor| {
        let start = cursor.offset();
        let level = level(cursor)?;
        let name = value(cursor, "a category")?.text;
        let place = cursor.since(start);
        let feature = |cursor: &mut Cursor| Ok(value(cursor, "a feature")?.text);
        let features = if cursor.eat("[") {
            until(cursor, "]", feature)?
        } else {
            Vec::new()
        };
        let lexical = cursor.eat("(");
        if lexical {
            cursor.expect("word")?;
            cursor.expect(")")?;
        }
        match signatures
            .entry(level)
            .or_default()
            .categories
            .insert(name, NodeSignature { features, lexical })
        {
            Some(_) => Err(twice(&format!("{level}:{name}"), place)),
            None => Ok(()),
        }
    };
    cursor.list(category).map(drop)
}

/// `en:clause, en:np`
pub(super) fn read_start(
    cursor: &mut Cursor,
    grammars: &mut IndexMap<Symbol, LevelGrammar>,
) -> Result<()> {
    let symbol = |cursor: &mut Cursor| {
        let start = cursor.offset();
        let (level, label) = label(cursor)?;
        grammars
            .entry(level)
            .or_default()
            .start
            .push((label, cursor.since(start)));
        Ok(())
    };
    cursor.list(symbol).map(drop)
}

/// `en:clause -> en:v, (en:adv), en:np | en:clause*`
pub(super) fn read_production(
    cursor: &mut Cursor,
    start: usize,
    grammars: &mut IndexMap<Symbol, LevelGrammar>,
) -> Result<()> {
    let (level, mother) = label(cursor)?;
    let daughters = if cursor.eat("->") {
        cursor.list(daughter)?
    } else {
        Vec::new()
    };
    grammars
        .entry(level)
        .or_default()
        .productions
        .push(LevelProduction {
            mother,
            daughters,
            place: cursor.since(start),
        });
    Ok(())
}

fn daughter(cursor: &mut Cursor) -> Result<LevelDaughter> {
    let bracketed = cursor.eat("(");
    let mut choices = vec![symbol(cursor)?];
    while cursor.eat("|") {
        choices.push(symbol(cursor)?);
    }
    if bracketed {
        cursor.expect(")")?;
    }
    let star = cursor.eat("*");
    let plus = !star && cursor.eat("+");
    Ok(LevelDaughter {
        choices,
        optional: star || (bracketed && !plus),
        repeats: star || plus,
    })
}

fn symbol(cursor: &mut Cursor) -> Result<Option<Label>> {
    if matches!(cursor.peek(), Token::Text(_)) {
        Ok(Some(Label::word(value(cursor, "a word")?)))
    } else if cursor.peek_second() != Token::Punctuation(":") && cursor.eat("word") {
        Ok(None)
    } else {
        Ok(Some(label(cursor)?.1))
    }
}
