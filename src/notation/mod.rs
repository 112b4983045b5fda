//! Reads text into the models, with spans.
//!
//! [`Files`](files::Files) give bytes, and [`Sources`](sources::Sources) make a `Source` of them
//! (`decode`) or take one from the `bundled` files. `detect` says what kind of file that is. Each
//! kind has a reader: `gpsg` and `nltk` give a grammar's `Model`, `trs` a rewrite system's
//! `Definition`, and `program` a list of stages. `gpsg` and `trs` share the `lexer` and `include`.
//! The way back to a file is `editing`, and then `saving`.

pub(crate) mod bundled;
pub(crate) mod decode;
pub(crate) mod detect;
pub(crate) mod editing;
pub(crate) mod extension;
pub(crate) mod files;
mod foreign;
mod gpsg;
mod guess;
pub(crate) mod include;
pub(crate) mod lexer;
pub(crate) mod lines;
pub(crate) mod nltk;
pub(crate) mod program;
mod saving;
pub(crate) mod sources;
pub(crate) mod survey;
pub(crate) mod table;
pub(crate) mod trs;

use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{ErrorKind, Result};
use crate::base::limits::Limits;
use crate::model::category::Category;
use crate::model::grammar::{Model, Notation};
use detect::FileKind;
use include::Fetch;

/// Reads a grammar in whichever notation it is written.
pub(crate) fn read_grammar(source: &Source, fetch: Fetch, limits: &Limits) -> Result<Model> {
    let refuse = |kind: &str, command: &str| {
        let diagnostic = Diagnostic::error(format!("{} is {kind}, not a grammar", source.name()));
        Err(diagnostic
            .help(format!("use it with `gpsg {command}`"))
            .into())
    };
    let model = match detect::kind(source) {
        FileKind::Gpsg if source.extension() == "suite" => refuse("a suite", "test GRAMMAR SUITE"),
        FileKind::Gpsg => gpsg::read(source, fetch, limits),
        FileKind::Nltk if !fetch.additions.is_empty() => {
            let message = format!(
                "{} is an NLTK grammar, so nothing can be added to it",
                source.name()
            );
            Err(Diagnostic::error(message)
                .at(fetch.additions[0].place.clone())
                .into())
        }
        FileKind::Nltk => nltk::read(source, limits),
        FileKind::System => refuse("a rewrite system", "rewrite"),
        FileKind::Program => refuse("a program", "run"),
    };
    model.map_err(|error| match foreign::recognise(source) {
        Some(cause) if error.kind() == ErrorKind::Invalid => cause.into(),
        _ => error,
    })
}

/// Reads one category in the notation of a grammar, with its names and aliases.
pub(crate) fn read_category(source: &Source, model: &Model, limits: &Limits) -> Result<Category> {
    let (category, vocabulary) = match model.notation {
        Notation::Gpsg => gpsg::read_category(source, model, limits)?,
        Notation::Nltk => nltk::read_category(source, model, limits)?,
    };
    match vocabulary.first_addition(&model.vocabulary) {
        Some(name) => Err(Diagnostic::error(format!("the grammar has no `{name}`"))
            .at(source.place(0..source.text().len()))
            .suggest(name, model.category_names())
            .into()),
        None => Ok(category),
    }
}
