//! Words, categories and statements as an explanation names them: briefly.

use std::ops::Range;

use super::cause::Cause;
use crate::model::category::{Atom, Category, Feature, Heap, Ref, Shape, Value};
use crate::model::grammar::{Model, Notation, Origin, Rule};
use crate::model::semantics;
use crate::model::text::Sentence;

/// A category that takes more characters is shown by its name.
const LONGEST_CATEGORY: usize = 44;
const MOST_WORDS: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Phrasing<'a> {
    pub model: &'a Model,
    pub sentence: &'a Sentence,
}

impl<'a> Phrasing<'a> {
    /// The words between two positions, with the middle of a long stretch left out.
    pub fn words(self, span: Range<u32>) -> String {
        let place = self.sentence.place(span);
        let words: Vec<&str> = place.text().split(' ').collect();
        match words.len() {
            ..=MOST_WORDS => place.text().to_owned(),
            count => format!(
                "{} … {}",
                words[..3].join(" "),
                words[count - 2..].join(" ")
            ),
        }
    }

    /// The same in backquotes, or `otherwise` if there are none.
    pub fn quoted(self, span: Range<u32>, otherwise: impl FnOnce() -> String) -> String {
        let words = self.words(span);
        if words.is_empty() {
            otherwise()
        } else {
            format!("`{words}`")
        }
    }

    /// A category without its open and undefined values.
    pub fn category(self, category: &Category) -> String {
        let category = self.essence(category);
        let text = self.category_in_full(&category);
        if text.chars().count() <= LONGEST_CATEGORY || semantics::is_compound(&category) {
            text
        } else {
            self.name(&category)
        }
    }

    /// A category of a rule or an entry with all its values. Its variables are left out if the
    /// letters of the alphabet do not suffice to name them, since numbers would tell nobody anything.
    pub fn category_in_full(self, category: &Category) -> String {
        let mut category = category.clone();
        category.rename(&mut |_, variable| {
            if variable.0 < LETTERS {
                Some(variable)
            } else {
                None
            }
        });
        self.model.category_text(&category)
    }

    /// A rule in the same way.
    pub fn rule(self, rule: &Rule) -> String {
        if rule.variables <= LETTERS {
            return self.model.rule_text(rule);
        }
        let mut rule = rule.clone();
        let daughters = rule
            .daughters
            .iter_mut()
            .map(|daughter| &mut daughter.category);
        for category in daughters.chain([&mut rule.mother]) {
            category.rename(&mut |_, _| None);
        }
        format!("{} (without its variables)", self.model.rule_text(&rule))
    }

    /// The name of a category, with that of its gap.
    pub fn name(self, category: &Category) -> String {
        let (name, _) = self.model.name_of(category);
        let name = match self.model.terminal(category) {
            Some(_) => return self.model.category_text(category),
            None if name.is_empty() => "[…]".to_owned(),
            None => name,
        };
        match self.model.slash.and_then(|slash| category.get(slash)) {
            Some(Value::Category(gap)) => format!("{name}/{}", self.name(gap)),
            _ => name,
        }
    }

    fn essence(self, category: &Category) -> Category {
        if semantics::is_compound(category) {
            return category.clone();
        }
        let features = category
            .features
            .iter()
            .filter_map(|(feature, value)| match value {
                Value::Variable(_) | Value::Atom(Atom::UNDEFINED) => None,
                _ if *feature == Feature::AGR => None,
                Value::Category(inner) => {
                    Some((*feature, Value::Category(Box::new(self.essence(inner)))))
                }
                Value::Atom(_) => Some((*feature, value.clone())),
            });
        Category {
            features: features.collect(),
            tag: None,
        }
    }

    pub fn value(self, heap: &Heap, value: Ref) -> String {
        match heap.shape(value) {
            Shape::Atom(atom) => self.model.value_text(&Value::Atom(atom)),
            Shape::Category => self.category(&heap.write(&[value])[0]),
            Shape::Unspecified => "?".to_owned(),
        }
    }

    /// `AGR.NUM` for a feature inside a category value.
    pub fn path(self, path: &[Feature]) -> String {
        let name = |&feature: &Feature| match feature {
            _ if self.model.notation == Notation::Nltk && Some(feature) == self.model.slash => {
                "SLASH"
            }
            _ => self.model.vocabulary.feature_name(feature),
        };
        path.iter().map(name).collect::<Vec<_>>().join(".")
    }

    /// "rule `clause`", or "the rule on line 12". The file is named where the line is cited.
    pub fn statement(self, kind: &str, origin: &Origin) -> String {
        match &origin.name {
            Some(_) => origin.describe(kind),
            None => format!("the {kind} on line {}", origin.place.line()),
        }
    }

    /// The name or line of a rule, and those of the metarules that derived it.
    pub fn derivation(self, rule: &Rule) -> String {
        let origins = std::iter::once(&rule.origin).chain(self.metarules(rule));
        let name = |origin: &Origin| {
            origin
                .name
                .as_deref()
                .map_or_else(|| format!("line {}", origin.place.line()), String::from)
        };
        origins.map(name).collect::<Vec<_>>().join(" + ")
    }

    pub fn metarules(self, rule: &Rule) -> impl Iterator<Item = &'a Origin> {
        rule.metarules
            .iter()
            .map(|&metarule| &self.model.metarules[metarule].origin)
    }

    /// Cites a rule. A derived one is on no line of the grammar, so it is spelt out.
    pub fn cite_rule(self, cause: &mut Cause, rule: &Rule, label: impl Into<String>) {
        cause.cite(&rule.origin.place, label);
        let note = format!("{} gives {}", self.derivation(rule), self.rule(rule));
        if !rule.metarules.is_empty() && !cause.notes.contains(&note) {
            cause.notes.push(note);
        }
    }
}

/// So many variables have a letter for their name.
const LETTERS: u32 = 26;
