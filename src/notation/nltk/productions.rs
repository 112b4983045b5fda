//! The statements of an NLTK grammar: productions, and the directive that names the start.

use super::labels::Header;
use super::scanner::{Scanner, is_word_char};
use super::strings;
use super::structures::NltkReader;
use super::tags::Tags;
use crate::base::clock;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::{Error, ErrorKind, Result};
use crate::model::category::{Category, Feature};
use crate::model::grammar::Origin;

pub(super) const MOST_ERRORS: usize = 50;

/// One alternative of a line.
pub(crate) struct Production {
    pub mother: Category,
    pub daughters: Vec<Category>,
    pub probability: Option<f64>,
    pub origin: Origin,
    /// For each variable its name, if the reader keeps them. A tag's is empty.
    pub variable_names: Vec<String>,
}

/// What a file says.
#[derive(Default)]
pub(super) struct Statements {
    pub productions: Vec<Production>,
    pub start: Option<(Category, Place)>,
}

impl NltkReader<'_> {
    /// Reads to the end. A line with an error is passed over, so that later errors are found too.
    pub fn statements(&mut self, header: Option<Header>) -> Result<Statements> {
        let mut statements = Statements::default();
        if let Some(Header { start }) = header {
            self.scanner = Scanner::within(self.scanner.source(), start.start);
            statements.start = Some(self.printed_start(start.end)?);
        }
        let mut errors = Vec::new();
        while errors.len() < MOST_ERRORS
            && !self.gave_up
            && self
                .scanner
                .next_line(|rest| self.labels.at_line_start(rest).is_some())
        {
            if statements.productions.len() % 256 == 255 {
                clock::check()?;
            }
            match self.statement_either_way(&mut statements) {
                Err(error) if error.kind() == ErrorKind::Invalid => {
                    errors.extend_from_slice(error.diagnostics())
                }
                other => other?,
            }
        }
        Error::unless_empty(errors)?;
        Ok(statements)
    }

    /// A line that cannot be read with backslashes taken one way is tried with them taken the other.
    /// So `'\'` is a backslash, as it is to NLTK, and `'o\'clock'` is a word all the same.
    fn statement_either_way(&mut self, statements: &mut Statements) -> Result<()> {
        let before = self.scanner.clone();
        let productions = statements.productions.len();
        let warnings = self.warnings.len();
        let Err(error) = self.statement(statements) else {
            return Ok(());
        };
        let after = std::mem::replace(&mut self.scanner, before);
        statements.productions.truncate(productions);
        self.warnings.truncate(warnings);
        self.has_escapes = !self.has_escapes;
        let second = self.statement(statements);
        self.has_escapes = !self.has_escapes;
        if second.is_ok() {
            return Ok(());
        }
        self.scanner = after;
        Err(error)
    }

    fn statement(&mut self, statements: &mut Statements) -> Result<()> {
        self.variables.clear();
        self.tags = Tags::default();
        if self.labels.at_line_start(self.scanner.rest()).is_none() && self.scanner.eat("%") {
            statements.start = Some(self.directive()?);
            return Ok(());
        }
        self.line(&mut statements.productions)
    }

    /// The start symbol in the header of a printed grammar, where it ends at `end`.
    fn printed_start(&mut self, end: usize) -> Result<(Category, Place)> {
        let start = self.scanner.offset();
        let place = self.scanner.source().place(start.min(end)..end);
        if self.has_features {
            return Ok((self.nonterminal(false)?, place));
        }
        Ok((
            Category::named(self.vocabulary.add_atom(place.text().trim())),
            place,
        ))
    }

    fn directive(&mut self) -> Result<(Category, Place)> {
        let start = self.scanner.offset();
        if self.scanner.take_while(char::is_alphabetic) != "start" {
            let error = self.error("unknown directive", start);
            return Err(error.help("the only one is `%start`").into());
        }
        let start = self.scanner.offset();
        let category = self.nonterminal(false)?;
        self.check_tags()?;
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
            let error = self.scanner.expected("`->`");
            if self.scanner.at("[") {
                return Err(
                    error.map(|it| it.help("no space stands between a name and its features"))
                );
            }
            return Err(error);
        }
        let of_mother = self.tags.clone();
        loop {
            self.tags.clone_from(&of_mother);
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
        loop {
            // After the probability, a `#` can only start a comment.
            if probability.is_none() && self.labels.at(self.scanner.rest()).is_some() {
                daughters.push(self.nonterminal(false)?);
            } else if self.scanner.at_line_end() || self.scanner.at("|") {
                break;
            } else if let Some(number) = self.scanner.probability()? {
                probability = Some(number);
            } else if let Some(terminal) = self.terminal()? {
                daughters.push(terminal);
            } else {
                daughters.push(self.daughter(daughters.last())?);
            }
        }
        self.check_tags()?;
        let mut variable_names = Vec::new();
        if self.keeps_names {
            variable_names.extend(self.variables.iter().map(|&name| name.to_owned()));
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
            variable_names,
        })
    }

    fn terminal(&mut self) -> Result<Option<Category>> {
        let start = self.scanner.offset();
        let Some(mut word) = self.scanner.quoted(self.has_escapes)? else {
            return Ok(None);
        };
        if self.has_escapes && word.contains('\\') {
            word = strings::unescaped(&word, &self.scanner, start)?.into();
        }
        Ok(Some(Category::named(self.vocabulary.add_terminal(&word))))
    }

    /// A nonterminal on the right side, which may follow another symbol.
    fn daughter(&mut self, previous: Option<&Category>) -> Result<Category> {
        let text = self.scanner.source().text();
        let is_detached =
            self.scanner.at("[") && text[..self.scanner.end()].ends_with(is_word_char);
        let start = self.scanner.offset();
        let daughter = self.nonterminal(false)?;
        if is_detached && let Some(name) = previous.and_then(|it| it.atom(Feature::CAT)) {
            let name = self.vocabulary.atom_name(name);
            let place = self.scanner.since(start);
            let help = format!(
                "if they are those of `{name}`, leave out the space: `{name}{}`",
                place.text()
            );
            let warning =
                Diagnostic::warning(format!("`{name} {}` is two daughters", place.text()));
            self.warnings.push(
                warning
                    .label(place, "these features are a category of their own")
                    .help(help),
            );
        }
        Ok(daughter)
    }
}
