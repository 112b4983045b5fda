//! The constituents that a rejected sentence does have.

use std::collections::BTreeMap;
use std::ops::Range;

use super::edges::{EdgeContent, EdgeSpan, Edges};
use super::phrasing::Phrasing;
use crate::base::diagnostic::Place;
use crate::model::category::{Category, FrameId, Frames, Heap, Value};
use crate::model::grammar::Model;

/// So many categories are kept for a stretch, and so many shown.
const KEPT: usize = 12;
const SHOWN: usize = 3;

/// A stretch of the sentence, and what it can be.
#[derive(Clone)]
pub(super) struct Constituent {
    pub place: Place,
    pub categories: Vec<String>,
}

/// For each stretch, its categories: those without a gap first, and of those the simplest, which a
/// word's own are.
pub(super) struct Fragments(BTreeMap<(u32, u32), Vec<(u32, Category)>>);

impl Fragments {
    pub fn new(sound: &Edges, frames: &Frames, model: &Model) -> Fragments {
        let mut found: BTreeMap<(u32, u32), Vec<(u32, FrameId)>> = BTreeMap::new();
        for (span, content, score) in sound.all().filter(|(span, ..)| *span != EdgeSpan::ANYWHERE) {
            if let EdgeContent::Passive(frame) = content {
                found
                    .entry((span.start, span.end))
                    .or_default()
                    .push((score.size, frame));
            }
        }
        let mut heap = Heap::default();
        let mut write = |(size, frame): (u32, FrameId)| {
            let mut values = Vec::new();
            heap.clear();
            frames.thaw(frame, &mut heap, &mut values);
            (size, heap.write(&values[..1]).remove(0))
        };
        let found = found.into_iter().map(|(span, mut frames)| {
            frames.sort_by_key(|&(size, _)| size);
            let mut categories: Vec<(u32, Category)> =
                frames.into_iter().take(KEPT).map(&mut write).collect();
            categories.sort_by_key(|(_, category)| has_gap(model, category));
            (span, categories)
        });
        Fragments(found.collect())
    }

    pub fn spans(&self) -> impl Iterator<Item = Range<u32>> {
        self.0.keys().map(|&(start, end)| start..end)
    }

    pub fn categories(&self, span: Range<u32>) -> impl Iterator<Item = &Category> {
        self.0
            .get(&(span.start, span.end))
            .into_iter()
            .flatten()
            .map(|(_, category)| category)
    }

    /// Those that are entries.
    pub fn words(&self, span: Range<u32>) -> impl Iterator<Item = &Category> {
        let all = self.0.get(&(span.start, span.end)).into_iter().flatten();
        all.filter(|(size, _)| *size == 1)
            .map(|(_, category)| category)
    }

    /// The fewest constituents that cover the sentence, and of those the ones with the fewest gaps.
    pub fn largest(&self, text: Phrasing) -> Vec<Constituent> {
        // For each position: the pieces and gaps before it, and where the last piece starts.
        let mut best: Vec<Option<((usize, usize), u32)>> =
            vec![None; text.sentence.end() as usize + 1];
        best[0] = Some(((0, 0), 0));
        let steps = (0..text.sentence.end()).map(|start| {
            (
                start..start + 1,
                2 * text.sentence.tokens_in(start..start + 1).len(),
            )
        });
        let mut pieces: Vec<(Range<u32>, usize)> =
            self.spans().map(|span| (span, 1)).chain(steps).collect();
        pieces.sort_by_key(|(span, _)| span.start);
        for (span, weight) in pieces {
            let Some(((pieces, gaps), _)) = best[span.start as usize] else {
                continue;
            };
            let gap = self
                .categories(span.clone())
                .next()
                .is_some_and(|category| has_gap(text.model, category));
            let score = (pieces + weight, gaps + usize::from(gap));
            if best[span.end as usize].is_none_or(|(known, _)| score <= known) {
                best[span.end as usize] = Some((score, span.start));
            }
        }
        let mut constituents = Vec::new();
        let mut end = text.sentence.end();
        while end > 0
            && let Some((_, start)) = best[end as usize]
        {
            let mut categories: Vec<String> = Vec::new();
            for category in self
                .categories(start..end)
                .map(|category| text.category(category))
            {
                if categories.len() < SHOWN && !categories.contains(&category) {
                    categories.push(category);
                }
            }
            let place = text.sentence.place(start..end);
            if !place.span.is_empty() && !categories.is_empty() {
                constituents.push(Constituent { place, categories });
            }
            end = start;
        }
        constituents.reverse();
        constituents
    }
}

fn has_gap(model: &Model, category: &Category) -> bool {
    model
        .slash
        .is_some_and(|slash| matches!(category.get(slash), Some(Value::Category(_))))
}
