//! The packed forest that both parsers give.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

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
        let roots = roots
            .into_iter()
            .map(|root| NodeId(found.insert_full(root).0 as u32))
            .collect();
        let mut packed = Packed {
            rules,
            roots,
            edges,
            nodes: Vec::new(),
            steps: Vec::new(),
        };
        let mut steps = Vec::new();
        while let Some(&edge) = found.get_index(packed.nodes.len()) {
            if packed.nodes.len() % 256 == 255 {
                clock::check()?;
            }
            let span = expand(edge, &mut steps);
            let first = packed.steps.len() as u32;
            packed.steps.extend(
                steps
                    .drain(..)
                    .map(|step| step.map(|edge| NodeId(found.insert_full(edge).0 as u32))),
            );
            packed.nodes.push((span, first..packed.steps.len() as u32));
        }
        Ok(packed)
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
    pub fn bottom_up(&self) -> (Vec<NodeId>, bool) {
        let mut order = Vec::with_capacity(self.size());
        let mut cyclic = false;
        // `None` is unseen, and `Some(false)` is on the present path.
        let mut done: Vec<Option<bool>> = vec![None; self.size()];
        let mut stack: Vec<(NodeId, bool)> = self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((node, is_leaving)) = stack.pop() {
            match (done[node.0 as usize], is_leaving) {
                (_, true) => {
                    done[node.0 as usize] = Some(true);
                    order.push(node);
                }
                (Some(done), _) => cyclic |= !done,
                (None, _) => {
                    done[node.0 as usize] = Some(false);
                    stack.push((node, true));
                    let below = self.steps(node).iter().flat_map(|step| step.below());
                    stack.extend(
                        below
                            .filter(|below| done[below.0 as usize] != Some(true))
                            .map(|below| (below, false)),
                    );
                }
            }
        }
        (order, cyclic)
    }
}
