//! Operations on packed sets of terms: filtering, counting and listing, none of which unpacks them.

use std::cmp::Ordering;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::store::{Children, Shape, Store, TermId};
use crate::base::count::Count;
use crate::model::term::Term;
use crate::model::term::level::{Dots, LevelGrammar};

/// `None` is the empty set.
type Set = Option<TermId>;

pub(super) struct Sets<'a> {
    machine: &'a mut Machine,
    kept: FxHashMap<TermId, Set>,
    divided: FxHashMap<(TermId, TermId), (Set, Set)>,
    counts: FxHashMap<TermId, Count>,
}

impl<'a> Sets<'a> {
    pub fn new(machine: &'a mut Machine) -> Self {
        Sets {
            machine,
            kept: FxHashMap::default(),
            divided: FxHashMap::default(),
            counts: FxHashMap::default(),
        }
    }

    fn union(&mut self, members: Vec<TermId>) -> Set {
        (!members.is_empty()).then(|| self.machine.store.choice(members))
    }

    /// The terms of `set` that have no source node and are trees of `grammar`.
    pub fn results(mut self, set: TermId, grammar: Option<&LevelGrammar>) -> Set {
        let kept = self.keep(set, grammar)?;
        let store = &self.machine.store;
        let may_start = |&member: &TermId| {
            grammar
                .zip(store.head(member))
                .is_none_or(|(grammar, head)| grammar.may_start(store.label(head.label)))
        };
        let members = store.members(kept).into_iter().filter(may_start).collect();
        self.union(members)
    }

    fn keep(&mut self, set: TermId, grammar: Option<&LevelGrammar>) -> Set {
        let store = &self.machine.store;
        if grammar.is_none() && store.is_finished(set) {
            return Some(set);
        } else if let Some(&known) = self.kept.get(&set) {
            return known;
        }
        let children = store.children(set).clone().into_iter();
        let members = match store.head(set) {
            None => children
                .filter_map(|member| self.keep(member, grammar))
                .collect(),
            Some(head) if store.is_source(head.label) => Vec::new(),
            Some(head) => {
                let label = store.label(head.label).clone();
                let children: Option<Children> =
                    children.map(|child| self.keep(child, grammar)).collect();
                let rows = match (children, grammar) {
                    (Some(row), Some(grammar)) if label.level.is_some() => {
                        self.admit(grammar, grammar.begin(&label), &row)
                    }
                    (row, _) => row.into_iter().collect(),
                };
                rows.into_iter()
                    .map(|row| self.machine.store.node(head, row))
                    .collect()
            }
        };
        let kept = self.union(members);
        self.kept.insert(set, kept);
        kept
    }

    /// The sequences of children that complete a production. Members that productions treat alike
    /// stay together.
    fn admit(&mut self, grammar: &LevelGrammar, start: Dots, children: &[TermId]) -> Vec<Children> {
        let mut rows = vec![(start, Children::new())];
        for &child in children {
            let mut longer = Vec::new();
            for (dots, row) in rows {
                let store = &mut self.machine.store;
                let mut groups: IndexMap<Dots, Vec<TermId>> = IndexMap::new();
                for member in store.members(child) {
                    let next = store
                        .head(member)
                        .map(|head| grammar.advance(&dots, store.label(head.label)));
                    if let Some(next) = next.filter(|next| !next.is_empty()) {
                        groups.entry(next).or_default().push(member);
                    }
                }
                self.machine.extra_size += groups.len().saturating_sub(1);
                for (dots, members) in groups {
                    longer.push((
                        dots,
                        row.iter().copied().chain([store.choice(members)]).collect(),
                    ));
                }
            }
            rows = if self.machine.is_stopped() {
                Vec::new()
            } else {
                longer
            };
        }
        rows.into_iter()
            .filter(|(dots, _)| grammar.is_complete(dots))
            .map(|(_, row)| row)
            .collect()
    }

    /// The terms of `set` that are in `by`, and those that are not.
    fn divide(&mut self, set: TermId, by: TermId) -> (Set, Set) {
        let store = &self.machine.store;
        let (shape, other) = (store.shape(set), store.shape(by));
        let (children, others) = (store.children(set).clone(), store.children(by).clone());
        if set == by {
            return (Some(set), None);
        } else if shape != Shape::Choice
            && other != Shape::Choice
            && (shape, children.len()) != (other, others.len())
        {
            return (None, Some(set));
        } else if let Some(&known) = self.divided.get(&(set, by)) {
            return known;
        }
        self.machine.extra_size += 1;
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        if self.machine.is_stopped() {
        } else if shape == Shape::Choice {
            for member in children {
                let (common, rest) = self.divide(member, by);
                inside.extend(common);
                outside.extend(rest);
            }
        } else if other == Shape::Choice {
            let mut rest = Some(set);
            for member in others {
                let Some(left) = rest else { break };
                let (common, left) = self.divide(left, member);
                inside.extend(common);
                rest = left;
            }
            outside.extend(rest);
        } else {
            let pairs = children.iter().zip(others).map(|(&a, b)| self.divide(a, b));
            match pairs
                .map(|(common, rest)| Some((common?, rest)))
                .collect::<Option<Vec<_>>>()
            {
                None => outside.push(set),
                Some(parts) => {
                    // A term is outside by the first child at which it is.
                    let mut row = children;
                    for (index, (common, rest)) in parts.into_iter().enumerate() {
                        if let Some(rest) = rest {
                            row[index] = rest;
                            outside.push(self.machine.store.add(shape, row.clone()));
                        }
                        row[index] = common;
                    }
                    inside.push(self.machine.store.add(shape, row));
                }
            }
        }
        let divided = if inside.is_empty() {
            (None, Some(set))
        } else {
            (self.union(inside), self.union(outside))
        };
        self.divided.insert((set, by), divided);
        divided
    }

    /// How many distinct terms the set has.
    pub fn count(&mut self, set: TermId) -> Count {
        if !self.machine.store.facts(set).has_choice {
            return Count::ONE;
        } else if let Some(known) = self.counts.get(&set) {
            return known.clone();
        }
        let children = self.machine.store.children(set).clone();
        let mut count = Count::ZERO;
        if self.machine.store.shape(set) != Shape::Choice {
            count = children.into_iter().fold(Count::ONE, |product, child| {
                product.times(&self.count(child))
            });
        } else {
            let (mut packed, single): (Vec<_>, Vec<_>) = children
                .into_iter()
                .partition(|&member| self.machine.store.facts(member).has_choice);
            let overlapping = packed.len();
            packed.extend(single);
            for (index, &member) in packed.iter().enumerate() {
                // Members may overlap, so each counts only what no earlier one has. Two single
                // terms never do.
                let earlier = &packed[..index.min(overlapping)];
                let new = earlier
                    .iter()
                    .try_fold(member, |rest, &other| self.divide(rest, other).1);
                count = new
                    .map_or(Count::ZERO, |new| self.count_pieces(new))
                    .plus(&count);
            }
        }
        self.counts.insert(set, count.clone());
        count
    }

    /// Dividing one node gives pieces that do not overlap.
    fn count_pieces(&mut self, pieces: TermId) -> Count {
        self.machine
            .store
            .members(pieces)
            .into_iter()
            .fold(Count::ZERO, |sum, piece| sum.plus(&self.count(piece)))
    }
}

/// Lists a set in the order of [`Term`], so that the order owes nothing to how the set was found.
pub(super) struct Listing<'a> {
    store: &'a Store,
    set: Set,
    last: Option<Term>,
    firsts: FxHashMap<TermId, Term>,
}

impl<'a> Listing<'a> {
    pub fn new(store: &'a Store, set: Set) -> Self {
        Listing {
            store,
            set,
            last: None,
            firsts: FxHashMap::default(),
        }
    }

    /// Whether `set` has `term`, and the least of its terms above `term`.
    pub fn locate(&mut self, set: TermId, term: &Term) -> (bool, Option<Term>) {
        let store = self.store;
        if !store.facts(set).has_choice {
            let only = store.first(set, &mut self.firsts);
            let order = only.cmp(term);
            return (order.is_eq(), order.is_gt().then_some(only));
        }
        let children = store.children(set);
        let Some(head) = store.head(set) else {
            let (found, next): (Vec<_>, Vec<_>) = children
                .iter()
                .map(|&member| self.locate(member, term))
                .unzip();
            return (found.contains(&true), next.into_iter().flatten().min());
        };
        let label = store.label(head.label);
        match term.compare_root(label, children.len(), head.share) {
            Ordering::Less => return (false, Some(store.first(set, &mut self.firsts))),
            Ordering::Greater => return (false, None),
            Ordering::Equal => {}
        }
        // As on an odometer: the last child that can move on does, and those behind it start again.
        let (mut found, mut turning) = (true, None);
        for (index, (&child, own)) in children.iter().zip(term.children()).enumerate() {
            let (has, next) = self.locate(child, own);
            turning = next.map(|next| (index, next)).or(turning);
            found = has;
            if !found {
                break;
            }
        }
        let next = turning.map(|(index, next)| {
            let behind = children[index + 1..]
                .iter()
                .map(|&child| store.first(child, &mut self.firsts));
            let children = term.children()[..index]
                .iter()
                .cloned()
                .chain([next])
                .chain(behind)
                .collect();
            Term::new(label.clone(), children, head.share)
        });
        (found, next)
    }
}

impl Iterator for Listing<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        let set = self.set?;
        self.last = match self.last.take() {
            None => Some(self.store.first(set, &mut self.firsts)),
            Some(last) => self.locate(set, &last).1,
        };
        self.set = self.last.as_ref().map(|_| set);
        self.last.clone()
    }
}
