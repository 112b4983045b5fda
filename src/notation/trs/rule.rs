//! Rules: their two sides and their conditions.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use rustc_hash::FxHashMap;

use super::term::{level, twice, undefined_tag, until, value};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::model::term::pattern::{
    Condition, NodePattern, Pattern, RewriteRule, RuleVariable, ValuePattern, Var, VariableKind,
};
use crate::notation::lexer::{Cursor, Token};

const COMPARISONS: &[(&str, &[Ordering])] = &[
    ("=", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<", &[Less]),
    ("<=", &[Less, Equal]),
    (">", &[Greater]),
    (">=", &[Greater, Equal]),
];

/// Takes `name:` if the rule has one. In `rule de:v(…)`, `de:` is a level.
pub(super) fn read_name(cursor: &mut Cursor) -> Option<(String, Place)> {
    let mut ahead = cursor.clone();
    let (name, place) = ahead.name("a name").ok()?;
    let colon_end = ahead.offset() + 1;
    let named = ahead.eat(":")
        && (ahead.peek_second() == Token::Punctuation(":")
            || (ahead.offset() > colon_end && !matches!(ahead.peek(), Token::Name(_))));
    if !named {
        return None;
    }
    *cursor = ahead;
    Some((name.to_owned(), place))
}

/// The rule, and whether it is two-way.
pub(super) fn read_rule(
    cursor: &mut Cursor,
    name: String,
    start: usize,
) -> Result<(RewriteRule, bool)> {
    let mut reader = RuleReader::default();
    let mut left = reader.side(cursor)?;
    let two_way = cursor.eat("<=>");
    if !two_way && !cursor.eat("=>") {
        return Err(cursor.expected("`=>` or `<=>`"));
    }
    let mut right = reader.side(cursor)?;
    if cursor.eat("where") {
        reader.conditions(cursor)?;
    }
    let RuleReader {
        variables,
        conditions,
        parts,
        ..
    } = reader;
    restrict_to_words(&mut left, &variables);
    restrict_to_words(&mut right, &variables);
    Ok((
        RewriteRule {
            name,
            left,
            right,
            conditions,
            variables,
            parts,
            place: cursor.since(start),
        },
        two_way,
    ))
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

fn describe(kind: VariableKind) -> &'static str {
    match kind {
        VariableKind::Value => "a value",
        VariableKind::Child => "one child",
        VariableKind::Run => "a run of children",
        VariableKind::Features => "a node's other features",
        VariableKind::Chain => "a chain",
    }
}

#[derive(Default)]
struct RuleReader {
    variables: Vec<RuleVariable>,
    named: FxHashMap<String, Var>,
    conditions: Vec<Condition>,
    parts: usize,
    shared: Vec<(String, Pattern)>,
    within_shared: bool,
}

impl RuleReader {
    fn declare(&mut self, name: &str, kind: VariableKind, place: Place) -> Result<Var> {
        // Each `?_` is a variable of its own.
        let known = if name == "_" {
            None
        } else {
            self.named.get(name)
        };
        let Some(&var) = known else {
            self.named.insert(name.into(), self.variables.len());
            self.variables.push(RuleVariable {
                name: name.into(),
                kind,
                finished: false,
                fresh: None,
                places: vec![place],
            });
            return Ok(self.variables.len() - 1);
        };
        let variable = &mut self.variables[var];
        match (variable.kind, kind) {
            (VariableKind::Child, VariableKind::Value)
            | (VariableKind::Value, VariableKind::Child) => variable.kind = VariableKind::Value,
            (first, _) if first == kind => {}
            (first, _) => {
                let error = Diagnostic::error(format!("`?{name}` stands for two kinds of thing"));
                return Err(error
                    .label(place, describe(kind))
                    .label(variable.places[0].clone(), describe(first))
                    .into());
            }
        }
        variable.places.push(place);
        Ok(var)
    }

    fn variable(&mut self, cursor: &mut Cursor, kind: VariableKind) -> Result<Var> {
        let &Token::Variable(name) = cursor.peek() else {
            return Err(cursor.expected("a variable"));
        };
        let var = self.declare(name, kind, cursor.place())?;
        cursor.advance();
        Ok(var)
    }

    fn slot(&mut self, cursor: &mut Cursor, what: &str) -> Result<ValuePattern> {
        match cursor.peek() {
            Token::Variable(_) => self
                .variable(cursor, VariableKind::Value)
                .map(ValuePattern::Var),
            _ => value(cursor, what).map(ValuePattern::Is),
        }
    }

    fn side(&mut self, cursor: &mut Cursor) -> Result<Pattern> {
        let start = cursor.offset();
        self.shared.clear();
        let side = self.pattern(cursor)?;
        if side.is_run() {
            return Err(
                Diagnostic::error("a run can only stand among a node's children")
                    .at(cursor.since(start))
                    .into(),
            );
        }
        Ok(side)
    }

    fn pattern(&mut self, cursor: &mut Cursor) -> Result<Pattern> {
        match cursor.peek() {
            Token::Text(_) => Ok(Pattern::Word(ValuePattern::Is(value(cursor, "a word")?))),
            Token::Variable(_) if cursor.peek_second() == Token::Punctuation("...") => {
                let var = self.variable(cursor, VariableKind::Run)?;
                cursor.advance();
                Ok(Pattern::Run(var))
            }
            Token::Variable(_) => self
                .variable(cursor, VariableKind::Child)
                .map(Pattern::Child),
            Token::Punctuation("@") => self.shared(cursor),
            _ => self.node(cursor).map(Pattern::Node),
        }
    }

    fn shared(&mut self, cursor: &mut Cursor) -> Result<Pattern> {
        cursor.advance();
        let (name, place) = cursor.name("the number of a shared node")?;
        if self.within_shared {
            return Err(
                Diagnostic::error("in a rule, a shared node cannot contain another")
                    .at(place)
                    .into(),
            );
        }
        let known = self
            .shared
            .iter()
            .find(|(other, _)| other == name)
            .map(|(_, pattern)| pattern.clone());
        if !cursor.eat("=") {
            return known.ok_or_else(|| undefined_tag(name, place));
        } else if known.is_some() {
            return Err(twice(&format!("@{name}"), place));
        }
        self.within_shared = true;
        let node = Pattern::Node(Box::new(NodePattern {
            shared: true,
            ..*self.node(cursor)?
        }));
        self.within_shared = false;
        self.shared.push((name.into(), node.clone()));
        Ok(node)
    }

    fn node(&mut self, cursor: &mut Cursor) -> Result<Box<NodePattern>> {
        let start = cursor.offset();
        let mut node = Box::new(NodePattern {
            part: self.parts,
            level: level(cursor)?,
            name: self.slot(cursor, "the name of the node")?,
            features: Vec::new(),
            absent: Vec::new(),
            carried: Vec::new(),
            children: Vec::new(),
            unordered: false,
            chain: None,
            shared: false,
            place: cursor.since(start),
        });
        if cursor.eat("[") {
            until(cursor, "]", |cursor| self.feature(cursor, &mut node))?;
        }
        node.place = cursor.since(start);
        if cursor.eat("+") {
            node.chain = Some(match cursor.peek() {
                Token::Variable(_) => self.variable(cursor, VariableKind::Chain)?,
                _ => self.declare("+", VariableKind::Chain, cursor.since(start))?,
            });
        }
        self.parts += 1 + usize::from(node.chain.is_some());
        node.unordered = cursor.eat("{");
        if node.unordered || cursor.eat("(") {
            let close = if node.unordered { "}" } else { ")" };
            node.children =
                cursor.nested(|cursor| until(cursor, close, |cursor| self.pattern(cursor)))?;
        }
        Ok(node)
    }

    fn feature(&mut self, cursor: &mut Cursor, node: &mut NodePattern) -> Result<()> {
        if matches!(cursor.peek(), Token::Variable(_)) {
            node.carried
                .push(self.variable(cursor, VariableKind::Features)?);
            return cursor.expect("...");
        }
        let absent = cursor.eat("~");
        let place = cursor.place();
        let feature = value(cursor, "a feature")?.text;
        if node.get(feature).is_some() || node.absent.contains(&feature) {
            return Err(twice(feature.as_str(), place));
        } else if absent {
            node.absent.push(feature);
            return Ok(());
        }
        cursor.expect("=")?;
        let start = cursor.offset();
        let mut slots = vec![self.slot(cursor, "a value")?];
        while cursor.eat("|") {
            slots.push(self.slot(cursor, "a value")?);
        }
        let mut slot = slots[0];
        if slots.len() > 1 {
            slot =
                ValuePattern::Var(self.declare("_", VariableKind::Value, cursor.since(start))?);
            let choices = slots
                .into_iter()
                .map(|choice| Condition::Compare(slot, &[Equal], choice));
            self.conditions.push(Condition::Any(choices.collect()));
        }
        node.features.push((feature, slot));
        Ok(())
    }

    fn conditions(&mut self, cursor: &mut Cursor) -> Result<()> {
        cursor.list(|cursor| {
            if cursor.eat("finished") {
                let &Token::Variable(name) = cursor.peek() else {
                    return Err(cursor.expected("a variable"));
                };
                let known = self.named.get(name).map(|&var| self.variables[var].kind);
                let var = self.variable(
                    cursor,
                    if known == Some(VariableKind::Run) {
                        VariableKind::Run
                    } else {
                        VariableKind::Child
                    },
                )?;
                cursor.eat("...");
                self.variables[var].finished = true;
                return Ok(());
            }
            let mut ahead = cursor.clone();
            if matches!(ahead.advance(), Token::Variable(_))
                && ahead.eat("=")
                && ahead.eat("new")
                && !(ahead.at("and") || ahead.at("or"))
                && let Ok((prefix, _)) = ahead.name("a prefix")
            {
                let var = self.variable(cursor, VariableKind::Value)?;
                self.variables[var].fresh = Some(prefix.into());
                *cursor = ahead;
                return Ok(());
            }
            match self.disjunction(cursor)? {
                Condition::All(parts) => self.conditions.extend(parts),
                condition => self.conditions.push(condition),
            }
            Ok(())
        })?;
        Ok(())
    }

    fn disjunction(&mut self, cursor: &mut Cursor) -> Result<Condition> {
        let mut any = Vec::new();
        while any.is_empty() || cursor.eat("or") {
            let mut all = Vec::new();
            while all.is_empty() || cursor.eat("and") {
                all.push(self.comparison(cursor)?);
            }
            any.push(if all.len() == 1 {
                all.remove(0)
            } else {
                Condition::All(all)
            });
        }
        Ok(if any.len() == 1 {
            any.remove(0)
        } else {
            Condition::Any(any)
        })
    }

    fn comparison(&mut self, cursor: &mut Cursor) -> Result<Condition> {
        if cursor.eat("(") {
            let inner = cursor.nested(|cursor| self.disjunction(cursor))?;
            return cursor.expect(")").map(|()| inner);
        } else if cursor.at("finished") {
            let error =
                Diagnostic::error("`finished` cannot stand under `and` or `or`").at(cursor.place());
            return Err(error.help("set it off with a comma").into());
        }
        let left = self.slot(cursor, "a variable or a value")?;
        let Some(&(_, orders)) = COMPARISONS.iter().find(|(sign, _)| cursor.eat(sign)) else {
            return Err(cursor.expected("`=`, `!=`, `<`, `<=`, `>` or `>=`"));
        };
        Ok(Condition::Compare(
            left,
            orders,
            self.slot(cursor, "a variable or a value")?,
        ))
    }
}
