//! Finds the few rules that could match a node, among thousands.

use rustc_hash::FxHashMap;

use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule, ValuePattern};
use crate::model::term::{Constant, Symbol};

pub(super) type RuleId = usize;

/// Something that a node must have for a rule to match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Anchor {
    None,
    Feature(Symbol, Constant),
    /// A word so many levels below the node.
    Word(usize, Constant),
}

#[derive(Default)]
struct RuleBucket {
    rules: FxHashMap<Anchor, Vec<RuleId>>,
    deepest_word: usize,
}

/// Rules by the level and name of their root (`None` for a variable), then by an anchor.
pub(super) struct LeftSideIndex(FxHashMap<(Symbol, Option<Constant>), RuleBucket>);

/// The words of a pattern with their depths. Below a chain, depth is unknown.
pub(super) fn words(node: &NodePattern) -> Vec<(usize, Constant)> {
    let mut words = Vec::new();
    if node.chain.is_some() {
        return words;
    }
    for child in &node.children {
        match child {
            &Pattern::Word(ValuePattern::Is(word)) => words.push((1, word)),
            Pattern::Node(inner) => words.extend(
                self::words(inner)
                    .into_iter()
                    .map(|(depth, word)| (depth + 1, word)),
            ),
            _ => {}
        }
    }
    words
}

pub(super) fn constant_features(
    node: &NodePattern,
) -> impl Iterator<Item = (Symbol, Constant)> + Clone {
    node.features
        .iter()
        .filter_map(|&(feature, slot)| Some((feature, slot.value()?)))
}

impl LeftSideIndex {
    pub fn new(rules: &[RewriteRule]) -> Self {
        let anchors = |root| {
            let words = words(root)
                .into_iter()
                .map(|(depth, word)| Anchor::Word(depth, word));
            words.chain(
                constant_features(root).map(|(feature, value)| Anchor::Feature(feature, value)),
            )
        };
        let roots = || {
            rules
                .iter()
                .enumerate()
                .filter_map(|(id, rule)| Some((id, rule.left.node()?)))
        };
        let mut uses: FxHashMap<Anchor, usize> = FxHashMap::default();
        for anchor in roots().flat_map(|(_, root)| anchors(root)) {
            *uses.entry(anchor).or_default() += 1;
        }
        let mut buckets: FxHashMap<_, RuleBucket> = FxHashMap::default();
        for (id, root) in roots() {
            let rarest = anchors(root)
                .min_by_key(|anchor| uses[anchor])
                .unwrap_or(Anchor::None);
            let bucket = buckets.entry((root.level, root.name.value())).or_default();
            bucket.rules.entry(rarest).or_default().push(id);
            if let Anchor::Word(depth, _) = rarest {
                bucket.deepest_word = bucket.deepest_word.max(depth);
            }
        }
        LeftSideIndex(buckets)
    }

    fn buckets(&self, level: Symbol, name: Option<Constant>) -> impl Iterator<Item = &RuleBucket> {
        name.map(Some)
            .into_iter()
            .chain([None])
            .filter_map(move |name| self.0.get(&(level, name)))
    }

    /// How far below such a node `candidates` wants to know the words.
    pub fn deepest_word(&self, level: Symbol, name: Constant) -> usize {
        self.buckets(level, Some(name))
            .map(|bucket| bucket.deepest_word)
            .max()
            .unwrap_or(0)
    }

    pub fn candidates(
        &self,
        level: Symbol,
        name: Option<Constant>,
        features: impl Iterator<Item = (Symbol, Constant)> + Clone,
        words: &[(usize, Constant)],
    ) -> Vec<RuleId> {
        let mut rules = Vec::new();
        for bucket in self.buckets(level, name) {
            let features = features
                .clone()
                .map(|(feature, value)| Anchor::Feature(feature, value));
            let anchors = words
                .iter()
                .map(|&(depth, word)| Anchor::Word(depth, word))
                .chain(features);
            rules.extend(
                anchors
                    .chain([Anchor::None])
                    .filter_map(|anchor| bucket.rules.get(&anchor))
                    .flatten(),
            );
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
