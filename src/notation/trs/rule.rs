//! A rule as it is written.

use super::in_place::has_inner_arrow;
use super::pattern::RuleReader;
use super::table::Lookup;
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::model::term::pattern::{Pattern, RewriteRule, RuleVariable, ValuePattern, VariableKind};
use crate::notation::lexer::{Cursor, Token};

/// A rule that is not directed yet, and whose tables are not looked up.
pub(super) struct WrittenRule {
    pub rule: RewriteRule,
    pub two_way: bool,
    pub lookups: Vec<Lookup>,
}

/// Takes `name:` if the rule has one. In `rule de:v(…)`, `de:` is a level.
pub(super) fn read_name(cursor: &mut Cursor) -> Option<(String, Place)> {
    let mut ahead = cursor.clone();
    let (name, place) = ahead.name("a name").ok()?;
    let colon_end = ahead.offset() + 1;
    let named = ahead.eat(":")
        && (ahead.peek_second() == Token::Punctuation(":")
            || ahead.at("(")
            || (ahead.offset() > colon_end && !matches!(ahead.peek(), Token::Name(_))));
    if !named {
        return None;
    }
    *cursor = ahead;
    Some((name.to_owned(), place))
}

pub(super) fn read_rule(cursor: &mut Cursor, name: String, start: usize) -> Result<WrittenRule> {
    let mut reader = RuleReader::default();
    let mut two_way = false;
    let (mut left, mut right) = if has_inner_arrow(cursor) {
        reader.in_place(cursor)?
    } else {
        let left = reader.side(cursor)?;
        two_way = cursor.eat("<=>");
        if !two_way && !cursor.eat("=>") {
            return Err(cursor.expected("`=>` or `<=>`"));
        }
        (left, reader.side(cursor)?)
    };
    if cursor.eat("where") {
        reader.conditions(cursor)?;
    }
    for lookup in reader.lookups.iter().filter(|lookup| !lookup.negated) {
        for var in lookup.columns.iter().filter_map(|column| column.var()) {
            reader.variables[var].from_table = true;
        }
    }
    restrict_to_words(&mut left, &reader.variables);
    restrict_to_words(&mut right, &reader.variables);
    let rule = RewriteRule {
        name,
        left,
        right,
        conditions: reader.conditions,
        variables: reader.variables.into(),
        parts: reader.parts,
        place: cursor.since(start),
    };
    Ok(WrittenRule {
        rule,
        two_way,
        lookups: reader.lookups,
    })
}

/// A variable that is a value somewhere is a word wherever it is a child.
fn restrict_to_words(pattern: &mut Pattern, variables: &[RuleVariable]) {
    match pattern {
        &mut Pattern::Child(var) if variables[var].kind == VariableKind::Value => {
            *pattern = Pattern::Word(ValuePattern::Var(var))
        }
        Pattern::Node(node) => {
            for child in &mut node.children {
                restrict_to_words(child, variables);
            }
        }
        _ => {}
    }
}
