//! The patterns of a rule, and its variables.

use std::cmp::Ordering::Equal;

use rustc_hash::FxHashMap;

use super::table::{Cell, Lookup, Rows};
use super::term::{level, twice, undefined_tag, until, value};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::model::term::pattern::{
    Condition, NodePattern, Pattern, RuleVariable, ValuePattern, Var, VariableKind,
};
use crate::notation::lexer::{Cursor, Token};

fn describe(kind: VariableKind) -> &'static str {
    match kind {
        VariableKind::Value => "a value",
        VariableKind::Child => "one child",
        VariableKind::Run => "a run of children",
        VariableKind::Features => "a node's other features",
        VariableKind::Chain => "a chain",
        VariableKind::Layout => "the order of children",
    }
}

/// Reads one rule. `condition` and `in_place` add their methods.
#[derive(Default)]
pub(super) struct RuleReader {
    pub variables: Vec<RuleVariable>,
    pub named: FxHashMap<String, Var>,
    pub conditions: Vec<Condition>,
    pub lookups: Vec<Lookup>,
    pub parts: usize,
    shared: Vec<(String, Pattern)>,
    within_shared: bool,
}

impl RuleReader {
    pub fn declare(&mut self, name: &str, kind: VariableKind, place: Place) -> Result<Var> {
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
                per_link: false,
                from_table: false,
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

    pub fn variable(&mut self, cursor: &mut Cursor, kind: VariableKind) -> Result<Var> {
        let &Token::Variable(name) = cursor.peek() else {
            return Err(cursor.expected("a variable"));
        };
        let var = self.declare(name, kind, cursor.place())?;
        cursor.advance();
        Ok(var)
    }

    pub fn slot(&mut self, cursor: &mut Cursor, what: &str) -> Result<ValuePattern> {
        match cursor.peek() {
            Token::Variable(_) => self
                .variable(cursor, VariableKind::Value)
                .map(ValuePattern::Var),
            _ => value(cursor, what).map(ValuePattern::Is),
        }
    }

    pub fn side(&mut self, cursor: &mut Cursor) -> Result<Pattern> {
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

    pub fn pattern(&mut self, cursor: &mut Cursor) -> Result<Pattern> {
        match cursor.peek() {
            Token::Text(_) => self.words(cursor).map(Pattern::Word),
            Token::Punctuation("...") => {
                let var = self.declare("_", VariableKind::Run, cursor.place())?;
                cursor.advance();
                Ok(Pattern::Run(var))
            }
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

    /// `"a"`, or `"a" | "b"`, which is a variable in a class of its own.
    fn words(&mut self, cursor: &mut Cursor) -> Result<ValuePattern> {
        if cursor.peek_second() != Token::Punctuation("|") {
            return value(cursor, "a word").map(ValuePattern::Is);
        }
        let start = cursor.offset();
        let mut rows = Vec::new();
        while rows.is_empty() || cursor.eat("|") {
            if !matches!(cursor.peek(), Token::Text(_)) {
                return Err(cursor.expected("a word in quotes"));
            }
            rows.push(vec![Cell::read(cursor)?]);
        }
        let place = cursor.since(start);
        let word = ValuePattern::Var(self.declare("_", VariableKind::Value, place.clone())?);
        self.lookups.push(Lookup {
            columns: vec![word],
            negated: false,
            rows: Rows::Written(rows),
            place,
        });
        Ok(word)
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

    /// `level:name`, as a node that has nothing else yet.
    pub fn bare_node(&mut self, cursor: &mut Cursor) -> Result<Box<NodePattern>> {
        let start = cursor.offset();
        Ok(Box::new(NodePattern {
            part: 0,
            level: level(cursor)?,
            name: self.slot(cursor, "the name of the node")?,
            features: Vec::new(),
            absent: Vec::new(),
            carried: Vec::new(),
            children: Vec::new(),
            unordered: false,
            chain: None,
            shared: false,
            layout: None,
            place: cursor.since(start),
        }))
    }

    /// Takes `+` or `+?path`, if that comes next.
    pub fn chain(&mut self, cursor: &mut Cursor, node: &mut NodePattern) -> Result<()> {
        if !cursor.eat("+") {
            return Ok(());
        }
        for var in node.own_variables() {
            let variable = &mut self.variables[var];
            variable.per_link = variable.name == "_" && variable.kind == VariableKind::Value;
        }
        node.chain = Some(match cursor.peek() {
            Token::Variable(_) => self.variable(cursor, VariableKind::Chain)?,
            _ => self.declare(
                "+",
                VariableKind::Chain,
                cursor.since(node.place.span.start),
            )?,
        });
        Ok(())
    }

    pub fn number(&mut self, node: &mut NodePattern) {
        node.part = self.parts;
        self.parts += 1 + usize::from(node.chain.is_some());
    }

    fn node(&mut self, cursor: &mut Cursor) -> Result<Box<NodePattern>> {
        let start = cursor.offset();
        let mut node = self.bare_node(cursor)?;
        if cursor.eat("[") {
            until(cursor, "]", |cursor| self.feature(cursor, &mut node))?;
        }
        node.place = cursor.since(start);
        self.chain(cursor, &mut node)?;
        self.number(&mut node);
        node.unordered = cursor.eat("{");
        if node.unordered || cursor.eat("(") {
            let close = if node.unordered { "}" } else { ")" };
            node.children =
                cursor.nested(|cursor| until(cursor, close, |cursor| self.pattern(cursor)))?;
        }
        Ok(node)
    }

    pub fn feature(&mut self, cursor: &mut Cursor, node: &mut NodePattern) -> Result<()> {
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
}
