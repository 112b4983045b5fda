//! Reads sound rules and suffixes.

use super::categories::category;
use super::parts::{name, optional, starts_daughter, text};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::notation::gpsg::syntax::{
    WrittenContext, WrittenLetters, WrittenSoundRule, WrittenSuffix,
};
use crate::notation::lexer::{Cursor, Token};

pub(super) fn letters(cursor: &mut Cursor) -> Result<WrittenLetters> {
    if let Token::Name(_) = cursor.peek() {
        return name(cursor, "a class of letters").map(WrittenLetters::Class);
    }
    text(cursor, "letters in double quotes, or a class of letters").map(WrittenLetters::Quoted)
}

pub(super) fn sound_rule(cursor: &mut Cursor) -> Result<WrittenSoundRule> {
    let changes = cursor.list(|cursor| {
        let from = letters(cursor)?;
        cursor.expect("=>")?;
        if cursor.eat("twice") {
            return Ok((from, None));
        }
        Ok((
            from,
            Some(text(cursor, "letters in double quotes, or `twice`")?.text),
        ))
    })?;
    let mut rule = WrittenSoundRule {
        changes,
        ..WrittenSoundRule::default()
    };
    loop {
        if rule.after.is_empty() && cursor.eat("after") {
            rule.after = context(cursor)?;
        } else if rule.before.is_empty() && cursor.eat("before") {
            rule.before = context(cursor)?;
        } else if cursor.eat("if") {
            rule.conditions.push((category(cursor)?, true));
        } else if cursor.eat("unless") {
            rule.conditions.push((category(cursor)?, false));
        } else {
            return Ok(rule);
        }
    }
}

fn context(cursor: &mut Cursor) -> Result<Vec<WrittenContext>> {
    let mut items = Vec::new();
    loop {
        let is_clause = ["after", "before", "if", "unless"]
            .iter()
            .any(|word| cursor.at(word));
        if cursor.eat("+") {
            items.push(WrittenContext::Join);
        } else if cursor.eat("^") {
            items.push(WrittenContext::Start);
        } else if cursor.at("$") {
            let diagnostic = Diagnostic::error("a sound rule cannot see the end of the word");
            let help = "it applies as each suffix joins, when more may follow; `+` is that place";
            return Err(diagnostic.at(cursor.place()).help(help).into());
        } else if cursor.eat("(") {
            items.push(WrittenContext::Optional(letters(cursor)?));
            cursor.expect(")")?;
        } else if items.is_empty() && is_clause {
            return Err(cursor.expected("letters, `+` or `^`"));
        } else if items.is_empty() || (starts_daughter(cursor) && !is_clause) {
            let letters = letters(cursor)?;
            items.push(if cursor.eat("*") {
                WrittenContext::Any(letters)
            } else {
                WrittenContext::One(letters)
            });
        } else {
            return Ok(items);
        }
    }
}

pub(super) fn suffix(cursor: &mut Cursor) -> Result<WrittenSuffix> {
    let letters = text(cursor, "a suffix in double quotes")?;
    let gloss = match cursor.peek() {
        Token::Text(_) => Some(text(cursor, "a gloss")?),
        Token::Name(_) if !cursor.at("then") && starts_daughter(cursor) => {
            Some(name(cursor, "a gloss")?)
        }
        _ => None,
    };
    let mut wanted = None;
    if cursor.eat(":") && !cursor.at("=>") {
        wanted = Some(category(cursor)?);
    }
    let sets = |cursor: &mut Cursor| cursor.list(|cursor| name(cursor, "a set of suffixes"));
    Ok(WrittenSuffix {
        letters,
        gloss,
        category: wanted,
        result: optional(cursor, "=>", category)?,
        then: optional(cursor, "then", sets)?.unwrap_or_default(),
    })
}
