//! Gives fresh constants and shared nodes their numbers, in reading order, so that equal results
//! look equal.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::term::{Constant, Label, Symbol, Term};

#[derive(Default)]
struct Namer {
    /// How many parents each shared node has.
    parents: FxHashMap<u32, usize>,
    renamed: FxHashMap<u32, Term>,
    /// Constants that the term has anyway, which no fresh one may be confused with.
    taken: FxHashSet<Symbol>,
    constants: FxHashMap<Constant, Constant>,
    counters: FxHashMap<Symbol, usize>,
}

/// The term with its final numbers. A node with one parent left is no longer shared.
pub(super) fn canonical(term: &Term) -> Term {
    let mut namer = Namer::default();
    namer.survey(term);
    namer.rename(term)
}

impl Namer {
    fn survey(&mut self, term: &Term) {
        if term.share() > 0 {
            let parents = self.parents.entry(term.share()).or_default();
            *parents += 1;
            if *parents > 1 {
                return;
            }
        }
        let values = term
            .label()
            .features
            .iter()
            .map(|&(_, value)| value)
            .chain([term.label().name]);
        self.taken.extend(
            values
                .filter(|value| value.fresh == 0)
                .map(|value| value.text),
        );
        for child in term.children() {
            self.survey(child);
        }
    }

    fn value(&mut self, value: Constant) -> Constant {
        if value.fresh == 0 {
            return value;
        }
        *self.constants.entry(value).or_insert_with(|| {
            let counter = self.counters.entry(value.text).or_default();
            loop {
                *counter += 1;
                let numbered = Constant::new(&format!("{}{counter}", value.text));
                if self.taken.insert(numbered.text) {
                    return numbered;
                }
            }
        })
    }

    fn rename(&mut self, term: &Term) -> Term {
        if let Some(known) = self.renamed.get(&term.share()) {
            return known.clone();
        }
        let old = term.label();
        let name = self.value(old.name);
        let features = old
            .features_by_name()
            .into_iter()
            .map(|(it, value)| (it.into(), self.value(value)))
            .collect();
        let label = Arc::new(old.level.map_or(Label::word(name), |level| {
            Label::node(level, name, features)
        }));
        let children = term
            .children()
            .iter()
            .map(|child| self.rename(child))
            .collect();
        if self
            .parents
            .get(&term.share())
            .is_none_or(|&parents| parents < 2)
        {
            return Term::new(label, children, 0);
        }
        let renamed = Term::new(label, children, self.renamed.len() as u32 + 1);
        self.renamed.insert(term.share(), renamed.clone());
        renamed
    }
}
