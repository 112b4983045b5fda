//! How near a pattern comes to matching a term, for messages.

use crate::base::diagnostic::Place;
use crate::model::term::pattern::{NodePattern, Pattern};
use crate::model::term::{Symbol, Term};

const CHARACTERS_SHOWN: usize = 400;

pub(super) fn shorten(text: String) -> String {
    match text.char_indices().nth(CHARACTERS_SHOWN) {
        Some((end, _)) => format!("{} …", &text[..end]),
        None => text,
    }
}

pub(super) fn is_named(pattern: &NodePattern, node: &Term) -> bool {
    let label = node.label();
    label.level == Some(pattern.level) && pattern.name.value().is_none_or(|name| name == label.name)
}

/// How far a pattern is from matching, and the first reason.
#[derive(Default)]
pub(super) struct NearMiss {
    pub distance: usize,
    pub first: Option<(Place, String)>,
    pub wants_other_word: bool,
    /// The absent features, each with the level and name of the node that lacks it.
    lacks: Vec<(String, Symbol)>,
}

/// The distance that one wrong or absent feature makes.
const FEATURE: usize = 10;

impl NearMiss {
    fn new(distance: usize, pattern: &NodePattern, cause: String) -> Self {
        NearMiss {
            distance,
            first: Some((pattern.place.clone(), cause)),
            ..NearMiss::default()
        }
    }

    fn and(mut self, other: NearMiss) -> NearMiss {
        self.distance += other.distance;
        self.first = self.first.or(other.first);
        self.wants_other_word |= other.wants_other_word;
        self.lacks.extend(other.lacks);
        self
    }

    /// What is absent, as a clause, if nothing else is wrong.
    pub fn lacks_only(&self) -> Option<String> {
        if self.lacks.is_empty() || self.distance > FEATURE * self.lacks.len() {
            return None;
        }
        let clause = |of_node: &[(String, Symbol)]| {
            let features: Vec<String> = of_node.iter().map(|(_, it)| format!("`{it}`")).collect();
            format!("{} lacks {}", of_node[0].0, features.join(" and "))
        };
        let clauses: Vec<String> = self.lacks.chunk_by(|a, b| a.0 == b.0).map(clause).collect();
        Some(clauses.join(", and "))
    }
}

pub(super) fn miss(pattern: &NodePattern, node: &Term) -> NearMiss {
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
            (_, None) => {
                total
                    .lacks
                    .push((format!("{}:{}", pattern.level, node.label().name), feature));
                format!("wants the feature {feature}, which is absent")
            }
            (Some(wanted), Some(value)) if wanted != value => {
                format!("wants {feature}={wanted}, and finds {feature}={value}")
            }
            _ => continue,
        };
        total = total.and(NearMiss::new(FEATURE, pattern, cause));
    }
    for feature in pattern
        .absent
        .iter()
        .filter(|&&feature| found(feature).is_some())
    {
        total = total.and(NearMiss::new(
            FEATURE,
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
                    let cause = format!("wants {}, and finds {child}", Term::word(wanted));
                    NearMiss {
                        wants_other_word: true,
                        ..NearMiss::new(distance, pattern, cause)
                    }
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
