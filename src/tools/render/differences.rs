//! Marks what sets one analysis of a sentence apart from another.

use rustc_hash::FxHashSet;

use super::figure::{Figure, VertexKind};

/// A constituent as its name, its rule or entry, and the words where it and its daughters end.
type Constituent<'f> = (&'f str, &'f [(&'static str, String)], Vec<usize>);

fn constituents(Figure(vertices): &Figure) -> Vec<Constituent<'_>> {
    let mut starts = Vec::with_capacity(vertices.len());
    let mut ends = Vec::with_capacity(vertices.len());
    for vertex in vertices {
        let start = ends.last().copied().unwrap_or(0);
        starts.push(start);
        ends.push(start + usize::from(vertex.kind == VertexKind::Word));
    }
    for (index, vertex) in vertices.iter().enumerate().rev() {
        if let Some(&last) = vertex.children.last() {
            ends[index] = ends[last];
        }
    }
    let each = vertices.iter().zip(starts).map(|(vertex, start)| {
        let borders =
            std::iter::once(start).chain(vertex.children.iter().map(|&child| ends[child]));
        (vertex.name.as_str(), &vertex.facts[..], borders.collect())
    });
    each.collect()
}

impl Figure {
    /// Marks each category that `other` does not build in the same way from the same words.
    pub(super) fn mark_differences(&mut self, other: &Figure) {
        let known: FxHashSet<Constituent> = constituents(other).into_iter().collect();
        let is_new: Vec<bool> = constituents(self)
            .iter()
            .map(|own| !known.contains(own))
            .collect();
        for (vertex, is_new) in self.0.iter_mut().zip(is_new) {
            vertex.differs = is_new && vertex.kind == VertexKind::Category;
        }
    }
}
