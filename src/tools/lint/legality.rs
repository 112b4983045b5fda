//! Whether the FCRs allow a category, and which of them do not.

use super::findings::{Findings, WarningKind, some_of};
use crate::base::clock;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::principles::{Admitter, Failure, Workspace};
use crate::model::category::{Atom, Bindings, Category, Domain, Heap, Ref, Shape, Value};
use crate::model::grammar::{Entry, Fcr, Model};

/// Deeper values are treated as open, which also cuts a category that contains itself.
const DEPTH_KEPT: usize = 4;

/// Categories that share their variables.
#[derive(Clone, Copy)]
pub(super) enum Judged<'c> {
    Word(&'c Category),
    Together(&'c [&'c Category]),
}

pub(super) struct Legality<'m> {
    model: &'m Model,
    limits: &'m Limits,
}

/// The values that a category has for certain.
fn known(heap: &Heap, category: Ref, depth: usize) -> Category {
    let features = heap
        .features(category)
        .iter()
        .filter_map(|&(feature, value)| match heap.shape(value) {
            Shape::Atom(atom) => Some((feature, Value::Atom(atom))),
            Shape::Category if depth > 0 => Some((
                feature,
                Value::Category(Box::new(known(heap, value, depth - 1))),
            )),
            _ => None,
        });
    Category {
        features: features.collect(),
        tag: None,
    }
}

impl<'m> Legality<'m> {
    pub fn new(model: &'m Model, limits: &'m Limits) -> Self {
        Legality { model, limits }
    }

    /// The categories with what the FCRs add, and without variables. `None` if the FCRs reject
    /// them.
    pub fn instantiate(&self, subject: Judged, place: &Place) -> Result<Option<Vec<Category>>> {
        self.instantiate_in(self.model, subject, place)
    }

    fn instantiate_in(
        &self,
        model: &Model,
        subject: Judged,
        place: &Place,
    ) -> Result<Option<Vec<Category>>> {
        clock::check()?;
        let mut workspace = Workspace::new(model, self.limits);
        let built: Result<Vec<Ref>, Failure> = match subject {
            Judged::Word(category) => workspace.word(category).map(|word| vec![word]),
            Judged::Together(categories) => {
                let mut bindings = Bindings::default();
                categories
                    .iter()
                    .map(|category| Ok(workspace.heap.build(category, &mut bindings)?))
                    .collect()
            }
        };
        match built.and_then(|built| workspace.propagate().map(|()| built)) {
            Ok(built) => Ok(Some(
                built
                    .into_iter()
                    .map(|root| known(&workspace.heap, root, DEPTH_KEPT))
                    .collect(),
            )),
            Err(failure) => failure.into_answer(model, self.limits, || {
                ("this".to_owned(), Some(place.clone()))
            }),
        }
    }

    /// The grammar's features with only these FCRs.
    fn with(&self, fcrs: Vec<Fcr>) -> Model {
        Model {
            fcrs,
            foot: self.model.foot.clone(),
            ..Model::new(self.model.notation, self.model.vocabulary.clone())
        }
    }

    /// Whether values can be found for all that the category leaves open. This takes a search.
    fn can_be_completed(&self, fcrs: &[Fcr], category: &Category, place: &Place) -> Result<bool> {
        // The search takes an open category value for `~`, although a tree may still fill it.
        let is_atomic = |fcr: &&Fcr| {
            let mut features = fcr
                .condition
                .features
                .iter()
                .chain(&fcr.consequence.features);
            features
                .all(|(feature, _)| *self.model.vocabulary.domain(*feature) != Domain::Categories)
        };
        let mut model = Model {
            foot: Vec::new(),
            ..self.with(fcrs.iter().filter(is_atomic).cloned().collect())
        };
        let entry = model
            .lexicon
            .insert(Entry::new("", category.clone(), place.clone()));
        let mut admitter = Admitter::new(&model, self.limits);
        admitter.word(entry)?.map_or(Ok(false), |word| {
            admitter.is_root(word, &Category::default())
        })
    }

    fn rejects(&self, model: &Model, subject: Judged, place: &Place) -> Result<bool> {
        let Some(categories) = self.instantiate_in(model, subject, place)? else {
            return Ok(true);
        };
        if model.fcrs.is_empty() {
            return Ok(false);
        }
        for category in &categories {
            if !self.can_be_completed(&model.fcrs, category, place)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// FCRs that together reject the subject, and none of which can be spared. `None` if it is
    /// legal.
    pub fn culprits(&self, subject: Judged, place: &Place) -> Result<Option<Vec<Fcr>>> {
        if !self.rejects(self.model, subject, place)? {
            return Ok(None);
        }
        let mut model = self.with(self.model.fcrs.clone());
        for index in (0..model.fcrs.len()).rev() {
            let spared = model.fcrs.remove(index);
            if !self.rejects(&model, subject, place)? {
                model.fcrs.insert(index, spared);
            }
        }
        Ok(Some(model.fcrs))
    }

    /// Adds what each of the FCRs asks for to a warning.
    pub fn cite(&self, warning: Diagnostic, fcrs: &[Fcr]) -> Diagnostic {
        fcrs.iter().fold(warning, |warning, fcr| {
            let [condition, consequence] =
                [&fcr.condition, &fcr.consequence].map(|c| self.model.category_text(c));
            warning.label(
                fcr.origin.place.clone(),
                format!("`{condition}` must be `{consequence}`"),
            )
        })
    }

    /// An FCR is at fault if no legal category meets its condition.
    pub fn check_fcrs(&self, findings: &mut Findings) -> Result<()> {
        for fcr in self.model.fcrs.iter().filter(|fcr| !is_prohibition(fcr)) {
            let place = &fcr.origin.place;
            let Some(culprits) = self.culprits(Judged::Together(&[&fcr.condition]), place)? else {
                continue;
            };
            let (own, others): (Vec<Fcr>, Vec<Fcr>) = culprits
                .into_iter()
                .partition(|other| other.origin.place.to_string() == place.to_string());
            let condition = self.model.category_text(&fcr.condition);
            let names = some_of(others.iter().map(|other| other.origin.describe("FCR")));
            let (message, help) = match (own.is_empty(), others.is_empty()) {
                (_, true) => (
                    "this FCR contradicts its own condition".to_owned(),
                    "change one side; to forbid a combination of values on purpose, \
                     write `[a, F=b] => [~F]`",
                ),
                (true, _) => (
                    format!("this FCR never applies, because of {names}"),
                    "remove it, or change its condition",
                ),
                _ => (
                    format!("this FCR contradicts {names}"),
                    "make the condition of one of them more specific",
                ),
            };
            let warning = self.cite(
                self.cite(Diagnostic::warning(message), std::slice::from_ref(fcr)),
                &others,
            );
            findings.add(
                WarningKind::Contradiction,
                place,
                warning
                    .note(format!("no category can be `{condition}`"))
                    .help(help),
            );
            if !own.is_empty() {
                for other in &others {
                    findings.claim(&other.origin.place);
                }
            }
        }
        Ok(())
    }
}

/// `[a, F=b] => [~F]` is the way to say that `a` and `b` do not go together.
fn is_prohibition(fcr: &Fcr) -> bool {
    let denies = |(feature, value): &(_, Value)| {
        *value == Value::Atom(Atom::UNDEFINED) && fcr.condition.mentions(*feature)
    };
    fcr.condition.features.len() > 1 && fcr.consequence.features.iter().any(denies)
}
