//! Metarules that give no rule, or none that a tree can have.

use rustc_hash::FxHashSet;

use super::findings::{Findings, WarningKind};
use super::nearest::{brief, near_offer, near_want, specification};
use super::usage::{RuleUse, Usage};
use crate::base::clock;
use crate::base::diagnostic::Diagnostic;
use crate::model::category::Feature;
use crate::model::grammar::{Daughter, Mapping, Metarule, Model, Rule};

/// One reason why a rule does not match an input.
struct Obstacle {
    /// Whether the rule is about something else altogether.
    is_far: bool,
    cause: String,
    mend: &'static str,
}

/// Variables are not followed, so a rule with no obstacle may still not match.
fn obstacles(model: &Model, input: &Mapping, rule: &Rule) -> Vec<Obstacle> {
    let mut found = Vec::new();
    let mut add = |is_far, cause, mend| {
        found.push(Obstacle {
            is_far,
            cause,
            mend,
        })
    };
    for (feature, values) in input.input_mother.clashes(&rule.mother) {
        let [wanted, own] = values.map(|value| specification(model, feature, value));
        add(
            feature == Feature::CAT,
            format!("its mother has {own}, not {wanted}"),
            "the two mothers must unify",
        );
    }
    if rule.ordered && rule.daughters.len() > 1 {
        add(
            false,
            "it is an ordered rule".to_owned(),
            "metarules apply to ID rules, whose daughters have commas",
        );
    }
    let mut free: Vec<&Daughter> = rule
        .daughters
        .iter()
        .filter(|daughter| !daughter.starred)
        .collect();
    for wanted in &input.input_daughters {
        let extends = |own: &&Daughter| {
            own.category.has_values_of(&wanted.category) && (own.head || !wanted.head)
        };
        let text = model.daughter_text(wanted);
        if let Some(index) = free.iter().position(extends) {
            free.remove(index);
        } else if let Some(index) = free
            .iter()
            .position(|own| own.category.is_compatible(&wanted.category))
        {
            let cause = format!(
                "its daughter `{}` says less than `{text}`",
                model.daughter_text(free.remove(index))
            );
            add(
                false,
                cause,
                "a daughter of the rule must itself have all the values of the input's daughter",
            );
        } else {
            add(
                false,
                format!("it has no daughter `{text}`"),
                "correct the input, or add a rule that it matches",
            );
        }
    }
    if !input.takes_rest && rule.daughters.len() > input.input_daughters.len() {
        add(
            false,
            "it has more daughters".to_owned(),
            "add `W` to the input and the output, to stand for the others",
        );
    }
    found
}

fn title(metarule: &Metarule) -> String {
    metarule
        .origin
        .name
        .as_ref()
        .map_or("this metarule".to_owned(), |name| {
            format!("metarule `{name}`")
        })
}

/// The rules of `usage` are the whole closure, unless `is_partial`.
pub(super) fn check(usage: &Usage, is_partial: bool, findings: &mut Findings) {
    unmatched(
        usage.model,
        &usage.rules.iter().map(|used| used.rule).collect::<Vec<_>>(),
        is_partial,
        findings,
    );
    fruitless(usage, findings);
}

/// Metarules that turn useful rules into useless ones only.
fn fruitless(usage: &Usage, findings: &mut Findings) {
    let statement = |used: &RuleUse| {
        (
            used.rule.origin.place.span.start,
            used.rule.origin.place.source.name().to_owned(),
        )
    };
    let is_useful = |used: &&RuleUse| usage.is_useful(used);
    let basic = usage
        .rules
        .iter()
        .filter(|used| used.rule.metarules.is_empty());
    let sound: FxHashSet<_> = basic.filter(is_useful).map(statement).collect();
    for (index, metarule) in usage.model.metarules.iter().enumerate() {
        let given = || {
            usage
                .rules
                .iter()
                .filter(|used| used.rule.metarules.contains(&index))
        };
        // What another metarule made first may be that one's fault.
        let direct =
            given().find(|used| used.rule.metarules == [index] && sound.contains(&statement(used)));
        let Some(used) = direct else {
            continue;
        };
        if given().any(|used| usage.is_useful(used)) {
            continue;
        }
        let model = usage.model;
        let place = &metarule.origin.place;
        let warning = |cause: String| {
            let warning = Diagnostic::warning(format!(
                "no tree can have a rule that {} gives",
                title(metarule)
            ));
            warning
                .label(place.clone(), cause)
                .note(format!("one of them is `{}`", model.rule_text(used.rule)))
        };
        let warning = match used.needs().find(|&want| !usage.is_productive[want]) {
            _ if !used.is_legal => {
                warning("the FCRs reject it".to_owned()).help("change the output, or the FCRs")
            }
            Some(want) => {
                let cause = format!(
                    "nothing can fill the daughter `{}`",
                    brief(model, &usage.wants[want])
                );
                near_offer(usage, want, warning(cause))
            }
            None => {
                let cause = format!(
                    "nothing leads from the start category to `{}`",
                    brief(model, &used.rule.mother)
                );
                near_want(usage, used.offer, warning(cause))
            }
        };
        findings.add(WarningKind::Metarule, place, warning);
    }
}

fn unmatched(model: &Model, rules: &[&Rule], is_partial: bool, findings: &mut Findings) {
    let mut is_used = vec![false; model.metarules.len()];
    for rule in rules {
        for &metarule in &rule.metarules {
            is_used[metarule] = true;
        }
    }
    for (metarule, is_used) in model.metarules.iter().zip(is_used) {
        if is_used || clock::check().is_err() {
            continue;
        }
        let pairs = rules
            .iter()
            .flat_map(|rule| metarule.mappings.iter().map(move |input| (input, rule)));
        let misses = pairs.map(|(input, rule)| (obstacles(model, input, rule), rule));
        let is_far = |obstacles: &[Obstacle]| obstacles.iter().any(|obstacle| obstacle.is_far);
        let nearest = misses.min_by_key(|(obstacles, _)| (is_far(obstacles), obstacles.len()));
        let place = &metarule.origin.place;
        let name = title(metarule);
        let unmatched = Diagnostic::warning(format!("{name} matches no rule")).at(place.clone());
        let warning = match nearest {
            Some((obstacles, rule)) if !is_far(&obstacles) => {
                let nearest = rule.origin.place.clone();
                match obstacles.first() {
                    Some(Obstacle { cause, mend, .. }) => unmatched
                        .label(nearest, format!("this is the nearest, but {cause}"))
                        .help(*mend),
                    None if is_partial => continue,
                    None => Diagnostic::warning(format!("{name} gives no new rule"))
                        .at(place.clone())
                        .label(nearest, "this is the nearest to its input")
                        .help(
                            "either its variables or FOOT features keep it from matching, \
                             or the grammar has its output already",
                        ),
                }
            }
            _ => unmatched
                .help("no rule has its mother: correct the input, or add a rule that it matches"),
        };
        findings.add(WarningKind::Metarule, place, warning);
    }
}
