//! What each kind of fault costs. The cheapest tree is the nearest miss.
//!
//! One fault costs less than two, so the count decides first. Among single faults the order is that
//! of their likelihood: agreement, word order, a value that a rule asks for, a missing daughter, a
//! surplus one.

use crate::engine::principles::{Demand, Violation};
use crate::model::category::{Category, Feature, Heap, Shape, Value};
use crate::model::grammar::{Daughter, Model, Notation, Rule};
use crate::model::semantics;

pub(super) type Cost = u32;

/// Two values that both come from below, by the AP or by a variable.
const AGREEMENT: Cost = 8;
/// Two words that clash in one feature often clash in another.
const FURTHER_AGREEMENT: Cost = 1;
pub(super) const ORDER: Cost = 10;
/// One daughter in the wrong place is out of order with each sister that it has passed.
pub(super) const FURTHER_ORDER: Cost = 1;
/// An FCR, the FFP, or a value that a rule asks for.
const CONSTRAINT: Cost = 10;
/// Marks often come in pairs.
const MISSING_MARK: Cost = 8;
const MISSING_WORD: Cost = 11;
/// A gap that is wanted and not there.
const GAP: Cost = 12;

const MISSING: Cost = 13;
const UNFILLED_GAP: Cost = 14;
const SURPLUS: Cost = 14;
/// Without its head, nothing says that a phrase is made by this rule.
const MISSING_FROM_HEADLESS: Cost = 16;
/// A feature that no rule passes on selects the rule, as SUBCAT does. Then it is the daughters that
/// are wrong.
const SELECTION: Cost = 15;
const OTHER_ROOT: Cost = 17;
const OTHER_FILLER: Cost = 18;
const OTHER_CATEGORY: Cost = 21;

pub(super) fn is_mark(word: &str) -> bool {
    !word.contains(char::is_alphanumeric)
}

pub(super) fn surplus(words: usize) -> Cost {
    SURPLUS + words.saturating_sub(1).min(1000) as Cost
}

/// Clashes in one unification have one cause more often than not, so all but the dearest count
/// less.
pub(super) fn together(clashes: impl Iterator<Item = Cost>) -> Cost {
    let further = |cost: Cost| {
        if cost == AGREEMENT {
            FURTHER_AGREEMENT
        } else {
            cost / 2
        }
    };
    let (sum, dearest) = clashes.fold((0, 0), |(sum, dearest), cost| {
        (sum + further(cost), cost.max(dearest))
    });
    dearest + sum - further(dearest)
}

pub(super) struct Costs<'m> {
    model: &'m Model,
    /// For each feature, whether a principle or a variable carries its values from one category to
    /// another.
    is_passed_on: Vec<bool>,
    marks_heads: bool,
    /// No first fault costs less.
    pub least: Cost,
}

impl<'m> Costs<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut is_passed_on: Vec<bool> = model.vocabulary.features().map(|_| false).collect();
        let mut pass = |feature: Feature| is_passed_on[feature.0 as usize] = true;
        for &feature in model.head.iter().chain(&model.agreement).chain(&model.foot) {
            pass(feature);
        }
        let daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
        let mut categories: Vec<&Category> = daughters.map(|daughter| &daughter.category).collect();
        while let Some(category) = categories.pop() {
            for (feature, value) in &category.features {
                match value {
                    Value::Variable(_) => pass(*feature),
                    Value::Category(inner) if !semantics::is_compound(inner) => {
                        categories.push(inner)
                    }
                    _ => {}
                }
            }
        }
        let marks_heads = model
            .rules
            .iter()
            .flat_map(|rule| &rule.daughters)
            .any(|daughter| daughter.head);
        let costs = Costs {
            model,
            is_passed_on,
            marks_heads,
            least: AGREEMENT,
        };
        // With no features but the two that are built in, nothing can clash.
        if model.notation != Notation::Nltk || model.vocabulary.features().count() > 2 {
            return costs;
        }
        let missing = model.rules.iter().flat_map(|rule| {
            rule.daughters
                .iter()
                .map(|daughter| costs.missing(rule, daughter))
        });
        Costs {
            least: missing.fold(SURPLUS, Cost::min),
            ..costs
        }
    }

    /// Of a clash with a value that a rule writes.
    pub fn value(&self, feature: Feature) -> Cost {
        match feature {
            _ if self.model.slash == Some(feature) => GAP,
            _ if self.is_passed_on[feature.0 as usize] => CONSTRAINT,
            _ => SELECTION,
        }
    }

    pub fn missing(&self, rule: &Rule, daughter: &Daughter) -> Cost {
        let has_head = rule.daughters.iter().any(|daughter| daughter.head);
        match self.model.terminal(&daughter.category) {
            Some(word) if is_mark(word) => MISSING_MARK,
            Some(_) => MISSING_WORD,
            None if daughter.head || (self.marks_heads && !has_head) => MISSING_FROM_HEADLESS,
            None => MISSING,
        }
    }

    /// Of a word of another category in the place of this daughter.
    pub fn instead(&self, daughter: &Daughter, word: &str) -> Cost {
        let both_marks =
            is_mark(word) && self.model.terminal(&daughter.category).is_some_and(is_mark);
        if both_marks {
            CONSTRAINT
        } else {
            OTHER_CATEGORY
        }
    }

    /// Of all that one step violated but LP. `written` is the daughter that it filled.
    pub fn step(&self, violations: &[Violation], heap: &Heap, written: Option<&Category>) -> Cost {
        let costs = violations
            .iter()
            .enumerate()
            .filter(|&(index, _)| !is_consequence(violations, index));
        together(costs.map(|(_, violation)| match violation {
            Violation::Order { .. } => 0,
            Violation::Unsettled { .. } => CONSTRAINT,
            Violation::Clash {
                demand,
                path,
                values,
                ..
            } => {
                let feature = path[path.len() - 1];
                let [has, wants] = values.map(|value| heap.shape(value) == Shape::Category);
                let is_gap = has || wants;
                let is_slash = self.model.slash == Some(feature);
                match demand {
                    Demand::Agreement => AGREEMENT,
                    Demand::Fcr(_) | Demand::Foot | Demand::ClosedFoot => CONSTRAINT,
                    Demand::RootFoot | Demand::Start | Demand::Daughter
                        if is_slash && has && !wants =>
                    {
                        UNFILLED_GAP
                    }
                    Demand::RootFoot => CONSTRAINT,
                    Demand::Start if feature == Feature::CAT => OTHER_ROOT,

                    Demand::Daughter if is_slash && has && wants => OTHER_FILLER,
                    // A gap has its case and the like from the rule that makes it.
                    Demand::Daughter
                        if !is_slash
                            && self.model.slash == Some(path[0])
                            && !self.model.agreement.contains(&feature) =>
                    {
                        CONSTRAINT
                    }
                    Demand::Daughter
                        if !is_gap && written.is_some_and(|written| is_shared(written, path)) =>
                    {
                        AGREEMENT
                    }
                    Demand::Start | Demand::Daughter => self.value(feature),
                }
            }
        }))
    }
}

/// Whether the wanted value came in by a variable.
pub(super) fn is_shared(written: &Category, path: &[Feature]) -> bool {
    match path
        .split_first()
        .and_then(|(&feature, inner)| Some((written.get(feature)?, inner)))
    {
        Some((Value::Category(written), inner)) => is_shared(written, inner),
        Some((value, _)) => matches!(value, Value::Variable(_)),
        None => written.tag.is_some(),
    }
}

/// Whether a violation only follows from an earlier one of the same step.
pub(super) fn is_consequence(violations: &[Violation], index: usize) -> bool {
    let Violation::Clash { demand: later, .. } = violations[index] else {
        return false;
    };
    violations[..index]
        .iter()
        .any(|earlier| match (earlier, later) {
            (
                Violation::Clash {
                    demand: Demand::Daughter | Demand::Start | Demand::Fcr(_),
                    ..
                },
                Demand::Fcr(_),
            ) => true,
            (
                Violation::Clash {
                    demand: Demand::Start,
                    path,
                    ..
                },
                Demand::Start,
            ) => path[..] == [Feature::CAT],
            _ => false,
        })
}
