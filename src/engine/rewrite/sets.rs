//! Operations on packed sets of terms: filtering and counting, neither of which unpacks them.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::store::{Children, TermId, TermShape};
use crate::base::count::Count;

use crate::model::term::level_grammar::{LevelGrammar, ProductionDots};

/// `None` is the empty set.
type MaybeSet = Option<TermId>;

pub(super) struct Sets<'a> {
    machine: &'a mut Machine,
    kept: FxHashMap<TermId, MaybeSet>,
    divided: FxHashMap<(TermId, TermId), (MaybeSet, MaybeSet)>,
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

    fn union(&mut self, members: Vec<TermId>) -> MaybeSet {
        if members.is_empty() {
            None
        } else {
            Some(self.machine.store.choice(members))
        }
    }

    /// The terms of `set` that have no source node and are trees of `grammar`.
    pub fn results(mut self, set: TermId, grammar: Option<&LevelGrammar>) -> MaybeSet {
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

    fn keep(&mut self, set: TermId, grammar: Option<&LevelGrammar>) -> MaybeSet {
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
    fn admit(
        &mut self,
        grammar: &LevelGrammar,
        start: ProductionDots,
        children: &[TermId],
    ) -> Vec<Children> {
        let mut rows = vec![(start, Children::new())];
        for &child in children {
            let mut longer = Vec::new();
            for (dots, row) in rows {
                let store = &mut self.machine.store;
                let mut groups: IndexMap<ProductionDots, Vec<TermId>> = IndexMap::new();
                for member in store.members(child) {
                    let next = grammar.advance(&dots, store.label(store.node_head(member).label));
                    if !next.is_empty() {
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
    fn divide(&mut self, set: TermId, by: TermId) -> (MaybeSet, MaybeSet) {
        let store = &self.machine.store;
        let shape = store.shape(set);
        let other = store.shape(by);
        let children = store.children(set).clone();
        let others = store.children(by).clone();
        if set == by {
            return (Some(set), None);
        } else if shape != TermShape::Choice
            && other != TermShape::Choice
            && (shape, children.len()) != (other, others.len())
        {
            return (None, Some(set));
        } else if let Some(&known) = self.divided.get(&(set, by)) {
            return known;
        }
        self.machine.extra_size += 1;
        if self.machine.is_stopped() {
            return (None, Some(set));
        }
        let mut inside = Vec::new();
        let mut outside = Vec::new();
        if shape == TermShape::Choice {
            for member in children {
                let (common, rest) = self.divide(member, by);
                inside.extend(common);
                outside.extend(rest);
            }
        } else if other == TermShape::Choice {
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
        if self.machine.store.shape(set) != TermShape::Choice {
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
