//! The packed forest that both parsers give.

use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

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

    fn is_binary(&self) -> bool {
        matches!(
            self,
            ForestStep::Daughter {
                sisters: Some(_),
                ..
            }
        )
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
    /// For each node, whether a step of it is not binary.
    has_unary_step: Vec<bool>,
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
        mut expand: impl FnMut(Edge, &mut Vec<ForestStep<Edge>>) -> Range<u32>,
    ) -> Result<Packed> {
        let mut found: IndexSet<Edge, FxBuildHasher> = IndexSet::default();
        let mut packed = Packed::with_room(rules, edges, 0);
        for root in roots {
            packed.roots.push(NodeId(found.insert_full(root).0 as u32));
        }
        let mut steps = Vec::new();
        while let Some(&edge) = found.get_index(packed.size()) {
            if packed.size() % 256 == 255 {
                clock::check()?;
            }
            let span = expand(edge, &mut steps);
            let mut node = |edge| NodeId(found.insert_full(edge).0 as u32);
            packed.add_node(span, |all| {
                all.extend(steps.drain(..).map(|step| step.map(&mut node)))
            });
        }
        Ok(packed)
    }

    /// A forest with no node yet, for a parser that numbers the nodes itself. Each that it adds
    /// must be below one of the roots in the end.
    pub fn with_room(rules: Rules, edges: usize, steps: usize) -> Packed {
        Packed {
            rules,
            edges,
            steps: Vec::with_capacity(steps),
            ..Packed::default()
        }
    }

    /// `append` adds the steps of the next node to those of all nodes.
    #[inline]
    pub fn add_node(&mut self, span: Range<u32>, append: impl FnOnce(&mut Vec<ForestStep>)) {
        let first = self.steps.len();
        append(&mut self.steps);
        self.has_empty_nodes |= span.is_empty();
        self.has_unary_step
            .push(self.steps[first..].iter().any(|step| !step.is_binary()));
        self.nodes
            .push((span, first as u32..self.steps.len() as u32));
    }

    /// The nodes from the roots down, breadth first.
    pub fn top_down(&self) -> Vec<NodeId> {
        let mut found: IndexSet<NodeId, FxBuildHasher> = self.roots.iter().copied().collect();
        let mut next = 0;
        while let Some(&node) = found.get_index(next) {
            found.extend(self.steps(node).iter().flat_map(|step| step.below()));
            next += 1;
        }
        found.into_iter().collect()
    }

    /// Whether one node can stand many times in a tree. Only then can a count or a tree be far
    /// larger than the forest.
    pub fn has_empty_nodes(&self) -> bool {
        self.has_empty_nodes
    }

    /// Whether a node below a step can have all the words of the step. A cycle has only such steps.
    #[inline]
    pub(super) fn may_keep_span(&self, step: ForestStep) -> bool {
        self.has_empty_nodes || !step.is_binary()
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
        // Nodes with one start come together, since they are built on each other. That keeps what a
        // dense forest needs in the cache.
        let mut by_span = Vec::with_capacity(self.size());
        for (node, (span, _)) in (0..).zip(&self.nodes) {
            let start = if span.is_empty() { 0 } else { !span.start };
            by_span.push((u64::from(start) << 32 | u64::from(span.end), node));
        }
        by_span.sort_by_key(|&(span, _)| span);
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
                        if !self.has_empty_nodes && !self.has_unary_step[node.0 as usize] {
                            continue;
                        }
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
