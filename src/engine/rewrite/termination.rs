//! Proves that a system terminates, by a precedence on its source nodes.
//!
//! A precedence is a list of ranks, each a class of source nodes or several. Every step lowers the
//! number of nodes in some rank, and raises it in no earlier one. That is the multiset ordering:
//! one node may become any number of lesser ones. With a single rank for all source nodes, it is
//! the paper's quantitative ordering.
//!
//! The ranks are found from the top. A class can come next if no rule that is still open raises its
//! number, and the rules that lower it are then settled. Settling a rule never stands in the way of
//! another class, so no choice has to be undone.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::index::RuleId;
use super::node_class::{NodeClass, SourceNodes};
use crate::base::diagnostic::Diagnostic;
use crate::model::term::level::Definition;

/// From the greatest rank down. The last has all source nodes.
pub(super) struct NodePrecedence {
    pub ranks: Vec<Vec<NodeClass>>,
}

/// Why there is no precedence.
pub(super) struct Refusal {
    /// A rule by itself, or rules that feed each other.
    pub rules: Vec<RuleId>,
    pub diagnostic: Diagnostic,
}

struct OpenRule<'a> {
    id: RuleId,
    nodes: SourceNodes<'a>,
    lowered: Vec<NodeClass>,
}

impl NodePrecedence {
    /// `rules` must each have a source node on the left, and must copy none.
    pub fn find(definition: &Definition, rules: &[RuleId]) -> Result<Self, Vec<Refusal>> {
        let all: Vec<NodeClass> = definition.source_levels().map(NodeClass::level).collect();
        // A rule that makes no source node raises no number, and the last rank settles it.
        let mut open: Vec<OpenRule> = Vec::new();
        for &id in rules {
            let rule = &definition.rules[id];
            if rule
                .right
                .find_node(&|node| definition.is_source(node.level))
                .is_some()
            {
                let nodes = SourceNodes::new(definition, rule);
                open.push(OpenRule {
                    id,
                    nodes,
                    lowered: Vec::new(),
                });
            }
        }
        let mut ranks = Vec::new();
        if open.iter().any(|rule| rule.nodes.growth(&all) >= 0) {
            for rule in &mut open {
                rule.lowered = rule.nodes.lowered_classes();
            }
            let made = names_made(&open, &all);
            ranks = settle(&mut open, definition, &all);
            if !open.is_empty() {
                return Err(refusals(&open, definition, &all));
            }
            let lesser: Vec<NodeClass> = (made.into_iter())
                .filter(|class| {
                    !ranks
                        .iter()
                        .flatten()
                        .any(|known| (known.level, known.name) == (class.level, class.name))
                })
                .collect();
            if !lesser.is_empty() {
                ranks.push(lesser);
            }
        }
        ranks.push(all);
        Ok(NodePrecedence { ranks })
    }

    /// Whether every step lowers the number of all source nodes.
    pub fn is_quantitative(&self) -> bool {
        self.ranks.len() == 1
    }
}

/// Names before features, and each alphabetically: the order of the rules must not show in a proof.
fn sorted(classes: impl Iterator<Item = NodeClass>) -> Vec<NodeClass> {
    let classes: IndexSet<NodeClass, FxBuildHasher> = classes.collect();
    let mut classes: Vec<NodeClass> = classes.into_iter().collect();
    classes.sort_by_cached_key(|class| {
        (
            class.test.is_some(),
            class.name.is_none(),
            class.to_string(),
        )
    });
    classes
}

/// The names that the rules which need a precedence make, so that it can show where they stand.
fn names_made(open: &[OpenRule], all: &[NodeClass]) -> Vec<NodeClass> {
    let growing = open.iter().filter(|rule| rule.nodes.growth(all) >= 0);
    let nodes = growing
        .flat_map(|rule| &rule.nodes.right)
        .filter(|node| node.level == all[all.len() - 1].level);
    sorted(nodes.filter_map(|node| {
        Some(NodeClass {
            name: Some(node.name.value()?),
            ..NodeClass::level(node.level)
        })
    }))
}

/// Takes ranks for as long as one can come next, and leaves the rules that none settles.
fn settle(
    open: &mut Vec<OpenRule>,
    definition: &Definition,
    all: &[NodeClass],
) -> Vec<Vec<NodeClass>> {
    let mut ranks = Vec::new();
    let mut candidates: Vec<NodeClass> = all[..definition.via.len()].to_vec();
    candidates.extend(sorted(
        open.iter().flat_map(|rule| rule.lowered.iter().copied()),
    ));
    // The rule that stood in each candidate's way last time, and does while it is open.
    let mut blockers: Vec<Option<RuleId>> = vec![None; candidates.len()];
    let mut is_open = vec![true; definition.rules.len()];
    while open.iter().any(|rule| rule.nodes.growth(all) >= 0) {
        let mut next = None;
        for (&class, blocker) in candidates.iter().zip(&mut blockers) {
            if blocker.is_some_and(|rule| is_open[rule])
                || !open.iter().any(|rule| rule.lowered.contains(&class))
            {
                continue;
            }
            *blocker = open
                .iter()
                .find(|rule| rule.nodes.growth(&[class]) > 0)
                .map(|rule| rule.id);
            if blocker.is_none() {
                next = Some(vec![class]);
                break;
            }
        }
        let Some(rank) = next.or_else(|| shared_rank(open, &candidates, all)) else {
            return ranks;
        };
        open.retain(|rule| {
            is_open[rule.id] = rule.nodes.growth(&rank) >= 0;
            is_open[rule.id]
        });
        ranks.push(rank);
    }
    open.clear();
    ranks
}

/// Several classes that can come next together: all source nodes, or names that make each other.
fn shared_rank(
    open: &[OpenRule],
    candidates: &[NodeClass],
    all: &[NodeClass],
) -> Option<Vec<NodeClass>> {
    let is_name = |class: &&NodeClass| class.name.is_some() && class.test.is_none();
    let grown = candidates.iter().filter(is_name).map(|&seed| {
        let mut rank = vec![seed];
        loop {
            let raising = open.iter().filter(|rule| rule.nodes.growth(&rank) > 0);
            let taken = raising.flat_map(|rule| rule.lowered.iter().filter(is_name));
            let more = sorted(taken.filter(|class| !rank.contains(class)).copied());
            if more.is_empty() {
                return sorted(rank.into_iter());
            }
            rank.extend(more);
        }
    });
    std::iter::once(all.to_vec()).chain(grown).find(|rank| {
        let mut growths = open.iter().map(|rule| rule.nodes.growth(rank));
        growths.clone().all(|growth| growth <= 0) && growths.any(|growth| growth < 0)
    })
}

fn refusals(open: &[OpenRule], definition: &Definition, all: &[NodeClass]) -> Vec<Refusal> {
    let hopeless: Vec<Refusal> = (open.iter())
        .filter(|rule| rule.lowered.is_empty() && rule.nodes.growth(all) >= 0)
        .map(|rule| Refusal {
            rules: vec![rule.id],
            diagnostic: no_descent(&rule.nodes, definition),
        })
        .collect();
    if !hopeless.is_empty() {
        return hopeless;
    }
    // Whatever an open rule lowers, another raises. Following that must come round.
    let first = open
        .iter()
        .filter(|rule| rule.nodes.growth(all) >= 0)
        .min_by_key(|rule| &rule.nodes.rule.name);
    let mut rule = first.expect("the last rank would settle rules that all lower the count");
    let mut trail: Vec<(&OpenRule, &[NodeClass])> = Vec::new();
    let start = loop {
        if let Some(start) = trail.iter().position(|(seen, _)| seen.id == rule.id) {
            break start;
        }
        let lowered = if rule.lowered.is_empty() {
            all
        } else {
            &rule.lowered[..1]
        };
        trail.push((rule, lowered));
        let raising = open.iter().filter(|other| other.nodes.growth(lowered) > 0);
        let next = raising.min_by_key(|other| &other.nodes.rule.name);
        rule = next.expect("a class that no open rule raises would have been a rank");
    };
    trail[start + 1..].reverse();
    vec![cycle(&trail[start..])]
}

/// The text of a rank.
pub(super) fn show(rank: &[NodeClass]) -> String {
    let classes: Vec<String> = rank.iter().map(NodeClass::to_string).collect();
    classes.join(" = ")
}

/// Each rule with the class that it takes, and that the rule before it makes.
fn cycle(rules: &[(&OpenRule, &[NodeClass])]) -> Refusal {
    let names: Vec<String> = rules
        .iter()
        .map(|(open, _)| format!("`{}`", open.nodes.rule.name))
        .collect();
    let mut classes: Vec<String> = rules.iter().map(|(_, taken)| show(taken)).collect();
    classes.push(classes[0].clone());
    let mut diagnostic = Diagnostic::error(format!(
        "the rules {} may not terminate: they need the precedence {}",
        names.join(", "),
        classes.join(" > ")
    ));
    for ((open, _), pair) in rules.iter().zip(classes.windows(2)) {
        let label = format!("takes {} and makes {}", pair[0], pair[1]);
        diagnostic = diagnostic.label(open.nodes.rule.place.clone(), label);
    }
    Refusal {
        rules: rules.iter().map(|(open, _)| open.id).collect(),
        diagnostic: diagnostic.help(
            "break the cycle with a new name, or with a feature that one rule sets and none \
             takes away",
        ),
    }
}

fn no_descent(nodes: &SourceNodes, definition: &Definition) -> Diagnostic {
    let rule = nodes.rule;
    let error = |fault: String| {
        Diagnostic::error(format!("rule `{}` may not terminate: {fault}", rule.name))
    };
    let left = nodes.left.len();
    let right = nodes.right.len();
    if right < left
        && let Some(chain) = nodes.right.iter().find(|node| node.chain.is_some())
    {
        return error("it makes source nodes of a chain of any length".into())
            .at(chain.place.clone());
    }
    let noun = if left == 1 { "node" } else { "nodes" };
    let mut diagnostic = error(format!(
        "it has {left} source {noun} on its left and {right} on its right"
    ))
    .at(rule.place.clone());
    if let Some(name) = nodes.left[0].name.value() {
        let node = format!("{}:{name}", nodes.left[0].level);
        diagnostic = diagnostic.note(format!(
            "no precedence helps, since it would need {node} > {node}"
        ));
    }
    diagnostic.help(format!(
        "a rule must leave fewer `{}:` nodes than it finds, or change one's name, or a feature \
         that it tests",
        definition.from
    ))
}
