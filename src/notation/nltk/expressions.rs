//! Logic expressions, between `<` and `>`, with NLTK's spellings and precedence.

use super::structures::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::model::category::{Category, Value};
use crate::model::semantics::{self, Name, Operator, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lexeme {
    Prefix(Operator),
    Infix(Operator),
    NotEqual,
    Open,
    Close,
    Comma,
    Dot,
    Name,
    /// `>`, or the end of the line.
    End,
}

/// Of two that start alike, the longer comes first.
const SYMBOLS: &[(&[&str], Lexeme)] = &[
    (&["<->", "<=>", "↔", "⇔"], Lexeme::Infix(Operator::Iff)),
    (
        &["->", "=>", "→", "⇒", "⊃"],
        Lexeme::Infix(Operator::Implies),
    ),
    (&["!=", "≠"], Lexeme::NotEqual),
    (&["==", "="], Lexeme::Infix(Operator::Equals)),
    (&["&", "^", "∧"], Lexeme::Infix(Operator::And)),
    (&["|", "∨"], Lexeme::Infix(Operator::Or)),
    (&["-", "!", "¬", "−"], Lexeme::Prefix(Operator::Not)),
    (&["\\"], Lexeme::Prefix(Operator::Lambda)),
    (&["∃"], Lexeme::Prefix(Operator::Exists)),
    (&["∀"], Lexeme::Prefix(Operator::All)),
    (&["("], Lexeme::Open),
    (&[")"], Lexeme::Close),
    (&[","], Lexeme::Comma),
    (&["."], Lexeme::Dot),
    (&[">"], Lexeme::End),
];

fn symbol(text: &str) -> Option<(Lexeme, usize)> {
    if text.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return None;
    }
    let length = |spellings: &[&str]| {
        spellings
            .iter()
            .find(|&spelling| text.starts_with(spelling))
            .map(|s| s.len())
    };
    SYMBOLS
        .iter()
        .find_map(|&(spellings, lexeme)| Some((lexeme, length(spellings)?)))
}

/// The lexeme that `text` starts with, and its length.
fn lexeme(text: &str) -> (Lexeme, usize) {
    // A Greek word may start with this letter too.
    if text
        .strip_prefix('λ')
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == ' '))
    {
        return (Lexeme::Prefix(Operator::Lambda), 'λ'.len_utf8());
    }
    symbol(text).unwrap_or_else(|| {
        let end = text
            .char_indices()
            .find(|&(at, c)| c.is_whitespace() || symbol(&text[at..]).is_some());
        let length = end.map_or(text.len(), |(at, _)| at);
        let lexeme = match &text[..length] {
            "" => Lexeme::End,
            "some" | "exists" | "exist" => Lexeme::Prefix(Operator::Exists),
            "all" | "forall" => Lexeme::Prefix(Operator::All),
            "iota" => Lexeme::Prefix(Operator::Iota),
            "not" => Lexeme::Prefix(Operator::Not),
            "and" => Lexeme::Infix(Operator::And),
            "or" => Lexeme::Infix(Operator::Or),
            "implies" => Lexeme::Infix(Operator::Implies),
            "iff" => Lexeme::Infix(Operator::Iff),
            _ => Lexeme::Name,
        };
        (lexeme, length)
    })
}

/// The operands of an operator hold only operators of a lower rank, unless there are parentheses.
fn rank(operator: Operator) -> u8 {
    match operator {
        Operator::Lambda | Operator::Not => 0,
        Operator::Apply => 1,
        Operator::Equals => 2,
        Operator::Exists | Operator::All | Operator::Iota => 3,
        Operator::And => 4,
        Operator::Or => 5,
        Operator::Implies => 6,
        Operator::Iff => 7,
    }
}

#[derive(Default)]
struct Expression<'a> {
    tokens: Vec<Token<Value>>,
    /// The bound variables, innermost last.
    scope: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    pub fn expression(&mut self) -> Result<Category> {
        let (start, mut expression) = (self.scanner.offset(), Expression::default());
        self.has_compounds = true;
        self.scanner.advance(1);
        if !self.application_shorthand(&mut expression, start) {
            self.operand(&mut expression, u8::MAX)?;
        }
        if !self.scanner.eat(">") {
            return Err(self.unexpected("an operator or `>`"));
        }
        semantics::expression(&expression.tokens, self.limits)
            .map_err(|limit| self.past_limit(limit, start))
    }

    /// `app(?f,?x)` is `?f(?x)`, but only where it is the whole expression and has just this form.
    fn application_shorthand(&mut self, expression: &mut Expression, start: usize) -> bool {
        let Some(inside) = self
            .scanner
            .adjacent()
            .strip_prefix("app(?")
            .map(|_| &self.scanner.adjacent()[4..])
        else {
            return false;
        };
        let inside = inside
            .split_once([')', '\n'])
            .filter(|(_, after)| after.starts_with('>'));
        let is_plain = |name: &&str| {
            name.strip_prefix('?').is_some_and(|name| {
                !name.is_empty() && name.bytes().all(|c| c.is_ascii_lowercase())
            })
        };
        let names = inside
            .and_then(|(inside, _)| inside.split_once(','))
            .map(|(f, x)| [f.trim_end(), x.trim_start()]);
        let (Some((inside, _)), Some(names)) =
            (inside, names.filter(|names| names.iter().all(is_plain)))
        else {
            let warning =
                Diagnostic::warning("`app` is an ordinary predicate here, as it is in NLTK");
            let place = self.scanner.source().place(start + 1..start + 4);
            self.warnings.push(
                warning
                    .at(place)
                    .help("write `?f(?x)` to apply `?f` to `?x`"),
            );
            return false;
        };
        self.scanner.advance("app()".len() + inside.len());
        expression.tokens.push(Token::Operator(Operator::Apply));
        expression
            .tokens
            .extend(names.map(|name| Token::Hole(Value::Variable(self.variable_named(name)))));
        true
    }

    fn peek(&mut self) -> Lexeme {
        lexeme(self.scanner.rest()).0
    }

    fn take(&mut self) -> &'a str {
        let length = lexeme(self.scanner.rest()).1;
        self.scanner.advance(length)
    }

    fn take_if(&mut self, wanted: Lexeme) -> bool {
        self.peek() == wanted && !self.take().is_empty()
    }

    fn unexpected(&mut self, what: &str) -> Error {
        let start = self.scanner.offset();
        match self.take() {
            "" => self.scanner.expected(what),
            found => self
                .error(format!("expected {what}, found `{found}`"), start)
                .into(),
        }
    }

    /// An expression whose infix operators are all below `bound` in rank.
    fn operand(&mut self, expression: &mut Expression<'a>, bound: u8) -> Result<()> {
        let (start, first) = (self.scanner.offset(), expression.tokens.len());
        // Each has all that was read before it as its first operand.
        let mut operators = Vec::new();
        // A name takes its first arguments whatever stands before it.
        let mut is_name = self.peek() == Lexeme::Name;
        let mut is_function = self.nested(|reader| reader.primary(expression))?;
        loop {
            match self.peek() {
                Lexeme::Open if is_name || rank(Operator::Apply) < bound => {
                    if !is_function {
                        let help = "a variable for a function is a capital letter, and a predicate's name has two letters or more";
                        let text = self.scanner.since(start);
                        return Err(self
                            .error(format!("`{}` cannot take arguments", text.text()), start)
                            .help(help)
                            .into());
                    }
                    self.take();
                    loop {
                        operators.push(Operator::Apply);
                        self.nested(|reader| reader.operand(expression, u8::MAX))?;
                        if !self.take_if(Lexeme::Comma) {
                            break;
                        }
                    }
                    self.close("an operator, `,` or `)`")?;
                }
                lexeme @ (Lexeme::Infix(_) | Lexeme::NotEqual) => {
                    let operator = if let Lexeme::Infix(operator) = lexeme {
                        operator
                    } else {
                        Operator::Equals
                    };
                    if rank(operator) >= bound {
                        break;
                    }
                    self.take();
                    self.nested(|reader| reader.operand(expression, rank(operator)))?;
                    operators.push(operator);
                    operators.extend((lexeme == Lexeme::NotEqual).then_some(Operator::Not));
                    is_function = false;
                }
                _ => break,
            }
            is_name = false;
        }
        expression.tokens.splice(
            first..first,
            operators.into_iter().rev().map(Token::Operator),
        );
        Ok(())
    }

    fn close(&mut self, expected: &str) -> Result<()> {
        if self.take_if(Lexeme::Close) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// Says whether what it has read can take arguments.
    fn primary(&mut self, expression: &mut Expression<'a>) -> Result<bool> {
        let (first, outer) = (expression.tokens.len(), expression.scope.len());
        match self.peek() {
            Lexeme::Name => self.name(expression)?,
            Lexeme::Open => {
                self.take();
                self.operand(expression, u8::MAX)?;
                self.close("an operator or `)`")?;
            }
            Lexeme::Prefix(operator) => {
                self.take();
                match operator.binds() {
                    true => self.bound_variables(operator, expression)?,
                    false => expression.tokens.push(Token::Operator(operator)),
                }
                self.operand(expression, rank(operator))?;
                expression.scope.truncate(outer);
            }
            _ => return Err(self.unexpected("an expression")),
        }
        Ok(match expression.tokens[first] {
            Token::Operator(operator) | Token::Binder(operator, _) => {
                matches!(operator, Operator::Apply | Operator::Lambda)
            }
            Token::Bound(index) => Name::of_variable(expression.scope[outer - 1 - index as usize])
                .is_some_and(|name| !name.is_individual()),
            Token::Free(name, _) => !name.is_individual(),
            Token::Constant(_) | Token::Hole(_) => true,
        })
    }

    fn bound_variables(
        &mut self,
        operator: Operator,
        expression: &mut Expression<'a>,
    ) -> Result<()> {
        if self.peek() != Lexeme::Name {
            return Err(self.unexpected("a variable"));
        }
        while self.peek() == Lexeme::Name {
            let (start, text) = (self.scanner.offset(), self.take());
            let name = Name::of_variable(text).ok_or_else(|| {
                let help = "a variable is one letter, perhaps with digits, and a `.` ends the list of them";
                self.error(format!("`{text}` is not a variable that can be bound"), start).help(help)
            })?;
            expression.tokens.push(Token::Binder(operator, name));
            expression.scope.push(text);
        }
        self.take_if(Lexeme::Dot);
        Ok(())
    }

    fn name(&mut self, expression: &mut Expression<'a>) -> Result<()> {
        let (start, text) = (self.scanner.offset(), self.take());
        if text.starts_with('[') || (text.ends_with("DRS") && self.scanner.at("([")) {
            self.gave_up = true;
            let help =
                "write the meaning in first-order logic, such as `exists x.(dog(x) & bark(x))`";
            return Err(self
                .error("DRT boxes are not supported", start)
                .help(help)
                .into());
        }
        let token = if let Some(index) = expression
            .scope
            .iter()
            .rev()
            .position(|&bound| bound == text)
        {
            Token::Bound(index as u32)
        } else if let Some(name) = Name::of_variable(text) {
            Token::Free(name, Value::Variable(self.variable_named(text)))
        } else if text.starts_with('@') {
            let variable = self.variable_named(text);
            let earlier = self.variables[..variable.0 as usize]
                .iter()
                .filter(|name| name.starts_with('@'))
                .count();
            Token::Free(Name::placeholder(earlier), Value::Variable(variable))
        } else if text.starts_with('?') {
            Token::Hole(Value::Variable(self.variable_named(text)))
        } else {
            Token::Constant(self.vocabulary.add_atom(text))
        };
        expression.tokens.push(token);
        Ok(())
    }
}
