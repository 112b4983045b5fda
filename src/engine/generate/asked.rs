//! Values that a term asks of a node, and that the node does not have yet.
//!
//! They are asked of its final features. To unify them at once would change what the AP and the HFC
//! do further up. So the open value travels up as the cargo of its frame, until the tree decides it
//! or nothing can any more.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::dotted::{Call, Judge};
use crate::engine::principles::{Admitter, CARGO, Failure};
use crate::model::category::{
    Atom, Bindings, Category, Feature, FrameId, Frames, Heap, Ref, Shape, Value,
};
use crate::model::grammar::Model;

#[derive(Clone, PartialEq, Eq, Hash)]
struct AskedValue {
    /// The node of the term. It keeps the cargo in one order, whatever the order of the words.
    node: usize,
    feature: Feature,
    value: Value,
}

/// What a frame holds.
#[derive(Clone, Copy)]
pub(super) enum FrameKind<'a> {
    Partial,
    Mother,
    /// A category, of which this node of the term asks these values.
    Asked(usize, &'a Category),
    Root,
}

/// The generator's judge: after each step, it checks what has become of the cargo.
pub(super) struct AskedValues<'m> {
    model: &'m Model,
    limits: Limits,
    heap: Heap,
    known: IndexSet<AskedValue, FxBuildHasher>,
    /// The frames that have cargo.
    loaded: FxHashSet<FrameId>,
    /// The features that an FCR looks at. Giving one its value early could give others theirs too
    /// early.
    observed: FxHashSet<Feature>,
}

impl Judge for AskedValues<'_> {
    type Note = ();

    fn judge(
        &mut self,
        admitter: &mut Admitter,
        call: Call,
        answer: Result<Option<FrameId>>,
    ) -> Result<Option<(FrameId, ())>> {
        let Some(frame) = answer? else {
            return Ok(None);
        };
        let is_loaded = |frame: Option<FrameId>| frame.is_some_and(|frame| self.has_cargo(frame));
        let kind = match call {
            Call::Fill {
                partial, subtree, ..
            } if is_loaded(partial) || self.has_cargo(subtree) => FrameKind::Partial,
            Call::Finish { partial } if is_loaded(partial) => FrameKind::Mother,
            _ => return Ok(Some((frame, ()))),
        };
        let reviewed = self.review(&mut admitter.frames, frame, kind)?;
        Ok(reviewed.map(|frame| (frame, ())))
    }
}

impl<'m> AskedValues<'m> {
    pub fn new(model: &'m Model, limits: &Limits) -> Self {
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
        AskedValues {
            model,
            limits: limits.clone(),
            heap: Heap::new(&model.vocabulary),
            known: IndexSet::default(),
            loaded: FxHashSet::default(),
            observed,
        }
    }

    pub fn has_cargo(&self, frame: FrameId) -> bool {
        self.loaded.contains(&frame)
    }

    /// The frame with the cargo that is still open. `None` if a value is not the one asked for.
    pub fn review(
        &mut self,
        frames: &mut Frames,
        frame: FrameId,
        kind: FrameKind,
    ) -> Result<Option<FrameId>> {
        let mut values = Vec::new();
        self.heap.clear();
        frames.thaw(frame, &mut self.heap, &mut values);
        let reviewed = self.check_cargo(&mut values, kind).and_then(|has_cargo| {
            let frame = frames.freeze(&self.heap, &values, &self.limits)?;
            if has_cargo {
                self.loaded.insert(frame);
            }
            Ok(Some(frame))
        });
        reviewed.or_else(|failure| {
            failure.into_answer(self.model, &self.limits, || ("this term".to_owned(), None))
        })
    }

    /// Each value that is asked of a category, by its number, with the value that the category has.
    fn ask(&mut self, category: Ref, node: usize, asked: &Category) -> Vec<(usize, Ref)> {
        let mut cargo = Vec::new();
        for (feature, value) in &asked.features {
            if !matches!(value, Value::Variable(_)) {
                let asked = AskedValue {
                    node,
                    feature: *feature,
                    value: value.clone(),
                };
                cargo.push((
                    self.known.insert_full(asked).0,
                    self.heap.value(category, *feature),
                ));
            }
        }
        cargo
    }

    /// Checks the cargo of a thawed frame, and leaves in it what is still open. Says whether there
    /// is any.
    fn check_cargo(&mut self, frame: &mut Vec<Ref>, kind: FrameKind) -> Result<bool, Failure> {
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
        if let FrameKind::Asked(node, asked) = kind {
            agenda.extend(self.ask(frame[0], node, asked));
        }
        let mut open = Vec::new();
        while let Some((index, value)) = agenda.pop() {
            let demand = self.known[index].clone();
            match (self.heap.shape(value), &demand.value) {
                (Shape::Atom(found), Value::Atom(wanted)) if found == *wanted => {}
                (Shape::Category, Value::Category(inner)) => {
                    agenda.extend(self.ask(value, demand.node, inner))
                }
                (Shape::Unspecified, _) if self.is_final(frame, kind, demand.feature, value) => {
                    let wanted = match &demand.value {
                        Value::Category(inner) => {
                            self.heap.build(inner, &mut Bindings::default())?
                        }
                        Value::Atom(atom) => Ref::atom(*atom),
                        Value::Variable(_) => value,
                    };
                    self.heap.unify(value, wanted)?;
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
    fn is_final(&self, frame: &[Ref], kind: FrameKind, feature: Feature, value: Ref) -> bool {
        match kind {
            FrameKind::Root => true,
            FrameKind::Mother if !self.observed.contains(&feature) => {
                let mut visible = FxHashSet::default();
                self.heap.walk(frame[0], |node, _| visible.insert(node));
                self.heap
                    .find(value)
                    .as_node()
                    .is_some_and(|node| !visible.contains(&node))
            }
            _ => false,
        }
    }
}
