//! Says why a term has no result.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::naming::canonical;
use super::near_miss::{NearMiss, is_named, miss, shorten};
use super::store::{Store, TermId};
use crate::base::diagnostic::Diagnostic;
use crate::model::term::Term;
use crate::model::term::level::Definition;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule};

const RULES_SHOWN: usize = 3;

/// The term of the set with the fewest source nodes, and their number.
fn furthest(
    store: &Store,
    set: TermId,
    known: &mut FxHashMap<TermId, (usize, Term)>,
) -> (usize, Term) {
    if let Some(best) = known.get(&set) {
        return best.clone();
    }
    let children = store
        .children(set)
        .iter()
        .map(|&child| furthest(store, child, known));
    let best = match store.head(set) {
        None => children.min().expect("a choice has members"),
        Some(head) => {
            let (sources, children): (Vec<usize>, _) = children.unzip();
            let sources = sources
                .into_iter()
                .fold(store.is_source(head.label).into(), usize::saturating_add);
            (
                sources,
                Term::new(store.label(head.label).clone(), children, head.share),
            )
        }
    };
    known.insert(set, best.clone());
    best
}

pub(super) fn explain(machine: &Machine, forms: TermId) -> Diagnostic {
    let definition = &machine.rules.definition;
    let (_, term) = furthest(&machine.store, forms, &mut FxHashMap::default());
    let most = machine.limits.rewrite_size as u64;
    if term.size_up_to(most) > most {
        return Diagnostic::error("there is no result")
            .help("the derivation that gets furthest ends in a term too large to show");
    }
    let term = canonical(&term);
    let reached = format!(
        "the derivation that gets furthest ends in {}",
        shorten(term.to_string())
    );
    let is_source = |node: &&Term| {
        node.label()
            .level
            .is_some_and(|level| definition.is_source(level))
    };
    // A mother is often stuck only because a child is, so the innermost is to blame.
    let innermost = |node: &&Term| {
        !node
            .children()
            .iter()
            .flat_map(Term::descendants)
            .any(|it| is_source(&it))
    };
    let Some(mut node) = term.descendants().filter(is_source).find(innermost) else {
        let objection = definition
            .grammars
            .get(&definition.to)
            .and_then(|grammar| grammar.objection(&term));

        return objection
            .unwrap_or_else(|| Diagnostic::error("there is no result"))
            .help(reached);
    };
    // Unless it is only ever rewritten along with its mother.
    while is_only_inner(definition, node)
        && let Some(mother) = term
            .descendants()
            .filter(is_source)
            .find(|it| it.children().iter().any(|it| std::ptr::eq(it, node)))
    {
        node = mother;
    }
    let error = objection(definition, node);
    if *node == term {
        error
    } else {
        error.help(reached)
    }
}

/// Why no rule takes the node, with the rules that come nearest to it.
fn objection(definition: &Definition, node: &Term) -> Diagnostic {
    let mut near: Vec<(NearMiss, &RewriteRule)> = Vec::new();
    for rule in &definition.rules {
        if let Some(root) = rule.left.node()
            && is_named(root, node)
        {
            near.push((miss(root, node), rule));
        }
    }
    let message = format!("no rule rewrites {}", shorten(node.to_string()));
    let unpaired = unpaired_word(definition, node, &message);
    if near.is_empty() && unpaired.is_none() {
        let roots = definition
            .rules
            .iter()
            .filter_map(|rule| rule.left.node()?.name.value());
        let level = node.level().expect("a source node has a level");
        return Diagnostic::error(message)
            .help(format!(
                "no left side begins with {level}:{}",
                node.label().name
            ))
            .suggest(node.name(), roots.map(|name| name.text.as_str()));
    }
    // A rule for another word is no near miss, unless all are.
    if unpaired.is_some() || near.iter().any(|(miss, _)| !miss.wants_other_word) {
        near.retain(|(miss, _)| !miss.wants_other_word);
    }
    near.sort_by(|(a, x), (b, y)| (a.distance, &x.name).cmp(&(b.distance, &y.name)));
    near.dedup_by_key(|(_, rule)| &rule.name);
    let least = near.first().map_or(0, |(miss, _)| miss.distance);
    near.retain(|(miss, _)| miss.distance == least);
    let lacking = near.iter().find_map(|(miss, _)| miss.lacks_only());
    let mut error = match (unpaired, lacking) {
        (Some(error), _) => error,
        (None, Some(lack)) => Diagnostic::error(format!("{message}: {lack}")),
        (None, None) => Diagnostic::error(message),
    };
    for (miss, rule) in near.into_iter().take(RULES_SHOWN) {
        let (place, cause) = miss.first.unwrap_or_else(|| {
            let cause = "fails on a condition, a repeated variable or the order of children";
            (rule.place.clone(), cause.into())
        });
        error = error.label(place, format!("`{}` {cause}", rule.name));
    }
    error
}

/// The word of a pattern that has just that as its child.
fn own_word(node: &NodePattern) -> Option<&'static str> {
    match node.children[..] {
        [Pattern::Word(word)] => Some(word.value()?.text.as_str()),
        _ => None,
    }
}

/// The error, if rules take such nodes word by word, and none has the word of this one.
fn unpaired_word(definition: &Definition, node: &Term, message: &str) -> Option<Diagnostic> {
    let [child] = node.children() else {
        return None;
    };
    let word = child.as_word()?;
    let patterns = || definition.rules.iter().flat_map(|rule| rule.left.nodes());
    let paired: Vec<&str> = patterns()
        .filter(|it| is_named(it, node))
        .filter_map(own_word)
        .collect();
    if paired.is_empty() || paired.contains(&word) {
        return None;
    }
    let error = Diagnostic::error(format!("{message}: {child} has no pair"));
    let elsewhere =
        patterns().find(|it| definition.is_source(it.level) && own_word(it) == Some(word));
    Some(match elsewhere {
        Some(other) => error.label(other.place.clone(), "it has one under another name"),
        None => error.suggest(word, paired),
    })
}

fn is_only_inner(definition: &Definition, node: &Term) -> bool {
    let mut lefts = definition.rules.iter().map(|rule| &rule.left);
    !lefts
        .clone()
        .filter_map(Pattern::node)
        .any(|root| is_named(root, node))
        && lefts.any(|left| {
            left.nodes()
                .any(|inner| is_named(inner, node) && miss(inner, node).distance == 0)
        })
}
