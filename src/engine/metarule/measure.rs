//! The measures that an ordering on rules is made of. Each is a natural number, and binding a
//! variable never raises one.

use indexmap::IndexSet;
use petgraph::algo::has_path_connecting;
use petgraph::graph::{DiGraph, NodeIndex};

use super::transform::Transform;
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::OutputDaughter;

/// What a mother has at the end of a path of features. An unspecified value ranks above all of
/// these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum MotherValue {
    Atom(Atom),
    Category,
    /// The path breaks off at a `~`.
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ValueChange {
    Kept,
    /// `from` is `None` if the input takes any value.
    Set {
        from: Option<MotherValue>,
        to: MotherValue,
    },
    /// To a variable, which could be anything.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// The rank of the mother's value at a path, in the precedence that the metarules ask for.
    Mother(Vec<Feature>),
    /// The number of unstarred daughters that extend a category, or may come to.
    Daughters(Category),
}

fn level(category: &Category, path: &[Feature]) -> Option<MotherValue> {
    let Some((&feature, rest)) = path.split_first() else {
        return Some(MotherValue::Category);
    };
    match category.get(feature)? {
        Value::Atom(atom) => Some(if rest.is_empty() {
            MotherValue::Atom(*atom)
        } else {
            MotherValue::Missing
        }),
        Value::Category(inner) => level(inner, rest),
        Value::Variable(_) => None,
    }
}

/// Whether both have the same variable somewhere along the path.
fn is_passed_on(input: &Category, output: &Category, path: &[Feature]) -> bool {
    match path
        .split_first()
        .map(|(&feature, rest)| (input.get(feature), output.get(feature), rest))
    {
        Some((Some(Value::Variable(a)), Some(Value::Variable(b)), _)) => a == b,
        Some((Some(Value::Category(a)), Some(Value::Variable(b)), _)) => a.tag == Some(*b),
        Some((Some(Value::Category(a)), Some(Value::Category(b)), rest)) => {
            is_passed_on(a, b, rest)
        }
        _ => false,
    }
}

fn paths(category: &Category, prefix: &[Feature], found: &mut Vec<Vec<Feature>>) {
    for (feature, value) in &category.features {
        let path = [prefix, &[*feature]].concat();
        if let Value::Category(inner) = value {
            paths(inner, &path, found);
        }
        found.push(path);
    }
}

/// Whether binding its variables can make a written category extend `general`.
pub(super) fn may_extend(category: &Category, general: &Category) -> bool {
    if category.tag.is_some() {
        return category.is_compatible(general);
    }
    general
        .features
        .iter()
        .all(|(feature, wanted)| match (wanted, category.get(*feature)) {
            (Value::Variable(_), _) | (_, Some(Value::Variable(_))) => true,
            (Value::Category(wanted), Some(Value::Category(own))) => may_extend(own, wanted),
            (wanted, own) => own == Some(wanted),
        })
}

impl Transform {
    pub fn change(&self, path: &[Feature]) -> ValueChange {
        let (input, output) = (&self.mapping.input_mother, &self.mapping.output_mother);
        if !output.mentions(path[0]) || is_passed_on(input, output, path) {
            return ValueChange::Kept;
        }
        level(&self.known_mother(), path).map_or(ValueChange::Unknown, |to| ValueChange::Set {
            from: level(input, path),
            to,
        })
    }

    /// Whether an output daughter can be one that `general` describes, or come to be.
    /// With `open`, some metarule gives daughters variables for features that they do not mention.
    pub fn may_give(&self, output: &OutputDaughter, general: &Category, open: bool) -> bool {
        let known = self.known_daughter(output);
        if known.starred {
            false
        } else if open || output.over.is_some() {
            known.category.is_compatible(general)
        } else {
            may_extend(&known.category, general)
        }
    }

    /// The most by which the number of such daughters can rise.
    pub fn rise(&self, general: &Category, open: bool) -> isize {
        let mut outputs: Vec<&OutputDaughter> = self.mapping.output_daughters.iter().collect();
        outputs.retain(|output| self.may_give(output, general, open));
        let mut rise = 0;
        for (index, input) in self.inputs().enumerate() {
            // Such an output counts only if the daughter that it is written over did.
            let is_no_nearer = |output: &&OutputDaughter| {
                output.over == Some(index)
                    && general.features.iter().all(|pair| {
                        match output.daughter.category.get(pair.0) {
                            None => true,
                            Some(value @ (Value::Atom(_) | Value::Variable(_)))
                                if input.get(pair.0) == Some(value) =>
                            {
                                true
                            }
                            Some(_) => input.has_values_of(&Category {
                                features: vec![pair.clone()],
                                tag: None,
                            }),
                        }
                    })
            };
            match outputs.iter().position(is_no_nearer) {
                Some(same) => drop(outputs.remove(same)),
                None => rise -= isize::from(input.has_values_of(general)),
            }
        }
        rise + outputs.len() as isize
    }
}

impl Measure {
    /// Every measure that one of the transforms could lower. Those of the mother come first.
    pub fn candidates(transforms: &[&Transform]) -> Vec<Measure> {
        let mut found = Vec::new();
        for transform in transforms {
            paths(&transform.mapping.input_mother, &[], &mut found);
        }
        found.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        found.dedup();
        let mut counted = IndexSet::from([Category::default()]);
        for taken in transforms.iter().flat_map(|transform| transform.taken()) {
            let mut whole = taken.clone();
            whole.rename(&mut |_, _| None);
            let parts = whole.features.iter().map(|pair| Category {
                features: vec![pair.clone()],
                tag: None,
            });
            counted.extend(std::iter::once(whole.clone()).chain(parts));
        }
        found
            .into_iter()
            .map(Measure::Mother)
            .chain(counted.into_iter().map(Measure::Daughters))
            .collect()
    }

    /// For each transform, whether it lowers the measure. `None` if one of them can raise it.
    pub fn falls(&self, transforms: &[&Transform]) -> Option<Vec<bool>> {
        match self {
            Measure::Mother(path) => {
                falls_by_precedence(transforms.iter().map(|t| t.change(path)).collect())
            }
            Measure::Daughters(general) => {
                let open = transforms
                    .iter()
                    .any(|transform| transform.opens_daughters());
                let mut falls = Vec::new();
                for transform in transforms {
                    let rise = transform.rise(general, open);
                    if rise > 0 {
                        return None;
                    }
                    falls.push(rise < 0);
                }
                Some(falls)
            }
        }
    }
}

/// The precedence is the least preorder in which no change goes up. Values on a cycle rank alike.
fn falls_by_precedence(changes: Vec<ValueChange>) -> Option<Vec<bool>> {
    let mut levels = IndexSet::new();
    let mut node = |level: MotherValue| NodeIndex::new(levels.insert_full(level).0);
    let mut moves: Vec<Option<(Option<NodeIndex>, NodeIndex)>> = Vec::new();
    for change in changes {
        moves.push(match change {
            ValueChange::Kept => None,
            ValueChange::Set { from, to } => Some((from.map(&mut node), node(to))),
            ValueChange::Unknown => return None,
        });
    }
    let edges = moves.iter().flatten().flat_map(|&(from, to)| {
        let sources = (0..levels.len()).map(NodeIndex::new);
        sources
            .filter(move |&source| from.is_none_or(|from| from == source))
            .map(move |source| (source, to))
    });
    let at_least = DiGraph::<(), ()>::from_edges(edges);
    let falls = |one| match one {
        Some((Some(from), to)) => !has_path_connecting(&at_least, to, from, None),
        _ => false,
    };
    Some(moves.into_iter().map(falls).collect())
}
