//! The statements of an NLTK grammar: productions, and the directive that names the start.

use super::structures::NltkReader;
use crate::base::diagnostic::Place;
use crate::base::error::{Error, ErrorKind, Result};
use crate::model::category::Category;
use crate::model::grammar::Origin;

pub(super) const MOST_ERRORS: usize = 50;

/// One alternative of a line.
pub(super) struct Production {
    pub mother: Category,
    pub daughters: Vec<Category>,
    pub probability: Option<f64>,
    pub origin: Origin,
}

/// What a file says.
#[derive(Default)]
pub(super) struct Statements {
    pub productions: Vec<Production>,
    pub start: Option<(Category, Place)>,
}

impl NltkReader<'_> {
    /// Reads to the end. A line with an error is passed over, so that later errors are found too.
    pub fn statements(&mut self) -> Result<Statements> {
        let mut statements = Statements::default();
        let mut errors = Vec::new();
        while errors.len() < MOST_ERRORS && !self.gave_up && self.scanner.next_line() {
            self.variables.clear();
            match self.statement(&mut statements) {
                Err(error) if error.kind() == ErrorKind::Invalid => {
                    errors.extend_from_slice(error.diagnostics())
                }
                other => other?,
            }
        }
        Error::unless_empty(errors)?;
        Ok(statements)
    }

    fn statement(&mut self, statements: &mut Statements) -> Result<()> {
        if self.scanner.eat("%") {
            statements.start = Some(self.directive()?);
            return Ok(());
        }
        self.line(&mut statements.productions)
    }

    fn directive(&mut self) -> Result<(Category, Place)> {
        let start = self.scanner.offset();
        if self.scanner.take_while(char::is_alphabetic) != "start" {
            let error = self.error("unknown directive", start);
            return Err(error.help("the only one is `%start`").into());
        }
        let start = self.scanner.offset();
        let category = self.nonterminal(false)?;
        let place = self.scanner.since(start);
        if !self.scanner.at_line_end() {
            return Err(self.scanner.expected("the end of the line"));
        }
        Ok((category, place))
    }

    fn line(&mut self, productions: &mut Vec<Production>) -> Result<()> {
        let start = self.scanner.offset();
        let mut mother = self.nonterminal(true)?;
        if !self.scanner.eat_arrow() {
            return Err(self.scanner.expected("`->`"));
        }
        loop {
            let production = self.alternative(mother, start)?;
            if !self.scanner.eat("|") {
                productions.push(production);
                return Ok(());
            }
            mother = production.mother.clone();
            productions.push(production);
        }
    }

    /// The right side up to the next `|`, in a line that starts at `start`.
    fn alternative(&mut self, mother: Category, start: usize) -> Result<Production> {
        let mut daughters = Vec::new();
        let mut probability = None;
        while !self.scanner.at_line_end() && !self.scanner.at("|") {
            if let Some(number) = self.scanner.probability()? {
                probability = Some(number);
            } else if let Some(word) = self.scanner.quoted(false)? {
                daughters.push(Category::named(self.vocabulary.add_terminal(&word)));
            } else {
                daughters.push(self.nonterminal(false)?);
            }
        }
        let origin = Origin {
            name: None,
            place: self.scanner.since(start),
        };
        Ok(Production {
            mother,
            daughters,
            probability,
            origin,
        })
    }
}
