//! The statements of signatures and level grammars.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::term::{label, level, twice, until, value};
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::model::term::level_grammar::{LevelDaughter, LevelGrammar, LevelProduction};
use crate::model::term::signature::{NodeSignature, Signature};
use crate::model::term::{Label, Symbol};
use crate::notation::lexer::{Cursor, Token};

/// The signatures so far.
#[derive(Default)]
pub(super) struct Signatures {
    pub by_level: IndexMap<Symbol, Signature>,
    /// Where each feature and each category was declared.
    places: FxHashMap<(&'static str, Symbol, Symbol), Place>,
}

impl Signatures {
    /// The level's signature, unless another statement declares the name. One declaration may be
    /// read again, when its file is included with other renamings.
    fn declare(
        &mut self,
        what: &'static str,
        level: Symbol,
        name: Symbol,
        place: Place,
    ) -> Result<&mut Signature> {
        let first = self
            .places
            .entry((what, level, name))
            .or_insert(place.clone());
        if !is_same_place(first, &place) {
            let error = twice(&format!("{level}:{name}"), place);
            return Err(error.map(|diagnostic| diagnostic.label(first.clone(), "the first")));
        }
        Ok(self.by_level.entry(level).or_default())
    }
}

/// Whether these are one place of one file, which two includes may have named differently.
pub(super) fn is_same_place(a: &Place, b: &Place) -> bool {
    let first = a.source.text();
    let second = b.source.text();
    a.span == b.span && (std::ptr::eq(first, second) || first == second)
}

/// `de:cas = nom, acc`
pub(super) fn read_feature(cursor: &mut Cursor, signatures: &mut Signatures) -> Result<()> {
    let start = cursor.offset();
    let level = level(cursor)?;
    let name = value(cursor, "a feature")?.text;
    let place = cursor.since(start);
    let values = if cursor.eat("=") {
        cursor.list(|cursor| value(cursor, "a value"))?
    } else {
        Vec::new()
    };
    let signature = signatures.declare("feature", level, name, place)?;
    signature.features.insert(name, values);
    Ok(())
}

/// `de:np[cas, num], de:n[num](word)`
pub(super) fn read_category(cursor: &mut Cursor, signatures: &mut Signatures) -> Result<()> {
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
        let signature = signatures.declare("category", level, name, place)?;
        signature
            .categories
            .insert(name, NodeSignature { features, lexical });
        Ok(())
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
