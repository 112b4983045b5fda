//! Reads a statement, by its keyword.

use super::categories::{category, spaced_category};
use super::parts::{after, all_keywords, atom, name, separated, starts_daughter, text, word};
use super::sounds::{letters, sound_rule, suffix};
use super::table::table;
use super::text::{contraction, setting, variant};
use super::words::{compound, open_class, paradigm, replacement};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::model::grammar::Origin;
use crate::notation::gpsg::syntax::{
    Name, StatementKind, WrittenCategory, WrittenDaughter, WrittenRule, WrittenStatement,
};
use crate::notation::lexer::{Cursor, Token};

pub(in crate::notation::gpsg) fn statement(cursor: &mut Cursor) -> Result<WrittenStatement> {
    let start = cursor.offset();
    let written = name(cursor, "a statement")?;
    let Some(keyword) = all_keywords().find(|&keyword| keyword == written.text) else {
        let diagnostic = written.fault(format!("unknown statement `{}`", written.text));
        if cursor.at("->") || cursor.at("[") {
            return Err(diagnostic
                .help("a rule starts with the keyword `rule`")
                .into());
        }
        return Err(diagnostic.suggest(&written.text, all_keywords()).into());
    };
    let mut label = None;
    if ["rule", "fcr", "lp", "metarule"].contains(&keyword)
        && cursor.peek_second() == Token::Punctuation(":")
    {
        label = Some(name(cursor, "a name")?.text.into());
        cursor.advance();
    }
    let kind = match keyword {
        "include" => StatementKind::Include(text(cursor, "a file name in quotes")?),
        "category" => {
            StatementKind::Categories(cursor.list(|cursor| name(cursor, "a category name"))?)
        }
        "feature" => StatementKind::Features {
            names: features(cursor)?,
            values: after(cursor, ":", |c| c.list(atom))?,
        },
        "alias" => StatementKind::Alias(name(cursor, "a name")?, after(cursor, "=", category)?),
        "start" => StatementKind::Start(category(cursor)?),
        "fcr" => StatementKind::Fcr(category(cursor)?, after(cursor, "=>", category)?),
        "lp" => StatementKind::Lp(chain(cursor)?),
        "rule" => StatementKind::Rule(rule(cursor)?),
        "metarule" => StatementKind::Metarule(rule(cursor)?, after(cursor, "=>", rule)?),
        "closure" => cursor
            .expect("finite")
            .map(|()| StatementKind::FiniteClosure)?,
        "marked" => marked(cursor)?,
        "word" => StatementKind::Words(cursor.list(word)?, after(cursor, ":", category)?),
        "spelling" => StatementKind::Spelling(
            name(cursor, "a name")?,
            after(cursor, ":", |c| c.list(replacement))?,
        ),
        "paradigm" => paradigm(cursor)?,
        "stem" => unreachable!("stems are read in runs"),
        "letters" => StatementKind::Letters(
            name(cursor, "a name")?,
            after(cursor, ":", |c| c.list(letters))?,
        ),
        "sound" => StatementKind::Sound(sound_rule(cursor)?),
        "suffixes" => StatementKind::Suffixes(
            name(cursor, "a name")?,
            after(cursor, ":", |c| separated(c, ";", suffix))?,
        ),
        "pattern" | "guess" => open_class(cursor, keyword == "guess")?,
        "table" => StatementKind::Table(Box::new(table(cursor)?)),
        "compound" => compound(cursor)?,
        "text" => setting(cursor)?,
        "contraction" => contraction(cursor)?,
        "variant" | "elision" => variant(cursor, keyword == "elision")?,
        set => StatementKind::FeatureSet(set, features(cursor)?),
    };
    cursor.expect(".")?;
    Ok(WrittenStatement {
        kind,
        origin: Origin {
            name: label,
            place: cursor.since(start),
        },
    })
}

fn marked(cursor: &mut Cursor) -> Result<StatementKind> {
    let mut number = None;
    if cursor.peek_second() == Token::Punctuation(":") {
        number = Some(name(cursor, "a number")?);
        cursor.advance();
    }
    let names = cursor.list(|cursor| name(cursor, "the name of a rule or metarule"))?;
    Ok(StatementKind::Marked(number, names))
}

fn features(cursor: &mut Cursor) -> Result<Vec<Name>> {
    cursor.list(|cursor| name(cursor, "a feature name"))
}

fn chain(cursor: &mut Cursor) -> Result<Vec<WrittenCategory>> {
    let mut chain = vec![category(cursor)?];
    chain.extend(after(cursor, "<", |cursor| {
        separated(cursor, "<", category)
    })?);
    Ok(chain)
}

fn rule(cursor: &mut Cursor) -> Result<WrittenRule> {
    let mother = category(cursor)?;
    cursor.expect("->")?;
    let mut daughters: Vec<WrittenDaughter> = Vec::new();
    let mut commas = None;
    loop {
        let comma = !daughters.is_empty() && cursor.eat(",");
        if !comma && !starts_daughter(cursor) {
            return Ok(WrittenRule {
                mother,
                daughters,
                ordered: commas == Some(false),
            });
        }
        if !daughters.is_empty() && commas.replace(comma) == Some(!comma) {
            let diagnostic =
                Diagnostic::error("some daughters have commas between them and some do not")
                    .at(cursor.place());
            return Err(diagnostic
                .help("an ID rule has commas throughout, an ordered rule has none")
                .into());
        }
        let optional = cursor.eat("(");
        let category = spaced_category(cursor, optional)?;
        if optional {
            cursor.expect(")")?;
        }
        let starred = cursor.eat("*");
        daughters.push(WrittenDaughter {
            category,
            optional: optional && !starred,
            starred,
        });
    }
}
