//! Says which metarules may not terminate, and why.

use indexmap::IndexSet;

use super::measure::{Measure, MotherValue, ValueChange};
use super::ordering::Ordering;
use super::report::{daughters_text, level_text, path_text};
use super::transform::Transform;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};
use crate::model::category::{Feature, Value};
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
    let place = |index: usize| model.metarules[index].origin.place.clone();
    let mut diagnostic =
        Diagnostic::error(format!("{names} {verb} may not terminate")).at(place(metarules[0]));
    for &other in &metarules[1..] {
        diagnostic = diagnostic.label(place(other), "with this one");
    }
    diagnostic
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

fn quoted_name(model: &Model, transform: &Transform) -> String {
    format!("`{}`", model.metarules[transform.metarule].name())
}

/// What a transform does to a feature of the mother, if that matters to an ordering.
struct Remark {
    note: String,
    help: Option<String>,
}

fn remark(model: &Model, transform: &Transform, feature: Feature, value: &Value) -> Option<Remark> {
    let path = [feature];
    let name = quoted_name(model, transform);
    let is_restated = transform.mapping.input_mother.get(feature) == Some(value);
    let has_variables = matches!(value, Value::Category(inner) if inner.has_variables());
    let feature = path_text(model, &path);
    let mut help = None;
    let note = match transform.change(&path) {
        ValueChange::Kept => return None,
        ValueChange::Set {
            to: MotherValue::Category,
            ..
        } if is_restated => {
            format!("{name} writes {feature} anew, which drops the values that it does not mention")
        }
        _ if is_restated => return None,
        ValueChange::Set {
            from: Some(MotherValue::Category),
            to: MotherValue::Category,
        } if !has_variables => {
            format!("{name} needs its new category for {feature} to rank below the old one")
        }
        ValueChange::Set {
            from: Some(from),
            to,
        } if from != to => {
            let [from, to] = [from, to].map(|level| level_text(model, &path, level));
            format!("{name} needs the precedence {from} > {to}")
        }
        ValueChange::Set {
            to: MotherValue::Category,
            ..
        } => format!(
            "{name} gives {feature} a category where it may have had one, so no precedence falls"
        ),
        ValueChange::Set { to, .. } => {
            help = Some(format!(
                "ask for another value of {feature} in the input of {name}"
            ));
            let value = level_text(model, &path, to);
            format!("{name} writes {value}, also on a mother that has it already")
        }
        ValueChange::Unknown => {
            format!("{name} gives {feature} a variable, which may be any value")
        }
    };
    Some(Remark { note, help })
}

fn explain(model: &Model, culprits: &[&Transform]) -> Diagnostic {
    let name = |transform: &Transform| quoted_name(model, transform);
    let mut notes = IndexSet::<String>::new();
    let mut help = None;
    for transform in culprits {
        let known = notes.len();
        for (feature, value) in &transform.mapping.output_mother.features {
            if let Some(remark) = remark(model, transform, *feature, value) {
                notes.insert(remark.note);
                help = remark.help.or(help);
            }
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
    let mut diagnostic = refuse(model, culprits);
    for note in notes {
        diagnostic = diagnostic.note(note);
    }
    diagnostic = diagnostic.note(closing);
    if let Some(help) = help {
        diagnostic = diagnostic.help(help);
    }
    diagnostic
}
