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

use super::constraints::{Constraint, SUMMED_UP, Unknown};
use super::{Failure, Filled, Restriction, Workspace};
use crate::model::category::{Atom, Feature, Ref, Shape};

/// The label that says that the daughters are summed up. Those after it are the barred sides.
const PILE_LABEL: u32 = 1 << 29;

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
enum Packable {
    Daughter(Filled),
    Constraint(Constraint),
}

/// Items that share nodes which are not public.
#[derive(Clone, Default)]
struct Cluster {
    /// Whether the rest of the tree can still bind one of its nodes.
    is_in_reach: bool,
    items: Vec<Packable>,
}

impl Packable {
    fn label(&self) -> u32 {
        match self {
            Packable::Daughter(filled) => {
                (2 * filled.daughter as u32 + u32::from(filled.may_follow)) * 3
            }
            Packable::Constraint(Constraint {
                statement: Restriction::Fcr(index),
                ..
            }) => index * 3 + 1,
            Packable::Constraint(Constraint {
                statement: Restriction::Lp(index),
                ..
            }) => index * 3 + 2,
        }
    }

    fn categories(&self) -> &[Ref] {
        match self {
            Packable::Daughter(filled) => std::slice::from_ref(&filled.category),
            Packable::Constraint(Constraint {
                statement: Restriction::Fcr(_),
                subjects,
            }) => &subjects[..1],
            Packable::Constraint(constraint) => &constraint.subjects,
        }
    }
}

impl Workspace<'_> {
    /// Takes the daughters and constraints that `pack` appended to a list.
    pub(super) fn unpack(&mut self, mut items: &[Ref], daughters: &mut Vec<Filled>) {
        while let [label, category, rest @ ..] = items {
            let Atom(label) = label.as_atom().expect("a label is an atom");
            items = rest;
            if let Some(offset) = label.checked_sub(PILE_LABEL) {
                self.is_summed_up = true;
                self.barred.extend(offset.checked_sub(1));
                continue;
            }
            let (statement, second) = match label % 3 {
                0 => {
                    daughters.push(Filled {
                        daughter: label as usize / 6,
                        category: *category,
                        may_follow: label / 3 % 2 == 1,
                    });
                    continue;
                }
                1 => (Restriction::Fcr(label / 3), *category),
                _ => (
                    Restriction::Lp(label / 3),
                    *items
                        .split_off_first()
                        .expect("an LP constraint has two sisters"),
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
            matches!(constraint.statement, Restriction::Fcr(_))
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
                for side in 0..2 {
                    self.heap.expose(subjects[side], patterns[side]);
                }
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
                if let Restriction::Lp(_) = statement {
                    *subjects = [0, 1].map(|side| match subjects[side] {
                        SUMMED_UP => SUMMED_UP,
                        sister => self.heap.excerpt(sister, &features(&[side])),
                    });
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
                    for &(_, index) in uses.iter() {
                        alive[index] = None;
                    }
                    dropped = true;
                }
            }
        }
        alive.into_iter().flatten().collect()
    }

    /// A sort key that is the same for items that differ only in their hidden nodes, which `seen`
    /// numbers.
    fn describe(&self, item: &Packable, reach: &[Reach], seen: &mut Seen, key: &mut Vec<u32>) {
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
    fn clusters(&self, items: &[Packable], reach: &[Reach]) -> Vec<Cluster> {
        let mut classes: UnionFind<usize> = UnionFind::new(items.len());
        let mut owners: Vec<Option<usize>> = vec![None; reach.len()];
        let mut in_reach: Vec<bool> = items
            .iter()
            .map(|item| matches!(item, Packable::Daughter(_)))
            .collect();
        for (index, item) in items.iter().enumerate() {
            for &category in item.categories() {
                self.heap.walk(category, |node, _| {
                    let is_public = matches!(reach[node], Reach::Public(_));
                    in_reach[index] |= is_public;
                    if is_public {
                        return false;
                    }
                    let Some(owner) = owners[node].replace(index) else {
                        return true;
                    };
                    classes.union(owner, index);
                    false
                });
            }
        }
        let mut clusters = vec![Cluster::default(); items.len()];
        for (index, &item) in items.iter().enumerate() {
            let cluster = &mut clusters[classes.find_mut(index)];
            cluster.is_in_reach |= in_reach[index];
            cluster.items.push(item);
        }
        clusters.retain(|cluster| !cluster.items.is_empty());
        clusters
    }

    /// Sorts a cluster, drops what it says twice, and returns its key.
    fn canonicalise(&self, cluster: &mut Vec<Packable>, reach: &[Reach]) -> Vec<u32> {
        if cluster.len() > 1 {
            let described = cluster.iter().map(|item| {
                let mut key = Vec::new();
                let mut seen = Seen::default();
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
        let mut key = Vec::new();
        let mut seen = Seen::default();
        for item in cluster.iter() {
            self.describe(item, reach, &mut seen, &mut key);
        }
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
        }
        if self.is_summed_up {
            roots.extend([Ref::atom(Atom(PILE_LABEL)), SUMMED_UP]);
        }
        for &side in &self.barred {
            roots.extend([Ref::atom(Atom(PILE_LABEL + 1 + side)), SUMMED_UP]);
        }
        if self.pending.is_empty() && daughters.is_empty() {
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
        let items: Vec<Packable> = daughters
            .iter()
            .copied()
            .map(Packable::Daughter)
            .chain(constraints.into_iter().map(Packable::Constraint))
            .collect();
        let mut kept: Vec<(Vec<u32>, Vec<Packable>)> = Vec::new();
        for Cluster {
            is_in_reach,
            mut items,
        } in self.clusters(&items, &reach)
        {
            if is_in_reach {
                kept.push((self.canonicalise(&mut items, &reach), items));
                continue;
            }
            let constraints = items.into_iter().map(|item| match item {
                Packable::Constraint(constraint) => constraint,
                Packable::Daughter(_) => unreachable!("the principles can reach every daughter"),
            });
            self.settle(constraints.collect())?;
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
