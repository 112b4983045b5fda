//! What stands at one node of a term.

use std::cmp::Ordering;
use std::sync::LazyLock;

pub(crate) use egg::Symbol;

/// The feature that ranks the results of a program.
pub(crate) static COST: LazyLock<Symbol> = LazyLock::new(|| "cost".into());

/// A word, the name of a node, or the value of a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constant {
    pub text: Symbol,
    /// Above 0 for a fresh constant that has no number yet. `text` is then its prefix.
    pub fresh: u32,
}

impl Constant {
    pub fn new(text: &str) -> Self {
        Constant {
            text: text.into(),
            fresh: 0,
        }
    }

    fn sort_key(self) -> (&'static str, u32) {
        (self.text.as_str(), self.fresh)
    }
}

/// All of a node but its children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    /// A word has none.
    pub level: Option<Symbol>,
    pub name: Constant,
    /// In the order of the symbols' ids, which differs between runs: never show it.
    pub features: Vec<(Symbol, Constant)>,
}

impl Label {
    pub fn word(word: Constant) -> Self {
        Label {
            level: None,
            name: word,
            features: Vec::new(),
        }
    }

    /// Of two values for one feature, the later stands.
    pub fn node(level: Symbol, name: Constant, mut features: Vec<(Symbol, Constant)>) -> Self {
        features.reverse();
        features.sort_by_key(|&(feature, _)| feature);
        features.dedup_by_key(|&mut (feature, _)| feature);
        Label {
            level: Some(level),
            name,
            features,
        }
    }

    pub fn get(&self, feature: Symbol) -> Option<Constant> {
        self.features
            .iter()
            .find(|(name, _)| *name == feature)
            .map(|&(_, value)| value)
    }

    /// Its `cost` and the label without it, if it has one that is a whole number.
    pub fn split_cost(&self) -> Option<(u64, Label)> {
        let cost = self.get(*COST)?.text.as_str().parse().ok()?;
        let mut rest = self.clone();
        rest.features.retain(|&(feature, _)| feature != *COST);
        Some((cost, rest))
    }

    pub fn features_by_name(&self) -> Vec<(&'static str, Constant)> {
        let mut features: Vec<_> = self
            .features
            .iter()
            .map(|&(name, value)| (name.as_str(), value))
            .collect();
        features.sort_unstable_by_key(|&(name, _)| name);
        features
    }

    /// Alphabetical, by level, name and features.
    pub fn compare(&self, other: &Label) -> Ordering {
        // Looking up a symbol's text takes a lock, so only what differs is looked up.
        if self.level != other.level {
            let text = |label: &Label| label.level.map(|level| level.as_str());
            return text(self).cmp(&text(other));
        } else if self.name != other.name {
            return self.name.sort_key().cmp(&other.name.sort_key());
        } else if self.features == other.features {
            return Ordering::Equal;
        }
        let features = |label: &Label| {
            let features = label.features_by_name().into_iter();
            features.map(|(name, value)| (name, value.sort_key()))
        };
        features(self).cmp(features(other))
    }
}
