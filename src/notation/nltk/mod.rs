//! NLTK's `.cfg`, `.fcfg` and `.pcfg` files, read as ordered rules with no principles.
//!
//! An [`NltkReader`] takes the text from a [`Scanner`] and gives [`Statements`]: the productions as
//! they are written. Their probabilities and truth values are then settled over the whole file, and
//! `rules` puts them into a [`Model`]. Two relatives of the notation give the same statements:
//! grammars as NLTK prints them (`labels`), and weighted rules in `columns`.

mod columns;
mod expressions;
mod labels;
mod probabilities;
mod productions;
mod rules;
mod scanner;
mod strings;
mod structures;
mod tags;
mod truth;
mod twins;
mod values;

use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{ErrorKind, Result};
use crate::base::limits::Limits;
use crate::model::category::{Category, Value, Vocabulary};
use crate::model::grammar::{Model, Notation};
use crate::model::semantics;
pub(super) use columns::is_in_columns;
use labels::OddLabels;
use probabilities::Numbers;
pub(crate) use productions::Production;
use productions::Statements;
use rules::{add_defaults, add_productions};
use scanner::Scanner;
use structures::NltkReader;

/// Whether a text starts as NLTK's printed grammars do.
pub(super) fn is_printed(text: &str) -> bool {
    labels::header(text).is_some()
}

pub(super) fn read(source: &Source, limits: &Limits) -> Result<Model> {
    let (mut model, statements) = statements(source, limits, false)?;
    let Statements {
        mut productions,
        start,
    } = statements;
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
    model.notices.extend(empty_word(&productions, &model));
    if has_features(source) {
        truth::reconcile(&mut start, &mut productions, &model.vocabulary, limits);
    }
    add_defaults(&mut start, &model);
    model.start = start;
    model.start_place = Some(place);
    add_productions(&mut model, productions);
    Ok(model)
}

/// The productions of a file as they are written, with the names of their variables. The vocabulary
/// is that of the model which [`read`] gives.
pub(crate) fn productions(source: &Source, limits: &Limits) -> Result<Vec<Production>> {
    Ok(statements(source, limits, true)?.1.productions)
}

/// What a file says, and a model that has only its vocabulary and the reader's warnings.
fn statements(source: &Source, limits: &Limits, keeps_names: bool) -> Result<(Model, Statements)> {
    let blank = || Model::new(Notation::Nltk, Vocabulary::new(structures::TYPE, "*agr*"));
    let text = source.text();
    if is_in_columns(text) {
        let mut model = blank();
        let mut statements = columns::statements(source, &mut model.vocabulary)?;
        probabilities::settle(
            &mut statements.productions,
            Numbers::Weights,
            &model.vocabulary,
        )?;
        return Ok((model, statements));
    }
    let has_features = has_features(source);
    let numbers = if has_features {
        Numbers::OfFeatureGrammar
    } else {
        Numbers::Probabilities
    };
    let attempt = |labels: Option<OddLabels>| {
        let mut model = blank();
        let mut reader = NltkReader::new(
            Scanner::new(source),
            &mut model.vocabulary,
            has_features,
            limits,
        );
        reader.keeps_names = keeps_names;
        // A grammar with such labels was printed, and Python printed its words.
        reader.has_escapes = labels.is_some() || is_printed(text);
        reader.labels = labels.unwrap_or_default();
        let mut statements = reader.statements(labels::header(text))?;
        model.has_compounds = reader.has_compounds;
        model.warnings = reader.warnings;
        let productions = &mut statements.productions;
        if productions
            .iter()
            .any(|production| production.probability.is_some())
        {
            model.notices.extend(probabilities::settle(
                productions,
                numbers,
                &model.vocabulary,
            )?);
        }
        Result::<_>::Ok((model, statements))
    };
    if is_printed(text) && !has_features {
        return attempt(Some(OddLabels::of(text, true)));
    }
    // NLTK's own reading goes first, so that a file which it can read means the same here.
    match attempt(None) {
        Err(error) if error.kind() == ErrorKind::Invalid && !has_features => {
            let labels = OddLabels::of(text, false);
            if labels.is_empty() {
                Err(error)
            } else {
                attempt(Some(labels))
            }
        }
        read => read,
    }
}

/// NLTK reads `''` as a word too, but its users mean a production with nothing on the right.
fn empty_word(productions: &[Production], model: &Model) -> Option<Diagnostic> {
    let word = Category::named(model.vocabulary.atom("\"")?);
    let production = productions
        .iter()
        .find(|production| production.daughters.contains(&word))?;
    let warning = Diagnostic::warning("`''` is an empty word, which no sentence has");
    let help = "for a production without words, write nothing: `A -> 'a' |`, or `A ->`";
    Some(warning.at(production.origin.place.clone()).help(help))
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
    // A name that the grammar has is that name, whatever characters it holds.
    if let Some(name) = vocabulary.atom(source.text().trim()) {
        let mut category = Category::named(name);
        add_defaults(&mut category, model);
        return Ok((category, vocabulary));
    }
    let mut reader = NltkReader::new(Scanner::new(source), &mut vocabulary, true, limits);
    let mut category = reader.nonterminal(false)?;
    reader.check_tags()?;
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
    if is_in_columns(text) {
        return false;
    }
    source.extension() == "fcfg"
        || ((text.contains('[') || text.contains('?')) && text.lines().any(shows_features))
}
