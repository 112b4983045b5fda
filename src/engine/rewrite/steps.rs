//! Which steps may be taken: defaults, waiting, and the steps that can go first without loss.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::forecast::{Dependence, Forecast};
use super::index::RuleId;
use super::machine::Machine;
use super::matched::{Match, When};
use super::store::{Head, TermId, TermPath};
use crate::base::limits::Limit;

/// A rule at a node. Each of its matches there is a step.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Redex {
    pub path: TermPath,
    pub rule: RuleId,
}

impl Redex {
    pub fn new(path: &[u32], rule: RuleId) -> Self {
        Redex {
            path: TermPath::from_slice(path),
            rule,
        }
    }
}

pub(super) enum Decision {
    /// Every derivation can be reordered to begin with a step by one of these.
    Fire(Vec<Redex>),
    /// The choice at this path has to be made first.
    Split(TermPath),
    Undecided,
}

fn join(path: &[u32], below: &[u32]) -> TermPath {
    path.iter().chain(below).copied().collect()
}

impl Machine {
    /// Whether `default` may not fire at the node of `specific`'s visit number `index`.
    fn overrides(&self, specific: &Match, index: usize, default: RuleId) -> bool {
        let defaults = &self.rules.defaults[specific.rule];
        match specific.visits[index].part {
            _ if index == 0 => defaults.whole.binary_search(&default).is_ok(),
            Some(part) => defaults.parts[part].binary_search(&default).is_ok(),
            None => false,
        }
    }

    /// Decides from the forecast alone, for a node that no match from above can take up.
    ///
    /// A set of steps can go first if none of them waits, and if no other step could touch their
    /// nodes before one of them is taken. The set begins with the steps at the root, and takes in
    /// the alternatives that overlap them.
    pub fn decide_root(&mut self, term: TermId, forecast: &Forecast) -> Decision {
        let at_root = self.matches(term);
        let mut applying: Vec<&Match> = at_root
            .iter()
            .filter(|found| found.when == When::Now)
            .collect();
        applying.dedup_by_key(|found| found.rule);
        let mut firing: Vec<Redex> = Vec::new();
        // The nodes that those steps take up, each with the rules that they override there.
        let mut held: IndexMap<TermPath, Vec<RuleId>, FxBuildHasher> = IndexMap::default();
        held.insert(
            TermPath::new(),
            applying
                .iter()
                .flat_map(|found| &self.rules.defaults[found.rule].whole)
                .copied()
                .collect(),
        );
        let mut others: Vec<(TermPath, Arc<[Match]>, usize)> = Vec::new();
        let mut next = 0;
        while let Some(path) = held.get_index(next).map(|(path, _)| path.clone()) {
            let node = self.store.at(term, &path);
            let matches = self.matches(node);
            for (index, found) in matches.iter().enumerate() {
                let is_free = found.when == When::Now
                    && found.compared.is_empty()
                    && !held[next].contains(&found.rule)
                    && (next == 0
                        || !(self.store.facts(node).is_tied
                            || self.may_be_overridden(node, found.rule, forecast)));
                if !is_free {
                    others.push((path.clone(), matches.clone(), index));
                    continue;
                }
                firing.push(Redex::new(&path, found.rule));
                for visit in &found.visits[1..] {
                    let defaults = visit
                        .part
                        .map_or(&[][..], |part| &self.rules.defaults[found.rule].parts[part]);
                    let overridden = held.entry(join(&path, &visit.path)).or_default();
                    overridden.extend(defaults);
                    overridden.sort_unstable();
                    overridden.dedup();
                }
            }
            next += 1;
        }
        firing.dedup();
        let only_at_root = firing.iter().all(|redex| redex.path.is_empty());
        let mut is_certain = !firing.is_empty();
        let mut split = None;
        for (path, matches, index) in &others {
            let found = &matches[*index];
            // Any step at a held node is one of the set, or is overridden until one of the set is
            // taken.
            let comes_after = found
                .visits
                .iter()
                .any(|it| it.form != it.term && held.contains_key(&join(path, &it.path)));
            let makes_wait = path.is_empty()
                && firing
                    .iter()
                    .any(|it| it.path.is_empty() && self.overrides(found, 0, it.rule));
            let is_harmless = if makes_wait {
                comes_after && only_at_root
            } else {
                comes_after || held[path].contains(&found.rule)
            };
            is_certain &= is_harmless;
            if !is_harmless && let When::AfterChoice(choice) = &found.when {
                split.get_or_insert_with(|| join(path, choice));
            }
        }
        if is_certain {
            Decision::Fire(firing)
        } else {
            split.map_or(Decision::Undecided, Decision::Split)
        }
    }

    /// Decides by the definition, for a term whose steps nothing outside depends on. `forecast` is
    /// of this very term.
    pub fn decide_exactly(
        &mut self,
        term: TermId,
        forecast: &Forecast,
        dependence: Dependence,
    ) -> Decision {
        let store = &self.store;
        let matters = |choice| {
            forecast.opens_choice
                || !store.is_finished(choice)
                || store
                    .children(choice)
                    .iter()
                    .any(|member| forecast.seen.contains(member))
        };
        if let Some(path) = store.find_choice(term, &matters) {
            return Decision::Split(path);
        }
        if let Some(redexes) = self.certain(term, forecast) {
            return Decision::Fire(redexes);
        }
        let possible = self.possible(term, None).0;
        if let Some(redexes) = self.stubborn(term, forecast, &possible) {
            return Decision::Fire(redexes);
        }
        let mut steps = possible.clone();
        steps.retain(|redex| !self.waits(term, redex, forecast));
        if steps.is_empty() && dependence == Dependence::None {
            let is_above = |a: &TermPath, b: &TermPath| b.len() > a.len() && b.starts_with(a);
            steps = possible
                .iter()
                .filter(|a| !possible.iter().any(|b| is_above(&a.path, &b.path)))
                .cloned()
                .collect();
        }
        if steps.is_empty() {
            Decision::Undecided
        } else {
            Decision::Fire(steps)
        }
    }

    /// The outermost and leftmost redexes that can go first, by the forecast alone.
    fn certain(&mut self, term: TermId, forecast: &Forecast) -> Option<Vec<Redex>> {
        let mut pending = vec![(TermPath::new(), term)];
        while let Some((path, node)) = pending.pop()
            && !self.is_stopped()
        {
            if self.store.is_finished(node) {
                continue;
            }
            let Some(head) = self.store.head(node) else {
                continue;
            };
            if (path.is_empty() || forecast.watchers(head).is_empty())
                && let Decision::Fire(redexes) = self.decide_root(node, forecast)
            {
                return Some(
                    redexes
                        .into_iter()
                        .map(|it| Redex::new(&join(&path, &it.path), it.rule))
                        .collect(),
                );
            }
            let children = self.store.children(node).iter().enumerate().rev();
            pending.extend(children.map(|(index, &child)| (join(&path, &[index as u32]), child)));
        }
        None
    }

    /// The redexes that no specific rule overrides, and those that one does. With a forecast,
    /// the parts of the term that cannot matter to the marked node are left out.
    fn possible(&mut self, term: TermId, forecast: Option<&Forecast>) -> (Vec<Redex>, Vec<Redex>) {
        let mut present = Vec::new();
        let mut pending = vec![(TermPath::new(), term)];
        while let Some((path, node)) = pending.pop() {
            let facts = self.store.facts(node);
            if facts.sources > 0
                && (facts.has_mark
                    || forecast.is_none_or(|it| self.dependence(node, it) != Dependence::None))
            {
                let children = self.store.children(node).iter().enumerate().rev();
                pending
                    .extend(children.map(|(index, &child)| (join(&path, &[index as u32]), child)));
                present.push((path, self.matches(node)));
            }
        }
        let mut held: FxHashMap<TermPath, Vec<(&Match, usize)>> = FxHashMap::default();
        let mut redexes = Vec::new();
        for (path, matches) in &present {
            for found in matches.iter().filter(|found| found.when == When::Now) {
                redexes.push(Redex::new(path, found.rule));
                for (index, visit) in found.visits.iter().enumerate() {
                    held.entry(join(path, &visit.path))
                        .or_default()
                        .push((found, index));
                }
            }
        }
        redexes.dedup();
        // A shared node is overridden if it is under any of its parents.
        let node = |path: &TermPath| match self.store.head(self.store.at(term, path)) {
            Some(head) if head.share > 0 => (head.share, TermPath::new()),
            _ => (0, path.clone()),
        };
        let is_overridden = |Redex { path, rule }: &&Redex| {
            held[path]
                .iter()
                .any(|&(it, at)| self.overrides(it, at, *rule))
        };
        let overridden: FxHashSet<_> = redexes
            .iter()
            .filter(is_overridden)
            .map(|it| (node(&it.path), it.rule))
            .collect();
        redexes
            .into_iter()
            .partition(|it| !overridden.contains(&(node(&it.path), it.rule)))
    }

    /// The terms that the steps of `redex` give.
    pub fn fire(&mut self, term: TermId, Redex { path, rule }: &Redex) -> Vec<TermId> {
        let matches = self.matches(self.store.at(term, path));
        let steps = matches
            .iter()
            .filter(|found| found.rule == *rule && found.when == When::Now);
        steps.map(|found| self.step(term, path, found)).collect()
    }

    pub fn step(&mut self, term: TermId, path: &[u32], found: &Match) -> TermId {
        let built = self.build(found);
        self.store.replace_node(term, path, built)
    }

    fn mark(&mut self, term: TermId, path: &[u32]) -> Option<TermId> {
        let node = self.store.at(term, path);
        let marked = self.store.node(
            Head {
                marked: true,
                ..self.store.head(node)?
            },
            self.store.children(node).clone(),
        );
        Some(self.store.replace_node(term, path, marked))
    }

    /// Whether steps at other nodes, which leave the match in place, could make a specific rule
    /// apply.
    pub fn waits(
        &mut self,
        term: TermId,
        Redex { path, rule }: &Redex,
        forecast: &Forecast,
    ) -> bool {
        if !self.may_be_overridden(self.store.at(term, path), *rule, forecast) {
            return false;
        }
        let mut pending: Vec<TermId> = self.mark(term, path).into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(state) = pending.pop()
            && !self.is_stopped()
        {
            let is_marked = |node| self.store.head(node).is_some_and(|head| head.marked);
            let Some(place) = self.store.find(state, &|facts| facts.has_mark, &is_marked) else {
                continue;
            };
            let node = self.store.at(state, &place);
            if !self
                .matches(node)
                .iter()
                .any(|found| found.rule == *rule && found.when == When::Now)
            {
                continue;
            }
            let forecast = self.forecast(state);
            if !self.may_be_overridden(node, *rule, &forecast) {
                continue;
            }
            let (possible, overridden) = self.possible(state, Some(&forecast));
            if overridden.contains(&Redex::new(&place, *rule)) {
                return true;
            }
            for redex in &possible {
                if self.store.at(state, &redex.path) == node {
                    continue;
                }
                for next in self.fire(state, redex) {
                    let next = if self.store.facts(next).has_mark {
                        Some(next)
                    } else {
                        self.restore(next, &place, node)
                    };
                    if let Some(next) = next
                        && seen.insert(next)
                    {
                        pending.push(next);
                    }
                }
            }
            if seen.len() > self.limits.steps {
                self.exceed(
                    Limit::Steps,
                    "deciding whether a default waits takes too long",
                );
            }
        }
        false
    }

    /// A step that takes up the marked node and writes it again where it was has left it in place.
    fn restore(&mut self, term: TermId, path: &[u32], old: TermId) -> Option<TermId> {
        let child = |node, &index: &u32| {
            self.store
                .head(node)
                .and(self.store.children(node).get(index as usize).copied())
        };
        let new = path.iter().try_fold(term, child)?;
        if self.store.look_alike(new, old) {
            self.mark(term, path)
        } else {
            None
        }
    }

    fn may_be_overridden(&mut self, node: TermId, rule: RuleId, forecast: &Forecast) -> bool {
        let Some(head) = self.store.head(node) else {
            return false;
        };
        let at_root = self
            .matches(node)
            .iter()
            .any(|found| self.overrides(found, 0, rule));
        let level = self.store.label(head.label).level;
        let covers = |&(other, part): &(RuleId, usize)| {
            self.rules.defaults[other].parts[part]
                .binary_search(&rule)
                .is_ok()
        };
        // A node that is written again keeps its label, but not its origin.
        let if_restored = |&(other, _): &(RuleId, usize)| {
            self.rules.definition.rules[other]
                .right
                .nodes()
                .any(|node| Some(node.level) == level)
                && forecast
                    .by_label
                    .get(&head.label)
                    .is_some_and(|alike| alike.iter().any(covers))
        };
        let from_above = |watcher: &Option<_>| {
            watcher
                .as_ref()
                .is_none_or(|it| covers(it) || if_restored(it))
        };
        at_root || forecast.watchers(head).iter().any(from_above)
    }
}
