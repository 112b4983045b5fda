//! The proof in words.

use std::fmt::Write;

use super::Proof;
use super::measure::{Change, Level, Measure};
use super::ordering::Reason;
use super::transform::Transform;
use crate::model::category::{Atom, Category, Feature};
use crate::model::grammar::Model;

/// A value of the mother, as in `-PAS`, `BAR=3` or `SLASH.CAS=nom`.
pub(super) fn level_text(model: &Model, path: &[Feature], level: Level) -> String {
    let name = path_text(model, path);
    match level {
        Level::Atom(atom @ (Atom::UNDEFINED | Atom::PLUS | Atom::MINUS)) => {
            format!("{}{name}", model.vocabulary.atom_name(atom))
        }
        Level::Atom(atom) => format!("{name}={}", model.vocabulary.atom_name(atom)),
        Level::Category => format!("{name}=a category"),
        Level::Missing => format!("no {name}"),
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

/// Adds a metarule to the line with this text.
fn file(
    lines: &mut Vec<(String, Vec<String>)>,
    text: String,
    model: &Model,
    transform: &Transform,
) {
    let name = model.metarules[transform.metarule].name();
    match lines.iter_mut().find(|(known, _)| *known == text) {
        Some((_, names)) if names.contains(&name) => {}
        Some((_, names)) => names.push(name),
        None => lines.push((text, vec![name])),
    }
}

fn table(report: &mut String, title: &str, lines: &[(String, Vec<String>)]) {
    let width = lines.iter().map(|(text, _)| text.chars().count()).max();
    if let Some(width) = width {
        let _ = writeln!(report, "  {title}");
        for (text, names) in lines {
            let _ = writeln!(report, "    {text:width$}   {}", names.join(", "));
        }
    }
}

impl Proof {
    /// The verdict and its reasons, in whole lines. Empty if there are no metarules.
    pub fn report(&self, model: &Model) -> String {
        if model.metarules.is_empty() {
            return String::new();
        } else if model.finite_closure {
            return "metarule closure: terminates\n  by `closure finite.`, each metarule applies at most once in deriving a rule\n"
                .to_owned();
        }
        let verdict = if self.is_bounded_by_input() {
            "bounded by the input"
        } else {
            "terminates"
        };
        let mut report = format!("metarule closure: {verdict}\n");
        let mut falling = Vec::new();
        for (reason, numbers) in &self.ordering.reasons {
            for transform in numbers.iter().map(|&number| &self.transforms[number]) {
                file(
                    &mut falling,
                    reason_text(model, reason, transform),
                    model,
                    transform,
                );
            }
        }
        table(
            &mut report,
            "precedence, from the first criterion to the last, and the metarules that fall by each:",
            &falling,
        );
        let (mut growing, mut idle) = (Vec::new(), Vec::new());
        for transform in self
            .transforms
            .iter()
            .filter(|transform| transform.only_adds())
        {
            let added: Vec<String> = transform
                .given()
                .map(|new| model.daughter_text(&transform.known_daughter(new)))
                .collect();
            if transform.grows() {
                file(&mut growing, added.join(", "), model, transform);
            } else {
                let text = if transform.keeps_rest() {
                    "adds nothing"
                } else {
                    "has no `W` in its output"
                };
                file(&mut idle, text.to_owned(), model, transform);
            }
        }
        table(
            &mut report,
            "daughters that are added any number of times, and cannot be empty:",
            &growing,
        );
        table(
            &mut report,
            "metarules that give no new rule when they are repeated:",
            &idle,
        );
        report
    }
}

fn reason_text(model: &Model, reason: &Reason, transform: &Transform) -> String {
    match reason {
        Reason::Lowers(Measure::Mother(path)) => match transform.change(path) {
            Change::Set {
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
