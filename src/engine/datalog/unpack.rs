//! Reads the packed forest off a finished chart.

use super::builtins::Builtins;
use super::chart::{Chart, Column, Empties};
use super::operators::with_key;
use super::relations::Position;
use crate::base::error::Result;
use crate::engine::dotted::{Cat, State};
use crate::engine::forest::{ForestStep, Packed};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ChartContent {
    Passive(Cat),
    Active(State),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ChartEdge(Position, Position, ChartContent);

impl ChartEdge {
    /// Empty edges are all kept at position 0.
    fn new(i: Position, k: Position, content: ChartContent) -> ChartEdge {
        if i == k {
            ChartEdge(0, 0, content)
        } else {
            ChartEdge(i, k, content)
        }
    }
}

pub(super) fn forest(
    Chart(columns): &Chart,
    empties: &Empties,
    builtins: &mut Builtins,
) -> Result<Packed> {
    builtins.check()?;
    let column = |k: Position| {
        k.checked_sub(1)
            .map_or(&empties.column, |index| &columns[index as usize])
    };
    let end = columns.len() as Position;
    let words = with_key(&column(end).words, 0, |word| word.0)
        .iter()
        .map(|word| word.1);
    let mut spanning: Vec<Cat> = words
        .chain(
            with_key(&column(end).phrases, 0, |phrase| phrase.0)
                .iter()
                .map(|phrase| phrase.1),
        )
        .collect();
    spanning.sort_unstable_by_key(|&cat| (builtins.cat_key(cat), cat));
    spanning.dedup();
    let mut roots = Vec::new();
    for cat in spanning {
        if builtins.is_root(cat)? {
            roots.push(ChartEdge(0, end, ChartContent::Passive(cat)));
        }
    }
    let edges = columns.iter().map(|column| column.edges).sum();
    let builtins = &*builtins;
    Packed::collect(builtins.relations.rules(), roots, edges, |edge, steps| {
        expand(edge, column(edge.1), builtins, steps);
        sort(steps, builtins);
        edge.0..edge.1
    })
}

fn expand(
    ChartEdge(i, k, content): ChartEdge,
    column: &Column,
    builtins: &Builtins,
    steps: &mut Vec<ForestStep<ChartEdge>>,
) {
    let active = |j: Position, state: State| {
        if i == j && builtins.is_first(state) {
            return None;
        }
        Some(ChartEdge::new(i, j, ChartContent::Active(state)))
    };
    match content {
        ChartContent::Passive(cat) => {
            steps.extend(
                with_key(&column.words, (i, cat), |word| (word.0, word.1))
                    .iter()
                    .map(|word| ForestStep::Word(word.2)),
            );
            let phrases = with_key(&column.phrases, (i, cat), |phrase| (phrase.0, phrase.1)).iter();
            steps.extend(phrases.map(|&(_, _, rule, state)| ForestStep::Phrase {
                rule: rule.0,
                daughters: active(k, state),
            }));
        }
        ChartContent::Active(next) => steps.extend(
            with_key(&column.links, (i, next), |link| (link.i, link.next))
                .iter()
                .map(|link| ForestStep::Daughter {
                    index: builtins.trees.dots[link.step].daughter,
                    sisters: active(link.j, link.state),
                    subtree: ChartEdge::new(link.j, k, ChartContent::Passive(link.cat)),
                }),
        ),
    }
}

/// By entry, by rule and by the place of the last split. Ids depend on earlier sentences, so
/// content breaks the ties.
fn sort(steps: &mut [ForestStep<ChartEdge>], builtins: &Builtins) {
    let place = |step: &ForestStep<ChartEdge>| match *step {
        ForestStep::Word(entry) => (0, entry.0, 0),
        ForestStep::Phrase { rule, .. } => (1, rule, 0),
        ForestStep::Daughter { index, subtree, .. } => (2, subtree.1 - subtree.0, index),
    };
    let key = |ChartEdge(.., content): ChartEdge| match content {
        ChartContent::Passive(cat) => builtins.cat_key(cat),
        ChartContent::Active(state) => builtins.state_key(state),
    };
    steps.sort_unstable_by_key(place);
    for tied in steps
        .chunk_by_mut(|a, b| place(a) == place(b))
        .filter(|tied| tied.len() > 1)
    {
        tied.sort_by_cached_key(|step| {
            step.below()
                .fold([0; 2], |[_, first], edge| [first, key(edge)])
        });
    }
}
