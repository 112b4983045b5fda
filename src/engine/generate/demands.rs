//! Values that a term asks of a node, and that the node does not have yet.
//!
//! They are asked of its final features. To unify them at once would change what the AP and the HFC
//! do further up. So the open value travels up as the cargo of its frame, until the tree decides it
//! or nothing can any more.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::engine::principles::{CARGO, Failure};
use crate::model::category::{Atom, Bindings, Category, Feature, Heap, Ref, Shape, Value};
use crate::model::grammar::Model;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Demand {
    /// The node of the term. It keeps the cargo in one order, whatever the order of the words.
    node: usize,
    feature: Feature,
    value: Value,
}

/// What a frame holds.
#[derive(Clone, Copy)]
pub(super) enum Stage<'a> {
    Partial,
    Mother,
    /// A category, of which this node of the term asks these values.
    Asked(usize, &'a Category),
    Root,
}

pub(super) struct Demands {
    known: IndexSet<Demand, FxBuildHasher>,
    /// The features that an FCR looks at. Giving one its value early could give others theirs too
    /// early.
    observed: FxHashSet<Feature>,
}

impl Demands {
    pub fn new(model: &Model) -> Self {
        let mut observed = FxHashSet::default();
        let mut open: Vec<&Category> = model.fcrs.iter().map(|fcr| &fcr.condition).collect();
        while let Some(condition) = open.pop() {
            for (feature, value) in &condition.features {
                observed.insert(*feature);
                if let Value::Category(inner) = value {
                    open.push(inner);
                }
            }
        }
        Demands {
            known: IndexSet::default(),
            observed,
        }
    }

    fn ask(
        &mut self,
        heap: &mut Heap,
        category: Ref,
        node: usize,
        asked: &Category,
    ) -> Vec<(usize, Ref)> {
        let demands = asked
            .features
            .iter()
            .filter(|(_, value)| !matches!(value, Value::Variable(_)));
        let demands = demands.map(|(feature, value)| {
            let demand = Demand {
                node,
                feature: *feature,
                value: value.clone(),
            };
            (
                self.known.insert_full(demand).0,
                heap.value(category, *feature),
            )
        });
        demands.collect()
    }

    /// Checks the cargo of a thawed frame, and leaves in it what is still open. Says whether there
    /// is any.
    pub fn review(
        &mut self,
        heap: &mut Heap,
        frame: &mut Vec<Ref>,
        stage: Stage,
    ) -> Result<bool, Failure> {
        let start = frame
            .iter()
            .position(|&value| value == CARGO)
            .unwrap_or(frame.len().min(1));
        let cargo = frame[start..]
            .chunks_exact(3)
            .take_while(|item| item[0] == CARGO);
        let mut agenda: Vec<(usize, Ref)> = cargo
            .filter_map(|item| Some((item[1].as_atom()?.0 as usize, item[2])))
            .collect();
        let end = start + 3 * agenda.len();
        if let Stage::Asked(node, asked) = stage {
            agenda.extend(self.ask(heap, frame[0], node, asked));
        }
        let mut open = Vec::new();
        while let Some((index, value)) = agenda.pop() {
            let demand = self.known[index].clone();
            match (heap.shape(value), &demand.value) {
                (Shape::Atom(found), Value::Atom(wanted)) if found == *wanted => {}
                (Shape::Category, Value::Category(inner)) => {
                    agenda.extend(self.ask(heap, value, demand.node, inner))
                }
                (Shape::Unspecified, _)
                    if self.is_final(heap, frame, stage, demand.feature, value) =>
                {
                    let wanted = match &demand.value {
                        Value::Category(inner) => heap.build(inner, &mut Bindings::default())?,
                        Value::Atom(atom) => Ref::atom(*atom),
                        Value::Variable(_) => value,
                    };
                    heap.unify(value, wanted)?;
                    agenda.append(&mut open);
                }
                (Shape::Unspecified, _) => open.push((index, value)),
                _ => return Err(Failure::Rejected),
            }
        }
        open.sort_by_key(|&(index, _)| (self.known[index].node, self.known[index].feature));
        frame.splice(
            start..end,
            open.iter()
                .flat_map(|&(index, value)| [CARGO, Ref::atom(Atom(index as u32)), value]),
        );
        Ok(!open.is_empty())
    }

    /// Whether the rest of the tree can neither give an open value, nor notice that it gets one.
    fn is_final(
        &self,
        heap: &Heap,
        frame: &[Ref],
        stage: Stage,
        feature: Feature,
        value: Ref,
    ) -> bool {
        match stage {
            Stage::Root => true,
            Stage::Mother if !self.observed.contains(&feature) => {
                let mut visible = FxHashSet::default();
                heap.walk(frame[0], |node, _| visible.insert(node));
                heap.find(value)
                    .as_node()
                    .is_some_and(|node| !visible.contains(&node))
            }
            _ => false,
        }
    }
}
