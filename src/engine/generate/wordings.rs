//! Reads the sentences off the realiser's packed forest. Trees with the same words count once, at
//! every node.

use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::LocalTrees;
use crate::base::error::Result;
use crate::engine::forest::{Built, Derivation, Part};
use crate::model::grammar::EntryId;
use crate::model::text::write::{Spellings, representative};

/// A sentence of a term.
pub(crate) struct Realised {
    pub text: String,
    /// The sum of the term's `cost` features.
    pub cost: u64,
    /// The pairs of sisters that stand in the other order than in the term.
    pub disorder: u64,
    pub derivation: Derivation,
}

/// One way to build a node of the forest, which is a subtree or the first daughters of a rule.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Word(EntryId),
    Phrase {
        rule: u32,
        daughters: usize,
    },
    /// No daughters.
    Start,
    /// `passed` counts the children that the term has before this one, and that come after it here.
    Daughter {
        sisters: usize,
        subtree: usize,
        fills: u32,
        passed: u32,
    },
}

/// The best tree for some words.
#[derive(Clone, Copy)]
struct Best {
    disorder: u64,
    way: Way,
    /// The wordings of the way's parts, by index.
    parts: [usize; 2],
}

type Wordings = IndexMap<Vec<EntryId>, Best, FxBuildHasher>;

pub(super) fn sentences(
    trees: &mut LocalTrees,
    ways: &[Vec<Way>],
    roots: &[usize],
    cost: u64,
) -> Result<Vec<Realised>> {
    let wordings = wordings(trees, ways, roots)?;
    let mut ranked: Vec<(usize, usize)> = roots
        .iter()
        .flat_map(|&root| (0..wordings[root].len()).map(move |index| (root, index)))
        .collect();
    ranked.sort_by_key(|&(root, index)| wordings[root][index].disorder);
    let mut sentences = Vec::new();
    let mut seen = FxHashSet::default();
    for (root, index) in ranked {
        let disorder = wordings[root][index].disorder;
        for text in Spellings::new(trees.model, wordings[root].keys()[index].clone()) {
            if seen.insert(text.clone()) {
                let derivation = derivation(trees, &wordings, root, index);
                spend(trees, text.len() / 2 + 6 * derivation.len())?;
                sentences.push(Realised {
                    text,
                    cost,
                    disorder,
                    derivation,
                });
            }
        }
    }
    Ok(sentences)
}

fn spend(trees: &mut LocalTrees, words: usize) -> Result<()> {
    trees.spend_on(32 + words, "the term has too many realisations")
}

/// For each node that is part of a whole tree.
fn wordings(trees: &mut LocalTrees, ways: &[Vec<Way>], roots: &[usize]) -> Result<Vec<Wordings>> {
    let mut useful = vec![false; ways.len()];
    for &root in roots.iter() {
        useful[root] = true;
    }
    for node in (0..ways.len()).rev() {
        if !useful[node] {
            continue;
        }
        for way in &ways[node] {
            match *way {
                Way::Phrase { daughters, .. } => useful[daughters] = true,
                Way::Daughter {
                    sisters, subtree, ..
                } => {
                    useful[sisters] = true;
                    useful[subtree] = true;
                }
                Way::Word(_) | Way::Start => {}
            }
        }
    }
    let model = trees.model;
    let mut all: Vec<Wordings> = Vec::with_capacity(ways.len());
    for (ways, is_useful) in ways.iter().zip(useful) {
        let mut wordings = Wordings::default();
        let ways = if is_useful { &ways[..] } else { &[] };
        for &way in ways {
            let mut offer = |words: Vec<EntryId>, disorder: u64, parts: [usize; 2]| {
                let best = Best {
                    disorder,
                    way,
                    parts,
                };
                let length = words.len();
                match wordings.entry(words) {
                    Entry::Occupied(mut known) if disorder < known.get().disorder => {
                        *known.get_mut() = best
                    }
                    entry => _ = entry.or_insert(best),
                }
                spend(trees, length)
            };
            match way {
                Way::Word(entry) => offer(vec![representative(model, entry)], 0, [0; 2])?,
                Way::Start => offer(Vec::new(), 0, [0; 2])?,
                Way::Phrase { daughters, .. } => {
                    for (index, (words, best)) in all[daughters].iter().enumerate() {
                        offer(words.clone(), best.disorder, [index, 0])?;
                    }
                }
                Way::Daughter {
                    sisters,
                    subtree,
                    passed,
                    ..
                } => {
                    for (left, (before, first)) in all[sisters].iter().enumerate() {
                        for (right, (after, second)) in all[subtree].iter().enumerate() {
                            let disorder = first.disorder + second.disorder + u64::from(passed);
                            offer([&before[..], after].concat(), disorder, [left, right])?;
                        }
                    }
                }
            }
        }
        all.push(wordings);
    }
    Ok(all)
}

fn derivation(trees: &LocalTrees, wordings: &[Wordings], root: usize, index: usize) -> Derivation {
    // Mothers first and from the right, which is a derivation backwards.
    let mut parts = Vec::new();
    let mut tasks = vec![(wordings[root][index], 0)];
    while let Some((best, fills)) = tasks.pop() {
        let built = match best.way {
            Way::Word(entry) => Built::Word(entry),
            Way::Phrase { rule, daughters } => {
                let first = tasks.len();
                let mut rest = wordings[daughters][best.parts[0]];
                while let Way::Daughter {
                    sisters,
                    subtree,
                    fills,
                    ..
                } = rest.way
                {
                    tasks.push((wordings[subtree][rest.parts[1]], fills as usize));
                    rest = wordings[sisters][rest.parts[0]];
                }
                tasks[first..].reverse();
                Built::Phrase(Arc::clone(&trees.rules[rule as usize]), tasks.len() - first)
            }
            Way::Start | Way::Daughter { .. } => unreachable!("a task is a whole subtree"),
        };
        parts.push(Part { built, fills });
    }
    parts.reverse();
    parts
}
