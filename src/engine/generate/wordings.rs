//! Reads the sentences off the realiser's packed forest. Trees with the same words count once, at
//! every node.

use std::cmp::Ordering;
use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::LocalTrees;
use crate::base::error::Result;
use crate::engine::forest::{Built, Derivation, Part};
use crate::model::grammar::{EntryId, Model};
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
    /// `place` is that of the entry among the forms of its stem.
    Word {
        entry: EntryId,
        place: u32,
    },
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
    /// The sum of its words' places among the forms of their stems.
    lateness: u64,
    way: Way,
    /// The wordings of the way's parts, by index.
    parts: [usize; 2],
}

type Wordings = IndexMap<Vec<EntryId>, Best, FxBuildHasher>;

/// Which sentences of a term are wanted. They come by disorder, and differ in how ties are broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WantedSentences {
    /// All, with ties in the order of the search.
    All,
    /// So many, with ties by their number of words and then by the order of a stem's forms. Each
    /// subtree then needs only so many wordings of its own.
    First(usize),
    /// None, but only whether there is any.
    Any,
}

/// The numbers of entries depend on which words were met before, so the last tie goes by text.
fn compare(model: &Model, a: (&Vec<EntryId>, &Best), b: (&Vec<EntryId>, &Best)) -> Ordering {
    let key = |(words, best): (&Vec<EntryId>, &Best)| (best.disorder, words.len(), best.lateness);
    let text = |&entry: &EntryId| &model.lexicon[entry].word;
    let by_text = || a.0.iter().map(text).cmp(b.0.iter().map(text));
    key(a)
        .cmp(&key(b))
        .then_with(by_text)
        .then_with(|| a.0.cmp(b.0))
}

pub(super) fn sentences(
    trees: &mut LocalTrees,
    ways: &[Vec<Way>],
    roots: &[usize],
    cost: u64,
    wanted: WantedSentences,
) -> Result<Vec<Realised>> {
    let WantedSentences::First(most) = wanted else {
        let wordings = wordings(trees, ways, roots, None)?;
        let mut ranked = at_roots(&wordings, roots);
        ranked.sort_by_key(|&(root, index)| wordings[root][index].disorder);
        return spell(trees, &wordings, &ranked, cost, usize::MAX);
    };
    let mut kept = most;
    loop {
        let wordings = wordings(trees, ways, roots, Some(kept))?;
        let mut ranked = at_roots(&wordings, roots);
        let at = |(root, index): (usize, usize)| {
            wordings[root]
                .get_index(index)
                .expect("the root has this wording")
        };
        ranked.sort_by(|&a, &b| compare(trees.model, at(a), at(b)));
        ranked.dedup_by(|a, b| at(*a).0 == at(*b).0);
        let is_all = ranked.len() < kept;
        ranked.truncate(kept);
        // Two wordings can be spelt alike, and then more are needed.
        let sentences = spell(trees, &wordings, &ranked, cost, most)?;
        if is_all || sentences.len() == most {
            return Ok(sentences);
        }
        kept = kept.saturating_mul(2);
    }
}

/// Each root with the index of each of its wordings.
fn at_roots(wordings: &[Wordings], roots: &[usize]) -> Vec<(usize, usize)> {
    let each = |&root: &usize| (0..wordings[root].len()).map(move |index| (root, index));
    roots.iter().flat_map(each).collect()
}

fn spell(
    trees: &mut LocalTrees,
    wordings: &[Wordings],
    ranked: &[(usize, usize)],
    cost: u64,
    most: usize,
) -> Result<Vec<Realised>> {
    let mut sentences = Vec::new();
    let mut seen = FxHashSet::default();
    for &(root, index) in ranked {
        let disorder = wordings[root][index].disorder;
        for text in Spellings::new(trees.model, wordings[root].keys()[index].clone()) {
            if seen.insert(text.clone()) {
                let derivation = derivation(trees, wordings, root, index);
                spend(trees, text.len() / 2 + 6 * derivation.len())?;
                sentences.push(Realised {
                    text,
                    cost,
                    disorder,
                    derivation,
                });
                if sentences.len() == most {
                    return Ok(sentences);
                }
            }
        }
    }
    Ok(sentences)
}

fn spend(trees: &mut LocalTrees, words: usize) -> Result<()> {
    trees.spend_on(32 + words, "the term has too many realisations")
}

/// The best `kept` of each node that is part of a whole tree. With `None`, all as they are found.
fn wordings(
    trees: &mut LocalTrees,
    ways: &[Vec<Way>],
    roots: &[usize],
    kept: Option<usize>,
) -> Result<Vec<Wordings>> {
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
                Way::Word { .. } | Way::Start => {}
            }
        }
    }
    let model = trees.model;
    let mut all: Vec<Wordings> = Vec::with_capacity(ways.len());
    for (ways, is_useful) in ways.iter().zip(useful) {
        let mut wordings = Wordings::default();
        let ways = if is_useful { &ways[..] } else { &[] };
        for &way in ways {
            let mut offer = |words: Vec<EntryId>,
                             (disorder, lateness): (u64, u64),
                             parts: [usize; 2]| {
                let best = Best {
                    disorder,
                    lateness,
                    way,
                    parts,
                };
                let length = words.len();
                match wordings.entry(words) {
                    Entry::Occupied(mut known)
                        if (disorder, lateness) < (known.get().disorder, known.get().lateness) =>
                    {
                        *known.get_mut() = best
                    }
                    entry => _ = entry.or_insert(best),
                }
                spend(trees, length)
            };
            match way {
                Way::Word { entry, place } => {
                    let lateness = if kept.is_some() { place.into() } else { 0 };
                    offer(vec![representative(model, entry)], (0, lateness), [0; 2])?;
                }
                Way::Start => offer(Vec::new(), (0, 0), [0; 2])?,
                Way::Phrase { daughters, .. } => {
                    for (index, (words, best)) in all[daughters].iter().enumerate() {
                        offer(words.clone(), (best.disorder, best.lateness), [index, 0])?;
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
                            let lateness = first.lateness + second.lateness;
                            offer(
                                [&before[..], after].concat(),
                                (disorder, lateness),
                                [left, right],
                            )?;
                        }
                    }
                }
            }
        }
        if let Some(kept) = kept
            && wordings.len() > kept
        {
            wordings.sort_by(|a, x, b, y| compare(model, (a, x), (b, y)));
            wordings.truncate(kept);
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
            Way::Word { entry, .. } => Built::Word(entry),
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
