//! Ground terms, and the pieces that rules and grammars share with them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::model::term::{Constant, Label, Symbol, Term};
use crate::notation::lexer::{Cursor, Token};

pub(crate) fn read_term(source: &Source, limits: &Limits) -> Result<Term> {
    let mut cursor = Cursor::new(source, limits);
    let mut reader = TermReader {
        limits,
        shared: FxHashMap::default(),
        multiplied: 0,
    };
    let term = reader.alternatives(&mut cursor)?;
    if *cursor.peek() == Token::End {
        Ok(term)
    } else {
        Err(cursor.expected("the end of the term"))
    }
}

struct TermReader<'a> {
    limits: &'a Limits,
    shared: FxHashMap<&'a str, Term>,
    /// The nodes that disjunctive values have made so far.
    multiplied: usize,
}

impl<'a> TermReader<'a> {
    /// `a | b | …`
    fn alternatives(&mut self, cursor: &mut Cursor<'a>) -> Result<Term> {
        let first = self.term(cursor)?;
        if !cursor.at("|") {
            return Ok(first);
        }
        let mut members = vec![first];
        while cursor.eat("|") {
            members.push(self.term(cursor)?);
        }
        Ok(Term::either(members).expect("there is a first"))
    }

    fn term(&mut self, cursor: &mut Cursor<'a>) -> Result<Term> {
        if matches!(cursor.peek(), Token::Text(_)) {
            return Ok(Term::word(&cursor.text("a word")?.0));
        } else if !cursor.eat("@") {
            return self.node(cursor);
        }
        let (name, place) = cursor.name("the number of a shared node")?;
        if !cursor.eat("=") {
            let known = self.shared.get(name).cloned();
            return known.ok_or_else(|| undefined_tag(name, place));
        }
        let node = self.node(cursor)?;
        if node.is_packed() {
            let error = Diagnostic::error("a shared node cannot have alternatives in it").at(place);
            return Err(error
                .help("write the alternatives above all its parents")
                .into());
        }
        let number = self.shared.len() as u32 + 1;
        let term = Term::new(node.label().clone(), node.children().to_vec(), number);
        if self.shared.insert(name, term.clone()).is_some() {
            return Err(twice(&format!("@{name}"), place));
        }
        Ok(term)
    }

    /// A node with disjunctive values is a choice of nodes, over the same children.
    fn node(&mut self, cursor: &mut Cursor<'a>) -> Result<Term> {
        let start = cursor.offset();
        let level = level(cursor)?;
        let name = value(cursor, "the name of the node")?;
        let features = features(cursor, |cursor| {
            let mut values = vec![value(cursor, "a value")?];
            while cursor.eat("|") {
                values.push(value(cursor, "a value")?);
            }
            Ok(values)
        })?;
        let place = cursor.since(start);
        let children = if cursor.eat("(") {
            cursor.nested(|it| until(it, ")", |it| self.alternatives(it)))?
        } else {
            Vec::new()
        };
        let count = (features.iter()).fold(1usize, |count, (_, values)| {
            count.saturating_mul(values.len())
        });
        let size = (count - 1).saturating_mul(1 + features.len() + children.len());
        self.multiplied = self.multiplied.saturating_add(size);
        if self.multiplied > self.limits.rewrite_size {
            let cause = "this node has too many combinations of values";
            let error = self.limits.exceeded(Limit::RewriteSize, cause);
            return Err(error.map(|diagnostic| diagnostic.at(place.clone())));
        }
        let combination = |mut number: usize| {
            let mut chosen = Vec::with_capacity(features.len());
            for (feature, values) in &features {
                chosen.push((*feature, values[number % values.len()]));
                number /= values.len();
            }
            Term::new(
                Arc::new(Label::node(level, name, chosen)),
                children.clone(),
                0,
            )
        };
        Ok(Term::either((0..count).map(combination)).expect("each feature has a value"))
    }
}

pub(super) fn undefined_tag(name: &str, place: Place) -> Error {
    let error = Diagnostic::error(format!("`@{name}` is not defined before this place")).at(place);
    error
        .help(format!(
            "write `@{name}=` before the node's first occurrence; a node cannot contain itself"
        ))
        .into()
}

pub(super) fn twice(what: &str, place: Place) -> Error {
    Diagnostic::error(format!("`{what}` is given twice"))
        .at(place)
        .into()
}

/// Items with commas between them, up to and with `close`.
pub(super) fn until<'a, T>(
    cursor: &mut Cursor<'a>,
    close: &str,
    item: impl FnMut(&mut Cursor<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let items = if cursor.at(close) {
        Vec::new()
    } else {
        cursor.list(item)?
    };
    if cursor.eat(close) {
        Ok(items)
    } else {
        Err(cursor.expected(&format!("`,` or `{close}`")))
    }
}

/// The `level:` that begins a node.
pub(super) fn level(cursor: &mut Cursor) -> Result<Symbol> {
    let (level, place) = cursor.name("a node such as `de:np`, or a word in quotes")?;
    if cursor.eat(":") {
        return Ok(cursor.renamed(level).into());
    }
    let error = Diagnostic::error(format!("`{level}` has no level")).at(place);
    Err(error
        .help(format!(
            "a node is written `level:{level}`, and a word `\"{level}\"`"
        ))
        .into())
}

pub(super) fn value(cursor: &mut Cursor, what: &str) -> Result<Constant> {
    let value = match cursor.peek() {
        Token::Name(text) | Token::Punctuation(text @ ("+" | "-")) => Constant::new(text),
        Token::Text(text) => Constant::new(text),
        _ => return Err(cursor.expected(what)),
    };
    cursor.advance();
    Ok(value)
}

/// `level:name[feature=value, …]`, and its level.
pub(super) fn label(cursor: &mut Cursor) -> Result<(Symbol, Label)> {
    let level = level(cursor)?;
    let name = value(cursor, "the name of the node")?;
    let features = features(cursor, |cursor| value(cursor, "a value"))?;
    Ok((level, Label::node(level, name, features)))
}

/// `[feature=…, …]`, if that comes next.
fn features<T>(
    cursor: &mut Cursor,
    read_value: impl Fn(&mut Cursor) -> Result<T>,
) -> Result<Vec<(Symbol, T)>> {
    let mut features: Vec<(Symbol, T)> = Vec::new();
    if cursor.eat("[") {
        until(cursor, "]", |cursor| {
            let place = cursor.place();
            let feature = value(cursor, "a feature")?.text;
            if features.iter().any(|&(other, _)| other == feature) {
                return Err(twice(feature.as_str(), place));
            }
            cursor.expect("=")?;
            features.push((feature, read_value(cursor)?));
            Ok(())
        })?;
    }
    Ok(features)
}
