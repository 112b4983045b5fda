//! Says why a term has no result.

use rustc_hash::FxHashMap;

use super::naming::canonical;
use super::store::{Store, TermId};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::term::level::Definition;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule};
use crate::model::term::{Symbol, Term};

const RULES_SHOWN: usize = 3;
const CHARACTERS_SHOWN: usize = 400;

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

fn shorten(text: String) -> String {
    match text.char_indices().nth(CHARACTERS_SHOWN) {
        Some((end, _)) => format!("{} …", &text[..end]),
        None => text,
    }
}

pub(super) fn explain(definition: &Definition, store: &Store, forms: TermId) -> Diagnostic {
    let term = canonical(&furthest(store, forms, &mut FxHashMap::default()).1);
    let reached = format!(
        "the derivation that gets furthest ends in {}",
        shorten(term.to_string())
    );
    let is_source = |node: &&Term| node.label().level == Some(definition.from);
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
    let mut near: Vec<(NearMiss, &RewriteRule)> = (definition.rules.iter())
        .filter_map(|rule| Some((rule.left.node().filter(|root| is_named(root, node))?, rule)))
        .map(|(root, rule)| (miss(root, node), rule))
        .collect();
    near.sort_by(|(a, x), (b, y)| (a.distance, &x.name).cmp(&(b.distance, &y.name)));
    let mut error = Diagnostic::error(format!("no rule rewrites {}", shorten(node.to_string())));
    if near.is_empty() {
        let roots = definition
            .rules
            .iter()
            .filter_map(|rule| rule.left.node()?.name.value());
        error = error.help(format!(
            "no left side begins with {}:{}",
            definition.from,
            node.label().name
        ));
        error = error.suggest(node.name(), roots.map(|name| name.text.as_str()));
    }
    for (miss, rule) in near.into_iter().take(RULES_SHOWN) {
        let otherwise = || {
            (
                rule.place.clone(),
                "fails on a condition, a repeated variable or the order of children".into(),
            )
        };
        let (place, cause) = miss.first.unwrap_or_else(otherwise);
        error = error.label(place, format!("`{}` {cause}", rule.name));
    }
    if *node == term {
        error
    } else {
        error.help(reached)
    }
}

fn is_named(pattern: &NodePattern, node: &Term) -> bool {
    let label = node.label();
    label.level == Some(pattern.level) && pattern.name.value().is_none_or(|name| name == label.name)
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

/// How far a pattern is from matching, and the first reason.
#[derive(Default)]
struct NearMiss {
    distance: usize,
    first: Option<(Place, String)>,
}

impl NearMiss {
    fn new(distance: usize, pattern: &NodePattern, cause: String) -> Self {
        NearMiss {
            distance,
            first: Some((pattern.place.clone(), cause)),
        }
    }

    fn and(self, other: NearMiss) -> NearMiss {
        NearMiss {
            distance: self.distance + other.distance,
            first: self.first.or(other.first),
        }
    }
}

fn miss(pattern: &NodePattern, node: &Term) -> NearMiss {
    if !is_named(pattern, node) {
        return NearMiss::new(
            30,
            pattern,
            format!(
                "wants this, and finds {}",
                shorten(node.label().to_string())
            ),
        );
    }
    let found = |feature: Symbol| node.label().get(feature);
    let mut total = NearMiss::default();
    for &(feature, slot) in &pattern.features {
        let cause = match (slot.value(), found(feature)) {
            (_, None) => format!("wants the feature {feature}, which is absent"),
            (Some(wanted), Some(value)) if wanted != value => {
                format!("wants {feature}={wanted}, and finds {feature}={value}")
            }
            _ => continue,
        };
        total = total.and(NearMiss::new(10, pattern, cause));
    }
    for feature in pattern
        .absent
        .iter()
        .filter(|&&feature| found(feature).is_some())
    {
        total = total.and(NearMiss::new(
            10,
            pattern,
            format!("wants the feature {feature} to be absent"),
        ));
    }
    let lower = node
        .children()
        .iter()
        .filter(|child| pattern.chain.is_some() && is_named(pattern, child));
    let ways = lower
        .map(|child| miss(pattern, child))
        .chain([miss_children(pattern, node)]);
    total.and(ways.min_by_key(|miss| miss.distance).unwrap_or_default())
}

fn miss_children(pattern: &NodePattern, node: &Term) -> NearMiss {
    let (fixed, open) = pattern.arity();
    let children = node.children();
    let mut total = NearMiss::default();
    let fits = children.len() == fixed || (open && children.len() > fixed);
    if !fits {
        let least = if open { "at least " } else { "" };
        let noun = if fixed == 1 { "child" } else { "children" };
        let cause = format!("wants {least}{fixed} {noun}, and finds {}", children.len());
        total = NearMiss::new(25 * fixed.abs_diff(children.len()), pattern, cause);
    }
    let one = |item: &Pattern, child: &Term| match (item, child.as_word()) {
        (Pattern::Node(inner), _) => miss(inner, child),
        (Pattern::Word(_), None) => NearMiss::new(
            30,
            pattern,
            format!("wants a word, and finds {}", child.label()),
        ),
        (Pattern::Word(slot), Some(word)) => {
            match slot.value().map(|wanted| wanted.text.as_str()) {
                Some(wanted) if wanted != word => {
                    let distance = 10 + strsim::osa_distance(wanted, word).min(9);
                    NearMiss::new(
                        distance,
                        pattern,
                        format!("wants {}, and finds {child}", Term::word(wanted)),
                    )
                }
                _ => NearMiss::default(),
            }
        }
        _ => NearMiss::default(),
    };
    for (index, item) in pattern.children.iter().enumerate() {
        let options = if fits && !open && !pattern.unordered {
            &children[index..=index]
        } else {
            children
        };
        total = total.and(
            options
                .iter()
                .map(|child| one(item, child))
                .min_by_key(|it| it.distance)
                .unwrap_or_default(),
        );
    }
    total
}
