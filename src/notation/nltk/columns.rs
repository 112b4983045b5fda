//! The `.gr` files of many courses: on each line a weight, a left side and a right side.
//!
//! Nothing is quoted. A symbol is a nonterminal if some line has it on the left, and else a word.

use rustc_hash::FxHashSet;

use super::productions::{MOST_ERRORS, Production, Statements};
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};
use crate::model::category::{Category, Vocabulary};
use crate::model::grammar::Origin;

/// The first of these that has a rule is the start. Otherwise it is the first left side.
const STARTS: [&str; 3] = ["ROOT", "START", "TOP"];

struct WeightedLine<'a> {
    weight: f64,
    left: &'a str,
    right: Vec<&'a str>,
    place: Place,
}

fn weight(token: &str) -> Option<f64> {
    if !token.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    // A spreadsheet may have written a decimal comma.
    let weight: f64 = token.replace(',', ".").parse().ok()?;
    if weight.is_finite() {
        Some(weight)
    } else {
        None
    }
}

fn symbols(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace()
        .take_while(|token| !token.starts_with('#'))
}

/// Whether the first statement is a number and then a name, as no production of NLTK's is.
pub(crate) fn is_in_columns(text: &str) -> bool {
    let mut lines = text.lines().map(|line| symbols(line).collect::<Vec<_>>());
    match lines.find(|symbols| !symbols.is_empty()).as_deref() {
        Some([first, second, _, ..]) => {
            weight(first).is_some() && second.starts_with(|c: char| c.is_alphabetic() || c == '_')
        }
        _ => false,
    }
}

fn lines(source: &Source) -> Result<Vec<WeightedLine<'_>>> {
    let mut lines = Vec::new();
    let mut errors = Vec::new();
    let mut next = 0;
    for line in source.text().split('\n') {
        let start = next;
        next += line.len() + 1;
        let place = source.place(start..start + line.trim_end().len());
        let mut symbols = symbols(line);
        let Some(first) = symbols.next() else {
            continue;
        };
        if let (Some(weight), Some(left)) = (weight(first), symbols.next()) {
            let mut right: Vec<&str> = symbols.collect();
            if matches!(right[..], ["->" | "→", _, ..]) {
                right.remove(0);
            }
            lines.push(WeightedLine {
                weight,
                left,
                right,
                place,
            });
        } else if errors.len() < MOST_ERRORS {
            let error = Diagnostic::error("expected a weight, a left side and a right side");
            errors.push(
                error
                    .at(place)
                    .help("a line is like `1  VP  Verb NP`, and no weight is below 0"),
            );
        }
    }
    Error::unless_empty(errors)?;
    Ok(lines)
}

pub(super) fn statements(source: &Source, vocabulary: &mut Vocabulary) -> Result<Statements> {
    let lines = lines(source)?;
    let nonterminals: FxHashSet<&str> = lines.iter().map(|line| line.left).collect();
    let mut symbol = |name: &str| {
        Category::named(if nonterminals.contains(name) {
            vocabulary.add_atom(name)
        } else {
            vocabulary.add_terminal(name)
        })
    };
    let mut statements = Statements::default();
    if let Some(line) = STARTS
        .iter()
        .find_map(|&start| lines.iter().find(|line| line.left == start))
    {
        statements.start = Some((symbol(line.left), line.place.clone()));
    }
    for line in lines {
        statements.productions.push(Production {
            mother: symbol(line.left),
            daughters: line.right.into_iter().map(&mut symbol).collect(),
            probability: Some(line.weight),
            origin: Origin {
                name: None,
                place: line.place,
            },
            variable_names: Vec::new(),
        });
    }
    Ok(statements)
}
