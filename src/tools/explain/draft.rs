//! Trees with faults, read off the chart with the cheapest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::costs::Cost;
use super::edges::{EdgeId, Edges, Filler, Span, Step};
use crate::engine::forest::Rules;
use crate::model::grammar::{Daughter, EntryId, Rule};

#[derive(Clone)]
pub(super) enum Source {
    Word(EntryId),
    Phrase(Arc<Rule>),
    /// The daughter is not there. If the node has a word, that is of another category.
    Absent,
}

pub(super) struct Node {
    pub source: Source,
    /// Positions of the lattice.
    pub span: Range<u32>,
    pub children: Vec<usize>,
    /// The node above, and the daughter of its rule that this one fills.
    pub above: Option<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Draft {
    /// Each after its subtrees, which stand from left to right.
    pub nodes: Vec<Node>,
    /// The stretches that the tree leaves out.
    pub surplus: Vec<Range<u32>>,
    pub cost: Cost,
}

impl Draft {
    pub fn rule(&self, node: usize) -> Option<&Rule> {
        if let Source::Phrase(rule) = &self.nodes[node].source {
            Some(rule)
        } else {
            None
        }
    }

    /// The rule above a node, and the daughter of it that the node fills.
    pub fn role(&self, node: usize) -> Option<(&Rule, &Daughter)> {
        let (above, daughter) = self.nodes[node].above?;
        self.rule(above)
            .map(|rule| (rule, &rule.daughters[daughter]))
    }
}

/// The edges at which a tree takes another way than the best, in the order in which they are met.
type Detours = Vec<(EdgeId, usize)>;

enum Task {
    Enter(EdgeId),
    Absent(Span),
    Fill(usize),
    Skip(Range<u32>),
    Close(u32, usize),
}

/// The trees below `root` that differ in their faults, up to `ceiling`.
pub(super) fn drafts<'a>(
    edges: &'a Edges,
    rules: &'a Rules,
    root: EdgeId,
    ceiling: Cost,
) -> impl Iterator<Item = Draft> {
    let mut queue = BinaryHeap::from([Reverse((edges.get(root).2.rank(), Detours::new()))]);
    std::iter::from_fn(move || {
        let Reverse(((cost, size), detours)) = queue.pop()?;
        let (draft, open) = unfold(edges, rules, root, &detours);
        for edge in open {
            let (best, ways) = (
                edges.get(edge).2,
                edges.ways(edge).iter().enumerate().skip(1),
            );
            for (index, way) in ways {
                let cost = (cost + way.score.cost).saturating_sub(best.cost);
                let size = size
                    .saturating_add(way.score.size)
                    .saturating_sub(best.size);
                if cost <= ceiling {
                    queue.push(Reverse((
                        (cost, size),
                        [&detours[..], &[(edge, index)]].concat(),
                    )));
                }
            }
        }
        Some(Draft { cost, ..draft })
    })
}

/// The tree, and the edges that it meets after its last detour.
fn unfold(
    edges: &Edges,
    rules: &Rules,
    root: EdgeId,
    mut detours: &[(EdgeId, usize)],
) -> (Draft, Vec<EdgeId>) {
    let (mut draft, mut met) = (Draft::default(), Vec::new());
    let (mut open, mut position): (Vec<(usize, usize)>, u32) = Default::default();
    let mut tasks = vec![Task::Enter(root)];
    while let Some(task) = tasks.pop() {
        let (source, span, children) = match task {
            Task::Enter(edge) => {
                met.extend(detours.is_empty().then_some(edge));
                let is_detour = detours.first().is_some_and(|&(at, _)| at == edge);
                let way = is_detour
                    .then(|| detours.split_off_first())
                    .flatten()
                    .map_or(0, |&(_, way)| way);
                let (span, step) = (edges.get(edge).0, edges.ways(edge)[way].step);
                let Step::Word(entry) = step else {
                    plan(edges, span, step, open.len(), &mut tasks);
                    continue;
                };
                (Source::Word(entry), span.range(), Vec::new())
            }
            Task::Absent(Span::ANYWHERE) => (Source::Absent, position..position, Vec::new()),
            Task::Absent(span) => (Source::Absent, span.range(), Vec::new()),
            Task::Fill(daughter) => {
                open.push((draft.nodes.len() - 1, daughter));
                continue;
            }
            Task::Skip(span) => {
                position = span.end;
                draft.surplus.extend((!span.is_empty()).then_some(span));
                continue;
            }
            Task::Close(rule, first) => {
                let (children, this) = (open.split_off(first), draft.nodes.len());
                children.iter().for_each(|&(child, daughter)| {
                    draft.nodes[child].above = Some((this, daughter))
                });
                let start = children
                    .first()
                    .map_or(position, |&(child, _)| draft.nodes[child].span.start);
                let children = children.into_iter().map(|(child, _)| child).collect();
                (
                    Source::Phrase(Arc::clone(&rules[rule as usize])),
                    start..position,
                    children,
                )
            }
        };
        position = span.end;
        draft.nodes.push(Node {
            source,
            span,
            children,
            above: None,
        });
    }
    (draft, met)
}

/// Adds the tasks for a step, the last first.
fn plan(edges: &Edges, span: Span, step: Step, open: usize, tasks: &mut Vec<Task>) {
    match step {
        Step::Word(_) | Step::Begin => {}
        Step::Daughter {
            sisters,
            daughter,
            filler,
        } => {
            let filler = match filler {
                Filler::Subtree(edge) => Task::Enter(edge),
                Filler::Absent(span) => Task::Absent(span),
            };
            tasks.extend([Task::Fill(daughter as usize), filler, Task::Enter(sisters)]);
        }
        Step::Skip { sisters } => tasks.extend([
            Task::Skip(edges.get(sisters).0.end..span.end),
            Task::Enter(sisters),
        ]),
        Step::Phrase { rule, daughters } => {
            tasks.extend([Task::Close(rule, open), Task::Enter(daughters)])
        }
        Step::Root(edge) => {
            let inner = edges.get(edge).0;
            tasks.extend([
                Task::Skip(inner.end..span.end),
                Task::Enter(edge),
                Task::Skip(0..inner.start),
            ]);
        }
    }
}
