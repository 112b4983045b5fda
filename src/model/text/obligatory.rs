//! Obligatory contractions: the words that one stands for cannot be written out.
//!
//! Only the sequence is wrong, and each of its words may be right beside another entry of its
//! neighbour: French has "à le voir", where "le" is a pronoun. So a position is split, by how much
//! of a contraction has been written out on the way there.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::sentence::{Reading, Sentence, TextFault, WordFault};
use crate::model::grammar::{Contraction, ContractionUsage, Model};

#[derive(Clone, Debug)]
pub(super) struct LatticeReading {
    pub reading: Reading,
    /// Its place in the text, unless it is understood or part of a contraction.
    pub written: Option<Range<usize>>,
}

/// The first parts of a contraction, written out.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Begun {
    contraction: usize,
    parts: usize,
    /// Where in the text.
    start: usize,
}

/// Gives the sentence its readings, without the paths that write such a contraction out.
pub(super) fn connect(model: &Model, sentence: &mut Sentence, mut readings: Vec<LatticeReading>) {
    let contractions = model.orthography.contractions.iter();
    let contractions: Vec<&Contraction> = contractions
        .filter(|it| it.usage == ContractionUsage::Obligatory)
        .collect();
    if contractions.is_empty() {
        sentence.readings = readings.into_iter().map(|it| it.reading).collect();
        return;
    }
    readings.sort_by_key(|it| it.reading.start);
    let end = sentence.end() as usize;
    // For each position its copies, each with what has been begun. The first has begun nothing.
    let mut copies: Vec<Vec<Vec<Begun>>> = vec![vec![Vec::new()]; end + 1];
    let mut links: Vec<(Reading, usize, usize)> = Vec::new();
    // The copies that a path from the start leads to, and the last fault on such a path.
    let mut reached = FxHashSet::from_iter([(0, 0)]);
    let mut last_fault = None;
    for word in &readings {
        let from = word.reading.start as usize;
        let to = word.reading.end as usize;
        for copy in 0..copies[from].len() {
            let is_reached = reached.contains(&(from, copy));
            let mut begun = match advance(
                model,
                &contractions,
                &copies[from][copy],
                word,
                sentence.text(),
            ) {
                Ok(begun) => begun,
                Err(fault) => {
                    if is_reached {
                        last_fault = Some(fault);
                    }
                    continue;
                }
            };
            if to == end {
                begun.clear();
            }
            let target = copies[to]
                .iter()
                .position(|it| *it == begun)
                .unwrap_or_else(|| {
                    copies[to].push(begun);
                    copies[to].len() - 1
                });
            links.push((word.reading, copy, target));
            if is_reached {
                reached.insert((to, target));
            }
        }
    }
    if sentence.faults.is_empty() && !reached.contains(&(end, 0)) {
        sentence.faults.extend(last_fault);
    }
    let mut first_copies = Vec::new();
    let mut finished = Vec::new();
    for (copies, &tokens) in copies.iter().zip(&sentence.finished) {
        first_copies.push(finished.len());
        finished.extend(std::iter::repeat_n(tokens, copies.len()));
    }
    sentence.finished = finished;
    let position = |old: u32, copy: usize| (first_copies[old as usize] + copy) as u32;
    for (reading, from, to) in links {
        let start = position(reading.start, from);
        let end = position(reading.end, to);
        sentence.readings.push(Reading {
            start,
            end,
            ..reading
        });
    }
}

/// What has been begun after one more word. It is a fault if the word completes a contraction.
fn advance(
    model: &Model,
    contractions: &[&Contraction],
    begun: &[Begun],
    word: &LatticeReading,
    text: &str,
) -> Result<Vec<Begun>, TextFault> {
    let Some(range) = &word.written else {
        return Ok(Vec::new());
    };
    let entry = &model.lexicon[word.reading.entry];
    let new = (0..contractions.len()).map(|contraction| Begun {
        contraction,
        parts: 0,
        start: range.start,
    });
    let mut next = Vec::new();
    for so_far in begun.iter().copied().chain(new) {
        let contraction = contractions[so_far.contraction];
        let (part, category) = &contraction.parts[so_far.parts];
        if *entry.word != **part || !entry.category.is_compatible(category) {
            continue;
        }
        if so_far.parts + 1 < contraction.parts.len() {
            next.push(Begun {
                parts: so_far.parts + 1,
                ..so_far
            });
        } else if model.orthography.allows(contraction, &text[range.end..]) {
            let cause = WordFault::Form(contraction.text.clone());
            return Err(TextFault {
                range: so_far.start..range.end,
                cause,
            });
        }
    }
    Ok(next)
}
