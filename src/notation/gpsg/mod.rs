//! The `.gpsg` notation.
//!
//! The `reader` turns tokens into `WrittenStatement`s, which hold names and places and nothing
//! else. Statements may come in any order, so all are read, through their includes, before any name
//! is looked up. Then `declarations` makes a `Model` that has only its vocabulary, and a `Resolver`
//! fills it, statement by statement. A statement with alternative values or optional daughters is
//! resolved once for each combination of them, which its `Scope` counts through.

mod categories;
mod declarations;
mod errors;
mod marks;

mod orthography;
mod paradigms;
mod reader;
mod rules;
mod scope;
mod sounds;
mod statements;
mod stems;
mod syntax;
mod tables;

pub(super) use reader::KEYWORDS;

use rustc_hash::FxHashSet;

use super::include::{Fetch, Includes};
use super::lexer::{Cursor, Token};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::category::{Category, Vocabulary};
use crate::model::grammar::{Model, Origin};
use errors::Errors;
use syntax::{StatementKind, WrittenStatement};

pub(super) fn read(source: &Source, fetch: Fetch, limits: &Limits) -> Result<Model> {
    let mut gathered = Gathered::default();
    let mut includes = Includes::new(source, fetch, limits);
    gathered.read(source, &mut includes, limits)?;
    includes.add(|includes, source| gathered.read(source, includes, limits))?;
    let Gathered {
        statements,
        mut errors,
        lost_names,
        ..
    } = gathered;
    // Without its declarations, every other statement would look wrong.
    if lost_names {
        return Err(errors
            .finish()
            .expect_err("a statement was lost to an error"));
    }
    let is_whole = errors.is_empty();
    let model = statements::resolve(&statements, &mut errors, fetch, limits)?;
    let is_start = |statement: &WrittenStatement| matches!(statement.kind, StatementKind::Start(_));
    if is_whole && !statements.iter().any(is_start) {
        let diagnostic = Diagnostic::error(format!("{} has no `start` statement", source.name()));
        errors.push(diagnostic.help("name the category of a sentence, as in `start S.`"));
    }
    errors.sort();
    errors.finish()?;
    Ok(model)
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

#[derive(Default)]
struct Gathered {
    statements: Vec<WrittenStatement>,
    errors: Errors,
    /// A statement that declares names could not be read.
    lost_names: bool,
    /// What has followed the stems of a statement, and is well formed.
    inflections: FxHashSet<Box<str>>,
}

impl Gathered {
    /// Reads a `stem` statement, and keeps only its place.
    fn check_stems(&mut self, cursor: &mut Cursor) -> Result<()> {
        let previous_end = cursor.end();
        let start = cursor.offset();
        reader::stems(cursor)?;
        if reader::known_inflection(cursor, |text| self.inflections.get(text)).is_none() {
            self.inflections
                .insert(reader::stem_inflection(cursor)?.place.text().into());
        }
        let place = cursor.since(start);
        if let Some(WrittenStatement {
            kind: StatementKind::Stems,
            origin,
        }) = self.statements.last_mut()
            && origin.place.source.is(&place.source)
            && origin.place.span.end == previous_end
        {
            origin.place.span.end = place.span.end;
        } else {
            let origin = Origin { name: None, place };
            self.statements.push(WrittenStatement {
                kind: StatementKind::Stems,
                origin,
            });
        }
        Ok(())
    }

    fn read(&mut self, source: &Source, includes: &mut Includes, limits: &Limits) -> Result<()> {
        let keywords: Vec<&str> = reader::all_keywords().collect();
        let result = Cursor::new(source, limits).statements(&keywords, |cursor| {
            if cursor.at("stem") {
                return self.check_stems(cursor);
            }
            let declares = !["rule", "word", "lp", "fcr", "metarule", "start", "marked"]
                .iter()
                .any(|word| cursor.at(word));
            let statement =
                reader::statement(cursor).inspect_err(|_| self.lost_names |= declares)?;
            let StatementKind::Include(file) = &statement.kind else {
                self.statements.push(statement);
                return Ok(());
            };
            let included = includes.include(&file.text, &[], &file.place, |includes, source| {
                self.read(source, includes, limits)
            });
            self.lost_names |= included.is_err();
            self.errors.note(included)?;
            Ok(())
        });
        self.errors.note(result)?;
        Ok(())
    }
}
