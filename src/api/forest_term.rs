//! From a forest to one packed term.
//!
//! A node's final features may come down from above, so one node of the forest can give several
//! nodes of the term: one for each final category that it gets. That category decides all below it.
//! Each local tree under it is replayed once, in a whole tree that gives it that category. So the
//! work grows with the local trees of the forest, and not with its analyses.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Forest;
use super::tree_term::{node_term, tree_term};
use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limit, Limits};
use crate::engine::forest::{Built, ForestStep, Node, NodeId, Packed, Part, Turn};
use crate::model::category::Category;
use crate::model::term::Term;

impl Forest {
    /// All the analyses as one term with [alternatives](Term::alternatives), each as
    /// [`Tree::to_term`](crate::Tree::to_term) gives it. `None` if there is no analysis.
    ///
    /// # Errors
    /// If there are infinitely many, or a limit is reached.
    pub fn to_term(&self, level: &str) -> Result<Option<Term>> {
        let limits = self.grammar().limits();
        if *self.count() == Count::INFINITE {
            return Err(too_many(limits, self.count()));
        }
        // A logic expression is put together from the whole subtree, so nothing would be shared.
        if !self.grammar().model().has_compounds {
            let mut packer = ForestPacker {
                forest: self,
                level,
                deadline: limits.deadline(),
                local_trees: FxHashMap::default(),
                terms: FxHashMap::default(),
                size: 0,
            };
            match packer.roots() {
                Ok(term) => return Ok(term),
                Err(Unpacked::Error(error)) => return Err(error),
                Err(Unpacked::ListInstead) => {}
            }
        }
        let mut terms = BTreeSet::new();
        let mut size = 0;
        for tree in self.trees() {
            let term = tree_term(&tree?, level);
            size += term.descendants().count();
            if size > limits.rewrite_size {
                return Err(too_many(limits, self.count()));
            }
            terms.insert(term);
        }
        Ok(Term::either(terms))
    }
}

pub(super) fn too_many(limits: &Limits, count: &Count) -> Error {
    let cause = format_args!("there are too many results to pass on ({count})");
    limits.exceeded(Limit::RewriteSize, cause)
}

enum Unpacked {
    Error(Error),
    /// The trees are too deep to recurse into, or the forest packs subtrees that look different.
    ListInstead,
}

impl From<Error> for Unpacked {
    fn from(error: Error) -> Self {
        Unpacked::Error(error)
    }
}

/// One way to build a constituent, with each subtree and the daughter that it fills.
struct ForestLocalTree {
    built: Built,
    subtrees: Vec<(NodeId, usize)>,
}

/// A part of a derivation, with its node of the forest and the number of parts in its subtree.
#[derive(Clone)]
struct Placed {
    part: Part,
    node: NodeId,
    size: usize,
}

struct ForestPacker<'a> {
    forest: &'a Forest,
    level: &'a str,
    deadline: Deadline,
    local_trees: FxHashMap<NodeId, Rc<[ForestLocalTree]>>,
    /// `None` is a word that stands in a rule.
    terms: FxHashMap<(NodeId, Category), Option<Term>>,
    size: usize,
}

impl ForestPacker<'_> {
    fn packed(&self) -> &Packed {
        self.forest.packed()
    }

    fn spend(&mut self, amount: usize) -> Result<()> {
        self.size += amount;
        let limits = self.forest.grammar().limits();
        if self.size > limits.rewrite_size {
            return Err(too_many(limits, self.forest.count()));
        }
        self.deadline.check()
    }

    fn local_trees(&mut self, node: NodeId) -> Result<Rc<[ForestLocalTree]>> {
        if let Some(known) = self.local_trees.get(&node) {
            return Ok(known.clone());
        }
        let packed = self.forest.packed();
        let mut found = Vec::new();
        for &step in packed.steps(node) {
            let (rule, daughters) = match step {
                ForestStep::Word(entry) => {
                    found.push(ForestLocalTree {
                        built: Built::Word(entry),
                        subtrees: Vec::new(),
                    });
                    continue;
                }
                ForestStep::Phrase { rule, daughters } => (&packed.rules[rule as usize], daughters),
                ForestStep::Daughter { .. } => unreachable!("a constituent is a word or a phrase"),
            };
            // The daughters are linked from the right.
            let mut open = vec![(daughters, Vec::new())];
            while let Some((before, mut subtrees)) = open.pop() {
                self.spend(1 + subtrees.len())?;
                let Some(before) = before else {
                    subtrees.reverse();
                    found.push(ForestLocalTree {
                        built: Built::Phrase(rule.clone(), subtrees.len()),
                        subtrees,
                    });
                    continue;
                };
                for &step in packed.steps(before) {
                    let ForestStep::Daughter {
                        index,
                        sisters,
                        subtree,
                    } = step
                    else {
                        unreachable!("the first daughters of a phrase are no constituent")
                    };
                    open.push((
                        sisters,
                        [&subtrees[..], &[(subtree, index as usize)]].concat(),
                    ));
                }
            }
        }
        Ok(self.local_trees.entry(node).or_insert(found.into()).clone())
    }

    /// Appends the subtree that has this local tree at its top, and the first everywhere below.
    fn derive(
        &mut self,
        (node, fills): (NodeId, usize),
        choice: usize,
        depth: usize,
        parts: &mut Vec<Placed>,
    ) -> Result<(), Unpacked> {
        if depth > self.forest.grammar().limits().nesting {
            return Err(Unpacked::ListInstead);
        }
        let start = parts.len();
        let local = &self.local_trees(node)?[choice];
        for &subtree in &local.subtrees {
            self.derive(subtree, 0, depth + 1, parts)?;
        }
        let part = Part {
            built: local.built.clone(),
            fills,
        };
        parts.push(Placed {
            part,
            node,
            size: parts.len() + 1 - start,
        });
        Ok(())
    }

    /// Calls `read` with the node of each part.
    fn replay<T>(
        &mut self,
        parts: &[Placed],
        read: impl FnOnce(&mut Self, &[Node]) -> Result<T, Unpacked>,
    ) -> Result<T, Unpacked> {
        self.spend(parts.len())?;
        let tree = self
            .forest
            .tree(parts.iter().map(|placed| placed.part.clone()).collect())?;
        let mut nodes = Vec::with_capacity(parts.len());
        for turn in tree.walk() {
            if let Turn::Leave(node) = turn {
                nodes.push(node);
            }
        }
        assert_eq!(nodes.len(), parts.len(), "a tree has a node for each part");
        read(self, &nodes)
    }

    fn roots(&mut self) -> Result<Option<Term>, Unpacked> {
        let mut members = Vec::new();
        for root in self.packed().roots.clone() {
            let mut parts = Vec::new();
            self.derive((root, 0), 0, 0, &mut parts)?;
            let term = self.replay(&parts, |it, nodes| {
                it.constituent(&parts, nodes, parts.len() - 1, 0)
            })?;
            members.push(term.ok_or(Unpacked::ListInstead)?);
        }
        Ok(Term::either(members))
    }

    /// All that the constituent at `at` can be. In `parts` it has its first derivation.
    fn constituent(
        &mut self,
        parts: &[Placed],
        nodes: &[Node],
        at: usize,
        depth: usize,
    ) -> Result<Option<Term>, Unpacked> {
        let Placed {
            node,
            size,
            ref part,
        } = parts[at];
        let key = (node, nodes[at].category().clone());
        if let Some(known) = self.terms.get(&key) {
            return Ok(known.clone());
        }
        let mut members = vec![self.phrase(parts, nodes, at, depth)?];
        for choice in 1..self.local_trees(node)?.len() {
            let mut other = parts[..at + 1 - size].to_vec();
            self.derive((node, part.fills), choice, depth, &mut other)?;
            let top = other.len() - 1;
            other.extend_from_slice(&parts[at + 1..]);
            members.push(self.replay(&other, |it, nodes| {
                if *nodes[top].category() != key.1 {
                    return Err(Unpacked::ListInstead);
                }
                it.phrase(&other, nodes, top, depth)
            })?);
        }
        let term = Term::either(members.into_iter().flatten());
        self.terms.insert(key, term.clone());
        Ok(term)
    }

    /// The local tree at `at`, over all that its daughters can be.
    fn phrase(
        &mut self,
        parts: &[Placed],
        nodes: &[Node],
        at: usize,
        depth: usize,
    ) -> Result<Option<Term>, Unpacked> {
        let mut children: Vec<Term> = nodes[at].stem().map(Term::word).into_iter().collect();
        let mut end = at;
        for _ in nodes[at].children() {
            children.extend(self.constituent(parts, nodes, end - 1, depth + 1)?);
            end -= parts[end - 1].size;
        }
        children.reverse();
        if nodes[at].is_terminal() {
            return Ok(None);
        }
        Ok(Some(node_term(nodes[at], self.level, children)))
    }
}
