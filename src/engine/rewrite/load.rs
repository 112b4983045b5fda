//! Brings an input term into the store.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::store::{Children, Head, TermId};
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::term::Term;

/// The subterms that are loaded, and may come again.
#[derive(Default)]
struct Loaded {
    by_share: FxHashMap<u32, TermId>,
    by_address: FxHashMap<usize, TermId>,
    /// Whether a subterm that stands in several places can be loaded once. That keeps a packed term
    /// packed, but fresh constants and shared nodes need an origin for each place.
    may_reuse: bool,
}

impl Machine {
    pub fn load(&mut self, term: &Term) -> Result<TermId> {
        self.has_sharing |= term.has_sharing();
        let may_reuse = term.is_packed() && !self.makes_names();
        let root = self.load_node(
            term,
            false,
            &mut Loaded {
                may_reuse,
                ..Loaded::default()
            },
        );
        if self.store.facts(root).sources as usize > self.limits.rewrite_size {
            self.exceed(Limit::RewriteSize, "the term is too large");
        }
        self.check().map(|()| root)
    }

    fn load_node(&mut self, term: &Term, within_shared: bool, loaded: &mut Loaded) -> TermId {
        let known = loaded.by_share.get(&term.share());
        if let Some(&known) = known.or_else(|| loaded.by_address.get(&term.address())) {
            return known;
        }
        // What a shared node dominates is shared too, and stays so if a rule takes the node away.
        let is_shared = (within_shared || term.share() > 0) && term.label().level.is_some();
        let mut children = Children::new();
        if !self.is_stopped() {
            for child in term.children() {
                children.push(self.load_node(child, is_shared, loaded));
            }
        }
        let id = if term.is_choice() && !children.is_empty() {
            self.store.choice(children)
        } else {
            let label = self.store.intern_shared(term.label());
            let number = self.new_name();
            let head = Head {
                label,
                origin: if self.needs_origin(label) { number } else { 0 },
                share: if is_shared { number } else { 0 },
                marked: false,
            };
            self.store.node(head, children)
        };
        // Children first, so that no later question recurses through the whole term.
        self.forms(id);
        if term.share() > 0 {
            loaded.by_share.insert(term.share(), id);
        } else if loaded.may_reuse {
            loaded.by_address.insert(term.address(), id);
        }
        id
    }
}
