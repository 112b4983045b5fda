//! Refuses rules that are ill-formed, break a signature, or might not terminate.

use rustc_hash::FxHashSet;

use super::termination::NodePrecedence;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::model::term::level::Definition;
use crate::model::term::pattern::{
    NodePattern, Pattern, RewriteRule, ValuePattern, Var, VariableKind,
};

/// The precedence under which the system terminates, or all that is wrong with it.
pub(super) fn check(definition: &Definition) -> Result<NodePrecedence> {
    if let Some(error) = misspelt_source(definition) {
        return Err(error.into());
    }
    let mut errors = Vec::new();
    let mut sound = Vec::new();
    for (id, rule) in definition.rules.iter().enumerate() {
        let nodes = rule.left.nodes().chain(rule.right.nodes());
        errors.extend(nodes.filter_map(|node| definition.check_pattern(node)));
        match rule_error(definition, rule) {
            Some(error) => errors.push(error),
            None => sound.push(id),
        }
    }
    let precedence = NodePrecedence::find(definition, &sound);
    if let Err(refusals) = &precedence {
        errors.extend(refusals.iter().map(|refusal| refusal.diagnostic.clone()));
    }
    errors.extend(grammar_errors(definition));
    Error::unless_empty(once_each(errors))?;
    Ok(precedence.unwrap_or_else(|_| unreachable!("a refusal is an error")))
}

/// The rules that a table makes of one written rule tend to have the same faults.
pub(super) fn once_each(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| {
        let position = diagnostic
            .position()
            .map(|(file, at)| (file.to_owned(), at));
        seen.insert((diagnostic.message().to_owned(), position))
    });
    diagnostics
}

/// What is wrong with a rule, whatever the others are.
pub(super) fn rule_error(definition: &Definition, rule: &RewriteRule) -> Option<Diagnostic> {
    left_side(rule)
        .or_else(|| variables(definition, rule))
        .or_else(|| no_source(definition, rule))
}

/// One error in place of one for each rule, if none of them has a node of the source level.
fn misspelt_source(definition: &Definition) -> Option<Diagnostic> {
    let mut levels = Vec::new();
    for rule in &definition.rules {
        for node in rule.left.nodes().chain(rule.right.nodes()) {
            if node.level == definition.from {
                return None;
            } else if node.level != definition.to
                && !definition.is_source(node.level)
                && !levels.contains(&node.level)
            {
                levels.push(node.level);
            }
        }
    }
    let names = levels.iter().map(|level| level.as_str());
    let meant = *nearest(definition.from.as_str(), names)
        .first()
        .unwrap_or(&levels.first()?.as_str());
    let error = Diagnostic::error(format!(
        "no rule has a node of the source level `{}`",
        definition.from
    ));
    Some(
        error
            .at(definition.place.clone())
            .help(format!("did you mean `{meant}`?")),
    )
}

fn grammar_errors(definition: &Definition) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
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
            if variable.from_table || variable.kind == VariableKind::Layout {
                None
            } else if variable.fresh.is_some() {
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

fn no_source(definition: &Definition, rule: &RewriteRule) -> Option<Diagnostic> {
    if rule
        .left
        .find_node(&|node| definition.is_source(node.level))
        .is_some()
    {
        return None;
    }
    let message = format!(
        "rule `{}` may not terminate: it has no source node on its left",
        rule.name
    );
    let error = Diagnostic::error(message).at(rule.place.clone());
    let error = error.label(
        definition.place.clone(),
        format!("the source level is `{}`", definition.from),
    );
    Some(
        match rule.left.find_node(&|node| node.level != definition.to) {
            Some(node) => error.suggest(
                node.level.as_str(),
                definition.source_levels().map(|it| it.as_str()),
            ),
            None => error,
        },
    )
}
