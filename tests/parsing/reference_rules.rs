//! The reference's rules: optional daughters, metarules and "one rule", by brute force.

use std::collections::{BTreeMap, BTreeSet};

use crate::random_grammar::{CAT, Change, F, Grammar, PAS, Pattern, Rule, SLASH, Value, named};

fn rename(pattern: &mut Pattern, new: &mut impl FnMut(Option<usize>, usize) -> Option<usize>) {
    pattern.tag = pattern.tag.and_then(|tag| new(None, tag));
    pattern.features.retain(|&feature, value| match value {
        Value::Atom(_) => true,
        Value::Variable(variable) => new(Some(feature), *variable)
            .map(|renamed| *variable = renamed)
            .is_some(),
        Value::Category(inner) => {
            rename(inner, new);
            true
        }
    });
}

fn permutations<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let from = |first: usize| {
        let rest = [&items[..first], &items[first + 1..]].concat();
        permutations(&rest)
            .into_iter()
            .map(move |tail| [vec![items[first].clone()], tail].concat())
    };
    if items.is_empty() {
        vec![Vec::new()]
    } else {
        (0..items.len()).flat_map(from).collect()
    }
}

/// The least of all the ways to write the rule.
pub fn canonical(mut rule: Rule, foot: &[usize]) -> Rule {
    let mut uses: BTreeMap<usize, usize> = BTreeMap::new();
    for pattern in rule.daughters.iter_mut().chain([&mut rule.mother]) {
        let weight = 1 + usize::from(pattern.starred);
        rename(pattern, &mut |_, variable| {
            *uses.entry(variable).or_default() += weight;
            Some(variable)
        });
    }
    for pattern in rule.daughters.iter_mut().chain([&mut rule.mother]) {
        rename(pattern, &mut |feature, variable| {
            (uses[&variable] > 1 || feature.is_some_and(|f| foot.contains(&f))).then_some(variable)
        });
    }
    // Daughters with no variables can simply be sorted.
    let (mut plain, open): (Vec<Pattern>, Vec<Pattern>) =
        rule.daughters.iter().cloned().partition(|daughter| {
            let mut bare = daughter.clone();
            rename(&mut bare, &mut |_, _| None);
            bare == *daughter
        });
    plain.sort();
    let orders = if rule.ordered {
        vec![rule.daughters.clone()]
    } else {
        permutations(&open)
            .into_iter()
            .map(|open| [open, plain.clone()].concat())
            .collect()
    };
    let writings = orders.into_iter().map(|daughters| {
        let (mut writing, mut names) = (
            Rule {
                daughters,
                ..rule.clone()
            },
            Vec::new(),
        );
        for pattern in [&mut writing.mother]
            .into_iter()
            .chain(&mut writing.daughters)
        {
            rename(pattern, &mut |_, variable| {
                names.extend((!names.contains(&variable)).then_some(variable));
                names.iter().position(|&name| name == variable)
            });
        }
        writing
    });
    writings.min().unwrap()
}

fn without_options(rule: &Rule) -> Vec<Rule> {
    let Some(index) = rule.daughters.iter().position(|daughter| daughter.optional) else {
        return vec![rule.clone()];
    };
    let (mut with, mut without) = (rule.clone(), rule.clone());
    with.daughters[index].optional = false;
    without.daughters.remove(index);
    [without_options(&with), without_options(&without)].concat()
}

/// Unifies one feature of the mother with an atom.
fn constrain(rule: &mut Rule, feature: usize, atom: &'static str) -> Option<()> {
    fn substitute(pattern: &mut Pattern, variable: usize, atom: &'static str) {
        for value in pattern.features.values_mut() {
            match value {
                Value::Category(inner) => substitute(inner, variable, atom),
                _ if *value == Value::Variable(variable) => *value = Value::Atom(atom),
                _ => {}
            }
        }
    }
    match rule.mother.features.insert(feature, Value::Atom(atom)) {
        Some(Value::Variable(variable)) => rule
            .daughters
            .iter_mut()
            .chain([&mut rule.mother])
            .for_each(|it| substitute(it, variable, atom)),
        Some(other) if other != Value::Atom(atom) => return None,
        _ => {}
    }
    Some(())
}

fn apply(
    grammar: &Grammar,
    (change, mother, daughter): (Change, &'static str, &'static str),
    rule: &Rule,
    index: usize,
) -> Option<Rule> {
    let is = |pattern: &Pattern, name| {
        !pattern.starred && pattern.features.get(&CAT) == Some(&Value::Atom(name))
    };
    let needs_b = matches!(change, Change::Drop | Change::Gap);
    if rule.ordered
        || !is(&rule.mother, mother)
        || !is(&rule.daughters[index], daughter)
        || (needs_b && !rule.daughters.iter().any(|it| is(it, "B")))
    {
        return None;
    }
    let mut rule = rule.clone();
    match change {
        Change::Drop => drop(rule.daughters.remove(index)),
        Change::Gap => {
            if grammar.foot.contains(&SLASH) {
                constrain(&mut rule, SLASH, "~")?;
            }
            let gap = Pattern {
                head: false,
                ..rule.daughters.remove(index)
            };
            rule.mother
                .features
                .insert(SLASH, Value::Category(gap.into()));
        }
        Change::Passive => {
            constrain(&mut rule, PAS, "-")?;
            rule.mother.features.insert(PAS, Value::Atom("+"));
            rule.daughters[index].features.insert(F, Value::Atom("a"));
            rule.daughters.push(Pattern {
                optional: true,
                ..named("B")
            });
        }
        Change::AddB => rule.daughters.push(named("B")),
    }
    Some(rule)
}

/// Every rule of the closure with at most `longest` daughters.
pub fn closure(grammar: &Grammar, longest: usize) -> Vec<Rule> {
    let expand = |rule: &Rule| {
        without_options(rule)
            .into_iter()
            .map(|rule| canonical(rule, &grammar.foot))
    };
    let mut agenda: Vec<(Rule, Vec<usize>)> = grammar
        .rules
        .iter()
        .flat_map(expand)
        .map(|rule| (rule, Vec::new()))
        .collect();
    let mut seen = BTreeSet::new();
    while let Some((rule, used)) = agenda.pop() {
        if rule.daughters.len() > longest || !seen.insert((rule.clone(), used.clone())) {
            continue;
        }
        for (number, &metarule) in grammar
            .metarules
            .iter()
            .enumerate()
            .filter(|(number, _)| !used.contains(number))
        {
            let used: Vec<usize> = used
                .iter()
                .copied()
                .chain(grammar.finite.then_some(number))
                .collect();
            let derived = (0..rule.daughters.len())
                .filter_map(|index| apply(grammar, metarule, &rule, index));
            agenda.extend(
                derived
                    .flat_map(|rule| expand(&rule))
                    .map(|rule| (rule, used.clone())),
            );
        }
    }
    // One daughter has only one order.
    let rules = seen.into_iter().map(|(rule, _)| Rule {
        ordered: rule.ordered && rule.daughters.len() > 1,
        ..rule
    });
    rules.collect::<BTreeSet<Rule>>().into_iter().collect()
}
