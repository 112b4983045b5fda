//! The way back from the heap to a written rule, after a metarule has been applied.

use crate::model::category::{Category, Heap, Ref, Shape, Value, Variable};
use crate::model::grammar::Model;

/// Writes a rule down again, in a form that does not depend on the order of its daughters: a shared
/// category stands in full where it is a daughter, or else in the mother, or else in each daughter
/// that has it.
pub(super) struct RuleWriter<'a> {
    model: &'a Model,
    heap: &'a Heap,
    uses: Vec<u32>,
    /// The nodes that keep their variable even if it is used once.
    names: Vec<Option<Variable>>,
    unmentioned: Vec<Ref>,
    first_free: u32,
    written: Vec<Ref>,
}

impl<'a> RuleWriter<'a> {
    pub fn new(
        model: &'a Model,
        heap: &'a Heap,
        roots: &[Ref],
        carried: &[Ref],
        unmentioned: Vec<Ref>,
        first_free: u32,
    ) -> Self {
        let mut uses = vec![0; heap.size()];
        for &root in roots.iter().chain(carried) {
            heap.walk(root, |node, _| {
                uses[node] += 1;
                uses[node] == 1
            });
        }
        let written = roots.iter().map(|&root| heap.find(root)).collect();
        RuleWriter {
            model,
            heap,
            uses,
            names: vec![None; heap.size()],
            unmentioned,
            first_free,
            written,
        }
    }

    pub fn name(&mut self, value: Option<Ref>, name: Option<Variable>) {
        if let Some(node) = value.and_then(|value| self.heap.find(value).as_node()) {
            self.names[node].get_or_insert(name.unwrap_or(Variable(self.first_free + node as u32)));
        }
    }

    fn variable(&self, value: Ref, is_mention: bool) -> Option<Variable> {
        let node = value.as_node()?;
        if self.names[node].is_none() && (self.uses[node] > 1 || is_mention) {
            return Some(Variable(self.first_free + node as u32));
        }
        self.names[node]
    }

    pub fn mother(&mut self, category: Ref) -> Category {
        self.category(self.heap.find(category))
    }

    pub fn daughter(&mut self, category: Ref) -> Category {
        let before = self.written.len();
        let category = self.heap.find(category);
        self.written.push(category);
        let category = self.category(category);
        self.written.truncate(before);
        category
    }

    fn category(&mut self, category: Ref) -> Category {
        let heap = self.heap;
        let mut features = Vec::with_capacity(heap.features(category).len());
        for &(feature, value) in heap.features(category) {
            let value = heap.find(value);
            let written = match heap.shape(value) {
                Shape::Atom(atom) => Some(Value::Atom(atom)),
                Shape::Category if !self.written.contains(&value) => {
                    self.written.push(value);
                    Some(Value::Category(Box::new(self.category(value))))
                }
                _ => {
                    let is_mention =
                        self.model.foot.contains(&feature) && !self.unmentioned.contains(&value);
                    self.variable(value, is_mention).map(Value::Variable)
                }
            };
            if let Some(value) = written {
                features.push((feature, value));
            }
        }
        Category {
            features,
            tag: self.variable(category, false),
        }
    }
}
