//! A system with what it says about its levels.

use indexmap::IndexMap;

use super::label::{Label, Symbol};
use super::level_grammar::LevelGrammar;
use super::pattern::{NodePattern, RewriteRule};
use super::signature::Signature;
use super::tree::Term;
use crate::base::diagnostic::{Diagnostic, Place};

/// A rewrite system as written, with its includes resolved and its two-way rules directed.
pub(crate) struct Definition {
    pub from: Symbol,
    /// The levels between the two, in order. Their nodes are source nodes too.
    pub via: Vec<Symbol>,
    pub to: Symbol,
    /// The statement that names the levels.
    pub place: Place,
    pub rules: Vec<RewriteRule>,
    pub signatures: IndexMap<Symbol, Signature>,
    pub grammars: IndexMap<Symbol, LevelGrammar>,
}

impl Definition {
    pub fn source_levels(&self) -> impl Iterator<Item = Symbol> {
        std::iter::once(self.from).chain(self.via.iter().copied())
    }

    pub fn is_source(&self, level: Symbol) -> bool {
        level == self.from || self.via.contains(&level)
    }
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
        if signature.lists(label, has_node_child) {
            return None;
        }
        let features = label
            .features
            .iter()
            .map(|&(feature, value)| (feature, Some(value)))
            .collect();
        signature.objection(level, Some(label.name), features, has_node_child)
    }

    /// The signatures' first objection to a term.
    pub fn check_term(&self, term: &Term) -> Option<Diagnostic> {
        if self.signatures.is_empty() {
            return None;
        }
        // From the root down, so that the outermost fault is named.
        term.distinct_subterms().into_iter().rev().find_map(|node| {
            let mut children = node.children().iter().flat_map(Term::alternatives);
            let has_node_child = children.any(|child| !child.is_word());
            let objection = self.check_label(node.label(), has_node_child)?;
            Some(objection.help(format!("the term has {}", node.label())))
        })
    }
}
