//! NLTK's `.cfg`, `.fcfg` and `.pcfg` files, read as ordered rules with no principles.

mod expressions;
mod probabilities;
mod scanner;
mod strings;
mod structures;
mod truth;
mod twins;
mod values;

use super::detect;
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::Limits;
use crate::model::category::{Atom, Category, Value, Vocabulary};
use crate::model::grammar::{Daughter, Entry, Model, Notation, Origin, Rule, RuleSet, normalise};
use crate::model::semantics;
use scanner::Scanner;
use structures::Reader;
use truth::Truth;

const MOST_ERRORS: usize = 50;

struct Production {
    mother: Category,
    daughters: Vec<Category>,
    probability: Option<f64>,
    origin: Origin,
}

pub(super) fn read(source: &Source, limits: &Limits) -> Result<Model> {
    let mut model = Model::new(Notation::Nltk, Vocabulary::new(structures::TYPE, "*agr*"));
    let mut reader = Reader::new(
        Scanner::new(source),
        &mut model.vocabulary,
        has_features(source),
        limits,
    );
    let (mut productions, mut start, mut errors) = (Vec::new(), None, Vec::new());
    while errors.len() < MOST_ERRORS && !reader.gave_up && reader.scanner.next_line() {
        reader.variables.clear();
        let result = match reader.scanner.eat("%") {
            true => directive(&mut reader).map(|category| start = Some(category)),
            false => line(&mut reader, &mut productions),
        };
        match result {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                errors.extend_from_slice(error.diagnostics())
            }
            other => other?,
        }
    }
    Error::unless_empty(errors)?;
    let has_features = reader.has_features;
    (model.has_compounds, model.warnings) = (reader.has_compounds, reader.warnings);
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
    if let Some(mut truth) = Truth::new(&model.vocabulary).filter(|_| has_features) {
        truth.observe([&start].into_iter());
        productions
            .iter()
            .for_each(|each| truth.observe(each.daughters.iter().chain([&each.mother])));
        if truth.decide() {
            let categories = productions
                .iter_mut()
                .flat_map(|each| each.daughters.iter_mut().chain([&mut each.mother]));
            categories
                .chain([&mut start])
                .for_each(|category| truth.apply(category, limits));
        }
    }
    add_defaults(&mut start, &model);
    (model.start, model.start_place) = (start, Some(place));
    add_productions(&mut model, productions);
    Ok(model)
}

fn has_open_compound(category: &Category) -> bool {
    match semantics::kind(category) {
        None | Some(semantics::Kind::List) => category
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
    let mut reader = Reader::new(Scanner::new(source), &mut vocabulary, has_features, limits);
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

fn directive(reader: &mut Reader) -> Result<(Category, Place)> {
    let start = reader.scanner.offset();
    if reader.scanner.take_while(char::is_alphabetic) != "start" {
        let place = reader.scanner.since(start);
        return Err(Diagnostic::error("unknown directive")
            .at(place)
            .help("the only one is `%start`")
            .into());
    }
    let start = reader.scanner.offset();
    let category = reader.nonterminal(false)?;
    let place = reader.scanner.since(start);
    if reader.scanner.at_line_end() {
        Ok((category, place))
    } else {
        Err(reader.scanner.expected("the end of the line"))
    }
}

fn line(reader: &mut Reader, productions: &mut Vec<Production>) -> Result<()> {
    let start = reader.scanner.offset();
    let mother = reader.nonterminal(true)?;
    if !reader.scanner.eat_arrow() {
        return Err(reader.scanner.expected("`->`"));
    }
    let first = productions.len();
    let mut mothers = std::iter::once(mother);
    while let Some(mother) = mothers.next().or_else(|| {
        reader
            .scanner
            .eat("|")
            .then(|| productions[first].mother.clone())
    }) {
        let (mut daughters, mut probability) = (Vec::new(), None);
        while !reader.scanner.at_line_end() && !reader.scanner.at("|") {
            if let Some(number) = reader.scanner.probability()? {
                probability = Some(number);
            } else if let Some(word) = reader.scanner.quoted(false)? {
                daughters.push(Category::named(reader.vocabulary.add_terminal(&word)));
            } else {
                daughters.push(reader.nonterminal(false)?);
            }
        }
        let origin = Origin {
            name: None,
            place: reader.scanner.since(start),
        };
        productions.push(Production {
            mother,
            daughters,
            probability,
            origin,
        });
    }
    Ok(())
}

/// A structure that is written without `/` has no gap, and a nested one is not a compound.
fn add_defaults(category: &mut Category, model: &Model) {
    if (model.slash.is_none() && !model.has_compounds) || model.terminal(category).is_some() {
        return;
    }
    for (_, value) in &mut category.features {
        if let Value::Category(inner) = value {
            add_defaults(inner, model);
            if model.has_compounds && !semantics::is_compound(inner) {
                inner.set(semantics::STRUCTURE.0, semantics::STRUCTURE.1);
            }
        }
    }
    if let Some(slash) = model
        .slash
        .filter(|&slash| !category.mentions(slash) && !semantics::is_compound(category))
    {
        category.set(slash, Value::Atom(Atom::MINUS));
    }
}

fn add_productions(model: &mut Model, productions: Vec<Production>) {
    let mut rules = RuleSet::default();
    for Production {
        mut mother,
        mut daughters,
        probability,
        origin,
    } in productions
    {
        daughters
            .iter_mut()
            .chain([&mut mother])
            .for_each(|category| add_defaults(category, model));
        if let [only] = &daughters[..]
            && let Some(word) = model.terminal(only)
        {
            // To NLTK, a variable that is used once is still a difference between two productions.
            normalise(std::slice::from_mut(&mut mother), |_| true);
            let entry = Entry {
                probability,
                ..Entry::new(word, mother, origin.place)
            };
            model.lexicon.insert(entry);
            continue;
        }
        for daughter in &daughters {
            if let Some(word) = model.terminal(daughter) {
                let entry = Entry::new(word, daughter.clone(), origin.place.clone());
                model.lexicon.insert(entry);
            }
        }
        let daughters = daughters.into_iter().map(|category| Daughter {
            category,
            head: false,
            starred: false,
        });
        rules.insert(Rule {
            probability,
            ..Rule::new(mother, daughters.collect(), true, origin, |_| true)
        });
    }
    model.rules = rules.into_vec();
    model.twins = twins::groups(&model.rules);
}
