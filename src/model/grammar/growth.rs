//! Which rules can make a category grow without end.
//!
//! That takes a cycle of rules over the same words, one of which puts a value from a daughter
//! deeper into the mother. Without one, categories grow only as the sentence does.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::rule::Rule;
use super::whole::Model;
use crate::base::diagnostic::Place;
use crate::model::category::{Atom, Category, Feature, Outline, OutlineIndex, Value, Variable};

/// Each use of a variable, with the number of categories around it.
fn depths(category: &Category, depth: usize, found: &mut Vec<(Variable, usize)>) {
    if let Some(tag) = category.tag {
        found.push((tag, depth));
    }
    for (_, value) in &category.features {
        match value {
            Value::Variable(variable) => found.push((*variable, depth + 1)),
            Value::Category(inner) => depths(inner, depth + 1, found),
            Value::Atom(_) => {}
        }
    }
}

fn wraps_a_value(rule: &Rule) -> bool {
    let mut above = Vec::new();
    let mut below = Vec::new();
    depths(&rule.mother, 0, &mut above);
    for daughter in &rule.daughters {
        depths(&daughter.category, 0, &mut below);
    }
    above.iter().any(|&(variable, depth)| {
        below
            .iter()
            .any(|&(other, old)| other == variable && old < depth)
    })
}

/// The daughters that must have words, if only categories with the names `empty` can do without.
fn solid_daughters(rule: &Rule, empty: &FxHashSet<Option<Atom>>) -> usize {
    let may_be_empty = |name: Option<Atom>| match name {
        None => !empty.is_empty(),
        Some(_) => empty.contains(&name) || empty.contains(&None),
    };
    let daughters = rule.daughters.iter();
    daughters
        .filter(|daughter| !daughter.starred && !may_be_empty(daughter.category.atom(Feature::CAT)))
        .count()
}

impl Model {
    /// The basic rules that may be on such a cycle. It errs towards too many.
    pub fn growing_rules(&self) -> Vec<&Rule> {
        let mut empty = FxHashSet::default();
        loop {
            let known = empty.len();
            for rule in &self.rules {
                if solid_daughters(rule, &empty) == 0 {
                    empty.insert(rule.mother.atom(Feature::CAT));
                }
            }
            if empty.len() == known {
                break;
            }
        }
        let rules = self.rules.iter().map(|rule| &**rule);
        let unary: Vec<&Rule> = rules
            .filter(|rule| solid_daughters(rule, &empty) <= 1)
            .collect();
        if !unary.iter().any(|rule| wraps_a_value(rule)) {
            return Vec::new();
        }
        let mothers: Vec<Outline> = unary.iter().map(|rule| Outline::of(&rule.mother)).collect();
        let mothers = OutlineIndex::new(&mothers);
        let mut edges = Vec::new();
        for (above, rule) in (0u32..).zip(&unary) {
            for daughter in &rule.daughters {
                for below in mothers.compatible(&Outline::of(&daughter.category), &self.vocabulary)
                {
                    edges.push((below, above));
                }
            }
        }
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let mut growing = Vec::new();
        for knot in kosaraju_scc(&graph) {
            let rules = knot.iter().map(|node| unary[node.index()]);
            let is_cycle = knot.len() > 1 || graph.contains_edge(knot[0], knot[0]);
            if is_cycle && rules.clone().any(wraps_a_value) {
                growing.extend(rules);
            }
        }
        growing
    }

    /// Whether the basic rule written at this place is among them.
    pub fn may_grow_at(&self, place: &Place) -> bool {
        let is_there = |own: &Place| own.span == place.span && own.source.is(&place.source);
        self.growing_rules()
            .iter()
            .any(|rule| is_there(&rule.origin.place))
    }
}
