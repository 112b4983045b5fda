//! Says which metarules may not terminate, and why.

use super::measure::{Change, Level, Measure};
use super::ordering::Ordering;
use super::report::{daughters_text, level_text, path_text};
use super::transform::Transform;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};
use crate::model::category::Value;
use crate::model::grammar::Model;

/// `W` twice doubles a rule with each step.
pub(super) fn check_rest(model: &Model) -> Result<()> {
    let doubling = model
        .metarules
        .iter()
        .filter(|metarule| metarule.mappings.iter().any(|one| one.rest_copies > 1));
    let refusals = doubling.map(|metarule| {
        Diagnostic::error(format!(
            "{} is refused: its output has `W` twice",
            metarule.origin.describe("metarule")
        ))
        .at(metarule.origin.place.clone())
        .note("each step would double the other daughters")
        .help("write `W` once")
    });
    Error::unless_empty(refusals.collect())
}

fn names(model: &Model, transforms: &[&Transform]) -> (Vec<usize>, String) {
    let mut metarules: Vec<usize> = transforms
        .iter()
        .map(|transform| transform.metarule)
        .collect();
    metarules.sort_unstable();
    metarules.dedup();
    let names: Vec<String> = metarules
        .iter()
        .map(|&index| format!("`{}`", model.metarules[index].name()))
        .collect();
    let text = match &names[..] {
        [others @ .., last] if !others.is_empty() => {
            format!("metarules {} and {last}", others.join(", "))
        }
        _ => format!("metarule {}", names.concat()),
    };
    (metarules, text)
}

/// The head of a refusal, which shows each of the metarules.
pub(super) fn refuse(model: &Model, culprits: &[&Transform]) -> Diagnostic {
    let (metarules, names) = names(model, culprits);
    let verb = if metarules.len() == 1 {
        "is refused: it"
    } else {
        "are refused: together they"
    };
    let mut places = metarules
        .iter()
        .map(|&index| model.metarules[index].origin.place.clone());
    let diagnostic = places.next().into_iter().fold(
        Diagnostic::error(format!("{names} {verb} may not terminate")),
        Diagnostic::at,
    );
    places.fold(diagnostic, |diagnostic, place| {
        diagnostic.label(place, "with this one")
    })
}

pub(super) fn with_way_out(diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.help("with `closure finite.`, each metarule applies at most once in deriving a rule")
}

/// One refusal for each smallest set of transforms that has no ordering, starting from those that
/// are `stuck`.
pub(super) fn contradiction(
    model: &Model,
    transforms: &[Transform],
    mut stuck: Vec<usize>,
) -> Error {
    let mut others: Vec<&Transform> = transforms.iter().collect();
    let mut refusals = Vec::new();
    loop {
        let mut culprits: Vec<&Transform> =
            stuck.iter().map(|&number| &transforms[number]).collect();
        // Leaves out what the contradiction does not need: in large pieces first, and at last one
        // by one.
        for size in (0..=culprits.len().ilog2()).rev().map(|power| 1 << power) {
            for first in (0..culprits.len()).step_by(size).rev() {
                let rest = [
                    &culprits[..first],
                    &culprits[culprits.len().min(first + size)..],
                ]
                .concat();
                if Ordering::find(&rest).is_err() {
                    culprits = rest;
                }
            }
        }
        refusals.push(with_way_out(explain(model, &culprits)));
        others.retain(|transform| {
            culprits
                .iter()
                .all(|culprit| culprit.metarule != transform.metarule)
        });
        match Ordering::find(&others) {
            Ok(_) => return Error::new(ErrorKind::Invalid, refusals),
            Err(more) => stuck = more,
        }
    }
}

fn explain(model: &Model, culprits: &[&Transform]) -> Diagnostic {
    let name = |transform: &Transform| format!("`{}`", model.metarules[transform.metarule].name());
    let mut notes = indexmap::IndexSet::<String>::new();
    let mut help = None;
    for transform in culprits {
        let known = notes.len();
        for (feature, value) in &transform.mapping.output_mother.features {
            let path = [*feature];
            let (name, feature) = (name(transform), path_text(model, &path));
            let is_restated = transform.mapping.input_mother.get(path[0])
                == transform.mapping.output_mother.get(path[0]);
            let has_variables = matches!(value, Value::Category(inner) if inner.has_variables());
            notes.extend(match transform.change(&path) {
                Change::Kept => None,
                Change::Set { to: Level::Category, .. } if is_restated => {
                    Some(format!("{name} writes {feature} anew, which drops the values that it does not mention"))
                }
                _ if is_restated => None,
                Change::Set { from: Some(Level::Category), to: Level::Category } if !has_variables => {
                    Some(format!("{name} needs its new category for {feature} to rank below the old one"))
                }
                Change::Set { from: Some(from), to } if from != to => {
                    let [from, to] = [from, to].map(|level| level_text(model, &path, level));
                    Some(format!("{name} needs the precedence {from} > {to}"))
                }
                Change::Set { to: Level::Category, .. } => {
                    Some(format!("{name} gives {feature} a category where it may have had one, so no precedence falls"))
                }
                Change::Set { to, .. } => {
                    help = Some(format!("ask for another value of {feature} in the input of {name}"));
                    Some(format!(
                        "{name} writes {}, also on a mother that has it already",
                        level_text(model, &path, to)
                    ))
                }
                Change::Unknown => Some(format!("{name} gives {feature} a variable, which may be any value")),
            });
        }
        let open = culprits.iter().any(|culprit| culprit.opens_daughters());
        let counts = Measure::candidates(&[transform])
            .into_iter()
            .filter_map(|measure| match measure {
                Measure::Daughters(general) if transform.rise(&general, open) < 0 => Some(general),
                _ => None,
            });
        if let Some(general) = counts.max_by_key(|general| general.features.len())
            && let Some(adder) = culprits.iter().find(|other| other.rise(&general, open) > 0)
        {
            let daughters = daughters_text(model, &general);
            notes.insert(format!(
                "{} needs fewer {daughters} to rank lower, but {} can give more",
                name(transform),
                name(adder)
            ));
        } else if notes.len() == known {
            notes.insert(format!(
                "{} lowers no value of the mother, and gives back as much as it takes",
                name(transform)
            ));
        }
    }
    let closing = if culprits.len() == 1 {
        "so it can apply to its own output for ever"
    } else {
        "no ordering meets all of this"
    };
    let diagnostic = notes
        .into_iter()
        .chain([closing.to_owned()])
        .fold(refuse(model, culprits), Diagnostic::note);
    help.into_iter().fold(diagnostic, Diagnostic::help)
}
