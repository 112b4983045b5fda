//! Productions that binding their variables can make equal. Over the same subtrees NLTK counts
//! those once.

use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::Rule;
use crate::model::semantics;

/// A category's name and features.
type Mentions = (Option<Atom>, Vec<Feature>);

fn categories(rule: &Rule) -> impl Iterator<Item = &Category> {
    std::iter::once(&rule.mother).chain(rule.daughters.iter().map(|daughter| &daughter.category))
}

fn may_be_equal(a: &Category, b: &Category) -> bool {
    if semantics::is_compound(a) || semantics::is_compound(b) {
        return a.has_variables() || b.has_variables() || a.is_compatible(b);
    }
    a.features
        .iter()
        .all(|(feature, value)| match (value, b.get(*feature)) {
            (Value::Category(a), Some(Value::Category(b))) => may_be_equal(a, b),
            (_, None | Some(Value::Variable(_))) | (Value::Variable(_), _) => true,
            (own, Some(other)) => own == other,
        })
}

/// Groups of two or more, by index. A group may be larger than it needs to be.
pub(super) fn groups(rules: &[Arc<Rule>]) -> Vec<Vec<usize>> {
    if rules.iter().all(|rule| rule.variables == 0) {
        return Vec::new();
    }
    let is_named = |category: &Category| {
        category.atom(Feature::CAT).is_some() || !category.mentions(Feature::CAT)
    };
    let all_named = rules.iter().all(|rule| categories(rule).all(is_named));
    // Binding adds no feature, so twins mention the same ones.
    let mut alike: IndexMap<Vec<Mentions>, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (index, rule) in rules.iter().enumerate() {
        let shape = categories(rule).map(|category| {
            let mentioned = category
                .features
                .iter()
                .map(|&(feature, _)| feature)
                .collect();
            let name = if all_named {
                category.atom(Feature::CAT)
            } else {
                None
            };
            (name, mentioned)
        });
        alike.entry(shape.collect()).or_default().push(index);
    }
    let mut classes = UnionFind::new(rules.len());
    for members in alike.values() {
        for &a in members.iter().filter(|&&a| rules[a].variables > 0) {
            for &b in members
                .iter()
                .filter(|&&b| b < a || rules[b].variables == 0)
            {
                if categories(&rules[a])
                    .zip(categories(&rules[b]))
                    .all(|(a, b)| may_be_equal(a, b))
                {
                    classes.union(a, b);
                }
            }
        }
    }
    let mut groups: IndexMap<usize, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for index in 0..rules.len() {
        groups.entry(classes.find(index)).or_default().push(index);
    }
    groups
        .into_values()
        .filter(|group| group.len() > 1)
        .collect()
}
