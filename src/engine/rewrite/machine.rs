//! The state of one rewriting: its terms, what is known about them, and its limits.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Rules;
use super::matching::Match;
use super::store::{Head, LabelId, Store, TermId};
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limit, Limits};
use crate::model::term::Term;

/// How many calls the matcher may nest for each level that the nesting limit allows.
const CALLS_PER_LEVEL: usize = 4;

pub(super) struct Machine {
    pub rules: Arc<Rules>,
    pub store: Store,
    pub limits: Limits,
    deadline: Deadline,
    pub matches: FxHashMap<TermId, Arc<[Match]>>,
    pub successors: FxHashMap<TermId, Arc<[TermId]>>,
    pub forms: FxHashMap<TermId, Arc<[TermId]>>,
    /// Numbers for origins, shared nodes and fresh constants, by what they were made from.
    names: IndexSet<(u32, usize, usize), FxBuildHasher>,
    /// Whether the rules or the input have shared nodes.
    pub has_sharing: bool,
    /// Stored things beside the terms, for the size limit.
    pub extra_size: usize,
    calls: usize,
    /// The first limit that was reached. From then on searches find nothing, and no answer may be
    /// given.
    fault: Option<Error>,
}

impl Machine {
    pub fn new(rules: Arc<Rules>, limits: &Limits) -> Self {
        Machine {
            store: Store::new(rules.definition.from),
            has_sharing: rules.makes_shared,
            rules,
            limits: limits.clone(),
            deadline: limits.deadline(),
            matches: FxHashMap::default(),
            successors: FxHashMap::default(),
            forms: FxHashMap::default(),
            names: IndexSet::default(),

            extra_size: 0,
            calls: 0,
            fault: None,
        }
    }

    /// A number above 0 that is the same for the same arguments, and only for them.
    pub fn name(&mut self, origin: u32, rule: usize, part: usize) -> u32 {
        self.names.insert_full((origin, rule, part)).0 as u32 + 1
    }

    pub fn makes_names(&self) -> bool {
        self.has_sharing || self.rules.makes_fresh
    }

    /// A step is known by a node that only it takes up. Several can take up a shared node, so there
    /// it is the root.
    pub fn needs_origin(&self, label: LabelId) -> bool {
        self.store.is_source(label) || (self.has_sharing && self.store.label(label).level.is_some())
    }

    pub fn load(&mut self, term: &Term) -> Result<TermId> {
        if term.depth() > self.limits.nesting {
            return Err(self
                .limits
                .exceeded(Limit::Nesting, "the term is nested too deeply"));
        }
        self.has_sharing |= term
            .descendants()
            .take(self.limits.rewrite_size)
            .any(|node| node.share() > 0);
        let root = self.load_node(term, false, &mut FxHashMap::default());
        if self.store.facts(root).sources as usize > self.limits.rewrite_size {
            self.exceed(Limit::RewriteSize, "the term is too large");
        }
        self.check().map(|()| root)
    }

    fn load_node(
        &mut self,
        term: &Term,
        within_shared: bool,
        shared: &mut FxHashMap<u32, TermId>,
    ) -> TermId {
        if let Some(&known) = shared.get(&term.share()) {
            return known;
        }
        // What a shared node dominates is shared too, and stays so if a rule takes the node away.
        let is_shared = (within_shared || term.share() > 0) && term.label().level.is_some();

        let children = if self.is_stopped() {
            &[]
        } else {
            term.children()
        };
        let children = children
            .iter()
            .map(|child| self.load_node(child, is_shared, shared))
            .collect();
        let label = self.store.intern(term.label());
        let number = self.name(0, usize::MAX, self.names.len());
        let origin = if self.needs_origin(label) { number } else { 0 };
        let id = self.store.node(
            Head {
                label,
                origin,
                share: if is_shared { number } else { 0 },
                marked: false,
            },
            children,
        );
        // Children first, so that no later question recurses through the whole term.
        self.forms(id);
        if term.share() > 0 {
            shared.insert(term.share(), id);
        }
        id
    }

    pub fn exceed(&mut self, limit: Limit, cause: &str) {
        if self.fault.is_none() {
            self.fault = Some(self.limits.exceeded(limit, cause));
        }
    }

    pub fn is_stopped(&mut self) -> bool {
        if self.store.size + self.extra_size > self.limits.rewrite_size {
            self.exceed(
                Limit::RewriteSize,
                "rewriting this term takes too much memory",
            );
        } else if self.store.deepest as usize > self.limits.nesting {
            self.exceed(Limit::Nesting, "rewriting nests the term too deeply");
        } else if self.fault.is_none() {
            self.fault = self.deadline.check().err();
        }
        self.fault.is_some()
    }

    pub fn check(&mut self) -> Result<()> {
        self.is_stopped();
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Begins a recursive call, if the stack has room. `leave` ends it.
    pub fn enter(&mut self) -> bool {
        if self.calls > self.limits.nesting.saturating_mul(CALLS_PER_LEVEL).max(64) {
            self.exceed(Limit::Nesting, "matching goes too deep");
        }
        self.calls += usize::from(self.fault.is_none());
        self.fault.is_none()
    }

    pub fn leave(&mut self) {
        self.calls -= 1;
    }
}
