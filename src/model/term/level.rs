//! A system with what it says about its levels.

use indexmap::IndexMap;

use super::label::{Label, Symbol};
use super::level_grammar::LevelGrammar;
use super::pattern::{NodePattern, RewriteRule};
use super::signature::Signature;
use super::tree::Term;
use crate::base::diagnostic::Diagnostic;

/// A rewrite system as written, with its includes resolved and its two-way rules directed.
pub(crate) struct Definition {
    pub from: Symbol,
    pub to: Symbol,
    pub rules: Vec<RewriteRule>,
    pub signatures: IndexMap<Symbol, Signature>,
    pub grammars: IndexMap<Symbol, LevelGrammar>,
}

impl Definition {
    /// The signature's objection to one node of a rule.
    pub fn check_pattern(&self, node: &NodePattern) -> Option<Diagnostic> {
        let signature = self.signatures.get(&node.level)?;
        let present = node
            .features
            .iter()
            .map(|&(feature, slot)| (feature, slot.value()));
        let features = present
            .chain(node.absent.iter().map(|&feature| (feature, None)))
            .collect();
        let has_node_child = node.children.iter().any(|child| child.node().is_some());
        Some(
            signature
                .objection(node.level, node.name.value(), features, has_node_child)?
                .at(node.place.clone()),
        )
    }

    /// The signature's objection to a symbol of a level's grammar.
    pub fn check_label(&self, label: &Label, has_node_child: bool) -> Option<Diagnostic> {
        let level = label.level?;
        let signature = self.signatures.get(&level)?;
        let features = label
            .features
            .iter()
            .map(|&(feature, value)| (feature, Some(value)))
            .collect();
        signature.objection(level, Some(label.name), features, has_node_child)
    }

    /// The signatures' first objection to a term.
    pub fn check_term(&self, term: &Term) -> Option<Diagnostic> {
        term.descendants().find_map(|node| {
            let has_node_child = node
                .children()
                .iter()
                .any(|child| child.label().level.is_some());
            Some(
                self.check_label(node.label(), has_node_child)?
                    .help(format!("the term has {}", node.label())),
            )
        })
    }
}
