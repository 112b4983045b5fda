//! NLTK's nonterminals and feature structures.

use super::labels::OddLabels;
use super::scanner::{Scanner, is_name_char, is_plain_name_char, is_word_char};
use super::tags::Tags;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Atom, Category, Feature, Value, Variable, Vocabulary};
use crate::model::semantics::CompoundKind;

pub(super) const SLASH: &str = "*slash*";
pub(super) const TYPE: &str = "*type*";

pub(super) struct NltkReader<'a> {
    pub scanner: Scanner<'a>,
    pub vocabulary: &'a mut Vocabulary,
    pub limits: &'a Limits,
    pub has_features: bool,
    pub has_compounds: bool,
    /// A DRT box was met. Every other line would then get the same error.
    pub gave_up: bool,
    pub warnings: Vec<Diagnostic>,
    /// The names of the line's variables, as they are written. A re-entrancy tag takes a number
    /// too, and has no name.
    pub variables: Vec<&'a str>,
    pub tags: Tags<'a>,
    pub labels: OddLabels<'a>,
    /// Whether a backslash in a terminal is an escape, as in Python. To NLTK it is a letter.
    pub has_escapes: bool,
    /// Whether each production is to have the names of its variables.
    pub keeps_names: bool,
    depth: usize,
    /// The features of the structures that are being read, so that each gets a list of its exact
    /// size.
    open: Vec<(Feature, Value)>,
}

fn is_feature_char(c: char) -> bool {
    is_word_char(c)
        || !(c.is_whitespace()
            || matches!(
                c,
                '(' | ')' | '<' | '>' | '"' | '\'' | '-' | '=' | '[' | ']' | ','
            ))
}

impl<'a> NltkReader<'a> {
    pub fn new(
        scanner: Scanner<'a>,
        vocabulary: &'a mut Vocabulary,
        has_features: bool,
        limits: &'a Limits,
    ) -> Self {
        NltkReader {
            scanner,
            vocabulary,
            limits,
            has_features,
            has_compounds: false,
            gave_up: false,
            warnings: Vec::new(),
            variables: Vec::new(),
            tags: Tags::default(),
            labels: OddLabels::default(),
            has_escapes: false,
            keeps_names: false,
            depth: 0,
            open: Vec::new(),
        }
    }

    /// Where an arrow is to follow, a name stops before it even without a space.
    pub fn nonterminal(&mut self, before_arrow: bool) -> Result<Category> {
        if self.has_features {
            self.tags.next_symbol();
            self.open.clear();
            self.depth = 0;
            return self.structure();
        }
        if let Some(label) = self.labels.at(self.scanner.rest()) {
            self.scanner.advance(label.len());
            return Ok(Category::named(self.vocabulary.add_atom(label)));
        }
        if !self
            .scanner
            .rest()
            .starts_with(|c| is_word_char(c) || c == '/')
        {
            return Err(self.scanner.expected("a nonterminal"));
        }
        let before = self.scanner.clone();
        let mut name = self.scanner.take_while(is_plain_name_char);
        if before_arrow && !self.scanner.clone().eat_arrow() {
            self.scanner = before;
            name = self.scanner.take_name(is_plain_name_char);
        }
        Ok(Category::named(self.vocabulary.add_atom(name)))
    }

    /// Reads something one level further down.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= self.limits.nesting {
            let start = self.scanner.offset();
            return Err(self.past_limit(Limit::Nesting, start));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn past_limit(&self, limit: Limit, start: usize) -> Error {
        let cause = match limit {
            Limit::Nesting => "this is nested too deeply",
            Limit::Steps => "this expression keeps reducing",
            _ => "this value is too large",
        };
        self.limits
            .exceeded(limit, cause)
            .map(|diagnostic| diagnostic.at(self.scanner.since(start)))
    }

    pub fn error(&self, message: impl Into<String>, start: usize) -> Diagnostic {
        Diagnostic::error(message).at(self.scanner.since(start))
    }

    pub fn variable_named(&mut self, name: &'a str) -> Variable {
        let number = self
            .variables
            .iter()
            .position(|&known| known == name)
            .unwrap_or_else(|| {
                self.variables.push(name);
                self.variables.len() - 1
            });
        Variable(number as u32)
    }

    /// `?x`, whose question mark comes next.
    pub fn variable(&mut self) -> Result<Value> {
        let rest = self.scanner.rest();
        self.scanner.advance(1);
        if !self.scanner.adjacent().starts_with(is_word_char) {
            return Err(self
                .scanner
                .expected("the name of a variable right after `?`"));
        }
        let length = 1 + self.scanner.take_name(is_name_char).len();
        Ok(Value::Variable(self.variable_named(&rest[..length])))
    }

    /// The digits of `(1)`, if that comes next.
    pub fn tag(&mut self) -> Option<&'a str> {
        let inside = self.scanner.rest().strip_prefix('(')?;
        let digits = &inside[..inside.bytes().take_while(u8::is_ascii_digit).count()];
        if digits.is_empty() || !inside[digits.len()..].starts_with(')') {
            return None;
        }
        self.scanner.advance(digits.len() + 2);
        Some(digits)
    }

    pub fn structure(&mut self) -> Result<Category> {
        self.tagged(Self::untagged_structure)
    }

    /// What stands in brackets as a value.
    pub fn structure_or_list(&mut self) -> Result<Category> {
        self.tagged(|reader| {
            if reader.at_list() {
                reader.list()
            } else {
                reader.untagged_structure()
            }
        })
    }

    fn tagged(&mut self, read: impl FnOnce(&mut Self) -> Result<Category>) -> Result<Category> {
        let start = self.scanner.offset();
        let digits = self.tag();
        let mut category = self.nested(read)?;
        let Some(digits) = digits else {
            return Ok(category);
        };
        let unused = self.unnamed_variable();
        category.tag = self.tags.define(digits, unused);
        if category.tag.is_none() {
            return Err(self
                .error(format!("the tag ({digits}) is given twice"), start)
                .into());
        }
        Ok(category)
    }

    fn unnamed_variable(&mut self) -> Variable {
        self.variables.push("");
        Variable(self.variables.len() as u32 - 1)
    }

    /// An error if the symbols that were read refer to a tag which none of them has.
    pub fn check_tags(&self) -> Result<()> {
        let Some(place) = self.tags.unanswered() else {
            return Ok(());
        };
        let error = Diagnostic::error(format!(
            "no finished structure has the tag {}",
            place.text()
        ));
        let help = "within one nonterminal a tag is defined before its use, \
                    and no structure contains itself";
        Err(error.at(place.clone()).help(help).into())
    }

    fn untagged_structure(&mut self) -> Result<Category> {
        let start = self.scanner.offset();
        let first = self.open.len();
        if self.scanner.at("?") {
            let name = self.variable()?;
            self.open.push((Feature::CAT, name));
        } else if !self.scanner.at("[") {
            match self.scanner.take_name(is_name_char) {
                "" => return Err(self.scanner.expected("a nonterminal")),
                name => self
                    .open
                    .push((Feature::CAT, Value::Atom(self.vocabulary.add_atom(name)))),
            }
        }
        if self.scanner.adjacent().starts_with('[') {
            self.scanner.advance(1);
            while !self.scanner.eat("]") {
                let feature = self.feature()?;
                self.open.push(feature);
                self.comma()?;
            }
        }
        if self.scanner.eat("/") {
            let gap = (
                self.vocabulary.add_feature(SLASH),
                Value::Category(Box::new(self.structure()?)),
            );
            self.open.push(gap);
        }
        self.open[first..].sort_by_key(|&(feature, _)| feature);
        if let Some(pair) = self.open[first..]
            .windows(2)
            .find(|pair| pair[0].0 == pair[1].0)
        {
            let message = format!(
                "the feature `{}` is given twice",
                self.vocabulary.feature_name(pair[0].0)
            );
            return Err(self.error(message, start).into());
        }
        Ok(Category {
            features: self.open.drain(first..).collect(),
            tag: None,
        })
    }

    #[inline]
    fn comma(&mut self) -> Result<()> {
        if self.scanner.eat(",") || self.scanner.at("]") {
            Ok(())
        } else {
            Err(self.scanner.expected("`,` or `]`"))
        }
    }

    #[inline]
    fn sign(&mut self) -> Option<Atom> {
        let sign = self.scanner.rest().chars().next()?;
        if !matches!(sign, '+' | '-' | '−' | '–') {
            return None;
        }
        self.scanner.advance(sign.len_utf8());
        Some(if sign == '+' { Atom::PLUS } else { Atom::MINUS })
    }

    /// Whether brackets come next whose first item is not a feature.
    fn at_list(&mut self) -> bool {
        let before = self.scanner.clone();
        let is_list = self.scanner.eat("[") && !self.scanner.at("]") && {
            let is_signed = self.sign().is_some();
            self.scanner.take_while(is_feature_char).is_empty()
                || !(is_signed || self.scanner.at("=") || self.scanner.eat_arrow())
        };
        self.scanner = before;
        is_list
    }

    fn list(&mut self) -> Result<Category> {
        let start = self.scanner.offset();
        let mut items = Vec::new();
        self.scanner.advance(1);
        while !self.scanner.eat("]") {
            items.push(if self.scanner.eat_arrow() {
                self.reference()?
            } else {
                self.value()?
            });
            self.comma()?;
        }
        self.collection(CompoundKind::List, items, start)
    }

    #[inline]
    fn feature(&mut self) -> Result<(Feature, Value)> {
        let sign = self.sign();
        let name = self.scanner.take_while(is_feature_char);
        match name.as_bytes() {
            [] => return Err(self.scanner.expected("a feature name")),
            [b'*'] | [b'*', .., b'*'] if name != SLASH && name != TYPE => {
                let error = self.error(
                    format!("there is no special feature `{name}`"),
                    self.scanner.end() - name.len(),
                );
                return Err(error
                    .help(format!("the only ones are `{TYPE}` and `{SLASH}`"))
                    .into());
            }
            _ => {}
        }
        let feature = self.vocabulary.add_feature(name);
        let value = match sign {
            Some(sign) => Value::Atom(sign),
            None if !self.scanner.eat("=") => {
                if !self.scanner.eat_arrow() {
                    return Err(self.scanner.expected("`=`"));
                }
                self.reference()?
            }
            None if name == SLASH => Value::Category(Box::new(self.structure()?)),
            None => self.value()?,
        };
        Ok((feature, value))
    }

    /// The tag after an arrow.
    fn reference(&mut self) -> Result<Value> {
        let start = self.scanner.offset();
        let digits = self
            .tag()
            .ok_or_else(|| self.scanner.expected("a tag such as `(1)`"))?;
        let unused = self.unnamed_variable();
        Ok(Value::Variable(self.tags.refer(
            digits,
            unused,
            self.scanner.since(start),
        )))
    }
}
