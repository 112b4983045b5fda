//! Builds an analysis once more on a single heap, so that each node shows what came down from above
//! too.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tree::{BuiltBy, NodeData};
use super::{Built, Derivation, Tree};
use crate::base::clock;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::engine::principles::{Failure, Filled, Workspace};
use crate::model::category::{Bindings, Category, Feature, Heap, Ref, Shape, Value};
use crate::model::grammar::Model;
use crate::model::semantics::{Evaluator, Naming};

/// Which values the nodes of a tree show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shown {
    /// Those of the whole tree.
    Final,
    /// Those that each node had when it was built.
    FromBelow,
}

impl Tree {
    /// The tree of an admissible derivation, whose root unifies with `start`.
    pub(crate) fn replay(
        model: &Arc<Model>,
        derivation: Derivation,
        start: &Category,
        limits: &Limits,
    ) -> Result<Tree> {
        Tree::replay_showing(Shown::Final, model, derivation, start, limits)
    }

    pub(crate) fn replay_showing(
        shown: Shown,
        model: &Arc<Model>,
        derivation: Derivation,
        start: &Category,
        limits: &Limits,
    ) -> Result<Tree> {
        let mut workspace = Workspace::new(model, limits);
        workspace.heap.track_sharing();
        let tree =
            build(&mut workspace, derivation, start, shown).and_then(|(mut nodes, categories)| {
                if shown == Shown::FromBelow {
                    return Ok(Tree::new(Arc::clone(model), nodes));
                }
                let mut evaluator = Evaluator::new(&mut workspace.heap, limits);
                let mut naming = Naming::default();
                let mut values = 0;
                // From the root down, which is the way that values still have to go.
                for (index, (node, &category)) in
                    nodes.iter_mut().zip(&categories).enumerate().rev()
                {
                    go_on(index, values, limits)?;
                    let category = if model.has_compounds {
                        evaluator.evaluate(category)?
                    } else {
                        category
                    };
                    let size = &mut { limits.category_size };
                    node.category =
                        unfold(evaluator.heap, category, limits.nesting, size, &mut naming)?;
                    values += limits.category_size - *size;
                }
                mark_sharing(&workspace.heap, &mut nodes, &categories);
                Ok(Tree::new(Arc::clone(model), nodes))
            });
        let tree = tree.map(Some).or_else(|failure| {
            if failure == Failure::Limit(Limit::ChartSize) {
                clock::check()?;
                let cause = "a tree has too many feature values to hold";
                return Err(limits.exceeded(Limit::ChartSize, cause));
            }
            failure.into_answer(model, limits, || ("this tree".to_owned(), None))
        })?;
        tree.ok_or_else(|| {
            Error::from(Diagnostic::error(
                "a tree in the chart is not admissible: this is a fault in gpsg",
            ))
        })
    }
}

/// Stops a tree that has come to hold too many values, or has run out of time. The caller tells the
/// two apart by the clock.
fn go_on(node: usize, values: usize, limits: &Limits) -> Result<(), Failure> {
    if values > limits.chart_size || (node % 256 == 255 && clock::check().is_err()) {
        return Err(Failure::Limit(Limit::ChartSize));
    }
    Ok(())
}

fn build(
    workspace: &mut Workspace,
    derivation: Derivation,
    start: &Category,
    shown: Shown,
) -> Result<(Vec<NodeData>, Vec<Ref>), Failure> {
    let mut naming = Naming::default();
    let mut values = 0;
    let mut nodes: Vec<NodeData> = Vec::new();
    let mut categories: Vec<Ref> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut position = 0;
    let mut fills = Vec::new();
    for part in derivation {
        go_on(
            nodes.len(),
            workspace.heap.size() + values,
            &workspace.limits,
        )?;
        let (category, source, children) = match part.built {
            Built::Word(entry) => {
                position += 1;
                (
                    workspace.word(&workspace.model.lexicon[entry].category)?,
                    BuiltBy::Word(entry),
                    Vec::new(),
                )
            }
            Built::Phrase(rule, subtrees) => {
                let children = open.split_off(open.len() - subtrees);
                let mut bindings = Bindings::default();
                let mut daughters = Vec::new();
                for &child in &children {
                    let next = Filled::new(fills[child], categories[child]);
                    // LP statements give no values, and the parser has checked them.
                    workspace.fill(&rule, &mut bindings, &[], next)?;
                    daughters.push(next);
                }
                daughters.sort_by_key(|filled| filled.daughter);
                (
                    workspace.finish(&rule, &mut bindings, &daughters)?,
                    BuiltBy::Phrase(rule),
                    children,
                )
            }
        };
        let first = children.first().map_or(
            position - usize::from(matches!(source, BuiltBy::Word(_))),
            |&child| nodes[child].span.start,
        );
        open.push(nodes.len());
        categories.push(category);
        fills.push(part.fills);
        let mut from_below = Category::default();
        if shown == Shown::FromBelow {
            let limits = &workspace.limits;
            let mut size = limits.category_size;
            from_below = unfold(
                &workspace.heap,
                category,
                limits.nesting,
                &mut size,
                &mut naming,
            )?;
            values += limits.category_size - size;
        }
        nodes.push(NodeData {
            category: from_below,
            shared: Vec::new(),
            source,
            children,
            span: first..position,
        });
    }
    workspace.root(*categories.last().ok_or(Failure::Rejected)?, start)?;
    Ok((nodes, categories))
}

/// The values that a category has, with shared categories written out each time.
fn unfold(
    heap: &Heap,
    category: Ref,
    depth: usize,
    size: &mut usize,
    naming: &mut Naming,
) -> Result<Category, Failure> {
    let depth = depth.checked_sub(1).ok_or(Failure::Limit(Limit::Nesting))?;
    *size = size
        .checked_sub(heap.features(category).len())
        .ok_or(Failure::Limit(Limit::CategorySize))?;
    let mut features = Vec::new();
    for &(feature, value) in heap.features(category) {
        let value = match heap.shape(value) {
            Shape::Atom(atom) => Some(Value::Atom(atom)),
            Shape::Category => Some(Value::Category(Box::new(unfold(
                heap, value, depth, size, naming,
            )?))),
            Shape::Unspecified => naming
                .name(
                    heap.find(value),
                    feature,
                    features.last().map(|(_, before)| before),
                )
                .map(Value::Atom),
        };
        features.extend(value.map(|value| (feature, value)));
    }
    Ok(Category {
        features,
        tag: None,
    })
}

/// Numbers the values that unification has made one and the same in several places.
fn mark_sharing(heap: &Heap, nodes: &mut [NodeData], categories: &[Ref]) {
    let values = |category: Ref| {
        let features = heap
            .features(category)
            .iter()
            .filter(|(feature, _)| *feature != Feature::CAT);
        features
            .map(|&(feature, value)| (feature, heap.identity(value)))
            .filter(|(_, value)| value.as_node().is_some())
    };
    let mut uses: FxHashMap<Ref, usize> = FxHashMap::default();
    for (_, value) in categories.iter().flat_map(|&category| values(category)) {
        *uses.entry(value).or_default() += 1;
    }
    let mut numbers: FxHashMap<Ref, usize> = FxHashMap::default();
    for (node, &category) in nodes.iter_mut().zip(categories) {
        for (feature, value) in values(category).filter(|(_, value)| uses[value] > 1) {
            let next = numbers.len() + 1;
            node.shared
                .push((feature, *numbers.entry(value).or_insert(next)));
        }
    }
}
