//! What is computed once for a system: defaults, the feeding order with its cycles, and
//! alternatives.

use std::cell::Cell;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::index::{LeftSideIndex, RuleId, constant_features, words};
use super::subsume::subsumes;
use super::superpose::Patterns;
use crate::base::clock;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::term::level::Definition;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule};

/// The rules that are defaults for one rule. Each list is sorted.
pub(super) struct Defaults {
    /// Those whose left side is strictly more general.
    pub whole: Vec<RuleId>,
    /// For each part of its left side, those that cover it where it is not the root.
    pub parts: Vec<Vec<RuleId>>,
}

impl Defaults {
    pub fn new(
        definition: &Definition,
        index: &LeftSideIndex,
        id: RuleId,
        limits: &Limits,
    ) -> Result<Self> {
        clock::check()?;
        let rules = &definition.rules;
        let undecided = Cell::new(None);
        let subsumes = |general: RuleId, specific: RuleId, part: &NodePattern| {
            let answer = subsumes(
                definition,
                &rules[general],
                &rules[specific],
                part,
                limits.steps,
            );
            if answer.is_none() && undecided.get().is_none() {
                undecided.set(Some((general, specific)));
            }
            answer == Some(true)
        };
        let rule = &rules[id];
        let mut defaults = Defaults {
            whole: Vec::new(),
            parts: vec![Vec::new(); rule.parts],
        };
        let Some(root) = rule.left.node() else {
            return Ok(defaults);
        };
        let covering = |part: &NodePattern| {
            let mut found = index.candidates(
                part.level,
                part.name.value(),
                constant_features(part),
                &words(part),
            );
            found.retain(|&mut other| {
                let as_general = || {
                    rules[other]
                        .left
                        .node()
                        .is_some_and(|left| subsumes(id, other, left))
                };
                other != id
                    && subsumes(other, id, part)
                    && !(subsumes(other, id, root) && as_general())
            });
            found.into_vec()
        };
        defaults.whole = covering(root);
        for node in rule.left.nodes() {
            if let Some(var) = node.chain {
                let last = NodePattern {
                    chain: None,
                    ..node.clone()
                };
                defaults.parts[node.part] = covering(&last);
                let links = &mut defaults.parts[node.part + 1];
                *links = covering(&NodePattern {
                    children: vec![Pattern::Run(var)],
                    ..last
                });
                links.extend(covering(node));
                links.sort_unstable();
            } else if node.part != root.part {
                defaults.parts[node.part] = covering(node);
            }
        }
        let Some((general, specific)) = undecided.get() else {
            return Ok(defaults);
        };
        let cause = format!(
            "cannot tell whether rule `{}` is a default for `{}`",
            rules[general].name, rules[specific].name
        );
        Err(limits
            .exceeded(Limit::Steps, cause)
            .map(|it| it.at(rules[general].place.clone())))
    }

    pub fn all(&self) -> Vec<RuleId> {
        let mut all: Vec<RuleId> = self
            .parts
            .iter()
            .flatten()
            .chain(&self.whole)
            .copied()
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

/// The application order: rules, and cycles of rules, each before those that it feeds.
pub(super) struct FeedingOrder {
    pub groups: Vec<Vec<RuleId>>,
    /// For each rule, those whose left side its right side can help to match.
    pub feeds: Vec<Vec<RuleId>>,
}

impl FeedingOrder {
    /// The rules that are not `included` neither feed nor are fed.
    pub fn new(rules: &[RewriteRule], included: impl Fn(&RewriteRule) -> bool) -> Self {
        let mut roots = Patterns::default();
        let mut inner = Patterns::default();
        let mut deep = Vec::new();
        for (id, rule) in rules.iter().enumerate().filter(|(_, rule)| included(rule)) {
            roots.insert(id, rule.left.node().expect("a checked left side is a node"));
            for node in rule.left.nodes().skip(1) {
                inner.insert(id, node);
            }
            if rule.left.nodes().nth(1).is_some() {
                deep.push(id);
            }
        }
        let fed_by = |rule: &RewriteRule| {
            if !included(rule) {
                return Vec::new();
            }
            let mut fed = match &rule.right {
                Pattern::Node(root) => inner.unifiable_with(rules, root, true).collect(),
                // Whatever the variable holds comes to stand under a new mother.
                Pattern::Child(_) => deep.clone(),
                _ => Vec::new(),
            };
            fed.extend(
                rule.right
                    .nodes()
                    .flat_map(|node| roots.unifiable_with(rules, node, true)),
            );
            fed.sort_unstable();
            fed.dedup();
            fed
        };
        let feeds: Vec<Vec<RuleId>> = rules.iter().map(fed_by).collect();
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = rules.iter().map(|_| graph.add_node(())).collect();
        for (id, fed) in feeds.iter().enumerate() {
            graph.extend_with_edges(fed.iter().map(|&other| (nodes[id], nodes[other])));
        }
        let group = |nodes: Vec<NodeIndex>| nodes.into_iter().map(NodeIndex::index).collect();
        FeedingOrder {
            groups: kosaraju_scc(&graph).into_iter().rev().map(group).collect(),
            feeds,
        }
    }

    pub fn is_cycle(&self, group: &[RuleId]) -> bool {
        group.len() > 1 || self.feeds[group[0]].contains(&group[0])
    }
}

/// The classes of rules with critical pairs: left sides that overlap, with neither a default for
/// the other.
pub(super) fn alternatives(rules: &[RewriteRule], defaults: &[Defaults]) -> Vec<Vec<RuleId>> {
    let roots = Patterns::roots(rules);
    let mut classes = UnionFind::<usize>::new(rules.len());
    for (id, rule) in rules.iter().enumerate() {
        for (position, node) in rule.left.nodes().enumerate() {
            for other in roots.unifiable_with(rules, node, false) {
                let ordered = match position {
                    0 => defaults[id].whole.contains(&other) || defaults[other].whole.contains(&id),
                    _ => defaults[id].parts[node.part].contains(&other),
                };
                if !ordered {
                    classes.union(id, other);
                }
            }
        }
    }
    let mut members = vec![Vec::new(); rules.len()];
    for id in 0..rules.len() {
        members[classes.find_mut(id)].push(id);
    }
    members.retain(|class| class.len() > 1);
    members
}
