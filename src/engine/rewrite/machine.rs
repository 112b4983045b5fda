//! The state of one rewriting: its terms, what is known about them, and its limits.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::compiled::CompiledSystem;
use super::matched::Match;
use super::store::{LabelId, Store, TermId};
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limit, Limits};

/// How many calls the matcher may nest for each level that the nesting limit allows.
const CALLS_PER_LEVEL: usize = 4;

pub(super) struct Machine {
    pub rules: Arc<CompiledSystem>,
    pub store: Store,
    pub limits: Limits,
    pub deadline: Deadline,
    pub matches: FxHashMap<TermId, Arc<[Match]>>,
    pub successors: FxHashMap<TermId, Arc<[TermId]>>,
    pub forms: FxHashMap<TermId, Arc<[TermId]>>,
    /// For each rank of the precedence, the most nodes of it that a term has.
    pub weights: FxHashMap<TermId, Arc<[u32]>>,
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
    pub fn new(rules: Arc<CompiledSystem>, limits: &Limits, deadline: Deadline) -> Self {
        Machine {
            store: Store::new(rules.definition.source_levels()),
            has_sharing: rules.makes_shared,
            rules,
            limits: limits.clone(),
            deadline,
            matches: FxHashMap::default(),
            successors: FxHashMap::default(),
            forms: FxHashMap::default(),
            weights: FxHashMap::default(),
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

    /// A number that was not given before.
    pub fn new_name(&mut self) -> u32 {
        self.extra_size += usize::from(self.names.len().is_multiple_of(4));
        self.name(0, usize::MAX, self.names.len())
    }

    pub fn makes_names(&self) -> bool {
        self.has_sharing || self.rules.makes_fresh
    }

    /// A step is known by a node that only it takes up. Several can take up a shared node, so there
    /// it is the root.
    pub fn needs_origin(&self, label: LabelId) -> bool {
        self.store.is_source(label) || (self.has_sharing && self.store.label(label).level.is_some())
    }

    /// Frees what only rewriting needs, since the machine lives as long as its results.
    pub fn forget_matches(&mut self) {
        self.matches = FxHashMap::default();
        self.successors = FxHashMap::default();
        self.forms = FxHashMap::default();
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
