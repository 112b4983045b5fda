//! Interned terms, in which a choice node stands for a set of terms.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::model::term::{Label, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LabelId(u32);

pub(super) type Children = SmallVec<[TermId; 4]>;

/// The child to take at each level, from the root down.
pub(super) type TermPath = SmallVec<[u32; 6]>;

/// A node without its children. Only the label is visible to rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub label: LabelId,
    /// Tells source nodes with one label apart. Without shared nodes, it is 0 on all others.
    pub origin: u32,
    /// Equal, and above 0, on the copies of one node of a DAG.
    pub share: u32,
    /// The node that a look-ahead follows.
    pub marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TermShape {
    Node(Head),
    /// Any one of the children, none of which is a choice itself.
    Choice,
    /// Whatever the only child can become that has no source node. Only forecasts have these.
    Finished,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// The most source nodes in any term of the set.
    pub sources: u32,
    /// Whether every term of the set has a source node.
    pub always_unfinished: bool,
    pub depth: u32,
    pub has_choice: bool,
    pub has_mark: bool,
    /// Whether a shared node in it is unfinished, so that a step in it may be a step elsewhere too.
    pub is_tied: bool,
    /// Whether it has a [`TermShape::Finished`].
    pub is_forecast: bool,
}

pub(super) struct Store {
    source_levels: SmallVec<[Symbol; 2]>,
    labels: IndexSet<Arc<Label>, FxBuildHasher>,
    terms: IndexMap<(TermShape, Children), Facts, FxBuildHasher>,
    /// Nodes and their links to children, for the size limit.
    pub size: usize,
    pub deepest: u32,
}

impl Store {
    pub fn new(source_levels: impl IntoIterator<Item = Symbol>) -> Self {
        Store {
            source_levels: source_levels.into_iter().collect(),
            labels: IndexSet::default(),
            terms: IndexMap::default(),
            size: 0,
            deepest: 0,
        }
    }

    pub fn intern(&mut self, label: &Label) -> LabelId {
        let known = self.labels.get_index_of(label);
        LabelId(known.unwrap_or_else(|| self.labels.insert_full(Arc::new(label.clone())).0) as u32)
    }

    /// The same, for a label that can be kept as it is.
    pub fn intern_shared(&mut self, label: &Arc<Label>) -> LabelId {
        let known = self.labels.get_index_of(label);
        LabelId(known.unwrap_or_else(|| self.labels.insert_full(label.clone()).0) as u32)
    }

    pub fn label(&self, label: LabelId) -> &Arc<Label> {
        &self.labels[label.0 as usize]
    }

    pub fn is_source(&self, label: LabelId) -> bool {
        self.label(label)
            .level
            .is_some_and(|level| self.source_levels.contains(&level))
    }

    fn entry(&self, term: TermId) -> (&(TermShape, Children), &Facts) {
        self.terms
            .get_index(term.0 as usize)
            .expect("ids come from this store")
    }

    pub fn shape(&self, term: TermId) -> TermShape {
        self.entry(term).0.0
    }

    pub fn head(&self, term: TermId) -> Option<Head> {
        match self.shape(term) {
            TermShape::Node(head) => Some(head),
            _ => None,
        }
    }

    /// The head of a term that is known to be a node or a word, as every form is.
    pub fn node_head(&self, term: TermId) -> Head {
        self.head(term).expect("this term is no choice")
    }

    pub fn children(&self, term: TermId) -> &Children {
        &self.entry(term).0.1
    }

    pub fn facts(&self, term: TermId) -> Facts {
        *self.entry(term).1
    }

    /// Whether no term of the set has a source node. No rule matches in such a term.
    pub fn is_finished(&self, term: TermId) -> bool {
        self.facts(term).sources == 0
    }

    /// The members of a choice, or else the term itself.
    pub fn members(&self, term: TermId) -> Children {
        if self.shape(term) == TermShape::Choice {
            self.children(term).clone()
        } else {
            smallvec::smallvec![term]
        }
    }

    pub fn add(&mut self, shape: TermShape, children: Children) -> TermId {
        let mut facts = Facts {
            always_unfinished: shape == TermShape::Choice,
            ..Facts::default()
        };
        for child in children.iter().map(|&child| self.facts(child)) {
            match shape {
                TermShape::Node(_) => facts.always_unfinished |= child.always_unfinished,
                TermShape::Choice => facts.always_unfinished &= child.always_unfinished,
                TermShape::Finished => {}
            }
            facts.sources = match shape {
                TermShape::Node(_) => facts.sources.saturating_add(child.sources),
                TermShape::Choice => facts.sources.max(child.sources),
                TermShape::Finished => 0,
            };
            facts.depth = facts
                .depth
                .max(child.depth + u32::from(matches!(shape, TermShape::Node(_))));
            facts.has_choice |= child.has_choice || shape == TermShape::Choice;
            facts.has_mark |= child.has_mark;
            facts.is_tied |= child.is_tied && shape != TermShape::Finished;
            facts.is_forecast |= child.is_forecast || shape == TermShape::Finished;
        }
        if let TermShape::Node(head) = shape {
            facts.sources = facts
                .sources
                .saturating_add(self.is_source(head.label).into());
            facts.always_unfinished |= self.is_source(head.label);
            facts.has_mark |= head.marked;
            facts.is_tied |= head.share > 0 && facts.sources > 0;
        }
        // A link takes a small part of the memory of a node.
        let size = 1 + children.len() / 16;
        let (index, known) = self.terms.insert_full((shape, children), facts);
        if known.is_none() {
            self.size += size;
            self.deepest = self.deepest.max(facts.depth);
        }
        TermId(index as u32)
    }

    pub fn node(&mut self, head: Head, children: Children) -> TermId {
        self.add(TermShape::Node(head), children)
    }

    /// The union of one or more sets, member by member.
    pub fn choice(&mut self, sets: impl IntoIterator<Item = TermId>) -> TermId {
        let mut members: Children = sets.into_iter().flat_map(|set| self.members(set)).collect();
        members.sort_unstable();
        members.dedup();
        if members.len() == 1 {
            members[0]
        } else {
            self.add(TermShape::Choice, members)
        }
    }

    /// The same union, with choices pushed down: `f(a, c)` and `f(b, c)` become `f(a | b, c)`.
    /// Rules that look only at `f` then treat them as one.
    pub fn pack(&mut self, sets: impl IntoIterator<Item = TermId>) -> TermId {
        let union = self.choice(sets);
        if self.shape(union) != TermShape::Choice {
            return union;
        }
        let mut packed = Vec::new();
        for ((shape, arity), mut rows) in self.by_root(&self.members(union)) {
            for column in (0..arity).rev() {
                if rows.iter().all(|row| row[column] == rows[0][column]) {
                    continue;
                }
                let mut groups: IndexMap<Children, Vec<TermId>, FxBuildHasher> =
                    IndexMap::default();
                for mut row in rows {
                    let cell = row.remove(column);
                    groups.entry(row).or_default().push(cell);
                }
                rows = Vec::new();
                for (mut row, cells) in groups {
                    let cell = if cells.len() == 1 {
                        cells[0]
                    } else {
                        self.pack(cells)
                    };
                    row.insert(column, cell);
                    rows.push(row);
                }
            }
            packed.extend(rows.into_iter().map(|row| self.add(shape, row)));
        }
        self.choice(packed)
    }

    /// The children of `terms`, grouped by root and number.
    pub fn by_root(
        &self,
        terms: &[TermId],
    ) -> IndexMap<(TermShape, usize), Vec<Children>, FxBuildHasher> {
        let mut groups: IndexMap<_, Vec<_>, _> = IndexMap::default();
        for &term in terms {
            let children = self.children(term);
            groups
                .entry((self.shape(term), children.len()))
                .or_default()
                .push(children.clone());
        }
        groups
    }

    pub fn at(&self, term: TermId, path: &[u32]) -> TermId {
        path.iter()
            .fold(term, |term, &index| self.children(term)[index as usize])
    }

    pub fn replace(&mut self, term: TermId, path: &[u32], new: TermId) -> TermId {
        let Some((&index, below)) = path.split_first() else {
            return new;
        };
        let mut children = self.children(term).clone();
        children[index as usize] = self.replace(children[index as usize], below, new);
        self.add(self.shape(term), children)
    }

    /// As `replace`, but an unfinished shared node is replaced under all its parents.
    pub fn replace_node(&mut self, term: TermId, path: &[u32], new: TermId) -> TermId {
        let old = self.at(term, path);
        match self.head(old) {
            Some(head) if head.share > 0 => {
                self.replace_copies(term, &mut FxHashMap::from_iter([(old, new)]))
            }
            _ => self.replace(term, path, new),
        }
    }

    fn replace_copies(&mut self, term: TermId, done: &mut FxHashMap<TermId, TermId>) -> TermId {
        if let Some(&new) = done.get(&term) {
            return new;
        } else if !self.facts(term).is_tied {
            return term;
        }
        let children = self
            .children(term)
            .clone()
            .into_iter()
            .map(|child| self.replace_copies(child, done))
            .collect();
        let new = self.add(self.shape(term), children);
        done.insert(term, new);
        new
    }

    /// The first place at which `found` holds, looking only into terms for which `within` does.
    pub fn find(
        &self,
        term: TermId,
        within: &dyn Fn(Facts) -> bool,
        found: &dyn Fn(TermId) -> bool,
    ) -> Option<TermPath> {
        if !within(self.facts(term)) {
            return None;
        } else if found(term) {
            return Some(TermPath::new());
        }
        self.head(term)?;
        self.children(term)
            .iter()
            .enumerate()
            .find_map(|(index, &child)| {
                let mut path = self.find(child, within, found)?;
                path.insert(0, index as u32);
                Some(path)
            })
    }

    /// The first choice in `term` for which `wanted` holds.
    pub fn find_choice(&self, term: TermId, wanted: &dyn Fn(TermId) -> bool) -> Option<TermPath> {
        self.find(term, &|facts| facts.has_choice, &|it| {
            self.shape(it) == TermShape::Choice && wanted(it)
        })
    }

    /// Whether rules see no difference between two terms without choices.
    pub fn look_alike(&self, a: TermId, b: TermId) -> bool {
        let left = self.children(a);
        let right = self.children(b);
        a == b
            || (self
                .head(a)
                .zip(self.head(b))
                .is_some_and(|(a, b)| a.label == b.label)
                && left.len() == right.len()
                && left.iter().zip(right).all(|(&a, &b)| self.look_alike(a, b)))
    }

    /// The whole set, as a term with alternatives.
    pub fn packed_term(&self, set: TermId, known: &mut FxHashMap<TermId, Term>) -> Term {
        if let Some(term) = known.get(&set) {
            return term.clone();
        }
        let children = self
            .children(set)
            .iter()
            .map(|&child| self.packed_term(child, known));
        let term = match self.head(set) {
            Some(head) => Term::new(
                self.label(head.label).clone(),
                children.collect(),
                head.share,
            ),
            None => Term::either(children).expect("a choice has members"),
        };
        known.insert(set, term.clone());
        term
    }

    /// The first term of the set, in the order of [`Term`].
    pub fn first(&self, set: TermId, known: &mut FxHashMap<TermId, Term>) -> Term {
        if let Some(term) = known.get(&set) {
            return term.clone();
        }
        let children = self
            .children(set)
            .iter()
            .map(|&child| self.first(child, known));
        let term = match self.head(set) {
            Some(head) => Term::new(
                self.label(head.label).clone(),
                children.collect(),
                head.share,
            ),
            None => children.min().expect("a choice has members"),
        };
        known.insert(set, term.clone());
        term
    }
}
