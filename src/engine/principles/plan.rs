//! All that the filling of one daughter needs to know of its rule.
//!
//! Hundreds of rules that metarules derive may start with the same subject. They have the same plan
//! for it, so each subtree is unified only once for all of them.

use fixedbitset::FixedBitSet;

use super::copies::Folding;
use crate::model::category::{Category, Domain, Feature, Value, Variable};
use crate::model::grammar::{Daughter, Model, Progress, Rule};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct FillPlan {
    pub written: Daughter,
    /// The number that the daughter has in the partial tree.
    pub label: usize,
    /// Whether no sister can follow it.
    pub is_last: bool,
    /// For each variable of the rule, whether it is still needed afterwards.
    pub kept: Vec<bool>,
    /// `None` if the daughters of the rule can make no pile.
    pub pile: Option<PilePlan>,
}

/// What is needed to sum up a pile.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PilePlan {
    /// Whether the rule has a pile of copies. Otherwise a starred daughter may come to make one.
    pub is_certain: bool,
    /// By label, what the principles ask about each daughter.
    pub roles: Vec<Daughter>,
    /// The FOOT features that the mother mentions.
    pub closed: Vec<Feature>,
    /// The sides of LP statements that a daughter which may yet be found can come to extend.
    pub to_come: FixedBitSet,
}

/// Visits the variables that a rule still needs, once it has come so far.
pub(super) fn each_needed_variable(
    rule: &Rule,
    progress: &Progress,
    visit: &mut impl FnMut(Variable),
) {
    rule.mother.each_variable(visit);
    for index in progress.open(rule) {
        rule.daughters[index].category.each_variable(visit);
    }
}

/// The features of a written category whose values can join a named agreement group.
pub(super) fn category_values(model: &Model, written: &Category) -> impl Iterator<Item = Feature> {
    let features = written.features.iter().map(|&(feature, _)| feature);
    features.filter(|&feature| *model.vocabulary.domain(feature) == Domain::Categories)
}

/// The first daughter that the principles cannot tell from this one. Equal excerpts of such
/// daughters are one.
fn first_in_role(model: &Model, rule: &Rule, index: usize) -> usize {
    let own = &rule.daughters[index];
    let is_alike = |other: &Daughter| {
        let is_as_free =
            |&feature: &Feature| own.category.mentions(feature) == other.category.mentions(feature);
        // The HFC takes heads in their order.
        !(own.head || other.head)
            && model.foot.iter().all(is_as_free)
            && category_values(model, &own.category).eq(category_values(model, &other.category))
    };
    rule.daughters[..index]
        .iter()
        .position(is_alike)
        .unwrap_or(index)
}

/// A daughter with only the mentions that the principles ask about, and none of its values.
fn role(model: &Model, daughter: &Daughter) -> Daughter {
    let written = &daughter.category;
    let mut category = Category {
        features: Vec::new(),
        tag: written.tag.map(|_| Variable(0)),
    };
    let feet = model
        .foot
        .iter()
        .copied()
        .filter(|&feature| written.mentions(feature));
    for feature in feet.chain(category_values(model, written)) {
        category.set(feature, Value::Variable(Variable(0)));
    }
    Daughter {
        category,
        head: daughter.head,
        starred: false,
    }
}

impl FillPlan {
    /// For the daughter that brings the rule to `progress`. With `keep_all`, every variable stays.
    pub fn new(
        model: &Model,
        rule: &Rule,
        (daughter, progress): (usize, &Progress),
        keep_all: bool,
        sums_up: bool,
    ) -> FillPlan {
        let mut kept = vec![keep_all; rule.variables as usize];
        each_needed_variable(rule, progress, &mut |variable| {
            kept[variable.0 as usize] = true
        });
        let sides = &model.precedence.sides;
        // An LP statement with a tag compares whole sisters, so each stays what it is.
        let mut label = if sides.iter().any(|side| side.tag.is_some()) {
            daughter
        } else {
            first_in_role(model, rule, daughter)
        };
        let folding = if sums_up { Folding::of(rule) } else { None };
        let mut pile = None;
        if folding.is_some() || (sums_up && rule.daughters.iter().any(|it| it.starred)) {
            let mut open: Vec<&Daughter> = progress
                .open(rule)
                .map(|index| &rule.daughters[index])
                .collect();
            open.dedup();
            let may_come = |&side: &usize| {
                open.iter()
                    .any(|it| it.category.is_compatible(&sides[side]))
            };
            let roles = match &folding {
                Some(folding) => {
                    label = folding.fold(label);
                    folding.daughters(rule).map(|it| role(model, it)).collect()
                }
                None => rule.daughters.iter().map(|it| role(model, it)).collect(),
            };
            pile = Some(PilePlan {
                is_certain: folding.is_some(),
                roles,
                closed: model
                    .foot
                    .iter()
                    .copied()
                    .filter(|&it| rule.mother.mentions(it))
                    .collect(),
                to_come: (0..sides.len()).filter(may_come).collect(),
            });
        }
        FillPlan {
            written: rule.daughters[daughter].clone(),
            label,
            is_last: progress.open(rule).next().is_none(),
            kept,
            pile,
        }
    }
}
