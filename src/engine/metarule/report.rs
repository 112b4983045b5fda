//! The proof in words.

use indexmap::IndexMap;

use super::measure::{Measure, MotherValue, ValueChange};
use super::ordering::Reason;
use super::proof::Proof;
use super::transform::Transform;
use crate::model::category::{Atom, Category, Feature};
use crate::model::grammar::Model;

/// A value of the mother, as in `-PAS`, `BAR=3` or `SLASH.CAS=nom`.
pub(super) fn level_text(model: &Model, path: &[Feature], level: MotherValue) -> String {
    let name = path_text(model, path);
    match level {
        MotherValue::Atom(atom @ (Atom::UNDEFINED | Atom::PLUS | Atom::MINUS)) => {
            format!("{}{name}", model.vocabulary.atom_name(atom))
        }
        MotherValue::Atom(atom) => format!("{name}={}", model.vocabulary.atom_name(atom)),
        MotherValue::Category => format!("{name}=a category"),
        MotherValue::Missing => format!("no {name}"),
    }
}

pub(super) fn path_text(model: &Model, path: &[Feature]) -> String {
    path.iter()
        .map(|&feature| model.vocabulary.feature_name(feature))
        .collect::<Vec<_>>()
        .join(".")
}

/// "daughters", or "`NP[acc]` daughters".
pub(super) fn daughters_text(model: &Model, general: &Category) -> String {
    if general.features.is_empty() {
        "daughters".to_owned()
    } else {
        format!("`{}` daughters", model.category_text(general))
    }
}

/// Reasons, each with the names of the metarules that it holds for.
#[derive(Default)]
struct ReasonTable(IndexMap<String, Vec<String>>);

impl ReasonTable {
    fn add(&mut self, reason: String, model: &Model, transform: &Transform) {
        let name = model.metarules[transform.metarule].name();
        let names = self.0.entry(reason).or_default();
        if !names.contains(&name) {
            names.push(name);
        }
    }

    /// Nothing, if the table is empty.
    fn text(&self, title: &str) -> String {
        let Some(width) = self.0.keys().map(|reason| reason.chars().count()).max() else {
            return String::new();
        };
        let mut text = format!("  {title}\n");
        for (reason, names) in &self.0 {
            text += &format!("    {reason:width$}   {}\n", names.join(", "));
        }
        text
    }
}

impl Proof {
    /// The verdict and its reasons, in whole lines. Empty if there are no metarules.
    pub fn report(&self, model: &Model) -> String {
        if model.metarules.is_empty() {
            return String::new();
        } else if model.finite_closure {
            return "metarule closure: terminates\n  by `closure finite.`, \
                    each metarule applies at most once in deriving a rule\n"
                .to_owned();
        }
        let verdict = if self.is_bounded_by_input() {
            "bounded by the input"
        } else {
            "terminates"
        };
        let mut falling = ReasonTable::default();
        for (reason, numbers) in &self.ordering.reasons {
            for &number in numbers {
                let transform = &self.transforms[number];
                falling.add(reason_text(model, reason, transform), model, transform);
            }
        }
        let mut growing = ReasonTable::default();
        let mut idle = ReasonTable::default();
        for transform in &self.transforms {
            if !transform.only_adds() {
                continue;
            }
            let added: Vec<String> = transform
                .given()
                .map(|new| model.daughter_text(&transform.known_daughter(new)))
                .collect();
            if transform.grows() {
                growing.add(added.join(", "), model, transform);
            } else if transform.keeps_rest() {
                idle.add("adds nothing".to_owned(), model, transform);
            } else {
                idle.add("has no `W` in its output".to_owned(), model, transform);
            }
        }
        let falling = falling.text(
            "precedence, from the first criterion to the last, \
             and the metarules that fall by each:",
        );
        let growing =
            growing.text("daughters that are added any number of times, and cannot be empty:");
        let idle = idle.text("metarules that give no new rule when they are repeated:");
        format!("metarule closure: {verdict}\n{falling}{growing}{idle}")
    }
}

fn reason_text(model: &Model, reason: &Reason, transform: &Transform) -> String {
    match reason {
        Reason::Lowers(Measure::Mother(path)) => match transform.change(path) {
            ValueChange::Set {
                from: Some(from),
                to,
            } => [from, to]
                .map(|level| level_text(model, path, level))
                .join(" > "),
            _ => path_text(model, path),
        },
        Reason::Lowers(Measure::Daughters(general)) => {
            format!("fewer {}", daughters_text(model, general))
        }
        Reason::NoWayBack => "a mother that does not lead back".to_owned(),
    }
}
