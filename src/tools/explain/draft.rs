//! Trees with faults, read off the chart with the cheapest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::costs::Cost;
use super::edges::{EdgeId, EdgeSpan, EdgeStep, Edges, Filler};
use crate::base::clock;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::engine::forest::Rules;
use crate::model::grammar::{Daughter, EntryId, Rule};

#[derive(Clone)]
pub(super) enum DraftContent {
    Word(EntryId),
    Phrase(Arc<Rule>),
    /// The daughter is not there. If the node has a word, that is of another category.
    Absent,
}

pub(super) struct DraftNode {
    pub source: DraftContent,
    /// Positions of the lattice.
    pub span: Range<u32>,
    pub children: Vec<usize>,
    /// The node above, and the daughter of its rule that this one fills.
    pub above: Option<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Draft {
    /// Each after its subtrees, which stand from left to right.
    pub nodes: Vec<DraftNode>,
    /// The stretches that the tree leaves out.
    pub surplus: Vec<Range<u32>>,
    pub cost: Cost,
}

impl Draft {
    pub fn rule(&self, node: usize) -> Option<&Rule> {
        if let DraftContent::Phrase(rule) = &self.nodes[node].source {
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

/// A node of a tree that is replayed takes about the memory of so many items of a chart.
const ITEMS_PER_NODE: usize = 32;

enum UnfoldTask {
    Enter(EdgeId),
    Absent(EdgeSpan),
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
    limits: &'a Limits,
) -> impl Iterator<Item = Result<Draft>> {
    let mut queue = BinaryHeap::from([Reverse((edges.get(root).2.rank(), Detours::new()))]);
    std::iter::from_fn(move || {
        let Reverse(((cost, size), detours)) = queue.pop()?;
        let (draft, open) = match unfold(edges, rules, root, &detours, limits) {
            Ok(unfolded) => unfolded,
            Err(error) => return Some(Err(error)),
        };
        for edge in open {
            let best = edges.get(edge).2;
            let ways = edges.ways(edge).iter().enumerate().skip(1);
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
        Some(Ok(Draft { cost, ..draft }))
    })
}

/// The tree, and the edges that it meets after its last detour.
fn unfold(
    edges: &Edges,
    rules: &Rules,
    root: EdgeId,
    mut detours: &[(EdgeId, usize)],
    limits: &Limits,
) -> Result<(Draft, Vec<EdgeId>)> {
    clock::check()?;
    // An empty subtree can stand many times in a tree. Only so does it outgrow the chart.
    let most = edges
        .all()
        .size_hint()
        .0
        .max(limits.chart_size / ITEMS_PER_NODE);
    let mut draft = Draft::default();
    let mut met = Vec::new();
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut position = 0;
    let mut tasks = vec![UnfoldTask::Enter(root)];
    while let Some(task) = tasks.pop() {
        if draft.nodes.len() > most {
            return Err(limits.exceeded(Limit::ChartSize, "a tree has too many nodes to hold"));
        }
        let (source, span, children) = match task {
            UnfoldTask::Enter(edge) => {
                let mut way = 0;
                match detours {
                    [] => met.push(edge),
                    [(at, detour), later @ ..] if *at == edge => {
                        way = *detour;
                        detours = later;
                    }
                    _ => {}
                }
                let span = edges.get(edge).0;
                let step = edges.ways(edge)[way].step;
                let EdgeStep::Word(entry) = step else {
                    plan(edges, span, step, open.len(), &mut tasks);
                    continue;
                };
                (DraftContent::Word(entry), span.range(), Vec::new())
            }
            UnfoldTask::Absent(EdgeSpan::ANYWHERE) => {
                (DraftContent::Absent, position..position, Vec::new())
            }
            UnfoldTask::Absent(span) => (DraftContent::Absent, span.range(), Vec::new()),
            UnfoldTask::Fill(daughter) => {
                open.push((draft.nodes.len() - 1, daughter));
                continue;
            }
            UnfoldTask::Skip(span) => {
                position = span.end;
                if !span.is_empty() {
                    draft.surplus.push(span);
                }
                continue;
            }
            UnfoldTask::Close(rule, first) => {
                let children = open.split_off(first);
                let this = draft.nodes.len();
                for &(child, daughter) in children.iter() {
                    draft.nodes[child].above = Some((this, daughter));
                }
                let start = children
                    .first()
                    .map_or(position, |&(child, _)| draft.nodes[child].span.start);
                let children = children.into_iter().map(|(child, _)| child).collect();
                (
                    DraftContent::Phrase(Arc::clone(&rules[rule as usize])),
                    start..position,
                    children,
                )
            }
        };
        position = span.end;
        draft.nodes.push(DraftNode {
            source,
            span,
            children,
            above: None,
        });
    }
    Ok((draft, met))
}

/// Adds the tasks for a step, the last first.
fn plan(edges: &Edges, span: EdgeSpan, step: EdgeStep, open: usize, tasks: &mut Vec<UnfoldTask>) {
    match step {
        EdgeStep::Word(_) | EdgeStep::Begin => {}
        EdgeStep::Daughter {
            sisters,
            daughter,
            filler,
        } => {
            let filler = match filler {
                Filler::Subtree(edge) => UnfoldTask::Enter(edge),
                Filler::Absent(span) => UnfoldTask::Absent(span),
            };
            tasks.extend([
                UnfoldTask::Fill(daughter as usize),
                filler,
                UnfoldTask::Enter(sisters),
            ]);
        }
        EdgeStep::Skip { sisters } => tasks.extend([
            UnfoldTask::Skip(edges.get(sisters).0.end..span.end),
            UnfoldTask::Enter(sisters),
        ]),
        EdgeStep::Phrase { rule, daughters } => {
            tasks.extend([UnfoldTask::Close(rule, open), UnfoldTask::Enter(daughters)])
        }
        EdgeStep::Root(edge) => {
            let inner = edges.get(edge).0;
            tasks.extend([
                UnfoldTask::Skip(inner.end..span.end),
                UnfoldTask::Enter(edge),
                UnfoldTask::Skip(0..inner.start),
            ]);
        }
    }
}
