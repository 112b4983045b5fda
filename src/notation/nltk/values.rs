//! The values of features: symbols, numbers, strings, variables, tuples and sets.

use super::strings;
use super::structures::{Reader, is_name_char};
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::category::{Atom, Category, Value};
use crate::model::grammar::string_name;
use crate::model::semantics::{self, Kind};

impl Reader<'_> {
    #[inline]
    pub fn value(&mut self) -> Result<Value> {
        let (first, before) = (self.scanner.rest().as_bytes().first(), self.scanner.clone());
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
            Some(b'(') => {
                self.nested(|reader| reader.sequence(")", Kind::Tuple, Kind::Concatenation))
            }
            Some(b'{') => self.nested(|reader| reader.sequence("}", Kind::Set, Kind::Union)),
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
    fn sequence(&mut self, close: &str, plain: Kind, joined: Kind) -> Result<Value> {
        let (start, mut items, mut kind) = (self.scanner.offset(), Vec::new(), plain);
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
        if let Some(Value::Variable(_)) = items.first().filter(|_| kind == joined)
            && (items.len() == 1
                || kind == Kind::Union && items.iter().all(|item| *item == items[0]))
        {
            return Ok(items.swap_remove(0));
        }
        let written = self.collection(kind, items, start)?;
        if kind == Kind::Tuple {
            return Ok(Value::Category(Box::new(written)));
        }
        semantics::evaluate_written(&written, self.limits)
            .map_err(|limit| self.past_limit(limit, start))
    }

    pub fn collection(&mut self, kind: Kind, items: Vec<Value>, start: usize) -> Result<Category> {
        self.has_compounds = true;
        let is_small = items.len() <= self.limits.category_size;
        is_small
            .then(|| semantics::collection(kind, items))
            .ok_or_else(|| self.past_limit(Limit::CategorySize, start))
    }
}
