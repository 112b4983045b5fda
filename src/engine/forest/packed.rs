//! The packed forest that both parsers give.

use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::base::clock;
use crate::base::error::Result;
use crate::model::grammar::{EntryId, Model, Rule};

pub(crate) type Rules = Arc<[Arc<Rule>]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

/// One way to build a node. A node is a constituent, or the first daughters of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ForestStep<N = NodeId> {
    Word(EntryId),
    /// A constituent, by a rule of the forest over all its daughters. `None` if there are none.
    Phrase {
        rule: u32,
        daughters: Option<N>,
    },
    /// After `sisters`, `subtree` fills the rule's daughter `index`: of interchangeable ones, the
    /// first still open.
    Daughter {
        index: u32,
        sisters: Option<N>,
        subtree: N,
    },
}

impl<N> ForestStep<N> {
    pub fn below(self) -> impl Iterator<Item = N> {
        let nodes = match self {
            ForestStep::Word(_) => [None, None],
            ForestStep::Phrase { daughters, .. } => [daughters, None],
            ForestStep::Daughter {
                sisters, subtree, ..
            } => [sisters, Some(subtree)],
        };
        nodes.into_iter().flatten()
    }

    fn map<M>(self, mut new: impl FnMut(N) -> M) -> ForestStep<M> {
        match self {
            ForestStep::Word(entry) => ForestStep::Word(entry),
            ForestStep::Phrase { rule, daughters } => ForestStep::Phrase {
                rule,
                daughters: daughters.map(new),
            },
            ForestStep::Daughter {
                index,
                sisters,
                subtree,
            } => ForestStep::Daughter {
                index,
                sisters: sisters.map(&mut new),
                subtree: new(subtree),
            },
        }
    }
}

/// The option taken at a node, or among the roots if there is no node.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepChoice {
    pub node: Option<NodeId>,
    pub taken: usize,
}

/// Each analysis is one choice of a root, and of a step at each node below it. Every node has a
/// finite derivation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Packed {
    pub rules: Rules,
    pub roots: Vec<NodeId>,
    /// The edges that the chart held, useful or not.
    pub edges: usize,
    /// For each node, its positions in the sentence (`0..0` for any that is empty) and its steps.
    nodes: Vec<(Range<u32>, Range<u32>)>,
    steps: Vec<ForestStep>,
    has_empty_nodes: bool,
    order: OnceLock<(Vec<NodeId>, bool)>,
}

impl Packed {
    /// Collects what `roots` lead to in a chart. `expand` appends the steps of an edge, and returns
    /// its positions. The order of roots and steps is the order of the trees, so it must not depend
    /// on earlier sentences.
    pub fn collect<Edge: Copy + Eq + Hash>(
        rules: Rules,
        roots: impl IntoIterator<Item = Edge>,
        edges: usize,
        expand: impl FnMut(Edge, &mut Vec<ForestStep<Edge>>) -> Range<u32>,
    ) -> Result<Packed> {
        let mut known: FxHashMap<Edge, NodeId> = FxHashMap::default();
        let node = |edge, new| *known.entry(edge).or_insert(new);
        Packed {
            rules,
            edges,
            ..Packed::default()
        }
        .grow(roots, node, expand)
    }

    /// The same, and faster, for a chart whose edges have numbers below `numbers`.
    pub fn collect_numbered(
        rules: Rules,
        roots: impl IntoIterator<Item = u32>,
        (edges, numbers): (usize, usize),
        expand: impl FnMut(u32, &mut Vec<ForestStep<u32>>) -> Range<u32>,
    ) -> Result<Packed> {
        const UNKNOWN: NodeId = NodeId(u32::MAX);
        let mut known = vec![UNKNOWN; numbers];
        let node = |edge: u32, new| {
            let node = &mut known[edge as usize];
            if *node == UNKNOWN {
                *node = new;
            }
            *node
        };
        Packed {
            rules,
            edges,
            ..Packed::default()
        }
        .grow(roots, node, expand)
    }

    /// `node` gives the node of an edge, which is the one offered if the edge is new to it.
    fn grow<Edge: Copy>(
        mut self,
        roots: impl IntoIterator<Item = Edge>,
        mut node: impl FnMut(Edge, NodeId) -> NodeId,
        mut expand: impl FnMut(Edge, &mut Vec<ForestStep<Edge>>) -> Range<u32>,
    ) -> Result<Packed> {
        let mut found: Vec<Edge> = Vec::new();
        let mut number = |edge: Edge, found: &mut Vec<Edge>| {
            let new = NodeId(found.len() as u32);
            let node = node(edge, new);
            if node == new {
                found.push(edge);
            }
            node
        };
        self.roots = roots
            .into_iter()
            .map(|root| number(root, &mut found))
            .collect();
        let mut steps = Vec::new();
        while let Some(&edge) = found.get(self.nodes.len()) {
            if self.nodes.len() % 256 == 255 {
                clock::check()?;
            }
            steps.clear();
            let span = expand(edge, &mut steps);
            let first = self.steps.len() as u32;
            self.steps.extend(
                steps
                    .iter()
                    .map(|step| step.map(|edge| number(edge, &mut found))),
            );
            self.has_empty_nodes |= span.is_empty();
            self.nodes.push((span, first..self.steps.len() as u32));
        }
        Ok(self)
    }

    /// Whether one node can stand many times in a tree. Only then can a count or a tree be far
    /// larger than the forest.
    pub fn has_empty_nodes(&self) -> bool {
        self.has_empty_nodes
    }

    /// Whether a node below a step can have all the words of the step. A cycle has only such steps.
    #[inline]
    pub(super) fn may_keep_span(&self, step: ForestStep) -> bool {
        self.has_empty_nodes
            || !matches!(
                step,
                ForestStep::Daughter {
                    sisters: Some(_),
                    ..
                }
            )
    }

    /// That of the entry or rule which the step uses, in a probabilistic grammar.
    pub(super) fn step_probability(&self, step: ForestStep, model: &Model) -> Option<f64> {
        match step {
            ForestStep::Word(entry) => model.lexicon[entry].probability,
            ForestStep::Phrase { rule, .. } => self.rules[rule as usize].probability,
            ForestStep::Daughter { .. } => None,
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn span(&self, node: NodeId) -> Range<u32> {
        self.nodes[node.0 as usize].0.clone()
    }

    pub fn steps(&self, node: NodeId) -> &[ForestStep] {
        let range = &self.nodes[node.0 as usize].1;
        &self.steps[range.start as usize..range.end as usize]
    }

    /// The nodes, each after those below it, and whether a cycle made that impossible for some.
    /// Nodes over the same words stand together.
    pub fn bottom_up(&self) -> (Vec<NodeId>, bool) {
        self.order.get_or_init(|| self.find_order()).clone()
    }

    /// The spans order nearly all nodes, so that only the few steps which keep a span are followed.
    fn find_order(&self) -> (Vec<NodeId>, bool) {
        let mut by_span: Vec<(u64, u32)> = (0..)
            .zip(&self.nodes)
            .map(|(node, (span, _))| (u64::from(span.end) << 32 | u64::from(!span.start), node))
            .collect();
        by_span.sort_unstable_by_key(|&(span, _)| span);
        let mut order = Vec::with_capacity(self.size());
        let mut is_cyclic = false;
        // `None` is unseen, and `Some(false)` is on the present path.
        let mut done: Vec<Option<bool>> = vec![None; self.size()];
        let mut stack = Vec::new();
        for (_, first) in by_span {
            stack.push((NodeId(first), false));
            while let Some((node, is_leaving)) = stack.pop() {
                match (done[node.0 as usize], is_leaving) {
                    (_, true) => {
                        done[node.0 as usize] = Some(true);
                        order.push(node);
                    }
                    (Some(done), _) => is_cyclic |= !done,
                    (None, _) => {
                        done[node.0 as usize] = Some(false);
                        stack.push((node, true));
                        for &step in self
                            .steps(node)
                            .iter()
                            .filter(|&&step| self.may_keep_span(step))
                        {
                            let open = step
                                .below()
                                .filter(|below| done[below.0 as usize] != Some(true));
                            stack.extend(open.map(|below| (below, false)));
                        }
                    }
                }
            }
        }
        (order, is_cyclic)
    }
}
