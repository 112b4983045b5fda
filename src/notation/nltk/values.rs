//! The values of features: symbols, numbers, strings, variables, tuples and sets.

use super::scanner::is_name_char;
use super::strings;
use super::structures::NltkReader;
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::category::{Atom, Category, Value};
use crate::model::grammar::string_name;
use crate::model::semantics::{self, CompoundKind};

impl NltkReader<'_> {
    #[inline]
    pub fn value(&mut self) -> Result<Value> {
        let first = self.scanner.rest().as_bytes().first();
        let before = self.scanner.clone();
        let is_tagged = first == Some(&b'(') && self.tag().is_some();
        let is_variable = self.scanner.eat("?");
        let name = self.scanner.take_while(is_name_char);
        let next = self.scanner.adjacent().as_bytes().first();
        let is_prefix = matches!(next, Some(b'\'' | b'"')) && strings::is_prefix(name);
        if next != Some(&b'[') && !(is_tagged || is_variable || is_prefix || name.is_empty()) {
            return Ok(Value::Atom(self.symbol(name)));
        }
        self.scanner = before;
        match first {
            _ if next == Some(&b'[') => Ok(Value::Category(Box::new(self.structure_or_list()?))),
            Some(b'?') => self.variable(),
            Some(b'<') => Ok(Value::Category(Box::new(self.expression()?))),
            Some(b'(') => self.nested(|reader| {
                reader.sequence(")", CompoundKind::Tuple, CompoundKind::Concatenation)
            }),
            Some(b'{') => {
                self.nested(|reader| reader.sequence("}", CompoundKind::Set, CompoundKind::Union))
            }
            _ => match strings::literal(&mut self.scanner)? {
                Some(text) => Ok(Value::Atom(self.vocabulary.add_atom(&string_name(&text)))),
                None => Err(self.scanner.expected("a value")),
            },
        }
    }

    #[inline]
    fn symbol(&mut self, name: &str) -> Atom {
        let (sign, digits) = name
            .strip_prefix('-')
            .map_or(("", name), |digits| ("-", digits));
        match name {
            "True" => Atom::PLUS,
            "False" => Atom::MINUS,
            _ if name.as_bytes()[0].is_ascii_alphabetic() => self.vocabulary.add_atom(name),
            _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                match digits.trim_start_matches('0') {
                    "" => self.vocabulary.add_atom("0"),
                    number if number == digits => self.vocabulary.add_atom(name),
                    number => self.vocabulary.add_atom(&format!("{sign}{number}")),
                }
            }
            _ => self.vocabulary.add_atom(&string_name(name)),
        }
    }

    /// One `+` anywhere between the items makes it of the kind `joined`.
    fn sequence(
        &mut self,
        close: &str,
        plain: CompoundKind,
        joined: CompoundKind,
    ) -> Result<Value> {
        let start = self.scanner.offset();
        let mut items = Vec::new();
        let mut kind = plain;
        self.scanner.advance(1);
        if self.scanner.eat("/") && !self.scanner.at(close) {
            return Err(self.scanner.expected(&format!("`{close}`")));
        }
        while !self.scanner.eat(close) {
            items.push(self.value()?);
            if self.scanner.eat("+") {
                kind = joined;
            } else if !self.scanner.eat(",") && !self.scanner.at(close) {
                return Err(self.scanner.expected(&format!("`,`, `+` or `{close}`")));
            }
        }
        if kind == joined
            && let Some(Value::Variable(_)) = items.first()
            && (items.len() == 1
                || kind == CompoundKind::Union && items.iter().all(|item| *item == items[0]))
        {
            return Ok(items.swap_remove(0));
        }
        let written = self.collection(kind, items, start)?;
        if kind == CompoundKind::Tuple {
            return Ok(Value::Category(Box::new(written)));
        }
        semantics::evaluate_written(&written, self.limits)
            .map_err(|limit| self.past_limit(limit, start))
    }

    pub fn collection(
        &mut self,
        kind: CompoundKind,
        items: Vec<Value>,
        start: usize,
    ) -> Result<Category> {
        self.has_compounds = true;
        if items.len() > self.limits.category_size {
            return Err(self.past_limit(Limit::CategorySize, start));
        }
        Ok(semantics::collection(kind, items))
    }
}
