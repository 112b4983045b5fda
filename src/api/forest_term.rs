//! From a forest to one packed term.
//!
//! A node's final features may come down from above, so one node of the forest can give several
//! nodes of the term: one for each final category that it gets. That category, with a rule and the
//! categories that the daughters have from below, decides the daughters' final categories.
//!
//! The principles say how, when they replay a whole tree. But constituents with one category from
//! below can stand for each other, so that tree can be a small one, and it serves all places in the
//! sentence. The replays then grow with the kinds of local tree, and not with the sentence.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Forest;
use super::tree_term::{node_term, tree_term};
use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limit, Limits};
use crate::engine::dotted::{Cat, Purpose, RuleId, RuleTable, Strict, TreeMemo};
use crate::engine::forest::{Built, Derivation, ForestStep, Node, NodeId, Part, Tree, Turn};
use crate::engine::principles::Admitter;
use crate::model::category::Category;
use crate::model::grammar::EntryId;
use crate::model::term::Term;

/// So many trees are listed more quickly than their forest is packed.
const FEW_TREES: u64 = 12;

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
        if !self.grammar().model().has_compounds && *self.count() > Count::from(FEW_TREES) {
            let mut packer = ForestPacker {
                forest: self,
                level,
                deadline: limits.deadline(),
                local_trees: FxHashMap::default(),
                cats: FxHashMap::default(),
                examples: FxHashMap::default(),
                surroundings: IndexMap::default(),
                replayed: FxHashMap::default(),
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MadeBy {
    Entry(EntryId),
    /// By its index in the forest.
    Rule(u32),
}

/// One way to build a constituent, with each subtree and the daughter that it fills.
struct ForestLocalTree {
    by: MadeBy,
    subtrees: Vec<(NodeId, usize)>,
}

/// A local tree as the principles see it.
type LocalKind = (MadeBy, Vec<(Cat, usize)>);

/// A derivation with a hole, in which a constituent gets some final category.
struct Surroundings {
    before: Derivation,
    fills: usize,
    after: Derivation,
}

/// What a kind of local tree comes to in some surroundings.
struct Replayed {
    /// The mother, over its stem if it has one. `None` is a word that stands in a rule.
    mother: Option<Term>,
    /// The surroundings of each daughter.
    daughters: Vec<usize>,
}

struct ForestPacker<'a> {
    forest: &'a Forest,
    level: &'a str,
    deadline: Deadline,
    local_trees: FxHashMap<NodeId, Rc<[ForestLocalTree]>>,
    /// The category that each constituent has from below.
    cats: FxHashMap<NodeId, Cat>,
    /// A small derivation of each of those.
    examples: FxHashMap<Cat, Derivation>,
    /// By the category from below, and the final one.
    surroundings: IndexMap<(Cat, Category), Surroundings, FxBuildHasher>,
    replayed: FxHashMap<(usize, LocalKind), Rc<Replayed>>,
    terms: FxHashMap<(NodeId, usize), Option<Term>>,
    size: usize,
}

/// The nodes of a tree, in the order of the parts of its derivation.
fn by_part(tree: &Tree) -> Vec<Node<'_>> {
    let left = |turn| match turn {
        Turn::Leave(node) => Some(node),
        Turn::Enter { .. } => None,
    };
    tree.walk().filter_map(left).collect()
}

impl ForestPacker<'_> {
    fn spend(&mut self, amount: usize) -> Result<()> {
        self.size += amount;
        let limits = self.forest.grammar().limits();
        if self.size > limits.rewrite_size {
            return Err(too_many(limits, self.forest.count()));
        }
        self.deadline.check()
    }

    fn roots(&mut self) -> Result<Option<Term>, Unpacked> {
        self.read_from_below()?;
        let mut members = Vec::new();
        for &root in &self.forest.packed().roots {
            let cat = self.cats[&root];
            let tree = self.forest.tree(self.examples[&cat].clone())?;
            let whole = Surroundings {
                before: Vec::new(),
                fills: 0,
                after: Vec::new(),
            };
            let entry = self
                .surroundings
                .entry((cat, tree.root().category().clone()));
            let index = entry.index();
            entry.or_insert(whole);
            members.push(
                self.constituent(root, index, 0)?
                    .ok_or(Unpacked::ListInstead)?,
            );
        }
        Ok(Term::either(members))
    }

    /// None, if the node is only the first daughters of a phrase.
    fn find_local_trees(&mut self, node: NodeId) -> Result<Vec<ForestLocalTree>> {
        let packed = self.forest.packed();
        let mut found = Vec::new();
        for &step in packed.steps(node) {
            let (by, daughters) = match step {
                ForestStep::Word(entry) => (MadeBy::Entry(entry), None),
                ForestStep::Phrase { rule, daughters } => (MadeBy::Rule(rule), daughters),
                ForestStep::Daughter { .. } => continue,
            };
            // The daughters are linked from the right.
            let mut open = vec![(daughters, Vec::new())];
            while let Some((before, mut subtrees)) = open.pop() {
                self.spend(1 + subtrees.len() / 4)?;
                let Some(before) = before else {
                    subtrees.reverse();
                    found.push(ForestLocalTree { by, subtrees });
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
        Ok(found)
    }

    /// Finds the local trees and the category of each constituent, and an example of each category.
    fn read_from_below(&mut self) -> Result<(), Unpacked> {
        let packed = self.forest.packed();
        let mut constituents = Vec::new();
        let mut used: IndexSet<u32, FxBuildHasher> = IndexSet::default();
        for node in packed.bottom_up().0 {
            let local_trees = self.find_local_trees(node)?;
            if let Some(first) = local_trees.first() {
                if let MadeBy::Rule(rule) = first.by {
                    used.insert(rule);
                }
                constituents.push(node);
                self.local_trees.insert(node, local_trees.into());
            }
        }
        let grammar = self.forest.grammar();
        let rules = used
            .iter()
            .map(|&rule| packed.rules[rule as usize].clone())
            .collect();
        let table = RuleTable::new(grammar.model(), rules, Purpose::Generating);
        let admitter = Admitter::new(grammar.model(), grammar.limits());
        let mut memo = TreeMemo::new(Arc::new(table), admitter, Strict);
        for node in constituents {
            let kind = self.kind(&self.local_trees[&node][0]);
            let cat = match kind.0 {
                MadeBy::Entry(entry) => memo.word(entry)?.map(|(cat, ())| cat),
                MadeBy::Rule(rule) => {
                    let rule = used.get_index_of(&rule).expect("the rule is in use");
                    mother(&mut memo, RuleId(rule as u32), &kind.1)?
                }
            };
            let cat = cat.ok_or(Unpacked::ListInstead)?;
            self.cats.insert(node, cat);
            let size: usize = kind.1.iter().map(|(cat, _)| self.examples[cat].len()).sum();
            if self
                .examples
                .get(&cat)
                .is_none_or(|known| size + 1 < known.len())
            {
                self.spend(size)?;
                let mut example = Vec::new();
                self.derive(&kind, 0, &mut example);
                self.examples.insert(cat, example);
            }
        }
        Ok(())
    }

    fn kind(&self, local: &ForestLocalTree) -> LocalKind {
        let daughters = local
            .subtrees
            .iter()
            .map(|&(node, fills)| (self.cats[&node], fills));
        (local.by, daughters.collect())
    }

    /// Appends the local tree, over the examples of its daughters.
    fn derive(&self, (by, daughters): &LocalKind, fills: usize, parts: &mut Derivation) {
        for &(cat, fills) in daughters {
            parts.extend_from_slice(&self.examples[&cat]);
            parts.last_mut().expect("an example has a root").fills = fills;
        }
        let built = match *by {
            MadeBy::Entry(entry) => Built::Word(entry),
            MadeBy::Rule(rule) => Built::Phrase(
                self.forest.packed().rules[rule as usize].clone(),
                daughters.len(),
            ),
        };
        parts.push(Part { built, fills });
    }

    fn replay(&mut self, within: usize, kind: LocalKind) -> Result<Rc<Replayed>, Unpacked> {
        let key = (within, kind);
        if let Some(known) = self.replayed.get(&key) {
            return Ok(known.clone());
        }
        let Surroundings {
            before,
            fills,
            after,
        } = &self.surroundings[within];
        let mut parts = before.clone();
        let mut start = parts.len();
        self.derive(&key.1, *fills, &mut parts);
        let top = parts.len() - 1;
        parts.extend_from_slice(after);
        self.spend(parts.len())?;
        let tree = self.forest.tree(parts.clone())?;
        let nodes = by_part(&tree);
        if nodes.len() != parts.len()
            || *nodes[top].category() != self.surroundings.keys()[within].1
        {
            return Err(Unpacked::ListInstead);
        }
        let mut daughters = Vec::new();
        for &(cat, fills) in &key.1.1 {
            let end = start + self.examples[&cat].len();
            let entry = self
                .surroundings
                .entry((cat, nodes[end - 1].category().clone()));
            daughters.push(entry.index());
            entry.or_insert_with(|| Surroundings {
                before: parts[..start].to_vec(),
                fills,
                after: parts[end..].to_vec(),
            });
            start = end;
        }
        let stem = nodes[top].stem().map(Term::word).into_iter().collect();
        let mother = if nodes[top].is_terminal() {
            None
        } else {
            Some(node_term(nodes[top], self.level, stem))
        };
        let replayed = Rc::new(Replayed { mother, daughters });
        self.replayed.insert(key, replayed.clone());
        Ok(replayed)
    }

    /// All that a constituent can be in some surroundings.
    fn constituent(
        &mut self,
        node: NodeId,
        within: usize,
        depth: usize,
    ) -> Result<Option<Term>, Unpacked> {
        if let Some(known) = self.terms.get(&(node, within)) {
            return Ok(known.clone());
        } else if depth > self.forest.grammar().limits().nesting {
            return Err(Unpacked::ListInstead);
        }
        let mut members = Vec::new();
        for local in &*self.local_trees[&node].clone() {
            self.spend(1 + local.subtrees.len() / 4)?;
            // A second subtree of one category under one starred daughter tells the principles
            // nothing new. Leaving it out keeps the kinds of a flat phrase few.
            let (by, daughters) = self.kind(local);
            let mut distinct: IndexSet<(Cat, usize), FxBuildHasher> = IndexSet::default();
            let places: Vec<usize> = daughters
                .into_iter()
                .map(|it| distinct.insert_full(it).0)
                .collect();
            let replayed = self.replay(within, (by, distinct.into_iter().collect()))?;
            let Some(mother) = &replayed.mother else {
                continue;
            };
            let mut children = mother.children().to_vec();
            for (&(subtree, _), place) in local.subtrees.iter().zip(places) {
                let within = replayed.daughters[place];
                children.extend(self.constituent(subtree, within, depth + 1)?);
            }
            members.push(Term::new(mother.label().clone(), children, 0));
        }
        let term = Term::either(members);
        self.terms.insert((node, within), term.clone());
        Ok(term)
    }
}

/// The category that a rule builds over these daughters.
fn mother(
    memo: &mut TreeMemo<Strict>,
    rule: RuleId,
    daughters: &[(Cat, usize)],
) -> Result<Option<Cat>> {
    let mut state = memo.start(rule);
    for &(cat, fills) in daughters {
        let mut moves = memo.dots.moves(memo.dot(state));
        let Some(step) = moves.find(|&step| memo.dots[step].daughter as usize == fills) else {
            return Ok(None);
        };
        let Some((next, ())) = memo.fill(state, step, cat)? else {
            return Ok(None);
        };
        state = next;
    }
    Ok(memo.finish(state)?.first().map(|built| built.cat))
}
