//! Categories as graphs, with unification that can be undone.

use smallvec::SmallVec;

use super::{Atom, Category, Feature, Value, Variable, Vocabulary};

/// A value on a heap: an atom, or a node. The lowest bit says which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ref(pub(super) u32);

impl Ref {
    pub const UNDEFINED: Ref = Ref::atom(Atom::UNDEFINED);

    pub const fn atom(atom: Atom) -> Ref {
        Ref(atom.0 << 1 | 1)
    }

    pub fn node(index: usize) -> Ref {
        Ref((index as u32) << 1)
    }

    pub fn as_atom(self) -> Option<Atom> {
        if self.0 & 1 == 1 {
            Some(Atom(self.0 >> 1))
        } else {
            None
        }
    }

    pub fn as_node(self) -> Option<usize> {
        if self.0 & 1 == 0 {
            Some(self.0 as usize >> 1)
        } else {
            None
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum HeapNode {
    /// `total` is a total feature that it is the value of, if there is one.
    Unbound {
        total: Option<Feature>,
    },
    Bound(Ref),
    /// An excerpt holds only some features of the category that it stands for.
    Record {
        start: u32,
        end: u32,
        excerpt: bool,
    },
}

/// What a value is at present.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Atom(Atom),
    Unspecified,
    Category,
}

/// The values of a statement's variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings(SmallVec<[Option<Ref>; 16]>);

impl Bindings {
    pub fn get(&self, variable: Variable) -> Option<Ref> {
        self.0.get(variable.0 as usize).copied().flatten()
    }

    pub fn set(&mut self, variable: Variable, value: Ref) {
        let index = variable.0 as usize;
        if index >= self.0.len() {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(value);
    }
}

impl FromIterator<Ref> for Bindings {
    fn from_iter<I: IntoIterator<Item = Ref>>(values: I) -> Self {
        Bindings(values.into_iter().map(Some).collect())
    }
}

/// Two values that do not unify, and the innermost feature that they belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clash {
    pub feature: Option<Feature>,
    pub values: [Shape; 2],
}

/// A state of a heap to return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    nodes: usize,
    slots: usize,
    trail: usize,
    changes: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Heap {
    pub(super) nodes: Vec<HeapNode>,
    /// Each record owns a range that is sorted by feature and never changes.
    pub(super) slots: Vec<(Feature, Ref)>,
    /// The nodes that were overwritten, as they were before, for `undo`.
    trail: Vec<(u32, HeapNode)>,
    changes: usize,
    /// Empty if no feature is total.
    total: Vec<bool>,
    tracks_sharing: bool,
    /// Pairs of values that `unify` has yet to join, each with the feature that they belong to.
    agenda: Vec<(Option<Feature>, Ref, Ref)>,
}

impl Heap {
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let mut total: Vec<bool> = vocabulary
            .features()
            .map(|feature| vocabulary.is_total(feature))
            .collect();
        if !total.contains(&true) {
            total.clear();
        }
        Heap {
            total,
            ..Heap::default()
        }
    }

    /// Gives atoms nodes of their own, so that `identity` tells which ones were unified.
    pub fn track_sharing(&mut self) {
        self.tracks_sharing = true;
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.slots.clear();
        self.trail.clear();
        self.changes = 0;
    }

    /// The number of nodes. They are numbered from 0 in the order of their making.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Rises whenever unification adds information.
    pub fn changes(&self) -> usize {
        self.changes
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            slots: self.slots.len(),
            trail: self.trail.len(),
            changes: self.changes,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (index, node) in self.trail.drain(mark.trail..).rev() {
            self.nodes[index as usize] = node;
        }
        self.nodes.truncate(mark.nodes);
        self.slots.truncate(mark.slots);
        self.changes = mark.changes;
    }

    pub(super) fn add(&mut self, node: HeapNode) -> Ref {
        self.nodes.push(node);
        Ref::node(self.nodes.len() - 1)
    }

    fn overwrite(&mut self, index: usize, node: HeapNode) {
        self.trail.push((
            index as u32,
            std::mem::replace(&mut self.nodes[index], node),
        ));
    }

    fn bind(&mut self, index: usize, value: Ref) {
        self.overwrite(index, HeapNode::Bound(value));
        self.changes += 1;
    }

    pub(super) fn if_total(&self, feature: Feature) -> Option<Feature> {
        match self.total.get(feature.0 as usize) {
            Some(true) => Some(feature),
            _ => None,
        }
    }

    pub fn variable(&mut self) -> Ref {
        self.add(HeapNode::Unbound { total: None })
    }

    /// The value that `value` is bound to in the end.
    #[inline]
    pub fn find(&self, mut value: Ref) -> Ref {
        while let Some(&HeapNode::Bound(next)) = value.as_node().map(|index| &self.nodes[index]) {
            value = next;
        }
        value
    }

    /// The same for values that were unified with each other, also once they are atoms.
    pub fn identity(&self, mut value: Ref) -> Ref {
        while let Some(HeapNode::Bound(next)) = value.as_node().map(|index| self.nodes[index])
            && next.as_node().is_some()
        {
            value = next;
        }
        value
    }

    #[inline]
    pub fn shape(&self, value: Ref) -> Shape {
        let value = self.find(value);
        match value.as_node().map(|index| self.nodes[index]) {
            None => Shape::Atom(Atom(value.0 >> 1)),
            Some(HeapNode::Record { .. }) => Shape::Category,
            Some(_) => Shape::Unspecified,
        }
    }

    /// The total feature that an unspecified value belongs to.
    pub fn total_feature(&self, value: Ref) -> Option<Feature> {
        match self.nodes[self.find(value).as_node()?] {
            HeapNode::Unbound { total } => total,
            _ => None,
        }
    }

    /// Whether the node itself is a category with all its features: not an excerpt, and not bound
    /// to another.
    pub fn is_whole_category(&self, node: usize) -> bool {
        matches!(self.nodes[node], HeapNode::Record { excerpt: false, .. })
    }

    /// The features that a category holds so far. Other values have none.
    #[inline]
    pub fn features(&self, category: Ref) -> &[(Feature, Ref)] {
        match self.find(category).as_node().map(|index| self.nodes[index]) {
            Some(HeapNode::Record { start, end, .. }) => &self.slots[start as usize..end as usize],
            _ => &[],
        }
    }

    #[inline]
    pub fn lookup(&self, category: Ref, feature: Feature) -> Option<Ref> {
        let (found, value) = *self
            .features(category)
            .iter()
            .find(|(found, _)| *found >= feature)?;
        if found == feature { Some(value) } else { None }
    }

    pub fn shape_of(&self, category: Ref, feature: Feature) -> Shape {
        self.lookup(category, feature)
            .map_or(Shape::Unspecified, |value| self.shape(value))
    }

    /// The value of a feature. One that was not mentioned gets its variable now.
    pub fn value(&mut self, category: Ref, feature: Feature) -> Ref {
        if let Some(value) = self.lookup(category, feature) {
            return value;
        }
        let value = self.add(HeapNode::Unbound {
            total: self.if_total(feature),
        });
        if let Some(index) = self.find(category).as_node()
            && let HeapNode::Record {
                start,
                end,
                excerpt,
            } = self.nodes[index]
        {
            let new = self.slots.len();
            self.slots.extend_from_within(start as usize..end as usize);
            let at = new + self.slots[new..].partition_point(|&(other, _)| other < feature);
            self.slots.insert(at, (feature, value));
            self.overwrite(
                index,
                HeapNode::Record {
                    start: new as u32,
                    end: self.slots.len() as u32,
                    excerpt,
                },
            );
        }
        value
    }

    /// Makes a feature of this one category unspecified again. Whatever shared the value keeps it.
    pub fn forget(&mut self, category: Ref, feature: Feature) {
        if let Some(index) = self.find(category).as_node()
            && let HeapNode::Record { excerpt, .. } = self.nodes[index]
        {
            let kept = self
                .features(category)
                .iter()
                .copied()
                .filter(|&(other, _)| other != feature);
            let kept: SmallVec<[_; 16]> = kept.collect();
            let start = self.slots.len() as u32;
            self.slots.extend_from_slice(&kept);
            self.overwrite(
                index,
                HeapNode::Record {
                    start,
                    end: self.slots.len() as u32,
                    excerpt,
                },
            );
        }
    }

    /// A stand-in for `category` that shares the values of `features` (sorted) and knows no others.
    pub fn excerpt(&mut self, category: Ref, features: &[Feature]) -> Ref {
        let slots: SmallVec<[_; 16]> = features
            .iter()
            .map(|&feature| (feature, self.value(category, feature)))
            .collect();
        let start = self.slots.len() as u32;
        self.slots.extend_from_slice(&slots);
        self.add(HeapNode::Record {
            start,
            end: self.slots.len() as u32,
            excerpt: true,
        })
    }

    /// Puts a written category on the heap. Only a tag can make it fail.
    pub fn build(&mut self, category: &Category, bindings: &mut Bindings) -> Result<Ref, Clash> {
        let start = self.slots.len();
        self.slots.extend(
            category
                .features
                .iter()
                .map(|(feature, value)| match value {
                    Value::Atom(atom) => (*feature, Ref::atom(*atom)),
                    _ => (*feature, Ref::UNDEFINED),
                }),
        );
        let end = self.slots.len() as u32;
        for (offset, (feature, value)) in category.features.iter().enumerate() {
            self.slots[start + offset].1 = match value {
                Value::Atom(atom) if self.tracks_sharing => {
                    self.add(HeapNode::Bound(Ref::atom(*atom)))
                }
                Value::Atom(_) => continue,
                Value::Variable(variable) => self.build_variable(*feature, *variable, bindings),
                Value::Category(inner) => self.build(inner, bindings)?,
            };
        }
        let record = self.add(HeapNode::Record {
            start: start as u32,
            end,
            excerpt: false,
        });
        if let Some(tag) = category.tag {
            match bindings.get(tag) {
                Some(other) => self.unify(other, record)?,
                None => bindings.set(tag, record),
            }
        }
        Ok(record)
    }

    /// Unifies a category with an untagged written one, for the sake of the variables alone: what
    /// only the written one mentions is not added. That is enough where the category is not looked
    /// at again.
    pub fn bind_against(
        &mut self,
        category: Ref,
        written: &Category,
        bindings: &mut Bindings,
    ) -> Result<(), Clash> {
        let Some(HeapNode::Record { start, end, .. }) =
            self.find(category).as_node().map(|node| self.nodes[node])
        else {
            return Ok(());
        };
        let mut slot = start as usize;
        let end = end as usize;
        for (feature, wanted) in &written.features {
            while slot < end && self.slots[slot].0 < *feature {
                slot += 1;
            }
            let found = if slot < end && self.slots[slot].0 == *feature {
                Some(self.slots[slot].1)
            } else {
                None
            };
            let wanted = match (wanted, found) {
                (Value::Category(inner), _) => self.build(inner, bindings)?,
                (_, None) => continue,
                (Value::Atom(atom), _) => Ref::atom(*atom),
                (Value::Variable(variable), Some(found)) => {
                    bindings.get(*variable).unwrap_or_else(|| {
                        bindings.set(*variable, found);
                        found
                    })
                }
            };
            if let Some(found) = found
                && found != wanted
            {
                self.unify(found, wanted)?;
            }
        }
        Ok(())
    }

    fn build_variable(
        &mut self,
        feature: Feature,
        variable: Variable,
        bindings: &mut Bindings,
    ) -> Ref {
        let total = self.if_total(feature);
        let Some(value) = bindings.get(variable) else {
            let value = self.add(HeapNode::Unbound { total });
            bindings.set(variable, value);
            return value;
        };
        if total.is_some()
            && let Some(index) = self.find(value).as_node()
            && let HeapNode::Unbound { total: None } = self.nodes[index]
        {
            self.overwrite(index, HeapNode::Unbound { total });
        }
        value
    }

    /// After a failure the heap is half changed: undo or clear it.
    pub fn unify(&mut self, a: Ref, b: Ref) -> Result<(), Clash> {
        self.agenda.clear();
        self.agenda.push((None, a, b));
        while let Some((feature, first, second)) = self.agenda.pop() {
            let a = self.find(first);
            let b = self.find(second);
            let (first, second) = if self.tracks_sharing {
                (self.identity(first), self.identity(second))
            } else {
                (a, b)
            };
            let node = |value: Ref| value.as_node().map(|index| (index, self.nodes[index]));
            // New nodes are bound to old ones where there is a choice, which keeps chains short.
            match (node(a), node(b)) {
                _ if a == b => {
                    if let (Some(first), Some(second)) = (first.as_node(), second.as_node())
                        && first != second
                    {
                        self.overwrite(
                            first.max(second),
                            HeapNode::Bound(Ref::node(first.min(second))),
                        );
                    }
                }
                (
                    Some((a, HeapNode::Unbound { total: x })),
                    Some((b, HeapNode::Unbound { total: y })),
                ) => {
                    let (kept, bound) = if (x.is_none(), a) < (y.is_none(), b) {
                        (a, b)
                    } else {
                        (b, a)
                    };
                    self.bind(bound, Ref::node(kept));
                }
                (Some((index, HeapNode::Unbound { .. })), _) => self.bind(index, second),
                (_, Some((index, HeapNode::Unbound { .. }))) => self.bind(index, first),
                (Some((kept, _)), Some((merged, _))) => self.merge(kept, merged)?,
                _ => {
                    return Err(Clash {
                        feature,
                        values: [self.shape(a), self.shape(b)],
                    });
                }
            }
        }
        Ok(())
    }

    /// Joins two records, and leaves the values that both have on the agenda.
    fn merge(&mut self, kept: usize, merged: usize) -> Result<(), Clash> {
        let (
            HeapNode::Record {
                start: a,
                end: a_end,
                excerpt,
            },
            HeapNode::Record {
                start: b,
                end: b_end,
                ..
            },
        ) = (self.nodes[kept], self.nodes[merged])
        else {
            unreachable!("unify binds variables itself")
        };
        let mut a = a as usize;
        let mut b = b as usize;
        let a_end = a_end as usize;
        let b_end = b_end as usize;
        let start = self.slots.len() as u32;
        while a < a_end && b < b_end {
            let left = self.slots[a];
            let right = self.slots[b];
            if left.0 == right.0 && left.1 != right.1 {
                if let (Some(x), Some(y)) = (left.1.as_atom(), right.1.as_atom()) {
                    return Err(Clash {
                        feature: Some(left.0),
                        values: [Shape::Atom(x), Shape::Atom(y)],
                    });
                }
                self.agenda.push((Some(left.0), left.1, right.1));
            }
            self.slots
                .push(if left.0 <= right.0 { left } else { right });
            a += usize::from(left.0 <= right.0);
            b += usize::from(right.0 <= left.0);
        }
        self.slots.extend_from_within(a..a_end);
        self.slots.extend_from_within(b..b_end);
        self.overwrite(
            kept,
            HeapNode::Record {
                start,
                end: self.slots.len() as u32,
                excerpt,
            },
        );
        self.bind(merged, Ref::node(kept));
        Ok(())
    }

    /// Unifies all the values, or leaves them as they are.
    pub fn try_unify(&mut self, values: &[Ref]) -> bool {
        let mark = self.mark();
        let unified = values
            .windows(2)
            .all(|pair| self.unify(pair[0], pair[1]).is_ok());
        if !unified {
            self.undo(mark);
        }
        unified
    }
}
