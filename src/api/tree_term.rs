//! From a parse tree to a term.

use crate::engine::forest::{Node, Tree, Turn};
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::Model;
use crate::model::term::Term;

impl Tree {
    /// The tree as a program's `parse` stage hands it on. Each node becomes
    /// `level:cat[features](children)`, and each word its stem. Words that stand in rules are left
    /// out.
    pub fn to_term(&self, level: &str) -> Term {
        tree_term(self, level)
    }
}

pub(super) fn tree_term(tree: &Tree, level: &str) -> Term {
    // The finished children of each open node.
    let mut open: Vec<Vec<Term>> = vec![Vec::new()];
    for turn in tree.walk() {
        match turn {
            Turn::Enter { node, .. } => {
                open.push(node.stem().map(Term::word).into_iter().collect())
            }
            Turn::Leave(node) => {
                let children = open.pop().unwrap_or_default();
                if let Some(sisters) = open.last_mut().filter(|_| !node.is_terminal()) {
                    sisters.push(node_term(node, level, children));
                }
            }
        }
    }
    open.into_iter()
        .flatten()
        .next()
        .unwrap_or_else(|| Term::word(tree.root().stem().unwrap_or_default()))
}

pub(super) fn node_term(node: Node, level: &str, children: Vec<Term>) -> Term {
    Term::node(
        level,
        &name(node.model(), node.category()),
        features(node),
        children,
    )
}

fn name(model: &Model, category: &Category) -> String {
    category
        .get(Feature::CAT)
        .map_or_else(|| "_".to_owned(), |name| model.value_text(name))
}

fn features(node: Node) -> Vec<(String, String)> {
    let (model, mut features) = (node.model(), Vec::new());
    if let Some(rule) = node.built_by() {
        features.extend(
            rule.origin
                .name
                .iter()
                .map(|name| ("rule".to_owned(), name.to_string())),
        );
        let applied = rule
            .metarules
            .iter()
            .filter_map(|&metarule| model.metarules[metarule].origin.name.as_deref());
        features.extend(applied.map(|name| (name.to_owned(), "+".to_owned())));
    }
    flatten(model, node.category(), "", &mut features);
    features
}

/// A category value gives its name, and its own features with a prefix: `SLASH=NP, SLASH_CAS=acc`.
fn flatten(model: &Model, category: &Category, prefix: &str, features: &mut Vec<(String, String)>) {
    for (feature, value) in model
        .shown_features(category)
        .filter(|(feature, _)| *feature != Feature::AGR)
    {
        let key = format!(
            "{prefix}{}",
            if Some(*feature) == model.slash {
                "SLASH"
            } else {
                model.vocabulary.feature_name(*feature)
            }
        );
        match value {
            Value::Atom(Atom::UNDEFINED) | Value::Variable(_) => {}
            Value::Atom(atom) => features.push((key, model.vocabulary.atom_name(*atom).to_owned())),
            Value::Category(inner) if crate::model::semantics::is_compound(inner) => {
                features.push((key, model.value_text(value)))
            }
            Value::Category(inner) => {
                flatten(model, inner, &format!("{key}_"), features);
                features.push((key, name(model, inner)));
            }
        }
    }
}
