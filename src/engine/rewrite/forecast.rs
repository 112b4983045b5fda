//! What a term could become if every match could fire. Never too little, so a "no" from here is
//! exact.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::RuleId;
use super::machine::Machine;
use super::node_class::NodeClass;
use super::store::{Children, Head, LabelId, TermId, TermShape};

/// A node, whatever becomes of its children. Several may have one key.
pub(super) type NodeKey = (LabelId, u32);

pub(super) fn key(head: Head) -> NodeKey {
    (head.label, head.origin)
}

/// Which nodes of a term, or of what it becomes, a match rooted above them could take up.
/// It stays true, though ever less sharp, as the term is rewritten.
#[derive(Default)]
pub(super) struct Forecast {
    /// For each such node, the rules and the parts of their left sides. `None` is a comparison.
    watchers: FxHashMap<NodeKey, Vec<Option<(RuleId, usize)>>>,
    /// The same rules and parts, for all nodes with one label.
    pub by_label: FxHashMap<LabelId, Vec<(RuleId, usize)>>,
    /// The very terms that those matches look at.
    pub seen: FxHashSet<TermId>,
    /// The nodes that matches take up only once they are finished. Such a match is no watcher.
    awaited: FxHashSet<NodeKey>,
    /// Whether a match may wait for any subterm to be finished.
    pub awaits_finish: bool,
    pub opens_choice: bool,
    /// Every rule that could fire.
    pub rules: FxHashSet<RuleId>,
}

/// How what is outside a subterm can depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Dependence {
    None,
    /// Only on how it ends. The subterm alone then says which of its steps wait. But defaults
    /// outside may wait for it, so it cannot say what fires when all its steps do.
    OnOutcome,
    /// A match from above could take it up before it is finished.
    OnSteps,
}

impl Forecast {
    pub fn watchers(&self, head: Head) -> &[Option<(RuleId, usize)>] {
        self.watchers.get(&key(head)).map_or(&[], Vec::as_slice)
    }

    fn watch(&mut self, head: Head, watcher: Option<(RuleId, usize)>) {
        let watchers = self.watchers.entry(key(head)).or_default();
        if !watchers.contains(&watcher) {
            watchers.push(watcher);
            let alike = self.by_label.entry(head.label).or_default();
            if let Some(part) = watcher
                && !alike.contains(&part)
            {
                alike.push(part);
            }
        }
    }
}

impl Machine {
    /// Stands for what `term` is when it has no source node left.
    pub fn once_finished(&mut self, term: TermId) -> TermId {
        if self.store.is_finished(term) {
            term
        } else {
            self.store
                .add(TermShape::Finished, smallvec::smallvec![term])
        }
    }

    /// Whether the heaviest term of `a` comes before that of `b` in the termination ordering.
    fn is_lighter(&mut self, a: TermId, b: TermId) -> bool {
        if self.rules.precedence.is_quantitative() {
            self.store.facts(a).sources < self.store.facts(b).sources
        } else {
            self.weight(a) < self.weight(b)
        }
    }

    fn weight(&mut self, term: TermId) -> Arc<[u32]> {
        if let Some(known) = self.weights.get(&term) {
            return known.clone();
        }
        let head = self.store.head(term);
        let is_in =
            |class: &&NodeClass| head.is_some_and(|it| class.has(self.store.label(it.label)));
        let ranks = self.rules.precedence.ranks.iter();
        let mut weight: Vec<u32> = ranks
            .map(|rank| rank.iter().filter(is_in).count() as u32)
            .collect();
        for child in self.store.children(term).clone() {
            if self.store.is_finished(term) || self.store.is_finished(child) {
                continue;
            }
            let below = self.weight(child);
            if head.is_some() {
                for (own, &more) in weight.iter_mut().zip(&*below) {
                    *own = own.saturating_add(more);
                }
            } else if *below > *weight {
                weight.copy_from_slice(&below);
            }
        }
        let weight: Arc<[u32]> = weight.into();
        self.weights.insert(term, weight.clone());
        weight
    }

    /// What one step at the root could give.
    fn successors(&mut self, term: TermId) -> Arc<[TermId]> {
        if let Some(known) = self.successors.get(&term) {
            return known.clone();
        }
        let mut successors = Vec::new();
        let mut built = Vec::new();
        for found in self.matches(term).iter() {
            // A term that only moves up must stay itself, so that its watchers are found.
            let is_built = self.rules.definition.rules[found.rule]
                .right
                .node()
                .is_some();
            let successor = self.build(found);
            if is_built {
                built.push(successor);
            } else {
                successors.push(successor);
            }
        }
        built.sort_unstable();
        built.dedup();
        // Successors with one root are merged child by child, which keeps forecasts polynomial.
        for ((shape, arity), rows) in self.store.by_root(&built) {
            if rows.len() > 1 {
                let columns = (0..arity)
                    .map(|at| self.store.choice(rows.iter().map(|row| row[at])))
                    .collect();
                let merged = self.store.add(shape, columns);
                // Forecasts end because terms get lighter, as in derivations.
                if self.is_lighter(merged, term) {
                    successors.push(merged);
                    continue;
                }
            }
            successors.extend(rows.into_iter().map(|row| self.store.add(shape, row)));
        }
        let successors: Arc<[TermId]> = successors.into();
        self.successors.insert(term, successors.clone());
        successors
    }

    /// The nodes that could come to stand where `term` does, itself among them. Their children are
    /// as they were.
    pub fn forms(&mut self, term: TermId) -> Arc<[TermId]> {
        if let Some(known) = self.forms.get(&term) {
            return known.clone();
        }
        let mut forms = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![term];
        if self.enter() {
            while let Some(next) = pending.pop()
                && !self.is_stopped()
            {
                match self.store.shape(next) {
                    _ if next != term && !seen.insert(next) => {}
                    TermShape::Choice => pending.extend_from_slice(self.store.children(next)),
                    TermShape::Finished => {
                        for &form in self.forms(self.store.children(next)[0]).iter() {
                            let head = self.store.node_head(form);
                            if self.store.is_source(head.label) {
                                continue;
                            }
                            let children = self.store.children(form).clone();
                            let children: Children = children
                                .into_iter()
                                .map(|it| self.once_finished(it))
                                .collect();
                            pending.push(self.store.node(head, children));
                        }
                    }
                    TermShape::Node(_) => {
                        forms.push(next);
                        if !self.store.is_finished(next) {
                            pending.extend_from_slice(&self.successors(next));
                        }
                    }
                }
            }
            self.leave();
        }
        self.extra_size += forms.len() / 16;
        let forms: Arc<[TermId]> = forms.into();
        self.forms.insert(term, forms.clone());
        forms
    }

    /// Every node that could come to stand anywhere in `terms`. With `all`, finished terms are
    /// entered too.
    fn prospects(&mut self, mut pending: Vec<TermId>, all: bool) -> Vec<TermId> {
        let mut entered = FxHashSet::default();
        let mut listed = FxHashSet::default();
        let mut nodes = Vec::new();
        while let Some(term) = pending.pop() {
            if (all || !self.store.is_finished(term)) && entered.insert(term) {
                for &form in self.forms(term).iter().filter(|&&form| listed.insert(form)) {
                    nodes.push(form);
                    pending.extend_from_slice(self.store.children(form));
                }
            }
        }
        nodes
    }

    pub fn forecast(&mut self, term: TermId) -> Forecast {
        let mut forecast = Forecast::default();
        let mut compared = Vec::new();
        for node in self.prospects(vec![term], false) {
            for found in self.matches(node).iter() {
                forecast.rules.insert(found.rule);
                forecast.awaits_finish |= found.awaits_finish;
                forecast.opens_choice |= found.opens_choice;
                compared.extend_from_slice(&found.compared);
                for visit in &found.visits[1..] {
                    forecast.seen.insert(visit.form);
                    let head = self.store.node_head(visit.form);
                    if visit.only_finished {
                        forecast.awaited.insert(key(head));
                    } else {
                        forecast.watch(head, visit.part.map(|part| (found.rule, part)));
                    }
                }
            }
        }
        for node in self.prospects(compared, true) {
            forecast.watch(self.store.node_head(node), None);
        }
        forecast
    }

    pub fn dependence(&mut self, term: TermId, forecast: &Forecast) -> Dependence {
        let forms = self.forms(term);
        let mut heads = forms.iter().map(|&form| self.store.node_head(form));
        if self.store.facts(term).is_tied
            || heads.clone().any(|it| !forecast.watchers(it).is_empty())
        {
            Dependence::OnSteps
        } else if forecast.awaits_finish || heads.any(|it| forecast.awaited.contains(&key(it))) {
            Dependence::OnOutcome
        } else {
            Dependence::None
        }
    }
}
