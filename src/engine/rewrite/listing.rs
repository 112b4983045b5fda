//! Lists a packed set of terms, one at a time.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::store::{Store, TermId};
use crate::model::term::Term;

/// Lists a set in the order of [`Term`], so that the order owes nothing to how the set was found.
pub(super) struct TermListing<'a> {
    store: &'a Store,
    set: Option<TermId>,
    last: Option<Term>,
    firsts: FxHashMap<TermId, Term>,
}

impl<'a> TermListing<'a> {
    pub fn new(store: &'a Store, set: Option<TermId>) -> Self {
        TermListing {
            store,
            set,
            last: None,
            firsts: FxHashMap::default(),
        }
    }

    /// Whether `set` has `term`, and the least of its terms above `term`.
    pub fn locate(&mut self, set: TermId, term: &Term) -> (bool, Option<Term>) {
        let store = self.store;
        if !store.facts(set).has_choice {
            let only = store.first(set, &mut self.firsts);
            let order = only.cmp(term);
            return (order.is_eq(), if order.is_gt() { Some(only) } else { None });
        }
        let children = store.children(set);
        let Some(head) = store.head(set) else {
            let (found, next): (Vec<_>, Vec<_>) = children
                .iter()
                .map(|&member| self.locate(member, term))
                .unzip();
            return (found.contains(&true), next.into_iter().flatten().min());
        };
        let label = store.label(head.label);
        match term.compare_root(label, children.len(), head.share) {
            Ordering::Less => return (false, Some(store.first(set, &mut self.firsts))),
            Ordering::Greater => return (false, None),
            Ordering::Equal => {}
        }
        // As on an odometer: the last child that can move on does, and those behind it start again.
        let mut found = true;
        let mut turning = None;
        for (index, (&child, own)) in children.iter().zip(term.children()).enumerate() {
            let (has, next) = self.locate(child, own);
            if let Some(next) = next {
                turning = Some((index, next));
            }
            found = has;
            if !found {
                break;
            }
        }
        let next = turning.map(|(index, next)| {
            let behind = children[index + 1..]
                .iter()
                .map(|&child| store.first(child, &mut self.firsts));
            let children = term.children()[..index]
                .iter()
                .cloned()
                .chain([next])
                .chain(behind)
                .collect();
            Term::new(label.clone(), children, head.share)
        });
        (found, next)
    }
}

impl Iterator for TermListing<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        let set = self.set?;
        self.last = match self.last.take() {
            None => Some(self.store.first(set, &mut self.firsts)),
            Some(last) => self.locate(set, &last).1,
        };
        if self.last.is_none() {
            self.set = None;
        }
        self.last.clone()
    }
}
