//! Categories and values in NLTK's notation.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::char::is_combining_mark;

use super::Model;
use super::names::variable_text;
use crate::model::category::{Atom, Category, Feature, Value, Variable};
use crate::model::semantics::{self, CompoundKind};

/// The name of a string's atom. It has quotes where it needs them, so `'2'` and `2` differ, and
/// `'sg'` and `sg` do not.
pub(crate) fn string_name(text: &str) -> Cow<'_, str> {
    let is_bare = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-') || is_combining_mark(c))
        && !["True", "False", "None"].contains(&text);
    if is_bare {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(format!("'{text}'"))
    }
}

/// Control characters are always escaped, so that a value stays on its line.
fn escaped(text: &str, special: &[char]) -> String {
    let escape = |c: char| match c {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if c.is_control() => format!("\\x{:02x}", u32::from(c)),
        _ if special.contains(&c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

fn as_category(value: &Value) -> Option<&Category> {
    if let Value::Category(category) = value {
        Some(category)
    } else {
        None
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NltkStyle {
    /// As it stands after `=` in a grammar.
    Written,
    /// As Python prints it: a string has no quotes, and an expression no angle brackets. A name
    /// needs no `[]`.
    Plain,
    /// As Python prints it inside a list: every string has quotes.
    Listed,
}

/// Writes one nonterminal or one production, which is the scope of a re-entrancy tag.
pub(super) struct NltkWriter<'c> {
    model: &'c Model,
    tagged: FxHashMap<Variable, &'c Category>,
    written: FxHashSet<Variable>,
}

impl<'c> NltkWriter<'c> {
    pub fn new(model: &'c Model, value: impl IntoIterator<Item = &'c Category>) -> Self {
        let mut tagged = FxHashMap::default();
        let mut stack = Vec::from_iter(value);
        while let Some(category) = stack.pop() {
            if let Some(tag) = category.tag {
                tagged.insert(tag, category);
            }
            stack.extend(
                category
                    .features
                    .iter()
                    .filter_map(|(_, value)| as_category(value)),
            );
        }
        NltkWriter {
            model,
            tagged,
            written: FxHashSet::default(),
        }
    }

    pub fn of_value(model: &'c Model, value: &'c Value) -> Self {
        NltkWriter::new(model, as_category(value))
    }

    pub fn value(&mut self, value: &'c Value, style: NltkStyle) -> String {
        match value {
            Value::Atom(atom) => self.atom(*atom, style),
            Value::Category(category) => self.category(category, style),
            Value::Variable(variable) => match self.tagged.get(variable) {
                Some(category) => self.category(category, style),
                None => variable_text(*variable),
            },
        }
    }

    fn atom(&self, atom: Atom, style: NltkStyle) -> String {
        if let Some(variable) = semantics::open_variable(atom) {
            return variable_text(variable);
        }
        let name = match atom {
            Atom::PLUS => "True",
            Atom::MINUS => "False",
            _ => self.model.vocabulary.atom_name(atom),
        };
        match (
            name.strip_prefix('\'')
                .and_then(|name| name.strip_suffix('\'')),
            style,
        ) {
            (None, NltkStyle::Listed) if matches!(string_name(name), Cow::Borrowed(_)) => {
                format!("'{name}'")
            }
            (None, _) => name.to_owned(),
            (Some(text), NltkStyle::Listed) if text.contains('\'') && !text.contains('"') => {
                format!("\"{}\"", escaped(text, &['\\']))
            }
            (Some(text), NltkStyle::Plain) => escaped(text, &[]),
            (Some(text), _) => format!("'{}'", escaped(text, &['\\', '\''])),
        }
    }

    fn item(&mut self, item: Option<&'c Value>, style: NltkStyle) -> String {
        item.map_or_else(|| "?_".to_owned(), |item| self.value(item, style))
    }

    pub fn category(&mut self, category: &'c Category, style: NltkStyle) -> String {
        let tag = match category.tag {
            Some(tag) if !self.written.insert(tag) => return format!("->({})", tag.0 + 1),
            Some(tag) => format!("({})", tag.0 + 1),
            None => String::new(),
        };
        let Some(kind) = semantics::kind(category) else {
            return tag + &self.structure(category, style);
        };
        let (open, between, close) = match kind {
            CompoundKind::Expression => {
                let text = semantics::expression_text(category, &self.model.vocabulary, |item| {
                    self.item(item, NltkStyle::Plain)
                });
                return if style == NltkStyle::Plain {
                    text
                } else {
                    format!("{tag}<{text}>")
                };
            }
            CompoundKind::List => ('[', ", ", ']'),
            CompoundKind::Tuple => ('(', ", ", ')'),
            CompoundKind::Concatenation => ('(', "+", ')'),
            CompoundKind::Set => ('{', ", ", '}'),
            CompoundKind::Union => ('{', "+", '}'),
        };
        let style = match (kind, style) {
            (_, NltkStyle::Written) => NltkStyle::Written,
            (CompoundKind::List, _) => NltkStyle::Listed,
            _ => NltkStyle::Plain,
        };
        let mut items: Vec<String> = semantics::items(category)
            .into_iter()
            .map(|item| self.item(item, style))
            .collect();
        if open == '{' {
            items.sort();
            if items.is_empty() {
                items.push("/".to_owned());
            }
        }
        format!("{tag}{open}{}{close}", items.join(between))
    }

    fn structure(&mut self, category: &'c Category, style: NltkStyle) -> String {
        let model = self.model;
        let mut features: Vec<&(Feature, Value)> = model.shown_features(category).collect();
        features.sort_by_key(|(feature, _)| model.vocabulary.feature_name(*feature));
        let gap = features.iter().position(|(feature, value)| {
            Some(*feature) == model.slash
                && matches!(value, Value::Category(gap) if gap.tag.is_none())
        });
        let gap = gap.map(|index| &features.remove(index).1);
        let name = category
            .get(Feature::CAT)
            .map(|name| self.value(name, NltkStyle::Plain))
            .unwrap_or_default();
        let features: Vec<String> = features
            .into_iter()
            .map(|(feature, value)| match style {
                NltkStyle::Listed => self.feature_in(*feature, value, style),
                _ => self.feature(*feature, value),
            })
            .collect();
        let gap = gap
            .map(|gap| format!("/{}", self.value(gap, NltkStyle::Plain)))
            .unwrap_or_default();
        match features[..] {
            [] if style == NltkStyle::Plain && !name.is_empty() => name + &gap,
            _ => format!("{name}[{}]{gap}", features.join(", ")),
        }
    }

    pub fn feature(&mut self, feature: Feature, value: &'c Value) -> String {
        self.feature_in(feature, value, NltkStyle::Written)
    }

    fn feature_in(&mut self, feature: Feature, value: &'c Value, style: NltkStyle) -> String {
        let name = self.model.vocabulary.feature_name(feature);
        match value {
            Value::Atom(Atom::PLUS) => format!("+{name}"),
            Value::Atom(Atom::MINUS) => format!("-{name}"),
            _ => {
                let text = self.value(value, style);
                format!(
                    "{name}{}{text}",
                    if text.starts_with("->") { "" } else { "=" }
                )
            }
        }
    }
}
