//! NLTK's nonterminals and feature structures.

use super::scanner::{Scanner, is_word_char};
use crate::category::{Atom, Category, Feature, Value, Variable, Vocabulary};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::limits::{Limit, Limits};

pub(super) const SLASH: &str = "*slash*";

pub(super) struct Reader<'a> {
    pub scanner: Scanner<'a>,
    pub vocabulary: &'a mut Vocabulary,
    has_features: bool,
    limits: &'a Limits,
    /// The names of the line's variables. A re-entrancy tag takes a number too, and has no name.
    variables: Vec<&'a str>,
    /// The tags of the nonterminal at hand.
    tags: Vec<(&'a str, Variable)>,
    depth: usize,
}

fn is_feature_char(c: char) -> bool {
    is_word_char(c) || !(c.is_whitespace() || "()<>\"'-=[],".contains(c))
}

impl<'a> Reader<'a> {
    pub fn new(scanner: Scanner<'a>, vocabulary: &'a mut Vocabulary, has_features: bool, limits: &'a Limits) -> Self {
        Reader { scanner, vocabulary, has_features, limits, variables: Vec::new(), tags: Vec::new(), depth: 0 }
    }

    pub fn forget_variables(&mut self) {
        self.variables.clear();
    }

    pub fn nonterminal(&mut self) -> Result<Category> {
        if self.has_features {
            self.tags.clear();
            self.depth = 0;
            return self.structure();
        }
        if !self.scanner.rest().starts_with(|c| is_word_char(c) || c == '/') {
            return Err(self.scanner.expected("a nonterminal"));
        }
        let name = self.scanner.take_name(|c| is_word_char(c) || matches!(c, '/' | '^' | '<' | '>' | '-'));
        Ok(Category::named(self.vocabulary.add_atom(name)))
    }

    fn variable(&mut self) -> Result<Variable> {
        let name = self.scanner.take_while(is_word_char);
        if name.is_empty() {
            return Err(self.scanner.expected("the name of a variable"));
        }
        let number = self.variables.iter().position(|&known| known == name).unwrap_or_else(|| {
            self.variables.push(name);
            self.variables.len() - 1
        });
        Ok(Variable(number as u32))
    }

    /// The digits of `(1)`, if that comes next.
    fn tag(&mut self) -> Option<&'a str> {
        let inside = self.scanner.rest().strip_prefix('(')?;
        let digits = &inside[..inside.bytes().take_while(u8::is_ascii_digit).count()];
        (!digits.is_empty() && inside[digits.len()..].starts_with(')')).then(|| {
            self.scanner.advance(digits.len() + 2);
            digits
        })
    }

    fn structure(&mut self) -> Result<Category> {
        if self.depth >= self.limits.nesting {
            let (error, place) =
                (self.limits.exceeded(Limit::Nesting, "this is nested too deeply"), self.scanner.place());
            return Err(error.map(|diagnostic| diagnostic.at(place.clone())));
        }
        self.depth += 1;
        let start = self.scanner.offset();
        let tag = self.tag();
        let mut features = Vec::new();
        if self.scanner.eat("?") {
            features.push((Feature::CAT, Value::Variable(self.variable()?)));
        } else if !self.scanner.at("[") {
            match self.scanner.take_name(|c| is_word_char(c) || c == '-') {
                "" => return Err(self.scanner.expected("a nonterminal")),
                name => features.push((Feature::CAT, Value::Atom(self.vocabulary.add_atom(name)))),
            }
        }
        if self.scanner.adjacent().starts_with('[') {
            self.scanner.advance(1);
            features.reserve(8);
            while !self.scanner.eat("]") {
                features.push(self.feature()?);
                if !self.scanner.eat(",") && !self.scanner.at("]") {
                    return Err(self.scanner.expected("`,` or `]`"));
                }
            }
        }
        if self.scanner.eat("/") {
            features.push((self.vocabulary.add_feature(SLASH), Value::Category(Box::new(self.structure()?))));
        }
        features.sort_by_key(|&(feature, _)| feature);
        if let Some(pair) = features.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let message = format!("the feature `{}` is given twice", self.vocabulary.feature_name(pair[0].0));
            return Err(Diagnostic::error(message).at(self.scanner.since(start)).into());
        }
        self.depth -= 1;
        let tag = tag.map(|digits| self.define_tag(digits, start)).transpose()?;
        Ok(Category { features, tag })
    }

    fn define_tag(&mut self, digits: &'a str, start: usize) -> Result<Variable> {
        if self.tags.iter().any(|&(known, _)| known == digits) {
            return Err(Diagnostic::error(format!("the tag ({digits}) is given twice"))
                .at(self.scanner.since(start))
                .into());
        }
        let variable = Variable(self.variables.len() as u32);
        self.variables.push("");
        self.tags.push((digits, variable));
        Ok(variable)
    }

    fn feature(&mut self) -> Result<(Feature, Value)> {
        let sign = if self.scanner.eat("+") {
            Some(Atom::PLUS)
        } else {
            (self.scanner.eat("-") || self.scanner.eat("−") || self.scanner.eat("–")).then_some(Atom::MINUS)
        };
        let feature = match self.scanner.take_while(is_feature_char) {
            "" => return Err(self.scanner.expected("a feature name")),
            name => self.vocabulary.add_feature(name),
        };
        let value = if let Some(sign) = sign {
            Value::Atom(sign)
        } else if self.scanner.eat("=") {
            self.value()?
        } else if self.scanner.eat_arrow() {
            let start = self.scanner.offset();
            let digits = self.tag().ok_or_else(|| self.scanner.expected("a tag such as `(1)`"))?;
            let Some(&(_, variable)) = self.tags.iter().find(|&&(known, _)| known == digits) else {
                let diagnostic = Diagnostic::error(format!("no finished structure has the tag ({digits})"));
                let help = "a tag is defined before its use, in the same nonterminal, and no structure contains itself";
                return Err(diagnostic.at(self.scanner.since(start)).help(help).into());
            };
            Value::Variable(variable)
        } else {
            return Err(self.scanner.expected("`=`"));
        };
        Ok((feature, value))
    }

    fn value(&mut self) -> Result<Value> {
        let before = self.scanner.clone();
        self.tag();
        let is_variable = self.scanner.eat("?");
        let name = self.scanner.take_while(|c| is_word_char(c) || c == '-');
        if self.scanner.adjacent().starts_with('[') {
            self.scanner = before;
            return Ok(Value::Category(Box::new(self.structure()?)));
        }
        self.scanner = before;
        if is_variable && self.scanner.eat("?") {
            return self.variable().map(Value::Variable);
        }
        if let Some(text) = self.scanner.quoted(true)? {
            return Ok(Value::Atom(self.string(&text.replace("\\'", "'").replace("\\\"", "\"").replace("\\\\", "\\"))));
        }
        if self.scanner.rest().starts_with(['<', '(', '{']) {
            let diagnostic = Diagnostic::error("logic expressions, tuples and sets are not supported");
            return Err(diagnostic.at(self.scanner.place()).into());
        }
        self.scanner.advance(name.len());
        Ok(Value::Atom(match name {
            "" => return Err(self.scanner.expected("a value")),
            "True" => Atom::PLUS,
            "False" => Atom::MINUS,
            "None" => self.vocabulary.add_atom(name),
            _ if name.starts_with(|c: char| c.is_ascii_digit() || c == '-') => match name.parse::<i128>() {
                Ok(number) => self.vocabulary.add_atom(&number.to_string()),
                Err(_) => self.string(name),
            },
            _ => self.string(name),
        }))
    }

    /// A string's atom is named by the way it prints, so `'2'` and `2` differ, and `'sg'` and `sg` do not.
    fn string(&mut self, text: &str) -> Atom {
        let is_bare = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && text.chars().all(is_word_char)
            && !["True", "False", "None"].contains(&text);
        match is_bare {
            true => self.vocabulary.add_atom(text),
            false => self.vocabulary.add_atom(&format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))),
        }
    }
}
