//! The signature of a level.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::label::{COST, Constant, Label, Symbol};
use crate::base::diagnostic::Diagnostic;

/// A level's categories, features and values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    /// With no values listed, a feature takes any.
    pub features: IndexMap<Symbol, Vec<Constant>, FxBuildHasher>,
    /// With none listed, the level has any.
    pub categories: IndexMap<Symbol, NodeSignature, FxBuildHasher>,
}

#[derive(Clone, Debug)]
pub(crate) struct NodeSignature {
    pub features: Vec<Symbol>,
    /// Whether its children are all words.
    pub lexical: bool,
}

impl Signature {
    pub fn is_lexical(&self, name: Option<Constant>) -> bool {
        name.and_then(|name| self.categories.get(&name.text))
            .is_some_and(|category| category.lexical)
    }

    /// A quick test that there is no objection to a node, since every node of every term takes it.
    pub(super) fn lists(&self, label: &Label, has_node_child: bool) -> bool {
        let Some(category) = self.categories.get(&label.name.text) else {
            return false;
        };
        let is_listed = |(feature, value): &(Symbol, Constant)| {
            let takes = |values: &Vec<Constant>| values.is_empty() || values.contains(value);
            category.features.contains(feature) && self.features.get(feature).is_none_or(takes)
        };
        !(category.lexical && has_node_child) && label.features.iter().all(is_listed)
    }

    /// What is wrong with a node, of which variables may hide the name and some values.
    pub(super) fn objection(
        &self,
        level: Symbol,
        name: Option<Constant>,
        mut features: Vec<(Symbol, Option<Constant>)>,
        has_node_child: bool,
    ) -> Option<Diagnostic> {
        let category = name.and_then(|name| self.categories.get(&name.text));
        if let Some(name) = name {
            if category.is_none() && !self.categories.is_empty() {
                let known = self.categories.keys().map(|name| name.as_str());
                let error =
                    Diagnostic::error(format!("the level {level} has no category `{name}`"));
                return Some(error.suggest(name.text.as_str(), known));
            } else if has_node_child && self.is_lexical(Some(name)) {
                return Some(Diagnostic::error(format!(
                    "{level}:{name} takes only words as children"
                )));
            }
        }
        let known: Vec<Symbol> = match category {
            Some(category) => category.features.clone(),
            None => self
                .categories
                .values()
                .flat_map(|c| &c.features)
                .chain(self.features.keys())
                .copied()
                .collect(),
        };
        features.sort_by_key(|(feature, _)| feature.as_str());
        for (feature, value) in features {
            if !known.contains(&feature) && feature != *COST {
                let owner = match (category, name) {
                    (Some(_), Some(name)) => format!("{level}:{name}"),
                    _ => format!("the level {level}"),
                };
                let error = Diagnostic::error(format!("{owner} has no feature `{feature}`"));
                return Some(
                    error.suggest(feature.as_str(), known.iter().map(|name| name.as_str())),
                );
            }
            if let (Some(values), Some(value)) = (self.features.get(&feature), value)
                && !values.is_empty()
                && !values.contains(&value)
            {
                let values: Vec<String> = values.iter().map(Constant::to_string).collect();
                let message = format!("`{value}` is not a value of the feature {level}:{feature}");
                let help = format!("its values are {}", values.join(", "));
                return Some(Diagnostic::error(message).help(help));
            }
        }
        None
    }
}
