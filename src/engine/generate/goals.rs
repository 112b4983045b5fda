//! Goals: what is known of a node from above, before it is built. A goal is a category with no
//! variables.

use crate::model::category::{Atom, Category, Heap, Ref, Shape, Value};
use crate::model::grammar::{Model, Rule};

/// How much deeper than any written category a goal may nest. Without a bound, goals could grow for
/// ever.
const EXTRA_DEPTH: usize = 6;

pub(super) fn depth(model: &Model, start: &Category) -> usize {
    let daughters = model
        .rules
        .iter()
        .flat_map(|rule| &rule.daughters)
        .map(|daughter| &daughter.category);

    let written = model
        .rules
        .iter()
        .map(|rule| &rule.mother)
        .chain(daughters)
        .chain([start]);
    written
        .map(Category::depth)
        .fold(model.lexicon.depth(), usize::max)
        + EXTRA_DEPTH
}

pub(super) fn of_root(model: &Model, start: &Category) -> Category {
    let mut goal = start.clone();
    goal.rename(&mut |_, _| None);
    for &feature in model
        .foot
        .iter()
        .filter(|&&feature| !start.mentions(feature))
    {
        goal.set(feature, Value::Atom(Atom::UNDEFINED));
    }
    goal
}

/// What the rule writes, whatever values its variables have.
pub(super) fn of_daughter(
    model: &Model,
    (rule, daughter): (&Rule, usize),
    mother: &Category,
) -> Category {
    let mut goal = rule.daughters[daughter].category.clone();
    goal.rename(&mut |_, _| None);
    close_feet(model, (rule, daughter), mother, &mut goal);
    goal
}

/// The values that a category has so far, down to a depth.
pub(super) fn on_heap(heap: &Heap, category: Ref, depth: usize) -> Category {
    let values = heap
        .features(category)
        .iter()
        .filter_map(|&(feature, value)| match heap.shape(value) {
            Shape::Atom(atom) => Some((feature, Value::Atom(atom))),
            Shape::Category if depth > 1 => Some((
                feature,
                Value::Category(Box::new(on_heap(heap, value, depth - 1))),
            )),
            _ => None,
        });
    Category {
        features: values.collect(),
        tag: None,
    }
}

/// By the FFP, a daughter has no FOOT value that its mother cannot take.
pub(super) fn close_feet(
    model: &Model,
    (rule, daughter): (&Rule, usize),
    mother: &Category,
    goal: &mut Category,
) {
    for &feature in model
        .foot
        .iter()
        .filter(|&&feature| !rule.daughters[daughter].category.mentions(feature))
    {
        if rule.mother.mentions(feature) || mother.atom(feature) == Some(Atom::UNDEFINED) {
            goal.set(feature, Value::Atom(Atom::UNDEFINED));
        }
    }
}
