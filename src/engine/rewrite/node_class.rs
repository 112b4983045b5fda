//! Classes of source nodes, and what a step by a rule does to their number.

use std::cmp::Ordering::Equal;
use std::fmt;

use smallvec::SmallVec;

use crate::model::term::level::Definition;
use crate::model::term::pattern::{Condition, NodePattern, RewriteRule, ValuePattern, Var};
use crate::model::term::{Constant, Label, Symbol};

/// More source nodes than any rule takes away: a chain of any length makes so many.
const UNBOUNDED: isize = isize::MAX >> 20;

/// The nodes of a level, or those with one name, perhaps with a test of one feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeClass {
    pub level: Symbol,
    pub name: Option<Constant>,
    pub test: Option<FeatureTest>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FeatureTest {
    feature: Symbol,
    /// `None` is the absence of the feature.
    value: Option<Constant>,
    negated: bool,
}

impl NodeClass {
    pub fn level(level: Symbol) -> Self {
        NodeClass {
            level,
            name: None,
            test: None,
        }
    }

    pub fn has(&self, label: &Label) -> bool {
        let passes = |test: FeatureTest| (label.get(test.feature) == test.value) != test.negated;
        label.level == Some(self.level)
            && self.name.is_none_or(|name| name == label.name)
            && self.test.is_none_or(passes)
    }
}

impl fmt::Display for NodeClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Some(name) => write!(f, "{}:{name}", self.level)?,
            None => write!(f, "{}:?_", self.level)?,
        }
        let Some(FeatureTest {
            feature,
            value,
            negated,
        }) = self.test
        else {
            return Ok(());
        };
        match (value, negated) {
            (Some(value), false) => write!(f, "[{feature}={value}]"),
            (Some(value), true) => write!(f, "[{feature}!={value}]"),
            (None, false) => write!(f, "[~{feature}]"),
            (None, true) => write!(f, "[{feature}=?_]"),
        }
    }
}

/// What a rule says about a node's name, or about one of its features.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    /// This value, or no such feature.
    Exactly(Option<Constant>),
    Variable(Var),
    /// Whatever this part of the left side has.
    AsInPart(usize),
    Nothing,
}

impl From<ValuePattern> for Known {
    fn from(value: ValuePattern) -> Self {
        match value {
            ValuePattern::Is(value) => Known::Exactly(Some(value)),
            ValuePattern::Var(var) => Known::Variable(var),
        }
    }
}

/// Whether a node is in a class.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Membership {
    No,
    Yes,
    /// That depends on its name or on a feature. Nodes that depend on the same are in or out alike.
    Depends([Option<Known>; 2]),
}

/// The source nodes of a rule's two sides.
pub(super) struct SourceNodes<'a> {
    pub rule: &'a RewriteRule,
    pub left: SmallVec<[&'a NodePattern; 4]>,
    pub right: SmallVec<[&'a NodePattern; 4]>,
}

impl<'a> SourceNodes<'a> {
    pub fn new(definition: &Definition, rule: &'a RewriteRule) -> Self {
        let is_source = |node: &&NodePattern| definition.is_source(node.level);
        SourceNodes {
            rule,
            left: rule.left.nodes().filter(is_source).collect(),
            right: rule.right.nodes().filter(is_source).collect(),
        }
    }

    /// The most that a step can add to the number of nodes in these classes.
    pub fn growth(&self, classes: &[NodeClass]) -> isize {
        classes.iter().map(|class| self.growth_of(class)).sum()
    }

    fn growth_of(&self, class: &NodeClass) -> isize {
        let mut taken: SmallVec<[(Membership, Option<Var>); 4]> = SmallVec::new();
        for node in &self.left {
            let membership = self.membership(node, class, |feature| on_left(node, feature));
            if membership != Membership::No {
                taken.push((membership, node.chain));
            }
        }
        let mut growth = 0;
        for node in &self.right {
            let made = self.membership(node, class, |feature| self.on_right(node, feature));
            let is_copy = |old: Membership| match made {
                Membership::Depends(on) => old == made && !on.contains(&Some(Known::Nothing)),
                _ => false,
            };
            // A chain is made link for link, so only the chain that it replaces makes up for it.
            let makes_up = |&(old, chain): &(Membership, Option<Var>)| match node.chain {
                Some(_) => chain == node.chain && (old == Membership::Yes || is_copy(old)),
                None => is_copy(old),
            };
            match taken.iter().position(makes_up) {
                _ if made == Membership::No => {}
                Some(at) => _ = taken.swap_remove(at),
                None if node.chain.is_some() => return UNBOUNDED,
                None => growth += 1,
            }
        }
        growth
            - taken
                .iter()
                .filter(|(old, _)| *old == Membership::Yes)
                .count() as isize
    }

    fn membership(
        &self,
        node: &NodePattern,
        class: &NodeClass,
        feature: impl Fn(Symbol) -> Known,
    ) -> Membership {
        if node.level != class.level {
            return Membership::No;
        }
        let mut open = [None, None];
        if class.name.is_some() {
            match self.is(node.name.into(), class.name) {
                Some(false) => return Membership::No,
                Some(true) => {}
                None => open[0] = Some(node.name.into()),
            }
        }
        if let Some(test) = class.test {
            let known = feature(test.feature);
            match self.is(known, test.value) {
                Some(is) if is == test.negated => return Membership::No,
                Some(_) => {}
                None => open[1] = Some(known),
            }
        }
        if open == [None, None] {
            Membership::Yes
        } else {
            Membership::Depends(open)
        }
    }

    /// Whether that is the value, if the rule decides it.
    fn is(&self, known: Known, value: Option<Constant>) -> Option<bool> {
        match (known, value) {
            (Known::Exactly(own), _) => Some(own == value),
            (Known::Variable(_), None) => Some(false),
            (Known::Variable(var), Some(value)) if self.rules_out(var, value) => Some(false),
            _ => None,
        }
    }

    fn rules_out(&self, var: Var, value: Constant) -> bool {
        let is_known = |operand: &ValuePattern| operand.var().is_none_or(|it| it == var);
        self.rule.conditions.iter().any(|condition| {
            !condition.holds(&|operand| operand.value().or(Some(value)))
                && condition.slots().iter().all(is_known)
        })
    }

    fn on_right(&self, node: &NodePattern, feature: Symbol) -> Known {
        if let Some(value) = node.get(feature) {
            return value.into();
        } else if node.absent.contains(&feature) {
            return Known::Exactly(None);
        }
        let owners = node.carried.iter().filter_map(|&var| self.rule.owner(var));
        let mut givers =
            owners.filter(|owner| owner.get(feature).is_none() && !owner.absent.contains(&feature));
        match (givers.next(), givers.next()) {
            (None, _) => Known::Exactly(None),
            (Some(owner), None) => Known::AsInPart(owner.part),
            _ => Known::Nothing,
        }
    }

    /// The classes whose number every step by this rule lowers. Those by name come first.
    pub fn lowered_classes(&self) -> Vec<NodeClass> {
        let mut classes = Vec::new();
        let named = |node: &NodePattern| NodeClass {
            name: node.name.value(),
            ..NodeClass::level(node.level)
        };
        classes.extend(self.left.iter().map(|node| named(node)));
        // A node leaves the class of a value that it had, or that of the nodes without its new one.
        let mut tests = Vec::new();
        for (nodes, negated) in [(&self.left, false), (&self.right, true)] {
            for node in nodes {
                let mut add = |feature, value, negated| {
                    tests.push(FeatureTest {
                        feature,
                        value,
                        negated,
                    })
                };
                for &(feature, value) in &node.features {
                    if let Some(value) = value.value() {
                        add(feature, Some(value), negated);
                    }
                    add(feature, None, !negated);
                }
                for &feature in &node.absent {
                    add(feature, None, negated);
                }
                for (feature, value) in self.excluded_values(node) {
                    add(feature, Some(value), true);
                }
            }
        }
        for node in &self.left {
            for any_name in [false, true] {
                let class = if any_name {
                    NodeClass::level(node.level)
                } else {
                    named(node)
                };
                classes.extend(tests.iter().map(|&test| NodeClass {
                    test: Some(test),
                    ..class
                }));
            }
        }
        classes.extend(self.left.iter().map(|node| NodeClass::level(node.level)));
        classes.retain(|class| self.growth_of(class) < 0);
        classes
    }

    /// The values that a condition such as `?v != 1` keeps from the features of a node.
    fn excluded_values(&self, node: &NodePattern) -> Vec<(Symbol, Constant)> {
        let mut excluded = Vec::new();
        for condition in &self.rule.conditions {
            if let &Condition::Compare(operand, orders, ValuePattern::Is(value)) = condition
                && !orders.contains(&Equal)
            {
                let holders = node.features.iter().filter(|(_, own)| *own == operand);
                excluded.extend(holders.map(|&(feature, _)| (feature, value)));
            }
        }
        excluded
    }
}

fn on_left(node: &NodePattern, feature: Symbol) -> Known {
    match node.get(feature) {
        Some(value) => value.into(),
        None if node.absent.contains(&feature) => Known::Exactly(None),
        None => Known::AsInPart(node.part),
    }
}
