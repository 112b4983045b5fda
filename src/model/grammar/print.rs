//! Categories and rules as text, in the grammar's own notation and aliases. What is printed can be
//! read again.

use super::names::{quote, variable_text};
use super::print_nltk::{NltkStyle, NltkWriter};
use super::{Daughter, Model, Notation, Rule};
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::semantics;

impl Model {
    pub fn category_text(&self, category: &Category) -> String {
        self.text_with(category, false)
    }

    pub fn daughter_text(&self, daughter: &Daughter) -> String {
        self.text_with(&daughter.category, daughter.head) + if daughter.starred { "*" } else { "" }
    }

    /// Without the keyword, the name and the full stop.
    pub fn rule_text(&self, rule: &Rule) -> String {
        if self.notation == Notation::Nltk {
            return self.production_text(rule);
        }
        let daughters: Vec<String> = rule
            .daughters
            .iter()
            .map(|daughter| self.daughter_text(daughter))
            .collect();
        let text = format!(
            "{} -> {}",
            self.category_text(&rule.mother),
            daughters.join(if rule.ordered { " " } else { ", " })
        );
        text.trim_end().to_owned()
    }

    /// One writer has all the symbols, since they can share a tag.
    fn production_text(&self, rule: &Rule) -> String {
        let daughters = rule.daughters.iter().map(|daughter| &daughter.category);
        let mut writer = NltkWriter::new(self, daughters.clone().chain([&rule.mother]));
        let mut text = writer.category(&rule.mother, NltkStyle::Plain) + " ->";
        for daughter in daughters {
            text.push(' ');
            text += &match self.terminal(daughter) {
                Some(word) => quote(word),
                None => writer.category(daughter, NltkStyle::Plain),
            };
        }
        text
    }

    /// A value by itself. NLTK's are as Python prints them, so a string has no quotes and an
    /// expression no brackets.
    pub fn value_text(&self, value: &Value) -> String {
        match value {
            _ if self.notation == Notation::Nltk => {
                NltkWriter::of_value(self, value).value(value, NltkStyle::Plain)
            }
            Value::Atom(atom) => self.vocabulary.atom_name(*atom).to_owned(),
            Value::Variable(variable) => variable_text(*variable),
            Value::Category(category) => self.category_text(category),
        }
    }

    /// The name that says most about a category, with the features that it says. Empty if there is
    /// none. A compound is all name.
    pub fn name_of(&self, category: &Category) -> (String, Category) {
        if semantics::is_compound(category) {
            return (self.category_text(category), category.clone());
        }
        let fitting = self.aliases.iter().rev().filter(|(_, alias)| {
            !alias.has_variables()
                && alias
                    .features
                    .iter()
                    .all(|(feature, value)| category.get(*feature) == Some(value))
        });
        let alias = fitting.max_by_key(|(_, alias)| alias.features.len());
        let name = match category.get(Feature::CAT) {
            Some(name @ Value::Atom(atom)) if *atom != Atom::UNDEFINED => Some(name),
            Some(Value::Atom(_)) => None,
            name if self.notation == Notation::Nltk => name,
            _ => None,
        };
        match (alias, name) {
            (Some(alias), None) => alias.clone(),
            (Some(alias), _) if alias.1.features.len() > 1 => alias.clone(),
            (_, Some(name)) => (
                self.value_text(name),
                Category {
                    features: vec![(Feature::CAT, name.clone())],
                    tag: None,
                },
            ),
            (None, None) => Default::default(),
        }
    }

    /// The category without the features that the grammar calls internal, unless its name says them.
    pub fn without_internal(&self, category: &Category) -> Category {
        let mut shown = category.clone();
        if self.internal.is_empty() {
            return shown;
        }
        let (_, said) = self.name_of(category);
        shown
            .features
            .retain(|(feature, _)| !self.internal.contains(feature) || said.mentions(*feature));
        for (feature, value) in &mut shown.features {
            if let Value::Category(inner) = value
                && !said.mentions(*feature)
            {
                **inner = self.without_internal(inner);
            }
        }
        shown
    }

    fn text_with(&self, category: &Category, head: bool) -> String {
        if let Some(word) = self.terminal(category) {
            return quote(word);
        } else if self.notation == Notation::Nltk {
            return NltkWriter::new(self, Some(category)).category(category, NltkStyle::Plain);
        }
        let (name, said) = self.name_of(category);
        let mut features = Vec::new();
        let mut slash = String::new();
        for (feature, value) in category
            .features
            .iter()
            .filter(|(feature, _)| !said.mentions(*feature))
        {
            let is_slash = Some(*feature) == self.slash;
            match value {
                Value::Variable(_) if is_slash => slash = format!("/{}", self.value_text(value)),
                Value::Category(gap) if is_slash && gap.tag.is_none() => {
                    slash = format!("/{}", self.value_text(value))
                }
                _ => features.push(self.feature_text(*feature, value)),
            }
        }
        if head {
            features.push("+head".to_owned());
        }
        let tag = category
            .tag
            .map(|tag| variable_text(tag) + " @ ")
            .unwrap_or_default();
        match features[..] {
            [] if !name.is_empty() => format!("{tag}{name}{slash}"),
            _ => format!("{tag}{name}[{}]{slash}", features.join(", ")),
        }
    }

    /// One feature, as it stands between brackets.
    pub fn feature_text(&self, feature: Feature, value: &Value) -> String {
        let name = self.vocabulary.feature_name(feature);
        match value {
            _ if self.notation == Notation::Nltk => {
                NltkWriter::of_value(self, value).feature(feature, value)
            }
            Value::Atom(atom @ (Atom::UNDEFINED | Atom::PLUS | Atom::MINUS)) => {
                format!("{}{name}", self.vocabulary.atom_name(*atom))
            }
            // A bare number would not tell the reader what it counts.
            Value::Atom(atom)
                if self.vocabulary.features_with(*atom).eq([feature])
                    && self
                        .vocabulary
                        .atom_name(*atom)
                        .starts_with(char::is_alphabetic) =>
            {
                self.value_text(value)
            }
            _ => format!("{name}={}", self.value_text(value)),
        }
    }
}
