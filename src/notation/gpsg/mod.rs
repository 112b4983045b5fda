//! The `.gpsg` notation. Statements may come in any order, so all are read before any is resolved.

mod categories;
mod declarations;
mod morphology;
mod reader;
mod scope;
mod statements;
mod syntax;

pub(super) use reader::KEYWORDS;

use super::include::{Fetch, Includes};
use super::lexer::{Cursor, Token};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::Limits;
use crate::model::category::{Category, Vocabulary};
use crate::model::grammar::Model;
use syntax::{Kind, Statement};

/// Gathers the errors of statements, so that one run shows them all. A limit stops the reading.
#[derive(Default)]
struct Errors(Vec<Diagnostic>);

impl Errors {
    fn note(&mut self, result: Result<()>) -> Result<()> {
        match result {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                self.0.extend_from_slice(error.diagnostics());
                Ok(())
            }
            other => other,
        }
    }
}

pub(super) fn read(source: &Source, fetch: Fetch, limits: &Limits) -> Result<Model> {
    let mut gathered = Gathered::default();
    gathered.read(source, &mut Includes::new(source, fetch, limits), limits)?;
    let Gathered {
        statements,
        mut errors,
        lost_names,
    } = gathered;
    // Without its declarations, every other statement would look wrong.
    if lost_names {
        return Err(Error::new(ErrorKind::Invalid, errors.0));
    }
    let is_whole = errors.0.is_empty();
    let model = statements::resolve(&statements, &mut errors, limits)?;
    if is_whole
        && !statements
            .iter()
            .any(|statement| matches!(statement.kind, Kind::Start(_)))
    {
        let diagnostic = Diagnostic::error(format!("{} has no `start` statement", source.name()));
        errors
            .0
            .push(diagnostic.help("name the category of a sentence, as in `start S.`"));
    }
    Error::unless_empty(in_order(errors.0)).map(|()| model)
}

/// A category in the terms of `model`, and the vocabulary after reading it.
pub(super) fn read_category(
    source: &Source,
    model: &Model,
    limits: &Limits,
) -> Result<(Category, Vocabulary)> {
    let mut cursor = Cursor::new(source, limits);
    let written = reader::category(&mut cursor)?;
    if *cursor.peek() != Token::End {
        return Err(cursor.expected("the end of the category"));
    }
    let mut resolver = categories::Resolver::resume(model, limits);
    let mut scope = scope::Scope::single("this category");
    Ok((
        resolver.category(&written, &mut scope)?,
        resolver.model.vocabulary,
    ))
}

/// A fault in an alias is met at each use, and is reported once.
fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by(|a, b| a.position().cmp(&b.position()));
    errors.dedup_by(|a, b| a.position() == b.position() && a.message() == b.message());
    errors
}

#[derive(Default)]
struct Gathered {
    statements: Vec<Statement>,
    errors: Errors,
    /// A statement that declares names could not be read.
    lost_names: bool,
}

impl Gathered {
    fn read(&mut self, source: &Source, includes: &mut Includes, limits: &Limits) -> Result<()> {
        let result = Cursor::new(source, limits).statements(KEYWORDS, |cursor| {
            let declares = !["rule", "word", "stem", "lp", "fcr", "metarule", "start"]
                .iter()
                .any(|word| cursor.at(word));
            let statement =
                reader::statement(cursor).inspect_err(|_| self.lost_names |= declares)?;
            let Kind::Include(file) = &statement.kind else {
                self.statements.push(statement);
                return Ok(());
            };
            let included = includes.include(&file.text, &[], &file.place, |includes, source| {
                self.read(source, includes, limits)
            });
            self.lost_names |= included.is_err();
            self.errors.note(included)
        });
        self.errors.note(result)
    }
}
