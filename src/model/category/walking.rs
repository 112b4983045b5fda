//! Walks through the categories on a heap, and writes them down again.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::heap::HeapNode;
use super::{Category, Feature, Heap, Ref, Shape, Value, Variable};

impl Heap {
    /// Whether some category contains itself.
    pub fn has_cycle(&self) -> bool {
        let mut inside: SmallVec<[(usize, usize); 16]> = SmallVec::new();
        for (outer, node) in self.nodes.iter().enumerate() {
            let &HeapNode::Record { start, end, .. } = node else {
                continue;
            };
            let values = self.slots[start as usize..end as usize]
                .iter()
                .filter_map(|&(_, value)| self.find(value).as_node());
            inside.extend(
                values
                    .filter(|&inner| matches!(self.nodes[inner], HeapNode::Record { .. }))
                    .map(|inner| (outer, inner)),
            );
        }
        if inside.is_empty() {
            return false;
        }
        // Categories that are inside no other are taken away, for as long as there are any.
        let mut holders: SmallVec<[u32; 64]> = SmallVec::from_elem(0, self.nodes.len());
        for &(_, inner) in &inside {
            holders[inner] += 1;
        }
        let mut free: SmallVec<[usize; 16]> = (0..inside.len())
            .filter(|&link| holders[inside[link].0] == 0)
            .collect();
        let mut left = inside.len();
        while let Some((_, inner)) = free.pop().map(|link| inside[link]) {
            holders[inner] -= 1;
            left -= 1;
            if holders[inner] == 0 {
                free.extend(
                    inside.partition_point(|link| link.0 < inner)
                        ..inside.partition_point(|link| link.0 <= inner),
                );
            }
        }
        left > 0
    }

    /// Visits each node that `root` leads to, with the feature that it is a value of.
    /// `visit` says whether the node is new to it.
    pub fn walk(&self, root: Ref, mut visit: impl FnMut(usize, Option<Feature>) -> bool) {
        let mut stack: SmallVec<[(Ref, Option<Feature>); 16]> =
            SmallVec::from_elem((root, None), 1);
        while let Some((value, feature)) = stack.pop() {
            if self
                .find(value)
                .as_node()
                .is_some_and(|node| visit(node, feature))
            {
                let inner = self
                    .features(value)
                    .iter()
                    .rev()
                    .filter(|(_, value)| value.as_node().is_some());
                stack.extend(inner.map(|&(feature, value)| (value, Some(feature))));
            }
        }
    }

    /// Writes categories down again. One that is shared stands once with a tag, and then as a
    /// variable.
    pub fn write(&self, roots: &[Ref]) -> Vec<Category> {
        let mut uses: FxHashMap<usize, u32> = FxHashMap::default();
        for &root in roots {
            self.walk(root, |node, _| {
                *uses
                    .entry(node)
                    .and_modify(|count| *count += 1)
                    .or_insert(1)
                    == 1
            });
        }
        // The roots are written in full, whatever else refers to them.
        let mut written: Vec<Ref> = roots.iter().map(|&root| self.find(root)).collect();
        roots
            .iter()
            .map(|&root| self.write_category(self.find(root), &uses, &mut written))
            .collect()
    }

    fn write_category(
        &self,
        category: Ref,
        uses: &FxHashMap<usize, u32>,
        written: &mut Vec<Ref>,
    ) -> Category {
        let name = |value: Ref| Variable(value.0 >> 1);
        let features = self.features(category).iter().map(|&(feature, value)| {
            let value = self.find(value);
            let value = match self.shape(value) {
                Shape::Atom(atom) => Value::Atom(atom),
                Shape::Category if !written.contains(&value) => {
                    written.push(value);
                    Value::Category(Box::new(self.write_category(value, uses, written)))
                }
                _ => Value::Variable(name(value)),
            };
            (feature, value)
        });
        let features = features.collect();
        let is_shared = category.as_node().is_some_and(|node| uses[&node] > 1);
        let tag = if is_shared {
            Some(name(category))
        } else {
            None
        };
        Category { features, tag }
    }
}
