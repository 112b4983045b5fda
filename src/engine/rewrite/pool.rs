//! The sets of terms that pass between the stages of a program. They are taken apart by cost and by
//! the order of terms, and stay packed.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::store::{Children, Head, Store, TermId, TermPath, TermShape};
use crate::model::term::Term;

/// A set, divided at its least cost.
#[derive(Clone, Copy)]
pub(crate) struct Cheapest {
    pub cost: u64,
    /// The terms of that cost, with their `cost` features.
    priced: TermId,
    /// The same, without them.
    pub terms: TermId,
    /// The other terms, with their `cost` features.
    pub dearer: Option<TermId>,
}

/// A set that is divided in two. Either part may be empty.
type Parts = [Option<TermId>; 2];

/// What terms are compared by at one node: its head, and how many children it has.
type Root = (Head, usize);

/// Equal terms without alternatives have one id here.
pub(crate) struct TermPool {
    store: Store,
    packed: FxHashMap<TermId, Term>,
    firsts: FxHashMap<TermId, Term>,
    cheapest: FxHashMap<TermId, Cheapest>,
    counts: FxHashMap<TermId, u64>,
}

impl TermPool {
    pub fn new() -> Self {
        TermPool {
            store: Store::new([]),
            packed: FxHashMap::default(),
            firsts: FxHashMap::default(),
            cheapest: FxHashMap::default(),
            counts: FxHashMap::default(),
        }
    }

    /// In nodes.
    pub fn size(&self) -> usize {
        self.store.size
    }

    pub fn add(&mut self, term: &Term) -> TermId {
        term.fold(|term, children| {
            if term.is_choice() {
                return self.store.choice(children);
            }
            let label = self.store.intern_shared(term.label());
            let head = Head {
                label,
                origin: 0,
                share: term.share(),
                marked: false,
            };
            self.store.node(head, children.into())
        })
    }

    /// The whole set, as a term with alternatives.
    pub fn term(&mut self, set: TermId) -> Term {
        self.store.packed_term(set, &mut self.packed)
    }

    /// In the order of terms.
    pub fn first(&mut self, set: TermId) -> Term {
        self.store.first(set, &mut self.firsts)
    }

    pub fn is_single(&self, set: TermId) -> bool {
        !self.store.facts(set).has_choice
    }

    /// How many terms it has at most. Alternatives that overlap count twice.
    pub fn most_terms(&mut self, set: TermId) -> u64 {
        if self.is_single(set) {
            return 1;
        } else if let Some(&known) = self.counts.get(&set) {
            return known;
        }
        let is_choice = self.store.shape(set) == TermShape::Choice;
        let counts = self
            .store
            .children(set)
            .clone()
            .into_iter()
            .map(|child| self.most_terms(child));
        let count = if is_choice {
            counts.fold(0, u64::saturating_add)
        } else {
            counts.fold(1, u64::saturating_mul)
        };
        self.counts.insert(set, count);
        count
    }

    fn union(&mut self, members: Vec<TermId>) -> Option<TermId> {
        if members.is_empty() {
            None
        } else {
            Some(self.store.choice(members))
        }
    }

    /// The terms of a node in which some child is not among its `inside` terms, but among the
    /// others. Each is there by the first child at which that is so.
    fn outside(
        &mut self,
        node: TermId,
        parts: impl Iterator<Item = (TermId, Option<TermId>)>,
    ) -> Option<TermId> {
        let mut row = self.store.children(node).clone();
        let mut rows = Vec::new();
        for (index, (inside, others)) in parts.enumerate() {
            if let Some(others) = others {
                row[index] = others;
                rows.push(self.store.add(self.store.shape(node), row.clone()));
            }
            row[index] = inside;
        }
        self.union(rows)
    }

    /// A node's own cost, and its head without it.
    fn split_cost(&mut self, head: Head) -> (u64, Head) {
        match self.store.label(head.label).split_cost() {
            Some((cost, label)) => (
                cost,
                Head {
                    label: self.store.intern(&label),
                    ..head
                },
            ),
            None => (0, head),
        }
    }

    pub fn cheapest(&mut self, set: TermId) -> Cheapest {
        if let Some(&known) = self.cheapest.get(&set) {
            return known;
        }
        let children = self.store.children(set).clone();
        let parts: Vec<Cheapest> = children.iter().map(|&child| self.cheapest(child)).collect();
        let cheapest = if let Some(head) = self.store.head(set) {
            let (own, plain) = self.split_cost(head);
            Cheapest {
                cost: parts
                    .iter()
                    .map(|part| part.cost)
                    .fold(own, u64::saturating_add),
                priced: self
                    .store
                    .node(head, parts.iter().map(|part| part.priced).collect()),
                terms: self
                    .store
                    .node(plain, parts.iter().map(|part| part.terms).collect()),
                dearer: self.outside(set, parts.iter().map(|part| (part.priced, part.dearer))),
            }
        } else {
            let cost = parts
                .iter()
                .map(|part| part.cost)
                .min()
                .expect("a choice has members");
            let least = parts.iter().filter(|part| part.cost == cost);
            let rest = |(part, &member): (&Cheapest, &TermId)| {
                if part.cost == cost {
                    part.dearer
                } else {
                    Some(member)
                }
            };
            Cheapest {
                cost,
                priced: self.store.choice(least.clone().map(|part| part.priced)),
                terms: self.store.choice(least.map(|part| part.terms)),
                dearer: self.union(parts.iter().zip(&children).filter_map(rest).collect()),
            }
        };
        self.cheapest.insert(set, cheapest);
        cheapest
    }

    /// The cheapest term of `set` that is `plain` but for its `cost` features, with its cost.
    pub fn priced(&mut self, set: TermId, plain: TermId) -> Option<(u64, TermId)> {
        self.find_priced(set, plain, &mut FxHashMap::default())
    }

    fn find_priced(
        &mut self,
        set: TermId,
        plain: TermId,
        known: &mut FxHashMap<(TermId, TermId), Option<(u64, TermId)>>,
    ) -> Option<(u64, TermId)> {
        if let Some(&found) = known.get(&(set, plain)) {
            return found;
        }
        let children = self.store.children(set).clone();
        let found = if let Some(head) = self.store.head(set) {
            let (own, bare) = self.split_cost(head);
            if (bare, children.len()) != self.root(plain) {
                return None;
            }
            let pairs = children.into_iter().zip(self.store.children(plain).clone());
            let parts: Option<(Vec<u64>, Children)> =
                pairs.map(|(a, b)| self.find_priced(a, b, known)).collect();
            parts.map(|(costs, row)| {
                (
                    costs.into_iter().fold(own, u64::saturating_add),
                    self.store.node(head, row),
                )
            })
        } else {
            children
                .into_iter()
                .filter_map(|member| self.find_priced(member, plain, known))
                .min()
        };
        known.insert((set, plain), found);
        found
    }

    fn root(&self, node: TermId) -> Root {
        (self.store.node_head(node), self.store.children(node).len())
    }

    /// The first term of the set, and the others.
    pub fn split_first(&mut self, set: TermId) -> (TermId, Option<TermId>) {
        let first = self.first(set);
        let first = self.add(&first);
        (first, self.without(set, first, &mut FxHashMap::default()))
    }

    /// The set without one term. That is `set` itself if it lacks the term.
    fn without(
        &mut self,
        set: TermId,
        term: TermId,
        known: &mut FxHashMap<(TermId, TermId), Option<TermId>>,
    ) -> Option<TermId> {
        if set == term {
            return None;
        } else if self.is_single(set) {
            return Some(set);
        } else if let Some(&rest) = known.get(&(set, term)) {
            return rest;
        }
        let children = self.store.children(set).clone();
        let rest = if self.store.shape(set) == TermShape::Choice {
            let members = children
                .into_iter()
                .filter_map(|member| self.without(member, term, known))
                .collect();
            self.union(members)
        } else if self.root(set) == self.root(term) {
            let mut parts = Vec::new();
            for (child, own) in children.into_iter().zip(self.store.children(term).clone()) {
                let others = self.without(child, own, known);
                if others == Some(child) {
                    known.insert((set, term), Some(set));
                    return Some(set);
                }
                parts.push((own, others));
            }
            self.outside(set, parts.into_iter())
        } else {
            Some(set)
        };
        known.insert((set, term), rest);
        rest
    }

    /// Divides a set of several terms at the first node in which they differ. All of the first part
    /// come before all of the second.
    pub fn halve(&mut self, set: TermId) -> [TermId; 2] {
        let mut path = TermPath::new();
        let mut here = set;
        let least = loop {
            let members = self.store.members(here);
            let roots = members.iter().map(|&member| self.root(member));
            let least = roots
                .clone()
                .min_by(|a, b| self.compare(*a, *b))
                .expect("a set has members");
            if roots.clone().any(|root| root != least) {
                break least;
            }
            let mut index = 0;
            here = loop {
                let cells: Vec<TermId> = members
                    .iter()
                    .map(|&it| self.store.children(it)[index])
                    .collect();
                let column = self.store.choice(cells);
                if !self.is_single(column) {
                    break column;
                }
                index += 1;
            };
            path.push(index as u32);
        };
        let parts = self.partition(set, &path, least, &mut FxHashMap::default());
        parts.map(|part| part.expect("the terms differ there"))
    }

    fn compare(&self, (a, a_arity): Root, (b, b_arity): Root) -> Ordering {
        let labels = self.store.label(a.label).compare(self.store.label(b.label));
        labels.then((a_arity, a.share).cmp(&(b_arity, b.share)))
    }

    /// The terms that have `root` at `path`, and the others.
    fn partition(
        &mut self,
        set: TermId,
        path: &[u32],
        root: Root,
        known: &mut FxHashMap<(TermId, usize), Parts>,
    ) -> Parts {
        if let Some(&parts) = known.get(&(set, path.len())) {
            return parts;
        }
        let children = self.store.children(set).clone();
        let parts = match path.split_first() {
            _ if self.store.shape(set) == TermShape::Choice => {
                let each: Vec<Parts> = children
                    .into_iter()
                    .map(|member| self.partition(member, path, root, known))
                    .collect();
                [0, 1].map(|side| self.union(each.iter().filter_map(|parts| parts[side]).collect()))
            }
            Some((&index, below)) => {
                let parts = self.partition(children[index as usize], below, root, known);
                parts.map(|part| Some(self.store.replace(set, &[index], part?)))
            }
            None if self.root(set) == root => [Some(set), None],
            None => [None, Some(set)],
        };
        known.insert((set, path.len()), parts);
        parts
    }
}
