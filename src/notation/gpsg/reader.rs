//! From tokens to statements.

use super::syntax::{
    Category, Cell, Daughter, Form, Kind, Name, Piece, Replacement, Rule, Specification, Statement,
    Value,
};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::model::grammar::Origin;
use crate::notation::lexer::{Cursor, Token};

#[rustfmt::skip]
pub(in crate::notation) const KEYWORDS: &[&str] = &[
    "category", "feature", "alias", "head", "agreement", "foot", "total", "start", "fcr", "lp", "rule", "word",
    "metarule", "closure", "include", "spelling", "paradigm", "stem", "text", "contraction", "variant",
];

pub(super) fn statement(cursor: &mut Cursor) -> Result<Statement> {
    let start = cursor.offset();
    let written = name(cursor, "a statement")?;
    let Some(&keyword) = KEYWORDS.iter().find(|&&keyword| keyword == written.text) else {
        let diagnostic = written.fault(format!("unknown statement `{}`", written.text));
        return Err(match cursor.at("->") || cursor.at("[") {
            true => diagnostic
                .help("a rule starts with the keyword `rule`")
                .into(),
            false => diagnostic
                .suggest(&written.text, KEYWORDS.iter().copied())
                .into(),
        });
    };
    let mut label = None;
    if ["rule", "fcr", "lp", "metarule"].contains(&keyword)
        && cursor.peek_second() == Token::Punctuation(":")
    {
        label = Some(name(cursor, "a name")?.text.into());
        cursor.advance();
    }
    let kind = match keyword {
        "include" => Kind::Include(text(cursor, "a file name in quotes")?),
        "category" => Kind::Categories(cursor.list(|cursor| name(cursor, "a category name"))?),
        "feature" => Kind::Features {
            names: features(cursor)?,
            values: after(cursor, ":", |c| c.list(atom))?,
        },
        "alias" => Kind::Alias(name(cursor, "a name")?, after(cursor, "=", category)?),
        "start" => Kind::Start(category(cursor)?),
        "fcr" => Kind::Fcr(category(cursor)?, after(cursor, "=>", category)?),
        "lp" => Kind::Lp(chain(cursor)?),
        "rule" => Kind::Rule(rule(cursor)?),
        "metarule" => Kind::Metarule(rule(cursor)?, after(cursor, "=>", rule)?),
        "closure" => cursor.expect("finite").map(|()| Kind::FiniteClosure)?,
        "word" => Kind::Words(cursor.list(word)?, after(cursor, ":", category)?),
        "spelling" => Kind::Spelling(
            name(cursor, "a name")?,
            after(cursor, ":", |c| c.list(replacement))?,
        ),
        "paradigm" => paradigm(cursor)?,
        "stem" => stems(cursor)?,
        "text" => {
            let setting = name(cursor, "`capital`, `attach`, `final` or `absorb`")?;
            Kind::Text(
                setting,
                if cursor.at(".") {
                    Vec::new()
                } else {
                    cursor.list(word)?
                },
            )
        }
        "contraction" => contraction(cursor)?,
        "variant" => Kind::Variant {
            text: word(cursor)?,
            word: after(cursor, "of", word)?,
            before: after(cursor, "before", |cursor| cursor.list(word))?,
            except: optional(cursor, "except", |cursor| cursor.list(word))?.unwrap_or_default(),
        },
        set => Kind::FeatureSet(set, features(cursor)?),
    };
    cursor.expect(".")?;
    Ok(Statement {
        kind,
        origin: Origin {
            name: label,
            place: cursor.since(start),
        },
    })
}

fn after<'a, T>(
    cursor: &mut Cursor<'a>,
    mark: &str,
    item: impl FnOnce(&mut Cursor<'a>) -> Result<T>,
) -> Result<T> {
    cursor.expect(mark)?;
    item(cursor)
}

fn optional<'a, T>(
    cursor: &mut Cursor<'a>,
    mark: &str,
    item: impl FnOnce(&mut Cursor<'a>) -> Result<T>,
) -> Result<Option<T>> {
    cursor.eat(mark).then(|| item(cursor)).transpose()
}

fn separated<T>(
    cursor: &mut Cursor,
    mark: &str,
    item: impl Fn(&mut Cursor) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = vec![item(cursor)?];
    while cursor.eat(mark) {
        items.push(item(cursor)?);
    }
    Ok(items)
}

fn name(cursor: &mut Cursor, what: &str) -> Result<Name> {
    cursor.name(what).map(|(text, place)| Name {
        text: text.to_owned(),
        place,
    })
}

fn text(cursor: &mut Cursor, what: &str) -> Result<Name> {
    cursor.text(what).map(|(text, place)| Name { text, place })
}

fn word(cursor: &mut Cursor) -> Result<Name> {
    let word = text(cursor, "a word in double quotes")?;
    if word.text.is_empty() {
        return Err(word
            .fault("a word cannot be empty")
            .help("an empty rule is written `rule A -> .`")
            .into());
    } else if word.text.contains(char::is_whitespace) {
        let help = "write a rule of several words, as in `rule NP -> \"New\" \"York\".`";
        return Err(word
            .fault("a word cannot hold white space")
            .help(help)
            .into());
    }
    Ok(word)
}

fn features(cursor: &mut Cursor) -> Result<Vec<Name>> {
    cursor.list(|cursor| name(cursor, "a feature name"))
}

fn variable(cursor: &mut Cursor) -> Option<Name> {
    let &Token::Variable(text) = cursor.peek() else {
        return None;
    };
    let place = cursor.place();
    cursor.advance();
    Some(Name {
        text: text.to_owned(),
        place,
    })
}

fn sign(cursor: &mut Cursor) -> Option<Name> {
    let place = cursor.place();
    ["+", "-", "~"]
        .into_iter()
        .find(|sign| cursor.eat(sign))
        .map(|sign| Name {
            text: sign.to_owned(),
            place,
        })
}

fn atom(cursor: &mut Cursor) -> Result<Name> {
    sign(cursor).map_or_else(|| name(cursor, "a value"), Ok)
}

fn chain(cursor: &mut Cursor) -> Result<Vec<Category>> {
    let mut chain = vec![category(cursor)?];
    chain.extend(after(cursor, "<", |cursor| {
        separated(cursor, "<", category)
    })?);
    Ok(chain)
}

pub(super) fn category(cursor: &mut Cursor) -> Result<Category> {
    spaced_category(cursor, true)
}

/// Among the daughters of a rule, `A [F=v]` is two categories. Elsewhere a space may stand before
/// the bracket.
fn spaced_category(cursor: &mut Cursor, spaced: bool) -> Result<Category> {
    let start = cursor.offset();
    let tag = variable(cursor);
    let mut category = Category {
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
        return Ok(Category {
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
    Ok(Category {
        place: cursor.since(start),
        ..category
    })
}

fn specification(cursor: &mut Cursor) -> Result<Specification> {
    if let Some(sign) = sign(cursor) {
        Ok(Specification {
            feature: Some(name(cursor, "a feature name")?),
            value: Value::Names(vec![sign]),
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
            value: Value::Names(names),
        })
    }
}

fn value(cursor: &mut Cursor, spaced: bool) -> Result<Value> {
    let continues = matches!(cursor.peek_second(), Token::Punctuation("[" | "/" | "@"));
    match cursor.peek() {
        Token::Variable(_) if cursor.peek_second() != Token::Punctuation("@") => variable(cursor)
            .map(Value::Variable)
            .ok_or_else(|| cursor.expected("a variable")),
        Token::Variable(_) | Token::Name(_) if continues => {
            Ok(Value::Category(spaced_category(cursor, spaced)?.into()))
        }
        Token::Punctuation("[") => Ok(Value::Category(spaced_category(cursor, spaced)?.into())),
        _ => separated(cursor, "|", atom).map(Value::Names),
    }
}

fn starts_daughter(cursor: &Cursor) -> bool {
    match cursor.peek() {
        // A keyword at the start of a line means that the full stop was forgotten.
        Token::Name(name) => !(KEYWORDS.contains(name) && cursor.at_line_start()),
        Token::Variable(_) | Token::Text(_) | Token::Punctuation("[" | "(") => true,
        _ => false,
    }
}

fn rule(cursor: &mut Cursor) -> Result<Rule> {
    let mother = category(cursor)?;
    cursor.expect("->")?;
    let mut daughters: Vec<Daughter> = Vec::new();
    let mut commas = None;
    loop {
        let comma = !daughters.is_empty() && cursor.eat(",");
        if !comma && !starts_daughter(cursor) {
            return Ok(Rule {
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
        daughters.push(Daughter {
            category,
            optional: optional && !starred,
            starred,
        });
    }
}

fn replacement(cursor: &mut Cursor) -> Result<Replacement> {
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

fn form(cursor: &mut Cursor) -> Result<Form> {
    separated(cursor, "+", piece)
}

fn piece(cursor: &mut Cursor) -> Result<Piece> {
    if let Token::Text(_) = cursor.peek() {
        return text(cursor, "").map(|text| Piece::Text(text.text));
    }
    let called = name(cursor, "letters in double quotes, or a name")?;
    let argument = |cursor: &mut Cursor| {
        let named = cursor.peek_second() == Token::Punctuation("=");
        let parameter = named.then(|| {
            name(cursor, "a parameter").and_then(|name| cursor.expect("=").map(|()| name))
        });
        Ok((parameter.transpose()?, cursor.nested(form)?))
    };
    Ok(Piece::Call {
        name: called,
        arguments: parenthesised(cursor, argument)?,
    })
}

fn parenthesised<T>(
    cursor: &mut Cursor,
    item: impl Fn(&mut Cursor) -> Result<T>,
) -> Result<Vec<T>> {
    let items = optional(cursor, "(", |cursor| {
        cursor
            .list(item)
            .and_then(|items| cursor.expect(")").map(|()| items))
    })?;
    Ok(items.unwrap_or_default())
}

fn cell(cursor: &mut Cursor) -> Result<Cell> {
    Ok(Cell {
        forms: cursor.list(form)?,
        category: optional(cursor, ":", category)?,
    })
}

fn paradigm(cursor: &mut Cursor) -> Result<Kind> {
    Ok(Kind::Paradigm {
        name: name(cursor, "a name")?,
        parameters: parenthesised(cursor, |cursor| {
            Ok((name(cursor, "a parameter")?, optional(cursor, "=", form)?))
        })?,
        cells: after(cursor, ":", |cursor| separated(cursor, ";", cell))?,
    })
}

fn stems(cursor: &mut Cursor) -> Result<Kind> {
    Ok(Kind::Stems {
        stems: cursor.list(word)?,
        category: after(cursor, ":", category)?,
        paradigm: (matches!(cursor.peek(), Token::Name(_)) && starts_daughter(cursor))
            .then(|| piece(cursor))
            .transpose()?,
        irregular: optional(cursor, ";", |cursor| separated(cursor, ";", cell))?
            .unwrap_or_default(),
    })
}

fn contraction(cursor: &mut Cursor) -> Result<Kind> {
    let preferred = cursor.eat("preferred");
    let part = |cursor: &mut Cursor| {
        Ok((
            word(cursor)?,
            (!cursor.at(",") && starts_daughter(cursor))
                .then(|| category(cursor))
                .transpose()?,
        ))
    };
    Ok(Kind::Contraction {
        text: word(cursor)?,
        parts: after(cursor, ":", |cursor| cursor.list(part))?,
        preferred,
    })
}
