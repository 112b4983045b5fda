//! Reduces a workspace to what can still matter, in a canonical order, so that equal edges meet in the chart.
//!
//! FCRs on a category that stays visible are left out, since they come back when it is thawed. Every other
//! constraint keeps excerpts of its subjects. Constraints that share hidden variables form a cluster: one that is
//! out of reach is settled, and of equal ones a single one stays.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::constraints::{Constraint, Statement};
use super::settling::Unknown;
use super::{Failure, Filled, Workspace};
use crate::category::{Atom, Feature, Ref, Shape};
use crate::grammar::Rule;

/// Who can still bind a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Hidden,
    /// The principles, through a daughter.
    Held,
    /// The rest of the tree. The number is the node's rank among such nodes.
    Public(u32),
}

/// What stands behind the roots in a packed list: a label, and one or two categories.
#[derive(Clone, Copy)]
enum Item {
    Daughter(Filled),
    Constraint(Constraint),
}

impl Item {
    fn label(&self) -> u32 {
        match self {
            Item::Daughter(filled) => filled.daughter as u32 * 3,
            Item::Constraint(Constraint { statement: Statement::Fcr(index), .. }) => index * 3 + 1,
            Item::Constraint(Constraint { statement: Statement::Lp(index), .. }) => index * 3 + 2,
        }
    }

    fn categories(&self) -> &[Ref] {
        match self {
            Item::Daughter(filled) => std::slice::from_ref(&filled.category),
            Item::Constraint(Constraint { statement: Statement::Fcr(_), subjects }) => &subjects[..1],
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
                    daughters.push(Filled { daughter: label as usize / 3, category: *category });
                    continue;
                }
                1 => (Statement::Fcr(label / 3), *category),
                _ => (Statement::Lp(label / 3), *items.split_off_first().unwrap_or(category)),
            };
            self.pending.push(Constraint { statement, subjects: [*category, second] });
        }
    }

    /// An excerpt of a daughter, with the features that the principles and later sisters will look at.
    pub(super) fn retire(&mut self, rule: &Rule, filled: Filled, is_last: bool) -> Option<Filled> {
        let (model, daughter) = (self.model, &rule.daughters[filled.daughter]);
        let mut features: SmallVec<[Feature; 32]> = SmallVec::new();
        let rises = |&feature: &Feature| {
            !daughter.category.mentions(feature)
                && self.heap.shape_of(filled.category, feature) != Shape::Atom(Atom::UNDEFINED)
        };
        let mut matters = model.foot.iter().any(rises);
        features.extend_from_slice(&model.foot);
        if daughter.head && !model.head.is_empty() {
            features.extend_from_slice(&model.head);
            matters = true;
        }
        if !model.agreement.is_empty() {
            let before = features.len();
            features.extend(self.category_values(&daughter.category));
            if daughter.category.tag.is_some() || self.may_agree(filled.category) {
                features.extend(model.agreement.iter().copied().chain([Feature::AGR]));
            }
            matters |= features.len() > before;
        }
        if !is_last && !model.precedence.pairs.is_empty() {
            let sides = &model.precedence.sides;
            let possible = self.possible_sides(filled.category);
            let mut follows = vec![false; sides.len()];
            model.precedence.pairs.iter().for_each(|pair| follows[pair.after] = true);
            matters |= follows.iter().zip(&possible).any(|(&follows, &possible)| follows && possible);
            for ((side, _), possible) in sides.iter().zip(follows).zip(possible).filter(|((_, follows), _)| *follows) {
                let looked_at = side.features.iter().filter(|(feature, value)| {
                    // Of a side that is ruled out, one value that shows it is enough.
                    possible || self.rules_out(filled.category, *feature, value)
                });
                features.extend(looked_at.map(|&(feature, _)| feature).take(if possible { usize::MAX } else { 1 }));
                if side.has_variables() {
                    features.extend(side.features.iter().map(|&(feature, _)| feature));
                }
            }
        }
        features.sort_unstable();
        features.dedup();
        let has_tagged_side = || model.precedence.sides.iter().any(|side| side.tag.is_some());
        matters.then(|| {
            if has_tagged_side() {
                filled
            } else {
                Filled { category: self.heap.excerpt(filled.category, &features), ..filled }
            }
        })
    }

    fn rules_out(&mut self, category: Ref, feature: Feature, value: &crate::category::Value) -> bool {
        use crate::category::{Bindings, Value, Verdict};
        match (value, self.heap.shape_of(category, feature)) {
            (Value::Variable(_), _) | (_, Shape::Unspecified) => false,
            (Value::Atom(wanted), found) => found != Shape::Atom(*wanted),
            (Value::Category(inner), Shape::Category) => {
                let value = self.heap.value(category, feature);
                self.heap.extends(value, inner, &mut Bindings::default()) == Verdict::No
            }
            (Value::Category(_), _) => true,
        }
    }

    fn may_agree(&self, category: Ref) -> bool {
        match self.heap.lookup(category, Feature::AGR).map(|value| self.heap.shape(value)) {
            Some(shape) => !matches!(shape, Shape::Atom(Atom::UNDEFINED | Atom::MINUS)),
            None => self.pending.iter().any(|constraint| {
                let [condition, consequence] = self.patterns(constraint.statement);
                self.heap.find(constraint.subjects[0]) == self.heap.find(category)
                    && (consequence.mentions(Feature::AGR) || condition.tag.is_some() || consequence.tag.is_some())
            }),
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
                    reach[node] = if is_public { Reach::Public(rank) } else { Reach::Held };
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
                && subject.is_some_and(|node| reach[node] != Reach::Hidden && self.heap.is_whole_category(node))
        };
        let (implicit, mut explicit): (Vec<Constraint>, Vec<Constraint>) =
            self.pending.iter().copied().partition(is_implicit);
        explicit.retain_mut(|Constraint { statement, subjects }| {
            let patterns = self.patterns(*statement);
            (0..2).for_each(|side| self.heap.expose(subjects[side], patterns[side]));
            if patterns.iter().any(|pattern| pattern.tag.is_some()) {
                return true;
            }
            let features = |sides: &[usize]| {
                let mut features: SmallVec<[Feature; 8]> =
                    sides.iter().flat_map(|&side| &patterns[side].features).map(|&(feature, _)| feature).collect();
                features.sort_unstable();
                features.dedup();
                features
            };
            if let Statement::Lp(_) = statement {
                *subjects = [0, 1].map(|side| self.heap.excerpt(subjects[side], &features(&[side])));
                return true;
            }
            let features = features(&[0, 1]);
            let value = |category: Ref, feature: Feature| {
                self.heap.lookup(category, feature).map(|value| self.heap.find(value))
            };
            // A head often shares all that an FCR looks at with its mother.
            let is_implied = implicit.iter().any(|other| {
                other.statement == *statement
                    && features.iter().all(|&f| value(other.subjects[0], f) == value(subjects[0], f))
            });
            *subjects = [self.heap.excerpt(subjects[0], &features); 2];
            !is_implied
        });
        explicit
    }

    /// Drops the constraints on each hidden variable that has a harmless value.
    fn drop_harmless(&mut self, constraints: Vec<Constraint>, reach: &[Reach]) -> Vec<Constraint> {
        let mut uses: Vec<(Unknown, usize)> = Vec::new();
        for (index, constraint) in constraints.iter().enumerate() {
            let hidden = self
                .unknowns(constraint)
                .into_iter()
                .filter(|(variable, _)| variable.as_node().is_some_and(|node| reach[node] == Reach::Hidden));
            uses.extend(hidden.map(|unknown| (unknown, index)));
        }
        uses.sort_unstable();
        let mut alive: Vec<Option<Constraint>> = constraints.into_iter().map(Some).collect();
        let mut dropped = true;
        while std::mem::take(&mut dropped) {
            for uses in uses.chunk_by(|a, b| a.0.0 == b.0.0) {
                let concerned: SmallVec<[Constraint; 8]> = uses.iter().filter_map(|&(_, index)| alive[index]).collect();
                if !concerned.is_empty() && self.has_harmless_value(uses[0].0, &concerned) {
                    uses.iter().for_each(|&(_, index)| alive[index] = None);
                    dropped = true;
                }
            }
        }
        alive.into_iter().flatten().collect()
    }

    /// A sort key that is the same for items that differ only in their hidden nodes, which `seen` numbers.
    fn describe(&self, item: &Item, reach: &[Reach], seen: &mut Vec<usize>, key: &mut Vec<u32>) {
        key.push(item.label());
        let mut stack: SmallVec<[(Feature, Ref); 32]> =
            item.categories().iter().rev().map(|&category| (Feature::CAT, category)).collect();
        while let Some((feature, value)) = stack.pop() {
            let value = self.heap.find(value);
            let (kind, number) = match value.as_node().map(|node| (node, reach[node])) {
                None => (0, value.as_atom().map_or(0, |atom| atom.0)),
                Some((_, Reach::Public(rank))) => (1, rank),
                Some((node, _)) => match seen.iter().position(|&other| other == node) {
                    Some(number) => (2, number as u32),
                    None if self.heap.shape(value) == Shape::Unspecified => {
                        seen.push(node);
                        (3, self.heap.total_feature(value).map_or(0, |total| total.0 + 1))
                    }
                    None => {
                        seen.push(node);
                        stack.extend(self.heap.features(value).iter().rev().copied());
                        (4, self.heap.features(value).len() as u32)
                    }
                },
            };
            key.extend([feature.0, number << 3 | kind]);
        }
    }

    /// The items, grouped by the nodes that they share and that are not public.
    fn clusters(&self, items: &[Item], reach: &[Reach]) -> Vec<(bool, Vec<Item>)> {
        let mut classes: UnionFind<usize> = UnionFind::new(items.len());
        let mut owners: Vec<Option<usize>> = vec![None; reach.len()];
        let mut in_reach: Vec<bool> = items.iter().map(|item| matches!(item, Item::Daughter(_))).collect();
        for (index, item) in items.iter().enumerate() {
            for &category in item.categories() {
                self.heap.walk(category, |node, _| {
                    let is_public = matches!(reach[node], Reach::Public(_));
                    in_reach[index] |= is_public;
                    !is_public && owners[node].replace(index).map(|owner| classes.union(owner, index)).is_none()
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
                let (mut key, mut nodes) = (Vec::new(), Vec::new());
                self.describe(item, reach, &mut nodes, &mut key);
                nodes.retain(|&node| {
                    self.heap.shape(Ref::node(node)) == Shape::Unspecified || self.heap.is_whole_category(node)
                });
                ((key, nodes), *item)
            });
            let mut described: Vec<_> = described.collect();
            described.sort_by(|a, b| a.0.cmp(&b.0));
            described.dedup_by(|a, b| a.0 == b.0);
            *cluster = described.into_iter().map(|(_, item)| item).collect();
        }
        let (mut key, mut seen) = (Vec::new(), Vec::new());
        cluster.iter().for_each(|item| self.describe(item, reach, &mut seen, &mut key));
        key
    }

    /// Appends to `roots` the retired daughters and the constraints in reach, and settles all other constraints.
    pub(super) fn pack(&mut self, roots: &mut Vec<Ref>, daughters: &[Filled]) -> Result<(), Failure> {
        if self.pending.is_empty() && daughters.is_empty() {
            return Ok(());
        }
        let mut reach = self.reach(roots, daughters);
        let mut constraints = self.explicit_constraints(&reach);
        if !constraints.is_empty() {
            reach = self.reach(roots, daughters);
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
                let constraints = cluster
                    .into_iter()
                    .filter_map(|item| if let Item::Constraint(constraint) = item { Some(constraint) } else { None });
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
