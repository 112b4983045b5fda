//! Logic expressions, between `<` and `>`, with NLTK's spellings and precedence.

use super::structures::NltkReader;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::model::category::{Category, Value};
use crate::model::semantics::{self, LogicName, LogicOperator, LogicToken};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lexeme {
    Prefix(LogicOperator),
    Infix(LogicOperator),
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
    (&["<->", "<=>", "↔", "⇔"], Lexeme::Infix(LogicOperator::Iff)),
    (
        &["->", "=>", "→", "⇒", "⊃"],
        Lexeme::Infix(LogicOperator::Implies),
    ),
    (&["!=", "≠"], Lexeme::NotEqual),
    (&["==", "="], Lexeme::Infix(LogicOperator::Equals)),
    (&["&", "^", "∧"], Lexeme::Infix(LogicOperator::And)),
    (&["|", "∨"], Lexeme::Infix(LogicOperator::Or)),
    (&["-", "!", "¬", "−"], Lexeme::Prefix(LogicOperator::Not)),
    (&["\\"], Lexeme::Prefix(LogicOperator::Lambda)),
    (&["∃"], Lexeme::Prefix(LogicOperator::Exists)),
    (&["∀"], Lexeme::Prefix(LogicOperator::All)),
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
        return (Lexeme::Prefix(LogicOperator::Lambda), 'λ'.len_utf8());
    }
    symbol(text).unwrap_or_else(|| {
        let end = text
            .char_indices()
            .find(|&(at, c)| c.is_whitespace() || symbol(&text[at..]).is_some());
        let length = end.map_or(text.len(), |(at, _)| at);
        let lexeme = match &text[..length] {
            "" => Lexeme::End,
            "some" | "exists" | "exist" => Lexeme::Prefix(LogicOperator::Exists),
            "all" | "forall" => Lexeme::Prefix(LogicOperator::All),
            "iota" => Lexeme::Prefix(LogicOperator::Iota),
            "not" => Lexeme::Prefix(LogicOperator::Not),
            "and" => Lexeme::Infix(LogicOperator::And),
            "or" => Lexeme::Infix(LogicOperator::Or),
            "implies" => Lexeme::Infix(LogicOperator::Implies),
            "iff" => Lexeme::Infix(LogicOperator::Iff),
            _ => Lexeme::Name,
        };
        (lexeme, length)
    })
}

/// The operands of an operator hold only operators of a lower rank, unless there are parentheses.
fn rank(operator: LogicOperator) -> u8 {
    match operator {
        LogicOperator::Lambda | LogicOperator::Not => 0,
        LogicOperator::Apply => 1,
        LogicOperator::Equals => 2,
        LogicOperator::Exists | LogicOperator::All | LogicOperator::Iota => 3,
        LogicOperator::And => 4,
        LogicOperator::Or => 5,
        LogicOperator::Implies => 6,
        LogicOperator::Iff => 7,
    }
}

/// The two variables of `app(?f,?x)` and its length, if the expression ends after it.
fn shorthand_variables(text: &str) -> Option<([&str; 2], usize)> {
    let (inside, after) = text.strip_prefix("app(")?.split_once([')', '\n'])?;
    let (function, argument) = inside.split_once(',')?;
    let names = [function.trim_end(), argument.trim_start()];
    for name in names {
        let letters = name.strip_prefix('?')?;
        if letters.is_empty() || !letters.bytes().all(|c| c.is_ascii_lowercase()) {
            return None;
        }
    }
    if !after.starts_with('>') {
        return None;
    }
    Some((names, "app()".len() + inside.len()))
}

#[derive(Default)]
struct Expression<'a> {
    tokens: Vec<LogicToken<Value>>,
    /// The bound variables, innermost last.
    scope: Vec<&'a str>,
}

impl<'a> NltkReader<'a> {
    pub fn expression(&mut self) -> Result<Category> {
        let start = self.scanner.offset();
        let mut expression = Expression::default();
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
        let rest = self.scanner.adjacent();
        if !rest.starts_with("app(?") {
            return false;
        }
        let Some((names, length)) = shorthand_variables(rest) else {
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
        self.scanner.advance(length);
        expression
            .tokens
            .push(LogicToken::Operator(LogicOperator::Apply));
        expression
            .tokens
            .extend(names.map(|name| LogicToken::Hole(Value::Variable(self.variable_named(name)))));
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
        let start = self.scanner.offset();
        let first = expression.tokens.len();
        // Each has all that was read before it as its first operand.
        let mut operators = Vec::new();
        // A name takes its first arguments whatever stands before it.
        let mut is_name = self.peek() == Lexeme::Name;
        let mut is_function = self.nested(|reader| reader.primary(expression))?;
        loop {
            match self.peek() {
                Lexeme::Open if is_name || rank(LogicOperator::Apply) < bound => {
                    if !is_function {
                        let help = "a variable for a function is a capital letter, \
                                    and a predicate's name has two letters or more";
                        let text = self.scanner.since(start);
                        return Err(self
                            .error(format!("`{}` cannot take arguments", text.text()), start)
                            .help(help)
                            .into());
                    }
                    self.take();
                    loop {
                        operators.push(LogicOperator::Apply);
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
                        LogicOperator::Equals
                    };
                    if rank(operator) >= bound {
                        break;
                    }
                    self.take();
                    self.nested(|reader| reader.operand(expression, rank(operator)))?;
                    operators.push(operator);
                    if lexeme == Lexeme::NotEqual {
                        operators.push(LogicOperator::Not);
                    }
                    is_function = false;
                }
                _ => break,
            }
            is_name = false;
        }
        expression.tokens.splice(
            first..first,
            operators.into_iter().rev().map(LogicToken::Operator),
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
        let first = expression.tokens.len();
        let outer = expression.scope.len();
        match self.peek() {
            Lexeme::Name => self.name(expression)?,
            Lexeme::Open => {
                self.take();
                self.operand(expression, u8::MAX)?;
                self.close("an operator or `)`")?;
            }
            Lexeme::Prefix(operator) => {
                self.take();
                if operator.binds() {
                    self.bound_variables(operator, expression)?;
                } else {
                    expression.tokens.push(LogicToken::Operator(operator));
                }
                self.operand(expression, rank(operator))?;
                expression.scope.truncate(outer);
            }
            _ => return Err(self.unexpected("an expression")),
        }
        Ok(match expression.tokens[first] {
            LogicToken::Operator(operator) | LogicToken::Binder(operator, _) => {
                matches!(operator, LogicOperator::Apply | LogicOperator::Lambda)
            }
            LogicToken::Bound(index) => {
                expression.scope[outer - 1 - index as usize].starts_with(char::is_uppercase)
            }
            LogicToken::Free(name, _) => !name.is_individual(),
            LogicToken::Constant(_) | LogicToken::Hole(_) => true,
        })
    }

    fn bound_variables(
        &mut self,
        operator: LogicOperator,
        expression: &mut Expression<'a>,
    ) -> Result<()> {
        if self.peek() != Lexeme::Name {
            return Err(self.unexpected("a variable"));
        }
        while self.peek() == Lexeme::Name {
            let start = self.scanner.offset();
            let text = self.take();
            if !LogicName::is_variable(text) {
                let message = format!("`{text}` is not a variable that can be bound");
                let help = "a variable is one letter, perhaps with digits, \
                            and a `.` ends the list of them";
                return Err(self.error(message, start).help(help).into());
            }
            let name = self.logic_name(text, start)?;
            expression.tokens.push(LogicToken::Binder(operator, name));
            expression.scope.push(text);
        }
        self.take_if(Lexeme::Dot);
        Ok(())
    }

    fn logic_name(&mut self, text: &str, start: usize) -> Result<LogicName> {
        LogicName::add(text, self.vocabulary).ok_or_else(|| {
            let error = self.error("there are too many variables with long numbers", start);
            error
                .help("a name with two letters or more is a constant")
                .into()
        })
    }

    fn name(&mut self, expression: &mut Expression<'a>) -> Result<()> {
        let start = self.scanner.offset();
        let text = self.take();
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
            LogicToken::Bound(index as u32)
        } else if LogicName::is_variable(text) {
            let name = self.logic_name(text, start)?;
            LogicToken::Free(name, Value::Variable(self.variable_named(text)))
        } else if text.starts_with('@') {
            let variable = self.variable_named(text);
            let earlier = self.variables[..variable.0 as usize]
                .iter()
                .filter(|name| name.starts_with('@'))
                .count();
            LogicToken::Free(LogicName::placeholder(earlier), Value::Variable(variable))
        } else if text.starts_with('?') {
            LogicToken::Hole(Value::Variable(self.variable_named(text)))
        } else {
            LogicToken::Constant(self.vocabulary.add_atom(text))
        };
        expression.tokens.push(token);
        Ok(())
    }
}
