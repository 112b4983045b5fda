//! Why a sentence parses: its derivation, and where its analyses differ.

use std::collections::BTreeMap;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::local_trees::{self, Local};
use super::phrasing::Phrasing;
use crate::api::Forest;
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::engine::forest::{NodeId, Packed, Tree};
use crate::model::category::{Category, Feature};
use crate::model::grammar::{Origin, Rule};

/// So many places are shown, each with so many readings.
const PLACES: usize = 6;
const READINGS: usize = 4;

/// A rule of the first analysis that metarules derive.
#[derive(Clone, Serialize)]
pub(super) struct Derived {
    pub rule: String,
    /// The basic rule and then each metarule.
    pub from: Vec<Citation>,
}

#[derive(Clone, Serialize)]
pub(super) struct Citation {
    pub file: String,
    pub line: usize,
    pub text: String,
}

/// A stretch that the analyses build in more than one way.
#[derive(Clone)]
pub(super) struct Difference {
    pub place: Place,
    pub readings: Vec<String>,
    pub has_more: bool,
}

#[derive(Clone)]
pub(super) struct Accepted {
    pub tree: Option<Tree>,
    pub derived: Vec<Derived>,
    /// The shortest come first.
    pub differences: Vec<Difference>,
    pub has_more: bool,
}

impl Accepted {
    pub fn new(text: Phrasing, forest: &Forest) -> Result<Accepted> {
        let tree = forest.trees().next().transpose()?;
        let rules = tree
            .iter()
            .flat_map(Tree::nodes)
            .filter_map(|node| node.built_by());
        let rules: IndexSet<&Rule> = rules.filter(|rule| !rule.metarules.is_empty()).collect();
        let derived = rules.into_iter().map(|rule| Derived {
            rule: text.rule(rule),
            from: std::iter::once(&rule.origin)
                .chain(text.metarules(rule))
                .map(statement)
                .collect(),
        });
        let derived = derived.collect();
        let places = places(forest.packed());
        let differences = places
            .values()
            .take(PLACES)
            .map(|(span, locals)| difference(text, forest.packed(), span, locals));
        Ok(Accepted {
            differences: differences.collect(),
            has_more: places.len() > PLACES,
            tree,
            derived,
        })
    }
}

fn statement(Origin { place, .. }: &Origin) -> Citation {
    let text = place
        .text()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    Citation {
        file: place.source.name().to_owned(),
        line: place.line(),
        text,
    }
}

/// By length and start: a stretch, and the local trees over it that differ.
type Places = BTreeMap<(usize, u32), (Range<u32>, Vec<Local>)>;

/// Compares the ways at each choice in the forest. Where two have the same daughters, they differ
/// further down.
fn places(packed: &Packed) -> Places {
    let mut pairs: Vec<(Range<u32>, Local, Local)> = Vec::new();
    let mut below: Vec<(NodeId, NodeId)> = packed
        .roots
        .iter()
        .skip(1)
        .map(|&root| (packed.roots[0], root))
        .collect();
    let mut nodes = packed.top_down();
    // The longest come first, so the shortest are taken first.
    nodes.sort_by_key(|&node| std::cmp::Reverse(packed.span(node).len()));
    let mut places = Places::new();
    let mut compared = FxHashSet::default();
    loop {
        if let Some((span, a, b)) = pairs.pop() {
            match (&a, &b) {
                (Local::Phrase(_, x), Local::Phrase(_, y)) if is_same(packed, &a, &b) => {
                    below.extend(x.iter().zip(y).map(|(x, y)| (x.1, y.1)));
                }
                _ if a == b => {}
                _ => {
                    let (_, locals) = places
                        .entry((span.len(), span.start))
                        .or_insert((span, Vec::new()));
                    for local in [a, b] {
                        let is_new = locals.len() <= READINGS
                            && !locals.iter().any(|known| is_same(packed, known, &local));
                        if is_new {
                            locals.push(local);
                        }
                    }
                }
            }
        } else if let Some((a, b)) = below.pop() {
            if a != b && compared.insert((a, b)) {
                let locals = local_trees::first(packed, a).zip(local_trees::first(packed, b));
                pairs.extend(locals.map(|(x, y)| (packed.span(a), x, y)));
            }
        } else if let Some(node) = nodes.pop() {
            // Longer stretches than those that will be shown need no look.
            if places
                .keys()
                .nth(PLACES)
                .is_some_and(|&(length, _)| length < packed.span(node).len())
            {
                return places;
            }
            let locals = local_trees::some(packed, node, 4 * READINGS);
            pairs.extend(
                locals
                    .iter()
                    .skip(1)
                    .rev()
                    .map(|other| (packed.span(node), locals[0].clone(), other.clone())),
            );
        } else {
            return places;
        }
    }
}

/// Whether two local trees have the same rule and the same stretch for each daughter.
fn is_same(packed: &Packed, a: &Local, b: &Local) -> bool {
    let (Local::Phrase(rule, x), Local::Phrase(other, y)) = (a, b) else {
        return a == b;
    };
    let outline = |&(daughter, node): &(u32, NodeId)| (daughter, packed.span(node));
    rule == other && x.iter().map(outline).eq(y.iter().map(outline))
}

fn difference(text: Phrasing, packed: &Packed, span: &Range<u32>, locals: &[Local]) -> Difference {
    let shown = &locals[..locals.len().min(READINGS)];
    let entries: Vec<&Category> = shown
        .iter()
        .filter_map(|local| {
            if let Local::Word(entry) = local {
                Some(&text.model.lexicon[*entry].category)
            } else {
                None
            }
        })
        .collect();
    let reading = |local: &Local, in_full: bool| match local {
        Local::Word(entry) => {
            let entry = &text.model.lexicon[*entry];
            let mut category = entry.category.clone();
            // Only what sets the entries apart.
            category.features.retain(|(feature, value)| {
                let is_common = entries
                    .iter()
                    .all(|other| other.get(*feature) == Some(value));
                *feature == Feature::CAT || entries.len() < 2 || !is_common
            });
            let stem = if entry.stem == entry.word {
                String::new()
            } else {
                format!("{}, ", entry.stem)
            };
            format!(
                "{}  ({stem}line {})",
                text.category_in_full(&category),
                entry.place.line()
            )
        }
        Local::Phrase(rule, daughters) => {
            let rule = &packed.rules[*rule as usize];
            let label = |category| {
                if in_full {
                    text.category_in_full(category)
                } else {
                    text.category(category)
                }
            };
            let daughters = daughters.iter().map(|&(daughter, node)| {
                let category = &rule.daughters[daughter as usize].category;
                match (text.model.terminal(category), text.words(packed.span(node))) {
                    (Some(_), _) => format!(" {}", label(category)),
                    (None, words) => format!(" {}({words})", label(category)),
                }
            });
            format!(
                "{} ->{}  ({})",
                label(&rule.mother),
                daughters.collect::<String>(),
                text.derivation(rule)
            )
        }
    };
    let mut readings: IndexSet<String> = shown.iter().map(|local| reading(local, false)).collect();
    if readings.len() < shown.len() {
        readings = shown.iter().map(|local| reading(local, true)).collect();
    }
    let place = text.sentence.place(span.clone());
    let readings = readings.into_iter().collect();
    Difference {
        place,
        readings,
        has_more: locals.len() > READINGS,
    }
}
