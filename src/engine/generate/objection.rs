//! Says why a term has no realisation.

use super::mentions::{SHOWN, sketch, some};
use super::request::RequestNode;
use super::term_trees::TermTrees;
use crate::base::diagnostic::Diagnostic;
use crate::engine::dotted::Cat;
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::{Model, Rule, quote};

/// A category without its variables, and without the FOOT features that are `~`.
fn plain(model: &Model, category: &Category) -> String {
    let mut category = category.clone();
    category.rename(&mut |_, _| None);
    category.features.retain(|(feature, value)| {
        *value != Value::Atom(Atom::UNDEFINED) || !model.foot.contains(feature)
    });
    model.category_text(&category)
}

fn choices(work: &TermTrees, cats: impl Iterator<Item = Cat>) -> String {
    some(
        cats.map(|cat| plain(work.trees.model, work.trees.category(cat))),
        " or ",
    )
}

fn found(work: &TermTrees, node: usize) -> String {
    choices(work, work.found[node].iter().map(|&(cat, _)| cat))
}

pub(super) fn to_root(work: &TermTrees, start: &Category) -> Diagnostic {
    let root = work.found.len() - 1;
    let start = work.trees.model.category_text(start);
    let root_text = sketch(work.request.nodes[root].term);
    Diagnostic::error(format!("{root_text} is not a whole `{start}`"))
        .note(format!("it is {}", found(work, root)))
        .help(
            "a root unifies with the start category, has no open FOOT feature, \
             and meets the FCRs and LP statements that are pending",
        )
}

/// `built` is what the node could be, but for its own features.
pub(super) fn to_node(work: &TermTrees, index: usize, built: Vec<Cat>) -> Diagnostic {
    let model = work.trees.model;
    let nodes = &work.request.nodes;
    let node = &nodes[index];
    let wanted = model.category_text(&node.category);
    let stray = node
        .children
        .iter()
        .find(|&&child| work.found[child].is_empty())
        .map(|&child| nodes[child].term);
    let objection = match (node.stem(), stray.unwrap_or(node.term).as_word()) {
        (Some(stem), _) if node.may_be_word() => to_word(work, node, stem),
        (_, Some(word)) => {
            Diagnostic::error(format!("no rule has the word {}", quote(word))).help(format!(
                "a stem is the one child of a lexical node, as in {}:N({})",
                node.term.level().unwrap_or("syn"),
                quote(word)
            ))
        }
        _ if !built.is_empty() => Diagnostic::error(format!(
            "the daughters of this node do not make it `{wanted}`"
        ))
        .note(format!("they make it {}", choices(work, built.into_iter()))),
        _ => to_phrase(work, node, &wanted),
    };
    let child = |&child: &usize| {
        format!(
            "its child {} is {}",
            sketch(nodes[child].term),
            found(work, child)
        )
    };
    let children = node
        .children
        .iter()
        .filter(|&&child| nodes[child].term.as_word().is_none())
        .map(child);
    children.fold(
        objection.note(format!("the node is {}", sketch(node.term))),
        Diagnostic::note,
    )
}

fn to_word(work: &TermTrees, node: &RequestNode, stem: &str) -> Diagnostic {
    let model = work.trees.model;
    if node.entries.is_empty() {
        let objection = Diagnostic::error(format!("the grammar has no stem `{stem}`"));
        return match model
            .lexicon
            .lookup(stem)
            .iter()
            .map(|&it| &model.lexicon[it].stem)
            .find(|it| ***it != *stem)
        {
            Some(other) => objection.help(format!("`{stem}` is a form of `{other}`")),
            None => objection.suggest(stem, model.lexicon.stems()),
        };
    }
    let mut forms: Vec<_> = node
        .entries
        .iter()
        .map(|&entry| &model.lexicon[entry])
        .collect();
    forms.sort_by_key(|entry| clashes(&node.category, &entry.category));
    let texts = forms
        .iter()
        .map(|entry| format!("{}: {}", quote(&entry.word), plain(model, &entry.category)));
    Diagnostic::error(format!(
        "`{stem}` has no form that is `{}`",
        model.category_text(&node.category)
    ))
    .at(forms[0].place.clone())
    .note(format!("its nearest forms are {}", some(texts, "; ")))
}

/// The features in which two categories differ. The name counts for more than all others.
fn clashes(a: &Category, b: &Category) -> usize {
    a.clashes(b)
        .map(|(feature, _)| if feature == Feature::CAT { 100 } else { 1 })
        .sum()
}

fn to_phrase(work: &TermTrees, node: &RequestNode, wanted: &str) -> Diagnostic {
    let model = work.trees.model;
    let nodes = &work.request.nodes;
    let same_name = work
        .trees
        .rules
        .iter()
        .filter(|rule| clashes(&node.category, &rule.mother) < 100);
    let mut rules: Vec<(usize, &Rule)> = same_name
        .map(|rule| (distance(work, node, rule), &**rule))
        .collect();
    rules.sort_by_key(|&(distance, _)| distance);
    let names: Vec<&str> = node
        .children
        .iter()
        .map(|&child| nodes[child].term.name())
        .collect();
    let fits = |rule: &Rule| {
        node.allows(model, rule)
            && rule.mother.is_compatible(&node.category)
            && work.has_shape(rule, &node.children)
    };
    let children = names.join(", ");
    let objection = match rules.iter().find(|(_, rule)| fits(rule)) {
        Some(&(_, rule)) => Diagnostic::error(format!(
            "no local tree `{wanted}` over {children} is admissible"
        ))
        .label(rule.origin.place.clone(), "this rule has such daughters")
        .help(
            "they fail to agree, an FCR or the FFP rejects them, LP allows no order, \
                     or a child's features clash with what the rule gives it",
        ),
        None if names.is_empty() => {
            Diagnostic::error(format!("no word and no empty rule is `{wanted}`"))
        }
        None => Diagnostic::error(format!("no rule builds `{wanted}` from {children}")),
    };
    let nearest = rules.iter().take(SHOWN - 1).map(|(_, rule)| {
        let metarules = rule
            .metarules
            .iter()
            .map(|&it| format!(", by {}", model.metarules[it].origin.describe("metarule")));
        format!(
            "nearest: {} ({}{})",
            model.rule_text(rule),
            rule.origin.describe("rule"),
            metarules.collect::<String>()
        )
    });
    nearest.fold(objection, Diagnostic::note)
}

/// Roughly, how much would have to change for the rule to build the node.
fn distance(work: &TermTrees, node: &RequestNode, rule: &Rule) -> usize {
    let gap = |child: usize, wanted: &Category| {
        work.found[child]
            .iter()
            .map(|&(cat, _)| clashes(wanted, work.trees.category(cat)).min(4))
            .min()
    };
    let children = node.children.iter().map(|&child| {
        rule.daughters
            .iter()
            .filter_map(|it| gap(child, &it.category))
            .min()
    });
    let daughters = work.needed(rule).map(|it| {
        node.children
            .iter()
            .filter_map(|&child| gap(child, &it.category))
            .min()
    });
    children
        .chain(daughters)
        .map(|gap| gap.unwrap_or(4))
        .sum::<usize>()
        + work.needed(rule).count().abs_diff(node.children.len())
        + 2 * clashes(&node.category, &rule.mother)
        + 3 * usize::from(!node.allows(work.trees.model, rule))
}
