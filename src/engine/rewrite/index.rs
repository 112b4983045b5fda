//! Finds the few rules that could match a node, among thousands.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule, ValuePattern};
use crate::model::term::{Constant, Symbol};

pub(super) type RuleId = usize;

/// Words, each with how many levels below a node it stands.
pub(super) type WordsBelow = SmallVec<[(usize, Constant); 8]>;

pub(super) type Candidates = SmallVec<[RuleId; 16]>;

/// Something that a node must have for a rule to match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Anchor {
    Feature(Symbol, Constant),
    /// A word so many levels below the node.
    Word(usize, Constant),
}

#[derive(Default)]
struct RuleBucket {
    rules: FxHashMap<Anchor, Vec<RuleId>>,
    /// Those with no anchor.
    loose: Vec<RuleId>,
    /// The features that anchors have.
    features: Vec<Symbol>,
    deepest_word: usize,
}

/// Rules by the level and name of their root (`None` for a variable), then by an anchor.
pub(super) struct LeftSideIndex(FxHashMap<(Symbol, Option<Constant>), RuleBucket>);

/// The words of a pattern with their depths. Below a chain, depth is unknown.
pub(super) fn words(node: &NodePattern) -> WordsBelow {
    let mut words = WordsBelow::new();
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
            let bucket = buckets.entry((root.level, root.name.value())).or_default();
            let Some(rarest) = anchors(root).min_by_key(|anchor| uses[anchor]) else {
                bucket.loose.push(id);
                continue;
            };
            bucket.rules.entry(rarest).or_default().push(id);
            match rarest {
                Anchor::Word(depth, _) => bucket.deepest_word = bucket.deepest_word.max(depth),
                Anchor::Feature(feature, _) if bucket.features.contains(&feature) => {}
                Anchor::Feature(feature, _) => bucket.features.push(feature),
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
    ) -> Candidates {
        let mut rules = Candidates::new();
        for bucket in self.buckets(level, name) {
            rules.extend_from_slice(&bucket.loose);
            let mut add = |anchor| {
                if let Some(anchored) = bucket.rules.get(&anchor) {
                    rules.extend_from_slice(anchored);
                }
            };
            for &(depth, word) in words {
                add(Anchor::Word(depth, word));
            }
            for (feature, value) in features.clone() {
                if bucket.features.contains(&feature) {
                    add(Anchor::Feature(feature, value));
                }
            }
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
