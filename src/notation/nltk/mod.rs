//! NLTK's `.cfg`, `.fcfg` and `.pcfg` files, read as ordered rules with no principles.
//!
//! An [`NltkReader`] takes the text from a [`Scanner`] and gives [`Statements`]: the productions as
//! they are written. Their probabilities and truth values are then settled over the whole file, and
//! `rules` puts them into a [`Model`].

mod expressions;
mod probabilities;
mod productions;
mod rules;
mod scanner;
mod strings;
mod structures;
mod truth;
mod twins;
mod values;

use super::detect;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::category::{Category, Value, Vocabulary};
use crate::model::grammar::{Model, Notation};
use crate::model::semantics;
use productions::Statements;
use rules::{add_defaults, add_productions};
use scanner::Scanner;
use structures::NltkReader;

pub(super) fn read(source: &Source, limits: &Limits) -> Result<Model> {
    let mut model = Model::new(Notation::Nltk, Vocabulary::new(structures::TYPE, "*agr*"));
    let has_features = has_features(source);
    let mut reader = NltkReader::new(
        Scanner::new(source),
        &mut model.vocabulary,
        has_features,
        limits,
    );
    let Statements {
        mut productions,
        start,
    } = reader.statements()?;
    model.has_compounds = reader.has_compounds;
    model.warnings = reader.warnings;
    model.slash = model.vocabulary.feature(structures::SLASH);
    let Some(first) = productions.first() else {
        return Err(Diagnostic::error(format!("{} has no productions", source.name())).into());
    };
    if start.is_none() && has_open_compound(&first.mother) {
        let warning = Diagnostic::warning(
            "this is the start category, and no finished value equals one with variables",
        );
        model.warnings.push(
            warning
                .at(first.origin.place.clone())
                .help("name the start category, as in `% start S`"),
        );
    }
    let (mut start, place) =
        start.unwrap_or_else(|| (first.mother.clone(), first.origin.place.clone()));
    if productions
        .iter()
        .any(|production| production.probability.is_some())
    {
        if !has_features {
            probabilities::check_sums(&productions, &model)?;
        }
        probabilities::complete(&mut productions);
    }
    if has_features {
        truth::reconcile(&mut start, &mut productions, &model.vocabulary, limits);
    }
    add_defaults(&mut start, &model);
    model.start = start;
    model.start_place = Some(place);
    add_productions(&mut model, productions);
    Ok(model)
}

fn has_open_compound(category: &Category) -> bool {
    match semantics::kind(category) {
        None | Some(semantics::CompoundKind::List) => category
            .features
            .iter()
            .any(|(_, value)| matches!(value, Value::Category(inner) if has_open_compound(inner))),
        Some(_) => category.has_variables(),
    }
}

/// A category in the terms of `model`, and the vocabulary after reading it.
pub(super) fn read_category(
    source: &Source,
    model: &Model,
    limits: &Limits,
) -> Result<(Category, Vocabulary)> {
    let mut vocabulary = model.vocabulary.clone();
    // A name that the grammar has is that name, also with a slash in it.
    let has_features = vocabulary.atom(source.text().trim()).is_none();
    let mut reader = NltkReader::new(Scanner::new(source), &mut vocabulary, has_features, limits);
    let mut category = reader.nonterminal(false)?;
    if !reader.scanner.at_line_end() {
        return Err(reader.scanner.expected("the end of the category"));
    }
    add_defaults(&mut category, model);
    Ok((category, vocabulary))
}

/// In a `.cfg` file `NP/NP` is one name. The content decides where the extension does not.
fn has_features(source: &Source) -> bool {
    let is_structure = |after: &str| {
        !after
            .trim_start()
            .starts_with(|c: char| c.is_ascii_digit() || c == '.')
    };
    let shows_features = |line: &str| {
        let unquoted = line.split(['"', '\'', '#']).next().unwrap_or_default();
        unquoted.contains("/?") || unquoted.split('[').skip(1).any(is_structure)
    };
    let text = source.text();
    detect::extension(source) == "fcfg"
        || ((text.contains('[') || text.contains('?')) && text.lines().any(shows_features))
}
