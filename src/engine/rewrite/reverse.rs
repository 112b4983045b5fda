//! The part of a system that can run the other way.

use std::fmt;

use super::compiled::CompiledSystem;
use super::termination::NodePrecedence;
use super::validate;
use crate::base::diagnostic::Place;
use crate::model::term::level::Definition;
use crate::model::term::pattern::{Pattern, RewriteRule, VariableKind};

/// A system for the other direction. Its `Display` is the text of that system, with a comment for
/// each rule that is left out.
///
/// ```
/// use gpsg::rewriting::System;
///
/// let rules = r#"from de to en.
///     rule yard: de:n("Hof") => en:n("yard").
///     rule drop: de:np(?article, ?noun) => en:np(?noun)."#;
/// let reversal = System::parse("nouns.trs", rules, &gpsg::Limits::default())?.reverse();
/// assert!(reversal.text.contains(r#"rule yard: en:n("yard") => de:n("Hof")."#));
/// assert_eq!(reversal.left_out[0].reason, "it drops `?article`");
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reversal {
    /// The reversed rules, with the signatures and level grammars, as a `.trs` file.
    pub text: String,
    /// The other rules, in their order.
    pub left_out: Vec<Irreversible>,
}

/// A rule that cannot be reversed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Irreversible {
    /// Its name, or else its file and line.
    pub rule: String,
    /// Where it is written.
    pub place: Place,
    /// Why not, as a clause.
    pub reason: String,
}

impl fmt::Display for Reversal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        if !self.left_out.is_empty() {
            writeln!(f)?;
        }
        for Irreversible { rule, reason, .. } in &self.left_out {
            let comment = format!("`{rule}` is not reversible: {reason}");
            writeln!(f, "# {}", comment.replace('\n', " "))?;
        }
        Ok(())
    }
}

impl CompiledSystem {
    pub fn reverse(&self) -> Reversal {
        let forward = &self.definition;
        let mut backward = Definition {
            from: forward.to,
            via: forward.via.iter().rev().copied().collect(),
            to: forward.from,
            place: forward.place.clone(),
            rules: forward.rules.iter().map(swapped).collect(),
            signatures: forward.signatures.clone(),
            grammars: forward.grammars.clone(),
        };
        let mut reasons: Vec<Option<String>> = backward
            .rules
            .iter()
            .map(|rule| objection(&backward, rule))
            .collect();
        loop {
            let kept: Vec<usize> = (0..reasons.len())
                .filter(|&id| reasons[id].is_none())
                .collect();
            let Err(refusals) = NodePrecedence::find(&backward, &kept) else {
                break;
            };
            for refusal in refusals {
                for id in refusal.rules {
                    reasons[id] = Some(format!("reversed, {}", refusal.diagnostic.message()));
                }
            }
        }
        let mut left_out: Vec<Irreversible> = Vec::new();
        for (rule, reason) in std::mem::take(&mut backward.rules).into_iter().zip(reasons) {
            match reason {
                None => backward.rules.push(rule),
                // The rules of one table are named once.
                Some(reason)
                    if left_out
                        .last()
                        .is_some_and(|last| last.rule == rule.name && last.reason == reason) => {}
                Some(reason) => left_out.push(Irreversible {
                    rule: rule.name,
                    place: rule.place,
                    reason,
                }),
            }
        }
        Reversal {
            text: backward.to_string(),
            left_out,
        }
    }
}

fn swapped(rule: &RewriteRule) -> RewriteRule {
    let mut back = rule.clone();
    std::mem::swap(&mut back.left, &mut back.right);
    set_order(&mut back.left, true);
    set_order(&mut back.right, false);
    // What was new can be anything, and what was finished is now all source nodes.
    let mut variables = rule.variables.to_vec();
    for variable in &mut variables {
        variable.fresh = None;
        variable.finished = false;
    }
    back.variables = variables.into();
    back
}

/// Children that a rule left where they stood may stand anywhere. All others stand as written.
fn set_order(pattern: &mut Pattern, is_left: bool) {
    if let Pattern::Node(node) = pattern {
        node.unordered = node.layout.take().is_some() && is_left;
        for child in &mut node.children {
            set_order(child, is_left);
        }
    }
}

/// Why a swapped rule is none, in the terms of the rule as it was written.
fn objection(backward: &Definition, rule: &RewriteRule) -> Option<String> {
    let made = rule.left.occurrences(rule.variables.len());
    let taken = rule.right.occurrences(rule.variables.len());
    for (var, variable) in rule.variables.iter().enumerate() {
        let shown = variable.places[0].text();
        let holds_terms = matches!(variable.kind, VariableKind::Child | VariableKind::Run);
        if made[var] == 0 && taken[var] > 0 {
            return Some(match variable.kind {
                VariableKind::Value => format!("it does not keep which value `{shown}` had"),
                VariableKind::Chain => "it drops a chain".to_owned(),
                _ => format!("it drops `{shown}`"),
            });
        } else if variable.per_link && made[var] > 0 {
            return Some(
                "the links of its chain may differ, which only a rule in place can keep".into(),
            );
        } else if made[var] > 1
            && matches!(variable.kind, VariableKind::Features | VariableKind::Chain)
        {
            return Some(format!(
                "it puts `{shown}` in two places, which no left side can compare"
            ));
        } else if holds_terms && taken[var] > made[var] {
            return Some(format!(
                "it merges the copies of `{shown}`, and copying may not terminate"
            ));
        }
    }
    let reason = if rule
        .left
        .find_node(&|node| backward.is_source(node.level))
        .is_none()
    {
        format!(
            "it makes no {} node by which a rule could find its result",
            backward.from
        )
    } else if rule
        .left
        .find_node(&|node| node.carried.len() > 1)
        .is_some()
    {
        "it merges the features of two nodes".to_owned()
    } else if rule.left.find_node(&|node| node.shared).is_some() {
        "it makes a shared node".to_owned()
    } else {
        format!(
            "reversed, {}",
            validate::rule_error(backward, rule)?.message()
        )
    };
    Some(reason)
}
