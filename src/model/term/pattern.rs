//! Rules: patterns, their variables, and conditions.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use smallvec::{SmallVec, smallvec};

use super::label::{Constant, Label, Symbol};
use crate::base::diagnostic::Place;

/// An index into [`RewriteRule::variables`].
pub(crate) type Var = usize;

/// Where a pattern has a word, a name or a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ValuePattern {
    Is(Constant),
    Var(Var),
}

impl ValuePattern {
    pub fn value(self) -> Option<Constant> {
        match self {
            ValuePattern::Is(value) => Some(value),
            ValuePattern::Var(_) => None,
        }
    }

    pub fn var(self) -> Option<Var> {
        match self {
            ValuePattern::Is(_) => None,
            ValuePattern::Var(var) => Some(var),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Word(ValuePattern),
    Child(Var),
    Run(Var),
    Node(Box<NodePattern>),
}

#[derive(Clone, Debug)]
pub(crate) struct NodePattern {
    /// Its number in the rule. A chain also has the next, for the links above its last.
    pub part: usize,
    pub level: Symbol,
    pub name: ValuePattern,
    pub features: Vec<(Symbol, ValuePattern)>,
    /// Required to be absent on the left, and deleted on the right.
    pub absent: Vec<Symbol>,
    /// Variables for the other features.
    pub carried: Vec<Var>,
    pub children: Vec<Pattern>,
    pub unordered: bool,
    /// For `C+`, the variable that holds the links with their other children.
    pub chain: Option<Var>,
    /// Whether this node of a right side has more than one parent.
    pub shared: bool,
    pub layout: Option<Box<Layout>>,
    pub place: Place,
}

/// Keeps unordered children where they stand, in a rule that rewrites in place.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// Holds where each child of the left side was found.
    pub var: Var,
    /// On the right: for each child, the child of the left side whose place it takes, if any.
    pub places: Vec<Option<usize>>,
}

impl NodePattern {
    pub fn get(&self, feature: Symbol) -> Option<ValuePattern> {
        self.features
            .iter()
            .find(|(name, _)| *name == feature)
            .map(|&(_, slot)| slot)
    }

    /// The test of a label that needs no variables.
    pub fn may_fit(&self, label: &Label) -> bool {
        let fits = |wanted: ValuePattern, value| wanted.value().is_none_or(|it| it == value);
        let has = |&(feature, wanted): &(Symbol, ValuePattern)| {
            label.get(feature).is_some_and(|value| fits(wanted, value))
        };
        label.level == Some(self.level)
            && fits(self.name, label.name)
            && self.features.iter().all(has)
            && self
                .absent
                .iter()
                .all(|&feature| label.get(feature).is_none())
    }

    /// What a label that this node matches has for one of its variables.
    pub fn value_in(&self, var: Var, label: &Label) -> Option<Constant> {
        match self
            .features
            .iter()
            .find(|(_, value)| value.var() == Some(var))
        {
            Some(&(feature, _)) => label.get(feature),
            None => Some(label.name),
        }
    }

    /// The features that this node of a right side takes over from `label`, which `owner` matched.
    pub fn carried_from(
        &self,
        owner: &NodePattern,
        label: &Label,
    ) -> impl Iterator<Item = (Symbol, Constant)> {
        let features = label.features.iter().copied();
        features.filter(|&(it, _)| owner.get(it).is_none() && !self.absent.contains(&it))
    }

    /// The variables that stand at this node, and not among its children.
    pub fn own_variables(&self) -> impl Iterator<Item = Var> {
        let values = self.features.iter().map(|&(_, value)| value);
        values
            .chain([self.name])
            .filter_map(ValuePattern::var)
            .chain(self.carried.iter().copied())
            .chain(self.chain)
            .chain(self.layout.as_ref().map(|layout| layout.var))
    }

    /// How many children it has besides its runs, and whether it has a run.
    pub fn arity(&self) -> (usize, bool) {
        let fixed = self.children.iter().filter(|child| !child.is_run()).count();
        (fixed, fixed < self.children.len())
    }

    /// Whether the two could have one level and name.
    pub fn may_be_named_like(&self, other: &NodePattern) -> bool {
        self.level == other.level
            && self
                .name
                .value()
                .zip(other.name.value())
                .is_none_or(|(a, b)| a == b)
    }
}

impl Pattern {
    pub fn node(&self) -> Option<&NodePattern> {
        match self {
            Pattern::Node(node) => Some(node),
            _ => None,
        }
    }

    pub fn is_run(&self) -> bool {
        matches!(self, Pattern::Run(_))
    }

    /// This pattern and all within it, mothers first.
    pub fn descendants(&self) -> impl Iterator<Item = &Pattern> {
        let mut stack: SmallVec<[&Pattern; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let pattern = stack.pop()?;
            if let Pattern::Node(node) = pattern {
                stack.extend(node.children.iter().rev());
            }
            Some(pattern)
        })
    }

    /// The first node for which `wanted` holds.
    pub fn find_node(&self, wanted: &impl Fn(&NodePattern) -> bool) -> Option<&NodePattern> {
        let node = self.node()?;
        if wanted(node) {
            return Some(node);
        }
        node.children
            .iter()
            .find_map(|child| child.find_node(wanted))
    }

    pub fn nodes(&self) -> impl Iterator<Item = &NodePattern> {
        self.descendants().filter_map(Pattern::node)
    }

    /// How often each of `count` variables occurs, as in the unfolded tree.
    pub fn occurrences(&self, count: usize) -> Vec<usize> {
        let mut occurrences = vec![0; count];
        for pattern in self.descendants() {
            match pattern {
                Pattern::Word(ValuePattern::Is(_)) => {}
                &Pattern::Word(ValuePattern::Var(var))
                | &Pattern::Child(var)
                | &Pattern::Run(var) => {
                    occurrences[var] += 1;
                }
                Pattern::Node(node) => {
                    for var in node.own_variables() {
                        occurrences[var] += 1;
                    }
                }
            }
        }
        occurrences
    }

    /// How many nodes are of `level`. A chain counts as one.
    pub fn count_level(&self, level: Symbol) -> usize {
        self.nodes().filter(|node| node.level == level).count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VariableKind {
    Value,
    Child,
    Run,
    Features,
    Chain,
    Layout,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleVariable {
    pub name: String,
    pub kind: VariableKind,
    /// Whether a condition says that it holds no source node.
    pub finished: bool,
    /// The prefix, if it stands for a fresh constant.
    pub fresh: Option<Symbol>,
    /// Whether it has no name and stands on a chain, so that each link gives it a value of its own.
    pub per_link: bool,
    /// Whether a table gives its value, which then stands in its place.
    pub from_table: bool,
    pub places: Vec<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Holds if the two compare in one of these ways.
    Compare(ValuePattern, &'static [Ordering], ValuePattern),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

fn whole_number(text: &str) -> Option<BigInt> {
    // `BigInt` would skip underscores.
    if text.contains('_') {
        None
    } else {
        text.parse().ok()
    }
}

/// Whether `a` and `b` stand in one of these orders.
fn compares(a: Constant, orders: &[Ordering], b: Constant) -> bool {
    if a == b {
        return orders.contains(&Ordering::Equal);
    }
    let less = orders.contains(&Ordering::Less);
    let greater = orders.contains(&Ordering::Greater);
    if less == greater {
        return less;
    }
    // Whole numbers come first, by size. Fresh constants have no order.
    let key = |value: Constant| {
        let text = value.text.as_str();
        (whole_number(text).ok_or(()), text)
    };
    a.fresh == 0 && b.fresh == 0 && (key(a) < key(b)) == less
}

/// Each sign of comparison, with the orders in which it holds.
pub(crate) const COMPARISONS: &[(&str, &[Ordering])] = &[
    ("=", &[Ordering::Equal]),
    ("!=", UNEQUAL),
    ("<", &[Ordering::Less]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">", &[Ordering::Greater]),
    (">=", &[Ordering::Greater, Ordering::Equal]),
];

pub(crate) const UNEQUAL: &[Ordering] = &[Ordering::Less, Ordering::Greater];

impl Condition {
    /// Whether it is known to hold, given the values that are known.
    pub fn holds(&self, value: &impl Fn(ValuePattern) -> Option<Constant>) -> bool {
        match self {
            Condition::All(parts) => parts.iter().all(|part| part.holds(value)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(value)),
            &Condition::Compare(a, orders, b) => match (value(a), value(b)) {
                (Some(a), Some(b)) => compares(a, orders, b),
                _ => false,
            },
        }
    }

    /// The same condition on other operands.
    pub fn map(&self, new: &impl Fn(ValuePattern) -> ValuePattern) -> Condition {
        let all = |parts: &[Condition]| parts.iter().map(|part| part.map(new)).collect();
        match self {
            &Condition::Compare(a, orders, b) => Condition::Compare(new(a), orders, new(b)),
            Condition::All(parts) => Condition::All(all(parts)),
            Condition::Any(parts) => Condition::Any(all(parts)),
        }
    }

    pub fn slots(&self) -> Vec<ValuePattern> {
        match self {
            &Condition::Compare(a, _, b) => vec![a, b],
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().flat_map(Condition::slots).collect()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RewriteRule {
    /// As written, or else the file and line.
    pub name: String,
    pub left: Pattern,
    pub right: Pattern,
    /// All must hold.
    pub conditions: Vec<Condition>,
    /// The rules that a table makes of one written rule share these, its name and its place.
    pub variables: Arc<[RuleVariable]>,
    /// One more than the greatest [`NodePattern::part`].
    pub parts: usize,
    pub place: Place,
}

impl RewriteRule {
    /// The chain of the left side whose links each give `var` a value.
    pub fn chain_with(&self, var: Var) -> &NodePattern {
        let chain = self
            .left
            .find_node(&|node| node.own_variables().any(|own| own == var));
        chain.expect("a checked rule binds every variable")
    }

    /// The node of the left side whose other features `var` holds.
    pub fn owner(&self, var: Var) -> Option<&NodePattern> {
        self.left.find_node(&|node| node.carried.contains(&var))
    }
}
