//! Superposition: which patterns could match one and the same term.
//!
//! Variables are taken one at a time and conditions are ignored, so "could" errs towards yes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::RuleId;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule, ValuePattern};
use crate::model::term::{Constant, Symbol};

fn slots(a: ValuePattern, b: ValuePattern) -> bool {
    a.value().zip(b.value()).is_none_or(|(a, b)| a == b)
}

/// With `built`, `a` is of a right side: it has no features but those written on it.
pub(super) fn unifiable(a: &NodePattern, b: &NodePattern, built: bool) -> bool {
    let open = !built || !a.carried.is_empty();
    let feature = |&(feature, slot): &(Symbol, ValuePattern)| match a.get(feature) {
        Some(other) => slots(slot, other),
        None => open && !a.absent.contains(&feature),
    };
    a.may_be_named_like(b)
        && b.features.iter().all(feature)
        && b.absent.iter().all(|&feature| a.get(feature).is_none())
        && (a.chain.is_some() || b.chain.is_some() || children(a, b, built))
}

fn items(a: &Pattern, b: &Pattern, built: bool) -> bool {
    match (a, b) {
        (Pattern::Node(a), Pattern::Node(b)) => unifiable(a, b, built),
        (&Pattern::Word(a), &Pattern::Word(b)) => slots(a, b),
        (Pattern::Node(_), Pattern::Word(_)) | (Pattern::Word(_), Pattern::Node(_)) => false,
        _ => true,
    }
}

fn children(a: &NodePattern, b: &NodePattern, built: bool) -> bool {
    let (a_fixed, a_open) = a.arity();
    let (b_fixed, b_open) = b.arity();
    if (a_fixed < b_fixed && !a_open) || (b_fixed < a_fixed && !b_open) {
        return false;
    }
    let a_items = &a.children;
    let b_items = &b.children;
    if (a.unordered && !built) || a.layout.is_some() || b.unordered {
        return (b_open
            || a_items
                .iter()
                .all(|a| a.is_run() || b_items.iter().any(|b| items(a, b, built))))
            && (a_open
                || b_items
                    .iter()
                    .all(|b| b.is_run() || a_items.iter().any(|a| items(a, b, built))));
    } else if !a_open && !b_open {
        return a_items.iter().zip(b_items).all(|(a, b)| items(a, b, built));
    }
    // Which pairs of positions can be reached, a row for each position in `a`.
    let mut row = vec![false; b_items.len() + 1];
    row[0] = true;
    for index in 0..=a_items.len() {
        let a = a_items.get(index);
        let mut next = vec![false; row.len()];
        for at in 0..row.len() {
            match (a, b_items.get(at)) {
                _ if !row[at] => {}
                (Some(a), Some(b)) if a.is_run() || b.is_run() => {
                    row[at + 1] = true;
                    next[at] = true;
                }
                (Some(a), Some(b)) => next[at + 1] |= items(a, b, built),
                (Some(a), None) => next[at] |= a.is_run(),
                (None, Some(b)) => row[at + 1] |= b.is_run(),
                (None, None) => return true,
            }
        }
        row = next;
    }
    false
}

/// The word at the end of a line of last children. Two patterns that differ in it are not
/// unifiable.
fn last_word(node: &NodePattern) -> Option<Constant> {
    let is_loose = node.unordered || node.layout.is_some();
    match node.children.last()? {
        _ if node.chain.is_some() || (is_loose && node.children.len() > 1) => None,
        Pattern::Word(slot) => slot.value(),
        Pattern::Node(inner) => last_word(inner),
        _ => None,
    }
}

/// Each a rule, and a part of its left side.
type Entries = SmallVec<[(RuleId, usize); 1]>;

/// Patterns of left sides by level, name and last word, so that word pairs are not compared with
/// each other.
#[derive(Default)]
pub(super) struct Patterns(FxHashMap<Symbol, Named>);

type Named = FxHashMap<Option<Constant>, FxHashMap<Option<Constant>, Entries>>;

/// The entries under `key` and under `None`. Every entry, if `key` is `None`.
fn select<T>(map: &FxHashMap<Option<Constant>, T>, key: Option<Constant>) -> SmallVec<[&T; 2]> {
    match key {
        Some(_) => map.get(&key).into_iter().chain(map.get(&None)).collect(),
        None => map.values().collect(),
    }
}

impl Patterns {
    pub fn roots(rules: &[RewriteRule]) -> Self {
        let mut roots = Patterns::default();
        for (id, rule) in rules.iter().enumerate() {
            if let Some(root) = rule.left.node() {
                roots.insert(id, root);
            }
        }
        roots
    }

    pub fn insert(&mut self, rule: RuleId, node: &NodePattern) {
        let named = self
            .0
            .entry(node.level)
            .or_default()
            .entry(node.name.value())
            .or_default();
        named
            .entry(last_word(node))
            .or_default()
            .push((rule, node.part));
    }

    pub fn has_name_of(&self, node: &NodePattern) -> bool {
        self.0
            .get(&node.level)
            .is_some_and(|level| !select(level, node.name.value()).is_empty())
    }

    /// The rules of the patterns that are unifiable with `node`, in no order.
    pub fn unifiable_with(
        &self,
        rules: &[RewriteRule],
        node: &NodePattern,
        built: bool,
    ) -> impl Iterator<Item = RuleId> {
        let word = last_word(node);
        let near = (self.0.get(&node.level).into_iter())
            .flat_map(|level| select(level, node.name.value()))
            .flat_map(move |named| select(named, word))
            .flatten();
        let is_unifiable = move |&&(rule, part): &&(RuleId, usize)| {
            let other = rules[rule].left.find_node(&|other| other.part == part);
            unifiable(node, other.expect("the entry is of these rules"), built)
        };
        near.filter(is_unifiable).map(|&(rule, _)| rule)
    }

    /// Whether a pattern, other than one of the rule `except`, could match what `node` does.
    pub fn overlaps(
        &self,
        rules: &[RewriteRule],
        node: &NodePattern,
        except: Option<RuleId>,
    ) -> bool {
        self.unifiable_with(rules, node, false)
            .any(|rule| Some(rule) != except)
    }
}
