//! The fewest constituents that cover a sentence.
//!
//! Both engines look only for what can lead to their start category. So a second parser, whose
//! start is any category, is given the sentence from each token on, with an end behind every word.

use super::{CoverPiece, Forest, Grammar};
use crate::base::error::Result;
use crate::engine::forest::{ForestStep, NodeId, Packed, Tree};
use crate::model::text::Sentence;

/// The best way to cover the tokens up to some place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cover {
    pieces: usize,
    /// How many of them are words outside any constituent.
    loose: usize,
    /// Of two that are equally good, the one whose earlier pieces are longer.
    last_length: usize,
}

/// Parses with any category as the start.
type Charting<'a> = &'a mut dyn FnMut(&Sentence) -> Result<Packed>;

/// `grammar` has any category as its start.
pub(super) fn pieces(
    grammar: &Grammar,
    sentence: &Sentence,
    chart: Charting,
) -> Result<Vec<CoverPiece>> {
    let length = sentence.length();
    let mut best: Vec<Option<Cover>> = vec![None; length + 1];
    best[0] = Some(Cover {
        pieces: 0,
        loose: 0,
        last_length: 0,
    });
    for first in 0..length {
        let Some(before) = best[first] else {
            continue;
        };
        if best[length].is_some_and(|whole| whole.pieces <= before.pieces) {
            continue;
        }
        let constituents = constituent_ends(chart, sentence, first)?
            .into_iter()
            .map(|end| (end, 0));
        let words = sentence.word_ends(first).into_iter().map(|end| (end, 1));
        for (end, loose) in constituents.chain(words) {
            let cover = Cover {
                pieces: before.pieces + 1,
                loose: before.loose + loose,
                last_length: end - first,
            };
            if best[end].is_none_or(|known| cover < known) {
                best[end] = Some(cover);
            }
        }
    }
    let mut pieces = Vec::new();
    let mut end = length;
    while end > 0 {
        let first = end
            - best[end]
                .expect("each token leads to a later one")
                .last_length;
        let tree = simplest_tree(grammar, chart, sentence, first, end)?;
        pieces.push(CoverPiece {
            place: sentence.token_place(first..end),
            tree,
        });
        end = first;
    }
    pieces.reverse();
    Ok(pieces)
}

/// The tokens that are finished behind the constituents that start at `first`.
fn constituent_ends(chart: Charting, sentence: &Sentence, first: usize) -> Result<Vec<usize>> {
    let window = sentence.window(first, None);
    if window.ends.is_empty() {
        return Ok(Vec::new());
    }
    let packed = chart(&window.sentence)?;
    let mut ends = Vec::new();
    // Every node of a forest is in some tree, so each last word is the end of a constituent.
    for node in (0..packed.size() as u32).map(NodeId) {
        let span = packed.span(node);
        for step in packed.steps(node) {
            if let ForestStep::Word(entry) = step
                && span.end == window.sentence.end()
            {
                ends.extend(&window.ends[&(span.start, *entry)]);
            }
        }
    }
    ends.retain(|&end| end > first);
    Ok(ends)
}

/// Of the first trees of each category, the one with the fewest nodes.
fn simplest_tree(
    grammar: &Grammar,
    chart: Charting,
    sentence: &Sentence,
    first: usize,
    end: usize,
) -> Result<Option<Tree>> {
    let window = sentence.window(first, Some(end));
    if window.ends.is_empty() {
        return Ok(None);
    }
    let packed = chart(&window.sentence)?;
    let mut trees = Vec::new();
    for &root in &packed.roots {
        let mut one: Packed = packed.clone();
        one.roots = vec![root];
        let forest = Forest::new(grammar.clone(), window.sentence.clone(), one)?;
        trees.extend(forest.trees().next().transpose()?);
    }
    trees.retain(|tree| !tree.root().is_terminal());
    Ok(trees.into_iter().min_by_key(|tree| tree.nodes().count()))
}
