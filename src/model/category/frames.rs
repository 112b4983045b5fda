//! Interning. A frame is a list of values, frozen so that graphs that differ only in their
//! variables' names are equal.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::heap::HeapNode;
use super::{Feature, Heap, Ref};
use crate::base::limits::{Limit, Limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FrameId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfreezable {
    /// A category contains itself.
    Cyclic,
    Limit(Limit),
}

// A frame is laid out as the heap is, so that thawing is little more than a copy: the number of
// roots, the roots, the number of slots, two words a slot, and one word a node. Nodes are numbered
// breadth first.
const RECORD: u32 = 1;
const EXCERPT: u32 = 2;

#[derive(Clone, Copy, Default)]
struct NodeVisit {
    uses: u32,
    /// Values below the node, with shared ones counted each time. Zero until it is measured.
    size: u32,
    depth: u32,
    /// One more than its number in the frame, once it is written.
    number: u32,
}

#[derive(Default)]
pub(crate) struct Frames {
    words: Vec<u32>,
    ends: Vec<usize>,
    hashes: Vec<u64>,
    table: HashTable<FrameId>,
    visits: Vec<NodeVisit>,
    /// The heap's nodes in the frame being written, in order.
    queue: Vec<usize>,
    nodes: Vec<u32>,
}

fn words_of<'a>(words: &'a [u32], ends: &[usize], id: FrameId) -> &'a [u32] {
    let index = id.0 as usize;
    &words[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
}

impl Frames {
    /// A measure of the memory in use, in words of four bytes.
    pub fn size(&self) -> usize {
        self.words.len() + 6 * self.ends.len()
    }

    /// A hash of the content. Unlike the id, it does not depend on what was interned before.
    pub fn fingerprint(&self, id: FrameId) -> u64 {
        self.hashes[id.0 as usize]
    }

    pub fn freeze(
        &mut self,
        heap: &Heap,
        roots: &[Ref],
        limits: &Limits,
    ) -> Result<FrameId, Unfreezable> {
        self.visits.clear();
        self.visits.resize(heap.size(), NodeVisit::default());
        let mut size = 0;
        for &root in roots {
            size += self.measure(heap, root, limits.nesting, limits)?.0 as usize;
        }
        if size > limits.category_size {
            return Err(Unfreezable::Limit(Limit::CategorySize));
        }
        let start = self.words.len();
        self.write(heap, roots);
        let (old, new) = self.words.split_at(start);
        let hash = FxBuildHasher.hash_one(new);
        if let Some(&id) = self
            .table
            .find(hash, |&id| words_of(old, &self.ends, id) == new)
        {
            self.words.truncate(start);
            return Ok(id);
        }
        let id = FrameId(self.ends.len() as u32);
        self.ends.push(self.words.len());
        self.hashes.push(hash);
        self.table
            .insert_unique(hash, id, |id| self.hashes[id.0 as usize]);
        Ok(id)
    }

    /// Counts the uses of each node, and returns the size and depth of `value`.
    fn measure(
        &mut self,
        heap: &Heap,
        value: Ref,
        room: usize,
        limits: &Limits,
    ) -> Result<(u32, u32), Unfreezable> {
        let Some(node) = heap.find(value).as_node() else {
            return Ok((1, 0));
        };
        self.visits[node].uses += 1;
        if self.visits[node].uses == 1 {
            let mut size = 1u32;
            let mut depth = 0;
            if let HeapNode::Record { start, end, .. } = heap.nodes[node] {
                let room = room
                    .checked_sub(1)
                    .ok_or(Unfreezable::Limit(Limit::Nesting))?;
                for &(_, inner) in &heap.slots[start as usize..end as usize] {
                    let (inner_size, inner_depth) = if inner.as_atom().is_some() {
                        (1, 0)
                    } else {
                        self.measure(heap, inner, room, limits)?
                    };
                    size = size.saturating_add(inner_size);
                    depth = depth.max(inner_depth);
                }
                depth += 1;
            }
            self.visits[node].size = size;
            self.visits[node].depth = depth;
        }
        match self.visits[node] {
            NodeVisit { size: 0, .. } => Err(Unfreezable::Cyclic),
            NodeVisit { depth, .. } if depth as usize > limits.nesting => {
                Err(Unfreezable::Limit(Limit::Nesting))
            }
            NodeVisit { size, depth, .. } => Ok((size, depth)),
        }
    }

    fn write(&mut self, heap: &Heap, roots: &[Ref]) {
        self.queue.clear();
        self.words.push(roots.len() as u32);
        for &root in roots {
            let word = self.number(heap.find(root));
            self.words.push(word);
        }
        self.words.push(0);
        let first_slot = self.words.len();
        while let Some(&node) = self.queue.get(self.nodes.len()) {
            let word = match heap.nodes[node] {
                HeapNode::Record {
                    start,
                    end,
                    excerpt,
                } => {
                    let before = self.words.len();
                    for &(feature, value) in &heap.slots[start as usize..end as usize] {
                        let value = heap.find(value);
                        if !self.says_nothing(heap, feature, value) {
                            let word = self.number(value);
                            self.words.extend_from_slice(&[feature.0, word]);
                        }
                    }
                    (((self.words.len() - before) as u32 / 2) << 2)
                        | RECORD
                        | if excerpt { EXCERPT } else { 0 }
                }
                HeapNode::Unbound { total } => total.map_or(0, |feature| feature.0 + 1) << 2,
                HeapNode::Bound(_) => unreachable!("bindings are followed"),
            };
            self.nodes.push(word);
        }
        self.words[first_slot - 1] = (self.words.len() - first_slot) as u32 / 2;
        self.words.append(&mut self.nodes);
    }

    /// A value as the frame has it. A node gets its number when it is first met.
    #[inline]
    fn number(&mut self, value: Ref) -> u32 {
        let Some(node) = value.as_node() else {
            return value.0;
        };
        if self.visits[node].number == 0 {
            self.queue.push(node);
            self.visits[node].number = self.queue.len() as u32;
        }
        Ref::node(self.visits[node].number as usize - 1).0
    }

    /// A variable that is used once is the same as no mention.
    #[inline]
    fn says_nothing(&self, heap: &Heap, feature: Feature, value: Ref) -> bool {
        value.as_node().is_some_and(|node| {
            self.visits[node].uses == 1
                && match heap.nodes[node] {
                    HeapNode::Unbound { total } => total == heap.if_total(feature),
                    _ => false,
                }
        })
    }

    /// Puts a fresh copy of the frame on the heap, and appends its values to `roots`.
    pub fn thaw(&self, id: FrameId, heap: &mut Heap, roots: &mut Vec<Ref>) {
        let words = words_of(&self.words, &self.ends, id);
        let (values, rest) = words[1..].split_at(words[0] as usize);
        let (slots, nodes) = rest[1..].split_at(2 * rest[0] as usize);
        let base = Ref::node(heap.size()).0;
        let moved = |word: u32| {
            Ref(word
                + if Ref(word).as_node().is_some() {
                    base
                } else {
                    0
                })
        };
        let mut end = heap.slots.len() as u32;
        roots.extend(values.iter().map(|&word| moved(word)));
        heap.slots.extend(
            slots
                .as_chunks()
                .0
                .iter()
                .map(|&[feature, word]| (Feature(feature), moved(word))),
        );
        heap.nodes.extend(nodes.iter().map(|&word| {
            if word & RECORD == 0 {
                return HeapNode::Unbound {
                    total: (word >> 2).checked_sub(1).map(Feature),
                };
            }
            end += word >> 2;
            HeapNode::Record {
                start: end - (word >> 2),
                end,
                excerpt: word & EXCERPT != 0,
            }
        }));
    }
}
