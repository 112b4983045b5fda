//! Brings an input term into the store.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::store::{Head, TermId};
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::term::Term;

impl Machine {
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
        let number = self.new_name();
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
}
