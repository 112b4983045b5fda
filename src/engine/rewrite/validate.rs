//! Refuses rules that are ill-formed, break a signature, or might not terminate.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::term::level::Definition;
use crate::model::term::pattern::{
    NodePattern, Pattern, RewriteRule, ValuePattern, Var, VariableKind,
};

pub(super) fn errors(definition: &Definition) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for rule in &definition.rules {
        let nodes = rule.left.nodes().chain(rule.right.nodes());
        errors.extend(nodes.filter_map(|node| definition.check_pattern(node)));
        errors.extend(
            left_side(rule)
                .or_else(|| variables(definition, rule))
                .or_else(|| descent(definition, rule)),
        );
    }
    for grammar in definition.grammars.values() {
        let mut symbols: Vec<_> = grammar
            .start
            .iter()
            .map(|(label, place)| (label, place))
            .collect();
        for production in &grammar.productions {
            let daughters = production
                .daughters
                .iter()
                .flat_map(|daughter| daughter.choices.iter().flatten());
            symbols.extend(
                daughters
                    .chain([&production.mother])
                    .map(|label| (label, &production.place)),
            );
        }
        errors.extend(
            symbols
                .into_iter()
                .filter_map(|(it, at)| Some(definition.check_label(it, false)?.at(at.clone()))),
        );
    }
    errors
}

/// Matching nests a call for each item of a left side, so their number is bounded along with
/// nesting.
pub(super) fn size(rule: &RewriteRule, limits: &Limits) -> Result<()> {
    let items = rule.left.descendants().count()
        + rule
            .left
            .nodes()
            .map(|node| node.features.len())
            .sum::<usize>();
    if items <= limits.nesting.saturating_mul(2).max(64) {
        return Ok(());
    }
    let error = limits.exceeded(
        Limit::Nesting,
        format!(
            "the left side of rule `{}` is too large to match",
            rule.name
        ),
    );
    Err(error.map(|diagnostic| diagnostic.at(rule.place.clone())))
}

fn left_side(rule: &RewriteRule) -> Option<Diagnostic> {
    rule.left.nodes().find_map(|node| {
        let (fault, help) = if node.shared {
            (
                "a shared node",
                "repeat a variable: it matches equal terms, and so shared ones",
            )
        } else if node.carried.len() > 1 {
            (
                "two variables for one node's other features",
                "the first takes them all",
            )
        } else if node.unordered && node.children.len() > node.arity().0 + 1 {
            (
                "two runs among unordered children",
                "one run takes all the other children",
            )
        } else {
            return None;
        };
        let error = Diagnostic::error(format!("rule `{}` has {fault} on its left", rule.name));
        Some(error.at(node.place.clone()).help(help))
    })
}

/// Whether a signature says that `var` holds only words.
fn is_lexical(definition: &Definition, rule: &RewriteRule, var: Var) -> bool {
    let holds = |node: &NodePattern| {
        node.children
            .iter()
            .any(|child| matches!(*child, Pattern::Child(it) | Pattern::Run(it) if it == var))
    };
    let lexical = |node: &NodePattern| {
        definition
            .signatures
            .get(&node.level)
            .is_some_and(|it| it.is_lexical(node.name.value()))
    };
    rule.left.nodes().any(|node| holds(node) && lexical(node))
}

fn variables(definition: &Definition, rule: &RewriteRule) -> Option<Diagnostic> {
    let count = rule.variables.len();
    let left = rule.left.occurrences(count);
    let right = rule.right.occurrences(count);
    let tested: Vec<ValuePattern> = rule
        .conditions
        .iter()
        .flat_map(|condition| condition.slots())
        .collect();
    rule.variables
        .iter()
        .enumerate()
        .find_map(|(var, variable)| {
            let shown = match variable.name.as_str() {
                "+" => "the chain `+`".to_owned(),
                _ => format!("`{}`", variable.places[0].text()),
            };
            let error = |fault: String| {
                let error = Diagnostic::error(format!("rule `{}` {fault}", rule.name));
                variable
                    .places
                    .iter()
                    .rev()
                    .take(4)
                    .cloned()
                    .fold(error, Diagnostic::at)
            };
            let holds_nodes = matches!(
                variable.kind,
                VariableKind::Child | VariableKind::Run | VariableKind::Chain
            );
            if variable.fresh.is_some() {
                let used_early = left[var] > 0 || tested.contains(&ValuePattern::Var(var));
                if !used_early {
                    return None;
                }
                Some(error(format!(
                    "makes {shown} new, so it can only stand on the right"
                )))
            } else if left[var] == 0 {
                let bound = rule
                    .variables
                    .iter()
                    .zip(&left)
                    .filter(|(_, n)| **n > 0)
                    .map(|(it, _)| it.name.as_str());
                Some(
                    error(format!("uses {shown}, which its left side does not bind"))
                        .suggest(&variable.name, bound),
                )
            } else if left[var] > 1
                && matches!(variable.kind, VariableKind::Features | VariableKind::Chain)
            {
                Some(
                    error(format!("binds {shown} twice"))
                        .help("give each its own variable, as in `[?f...]` and `+?path`"),
                )
            } else if holds_nodes
                && right[var] > left[var]
                && !variable.finished
                && !is_lexical(definition, rule, var)
            {
                let error = error(format!(
                    "may not terminate: it copies {shown}, which can hold a source node"
                ));
                Some(match variable.kind {
                    VariableKind::Chain => error,
                    _ => error.help(format!(
                        "add `where finished ?{}` to copy it once it has none",
                        variable.name
                    )),
                })
            } else {
                None
            }
        })
}

/// Whether every step by this rule lowers the number of source nodes.
fn descent(definition: &Definition, rule: &RewriteRule) -> Option<Diagnostic> {
    let from = definition.from;
    let left = rule.left.count_level(from);
    let right = rule.right.count_level(from);
    let error = |fault: String| {
        Diagnostic::error(format!("rule `{}` may not terminate: {fault}", rule.name))
    };
    if right >= left {
        let nodes = if left == 1 { "node" } else { "nodes" };
        let error = error(format!(
            "it has {left} source {nodes} on its left and {right} on its right"
        ));
        return Some(error.at(rule.place.clone()).help(format!(
            "every rule must leave fewer `{from}:` nodes than it finds"
        )));
    }
    let was_source = |var| {
        rule.left
            .nodes()
            .any(|node| node.chain == Some(var) && node.level == from)
    };
    let grown = rule
        .right
        .nodes()
        .find(|node| node.level == from && node.chain.is_some_and(|var| !was_source(var)))?;
    Some(error("it makes source nodes of a chain of any length".into()).at(grown.place.clone()))
}
