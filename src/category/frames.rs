//! Interning. A frame is a list of values, frozen so that graphs that differ only in their variables' names are equal.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::heap::Node;
use super::{Atom, Feature, Heap, Ref};
use crate::limits::{Limit, Limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FrameId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfreezable {
    /// A category contains itself.
    Cyclic,
    Limit(Limit),
}

// A value is one word with its kind in the lowest two bits. A record's features and values follow it.
const ATOM: u32 = 0;
const EARLIER: u32 = 1;
const UNBOUND: u32 = 2;
const RECORD: u32 = 3;

#[derive(Clone, Copy, Default)]
struct Visit {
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
    visits: Vec<Visit>,
    written: u32,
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

    pub fn freeze(&mut self, heap: &Heap, roots: &[Ref], limits: &Limits) -> Result<FrameId, Unfreezable> {
        self.visits.clear();
        self.visits.resize(heap.size(), Visit::default());
        let mut size = 0;
        for &root in roots {
            size += self.measure(heap, root, limits.nesting, limits)?.0 as usize;
        }
        if size > limits.category_size {
            return Err(Unfreezable::Limit(Limit::CategorySize));
        }
        let start = self.words.len();
        self.written = 0;
        for &root in roots {
            self.write(heap, heap.find(root));
        }
        let (old, new) = self.words.split_at(start);
        let hash = FxBuildHasher.hash_one(new);
        if let Some(&id) = self.table.find(hash, |&id| words_of(old, &self.ends, id) == new) {
            self.words.truncate(start);
            return Ok(id);
        }
        let id = FrameId(self.ends.len() as u32);
        self.ends.push(self.words.len());
        self.hashes.push(hash);
        self.table.insert_unique(hash, id, |id| self.hashes[id.0 as usize]);
        Ok(id)
    }

    /// Counts the uses of each node, and returns the size and depth of `value`.
    fn measure(&mut self, heap: &Heap, value: Ref, room: usize, limits: &Limits) -> Result<(u32, u32), Unfreezable> {
        let Some(node) = heap.find(value).as_node() else { return Ok((1, 0)) };
        self.visits[node].uses += 1;
        if self.visits[node].uses == 1 {
            let (mut size, mut depth) = (1u32, 0);
            if let Node::Record { start, end, .. } = heap.nodes[node] {
                let room = room.checked_sub(1).ok_or(Unfreezable::Limit(Limit::Nesting))?;
                for &(_, inner) in &heap.slots[start as usize..end as usize] {
                    let inner =
                        if inner.as_atom().is_some() { (1, 0) } else { self.measure(heap, inner, room, limits)? };
                    (size, depth) = (size.saturating_add(inner.0), depth.max(inner.1));
                }
                depth += 1;
            }
            (self.visits[node].size, self.visits[node].depth) = (size, depth);
        }
        match self.visits[node] {
            Visit { size: 0, .. } => Err(Unfreezable::Cyclic),
            Visit { depth, .. } if depth as usize > limits.nesting => Err(Unfreezable::Limit(Limit::Nesting)),
            Visit { size, depth, .. } => Ok((size, depth)),
        }
    }

    #[inline]
    fn write(&mut self, heap: &Heap, value: Ref) {
        match (value.as_atom(), value.as_node()) {
            (Some(atom), _) => self.words.push(atom.0 << 2 | ATOM),
            (_, node) => self.write_node(heap, node.unwrap_or_default()),
        }
    }

    fn write_node(&mut self, heap: &Heap, node: usize) {
        if let Some(number) = self.visits[node].number.checked_sub(1) {
            return self.words.push(number << 2 | EARLIER);
        }
        self.written += 1;
        self.visits[node].number = self.written;
        match heap.nodes[node] {
            Node::Record { start, end, excerpt } => {
                let header = self.words.len();
                self.words.push(u32::from(excerpt) << 2 | RECORD);
                for &(feature, value) in &heap.slots[start as usize..end as usize] {
                    let value = heap.find(value);
                    if !self.says_nothing(heap, feature, value) {
                        self.words[header] += 1 << 3;
                        self.words.push(feature.0);
                        self.write(heap, value);
                    }
                }
            }
            Node::Unbound { total } => self.words.push(total.map_or(0, |feature| feature.0 + 1) << 2 | UNBOUND),
            Node::Bound(_) => unreachable!("callers follow bindings"),
        }
    }

    /// A variable that is used once is the same as no mention.
    #[inline]
    fn says_nothing(&self, heap: &Heap, feature: Feature, value: Ref) -> bool {
        value.as_node().is_some_and(|node| {
            self.visits[node].uses == 1
                && matches!(heap.nodes[node], Node::Unbound { total } if total == heap.if_total(feature))
        })
    }

    /// Puts a fresh copy of the frame on the heap, and appends its values to `roots`.
    pub fn thaw(&self, id: FrameId, heap: &mut Heap, roots: &mut Vec<Ref>) {
        let mut words = words_of(&self.words, &self.ends, id);
        let base = heap.size();
        while !words.is_empty() {
            roots.push(read(&mut words, heap, base));
        }
    }
}

#[inline]
fn read(words: &mut &[u32], heap: &mut Heap, base: usize) -> Ref {
    let (kind, payload) = (words[0] & 3, words[0] >> 2);
    *words = &words[1..];
    match kind {
        ATOM => Ref::atom(Atom(payload)),
        EARLIER => Ref::node(base + payload as usize),
        UNBOUND => heap.add(Node::Unbound { total: payload.checked_sub(1).map(Feature) }),
        _ => read_record(payload, words, heap, base),
    }
}

fn read_record(header: u32, words: &mut &[u32], heap: &mut Heap, base: usize) -> Ref {
    let start = heap.slots.len();
    let end = start + (header >> 1) as usize;
    heap.slots.resize(end, (Feature::CAT, Ref::UNDEFINED));
    let record = heap.add(Node::Record { start: start as u32, end: end as u32, excerpt: header & 1 == 1 });
    for slot in start..end {
        let feature = Feature(words[0]);
        *words = &words[1..];
        heap.slots[slot] = (feature, read(words, heap, base));
    }
    record
}
