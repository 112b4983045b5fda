//! Reduces a workspace to what can still matter, in a canonical order, so that equal edges meet in
//! the chart.
//!
//! FCRs on a category that stays visible are left out, since they come back when it is thawed.
//! Every other constraint keeps excerpts of its subjects. Constraints that share hidden variables
//! form a cluster: one that is out of reach is settled, and of equal ones a single one stays.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::constraints::{Constraint, Statement};
use super::settling::Unknown;
use super::{Failure, Filled, Workspace};
use crate::model::category::{Atom, Feature, Ref, Shape};

/// Who can still bind a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Hidden,
    /// The principles, through a daughter.
    Held,
    /// The rest of the tree. The number is the node's rank among such nodes.
    Public(u32),
}

type Seen = IndexSet<usize, FxBuildHasher>;

/// What stands behind the roots in a packed list: a label, and one or two categories.
#[derive(Clone, Copy)]
enum Item {
    Daughter(Filled),
    Constraint(Constraint),
}

impl Item {
    fn label(&self) -> u32 {
        match self {
            Item::Daughter(filled) => {
                (2 * filled.daughter as u32 + u32::from(filled.may_follow)) * 3
            }
            Item::Constraint(Constraint {
                statement: Statement::Fcr(index),
                ..
            }) => index * 3 + 1,
            Item::Constraint(Constraint {
                statement: Statement::Lp(index),
                ..
            }) => index * 3 + 2,
        }
    }

    fn categories(&self) -> &[Ref] {
        match self {
            Item::Daughter(filled) => std::slice::from_ref(&filled.category),
            Item::Constraint(Constraint {
                statement: Statement::Fcr(_),
                subjects,
            }) => &subjects[..1],
            Item::Constraint(constraint) => &constraint.subjects,
        }
    }
}

impl Workspace<'_> {
    /// Takes the daughters and constraints that `pack` appended to a list.
    pub(super) fn unpack(&mut self, mut items: &[Ref], daughters: &mut Vec<Filled>) {
        while let [label, category, rest @ ..] = items {
            let label = label.as_atom().map_or(0, |Atom(label)| label);
            items = rest;
            let (statement, second) = match label % 3 {
                0 => {
                    daughters.push(Filled {
                        daughter: label as usize / 6,
                        category: *category,
                        may_follow: label / 3 % 2 == 1,
                    });
                    continue;
                }
                1 => (Statement::Fcr(label / 3), *category),
                _ => (
                    Statement::Lp(label / 3),
                    *items.split_off_first().unwrap_or(category),
                ),
            };
            self.pending.push(Constraint {
                statement,
                subjects: [*category, second],
            });
        }
    }

    fn reach(&self, roots: &[Ref], daughters: &[Filled]) -> Vec<Reach> {
        let mut reach = vec![Reach::Hidden; self.heap.size()];
        let mut rank = 0;
        let held = daughters.iter().map(|filled| (filled.category, false));
        for (root, is_public) in roots.iter().map(|&root| (root, true)).chain(held) {
            self.heap.walk(root, |node, _| {
                let new = reach[node] == Reach::Hidden;
                if new {
                    rank += 1;
                    reach[node] = if is_public {
                        Reach::Public(rank)
                    } else {
                        Reach::Held
                    };
                }
                new
            });
        }
        reach
    }

    /// The pending constraints that thawing would not bring back, on excerpts of their subjects.
    fn explicit_constraints(&mut self, reach: &[Reach]) -> Vec<Constraint> {
        let is_implicit = |constraint: &Constraint| {
            let subject = self.heap.find(constraint.subjects[0]).as_node();
            matches!(constraint.statement, Statement::Fcr(_))
                && subject.is_some_and(|node| {
                    reach[node] != Reach::Hidden && self.heap.is_whole_category(node)
                })
        };
        let (implicit, mut explicit): (Vec<Constraint>, Vec<Constraint>) =
            self.pending.iter().copied().partition(is_implicit);
        explicit.retain_mut(
            |Constraint {
                 statement,
                 subjects,
             }| {
                let patterns = self.patterns(*statement);
                (0..2).for_each(|side| self.heap.expose(subjects[side], patterns[side]));
                if patterns.iter().any(|pattern| pattern.tag.is_some()) {
                    return true;
                }
                let features = |sides: &[usize]| {
                    let mut features: SmallVec<[Feature; 8]> = sides
                        .iter()
                        .flat_map(|&side| &patterns[side].features)
                        .map(|&(feature, _)| feature)
                        .collect();
                    features.sort_unstable();
                    features.dedup();
                    features
                };
                if let Statement::Lp(_) = statement {
                    *subjects =
                        [0, 1].map(|side| self.heap.excerpt(subjects[side], &features(&[side])));
                    return true;
                }
                let features = features(&[0, 1]);
                let value = |category: Ref, feature: Feature| {
                    self.heap
                        .lookup(category, feature)
                        .map(|value| self.heap.find(value))
                };
                // A head often shares all that an FCR looks at with its mother.
                let is_implied = implicit.iter().any(|other| {
                    other.statement == *statement
                        && features
                            .iter()
                            .all(|&f| value(other.subjects[0], f) == value(subjects[0], f))
                });
                *subjects = [self.heap.excerpt(subjects[0], &features); 2];
                !is_implied
            },
        );
        explicit
    }

    /// Drops the constraints on each hidden variable that has a harmless value.
    fn drop_harmless(&mut self, constraints: Vec<Constraint>, reach: &[Reach]) -> Vec<Constraint> {
        let mut uses: Vec<(Unknown, usize)> = Vec::new();
        for (index, constraint) in constraints.iter().enumerate() {
            let hidden = self
                .unknowns(constraint)
                .into_iter()
                .filter(|(variable, _)| {
                    variable
                        .as_node()
                        .is_some_and(|node| reach[node] == Reach::Hidden)
                });
            uses.extend(hidden.map(|unknown| (unknown, index)));
        }
        uses.sort_unstable();
        let mut alive: Vec<Option<Constraint>> = constraints.into_iter().map(Some).collect();
        let mut dropped = true;
        while std::mem::take(&mut dropped) {
            for uses in uses.chunk_by(|a, b| a.0.0 == b.0.0) {
                let concerned: SmallVec<[Constraint; 8]> =
                    uses.iter().filter_map(|&(_, index)| alive[index]).collect();
                if !concerned.is_empty()
                    && self
                        .harmless_value(uses[0].0, &concerned, |_| true)
                        .is_some()
                {
                    uses.iter().for_each(|&(_, index)| alive[index] = None);
                    dropped = true;
                }
            }
        }
        alive.into_iter().flatten().collect()
    }

    /// A sort key that is the same for items that differ only in their hidden nodes, which `seen`
    /// numbers.
    fn describe(&self, item: &Item, reach: &[Reach], seen: &mut Seen, key: &mut Vec<u32>) {
        key.push(item.label());
        let mut stack: SmallVec<[(Feature, Ref); 32]> = item
            .categories()
            .iter()
            .rev()
            .map(|&category| (Feature::CAT, category))
            .collect();
        while let Some((feature, value)) = stack.pop() {
            let value = self.heap.find(value);
            let (kind, number) = match value.as_node().map(|node| (node, reach[node])) {
                None => (0, value.as_atom().map_or(0, |atom| atom.0)),
                Some((_, Reach::Public(rank))) => (1, rank),
                Some((node, _)) => match seen.insert_full(node) {
                    (number, false) => (2, number as u32),
                    _ if self.heap.shape(value) == Shape::Unspecified => (
                        3,
                        self.heap
                            .total_feature(value)
                            .map_or(0, |total| total.0 + 1),
                    ),
                    _ => {
                        stack.extend(self.heap.features(value).iter().rev().copied());
                        (4, self.heap.features(value).len() as u32)
                    }
                },
            };
            key.extend([feature.0, kind, number]);
        }
    }

    /// The items, grouped by the nodes that they share and that are not public.
    fn clusters(&self, items: &[Item], reach: &[Reach]) -> Vec<(bool, Vec<Item>)> {
        let mut classes: UnionFind<usize> = UnionFind::new(items.len());
        let mut owners: Vec<Option<usize>> = vec![None; reach.len()];
        let mut in_reach: Vec<bool> = items
            .iter()
            .map(|item| matches!(item, Item::Daughter(_)))
            .collect();
        for (index, item) in items.iter().enumerate() {
            for &category in item.categories() {
                self.heap.walk(category, |node, _| {
                    let is_public = matches!(reach[node], Reach::Public(_));
                    in_reach[index] |= is_public;
                    !is_public
                        && owners[node]
                            .replace(index)
                            .map(|owner| classes.union(owner, index))
                            .is_none()
                });
            }
        }
        let mut clusters: Vec<(bool, Vec<Item>)> = vec![(false, Vec::new()); items.len()];
        for (index, &item) in items.iter().enumerate() {
            let cluster = &mut clusters[classes.find_mut(index)];
            cluster.0 |= in_reach[index];
            cluster.1.push(item);
        }
        clusters.retain(|(_, items)| !items.is_empty());
        clusters
    }

    /// Sorts a cluster, drops what it says twice, and returns its key.
    fn canonicalise(&self, cluster: &mut Vec<Item>, reach: &[Reach]) -> Vec<u32> {
        if cluster.len() > 1 {
            let described = cluster.iter().map(|item| {
                let (mut key, mut seen) = (Vec::new(), Seen::default());
                self.describe(item, reach, &mut seen, &mut key);
                let mut nodes: Vec<usize> = seen.into_iter().collect();
                nodes.retain(|&node| {
                    self.heap.shape(Ref::node(node)) == Shape::Unspecified
                        || self.heap.is_whole_category(node)
                });
                ((key, nodes), *item)
            });
            let mut described: Vec<_> = described.collect();
            described.sort_by(|a, b| a.0.cmp(&b.0));
            described.dedup_by(|a, b| a.0 == b.0);
            *cluster = described.into_iter().map(|(_, item)| item).collect();
        }
        let (mut key, mut seen) = (Vec::new(), Seen::default());
        cluster
            .iter()
            .for_each(|item| self.describe(item, reach, &mut seen, &mut key));
        key
    }

    /// Appends to `roots` the retired daughters and the constraints in reach, and settles all other
    /// constraints.
    pub(super) fn pack(
        &mut self,
        roots: &mut Vec<Ref>,
        daughters: &[Filled],
    ) -> Result<(), Failure> {
        // Freezing would not notice one that is about to be hidden.
        if self.heap.has_cycle() {
            return Err(Failure::Rejected);
        } else if self.pending.is_empty() && daughters.is_empty() {
            return Ok(());
        }
        let mut reach = self.reach(roots, daughters);
        let mut constraints = self.explicit_constraints(&reach);
        if !constraints.is_empty() {
            reach = self.reach(roots, daughters);
        }
        for unknown in std::mem::take(&mut self.loose) {
            if self
                .heap
                .find(unknown.0)
                .as_node()
                .is_some_and(|node| reach[node] == Reach::Held)
            {
                self.release(unknown, daughters, &mut constraints);
            }
        }
        if !constraints.is_empty() {
            constraints = self.drop_harmless(constraints, &reach);
        }
        reach.resize(self.heap.size(), Reach::Hidden);
        let items: Vec<Item> = daughters
            .iter()
            .copied()
            .map(Item::Daughter)
            .chain(constraints.into_iter().map(Item::Constraint))
            .collect();
        let mut kept: Vec<(Vec<u32>, Vec<Item>)> = Vec::new();
        for (in_reach, mut cluster) in self.clusters(&items, &reach) {
            if in_reach {
                kept.push((self.canonicalise(&mut cluster, &reach), cluster));
            } else {
                let constraints = cluster.into_iter().filter_map(|item| {
                    if let Item::Constraint(constraint) = item {
                        Some(constraint)
                    } else {
                        None
                    }
                });
                self.settle(constraints.collect())?;
            }
        }
        kept.sort_by(|a, b| a.0.cmp(&b.0));
        kept.dedup_by(|a, b| a.0 == b.0);
        for item in kept.iter().flat_map(|(_, cluster)| cluster) {
            roots.push(Ref::atom(Atom(item.label())));
            roots.extend_from_slice(item.categories());
        }
        Ok(())
    }
}
