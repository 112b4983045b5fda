//! Narrows the steps of a term to a *stubborn set*: one that every derivation of a result can be
//! reordered to begin with.
//!
//! Some nodes are *held*. Each match that could ever take up a held node is a step of the set, or
//! cannot fire until a held node is taken up. So the first step to touch one is in the set, and all
//! before it commute with it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::forecast::{Forecast, NodeKey, key};
use super::machine::Machine;
use super::matched::{Binding, Match, When};
use super::steps::Redex;
use super::store::{TermId, TermPath};

type Keys = SmallVec<[NodeKey; 4]>;

/// A match, now or later.
struct Claim {
    takes: Keys,
    readiness: Readiness,
}

enum Readiness {
    Now(Redex),
    /// Each of these nodes of the present term has to be taken up first.
    After(Keys),
}

#[derive(Default)]
struct Claims {
    all: Vec<Claim>,
    on: FxHashMap<NodeKey, Vec<usize>>,
}

impl Machine {
    /// The smallest such set that grows from one of the `possible` redexes. None of its steps
    /// waits.
    pub fn stubborn(
        &mut self,
        term: TermId,
        forecast: &Forecast,
        possible: &[Redex],
    ) -> Option<Vec<Redex>> {
        if self.has_sharing {
            return None;
        }
        let claims = self.claims(term)?;
        let mut sets: Vec<Vec<Redex>> = possible
            .iter()
            .rev()
            .filter_map(|seed| self.grow(term, seed, &claims))
            .collect();
        // An overridden match stays so while the nodes of the specific one are held.
        for set in &mut sets {
            set.retain(|redex| possible.contains(redex));
        }
        sets.sort_by_key(Vec::len);
        let mut waiting: FxHashMap<Redex, bool> = FxHashMap::default();
        let mut waits = |redex: &Redex| {
            *waiting
                .entry(redex.clone())
                .or_insert_with(|| self.waits(term, redex, forecast))
        };
        sets.into_iter().find(|set| !set.iter().any(&mut waits))
    }

    fn grow(&self, term: TermId, seed: &Redex, claims: &Claims) -> Option<Vec<Redex>> {
        let first = key(self.store.head(self.store.at(term, &seed.path))?);
        let mut held = vec![first];
        let mut set = Vec::new();
        let mut later = Vec::new();
        let mut next = 0;
        loop {
            while let Some(node) = held.get(next) {
                next += 1;
                for claim in claims
                    .on
                    .get(node)
                    .into_iter()
                    .flatten()
                    .map(|&claim| &claims.all[claim])
                {
                    match &claim.readiness {
                        Readiness::Now(redex) => {
                            set.push(redex.clone());
                            for key in &claim.takes {
                                if !held.contains(key) {
                                    held.push(*key);
                                }
                            }
                        }
                        Readiness::After(needs) => later.push(needs),
                    }
                }
            }
            later.retain(|needs| !needs.iter().any(|key| held.contains(key)));
            let Some(needs) = later.pop() else { break };
            held.push(
                *needs
                    .iter()
                    .min_by_key(|key| claims.on.get(key).map_or(0, Vec::len))?,
            );
        }
        set.sort_unstable();
        set.dedup();
        Some(set)
    }

    /// `None` if a repeated variable compares unfinished terms, since any step can then make or
    /// break a match.
    fn claims(&mut self, term: TermId) -> Option<Claims> {
        let mut places = vec![(TermPath::new(), term)];
        let mut next = 0;
        while let Some((path, node)) = places.get(next).cloned() {
            next += 1;
            let children = (0..)
                .zip(self.store.children(node))
                .filter(|(_, child)| !self.store.is_finished(**child));
            places.extend(
                children
                    .map(|(index, &child)| (path.iter().copied().chain([index]).collect(), child)),
            );
        }
        let present: FxHashSet<TermId> = places.iter().map(|&(_, node)| node).collect();
        let mut claims = Claims::default();
        let mut entered = present.clone();
        let mut listed = present.clone();
        // From the leaves up, so that what a node can become is laid to the lowest node that has to
        // go for it.
        for (path, node) in places.into_iter().rev() {
            let owner = key(self.store.head(node)?);
            let mut matches: Vec<(Option<NodeKey>, Arc<[Match]>)> =
                vec![(None, self.matches(node))];
            let mut pending = vec![node];
            while let Some(place) = pending.pop() {
                for &form in self
                    .forms(place)
                    .iter()
                    .filter(|&&form| listed.insert(form))
                {
                    matches.push((Some(owner), self.matches(form)));
                    let children = self.store.children(form).iter().copied();
                    pending.extend(
                        children.filter(|&child| {
                            !self.store.is_finished(child) && entered.insert(child)
                        }),
                    );
                }
            }
            for (owner, found) in matches
                .iter()
                .flat_map(|(owner, matches)| matches.iter().map(move |it| (*owner, it)))
            {
                if !found.compared.is_empty() {
                    return None;
                }
                let readiness = match (owner, &found.when) {
                    (None, When::Now) => Readiness::Now(Redex::new(&path, found.rule)),
                    _ => Readiness::After(
                        owner
                            .into_iter()
                            .chain(self.needs(found, &present))
                            .collect(),
                    ),
                };
                let nodes = found.visits.iter().filter(|visit| visit.part.is_some());
                let takes: Keys = nodes
                    .filter_map(|visit| self.store.head(visit.form))
                    .map(key)
                    .collect();
                for &key in &takes {
                    claims.on.entry(key).or_default().push(claims.all.len());
                }
                claims.all.push(Claim { takes, readiness });
            }
        }
        Some(claims)
    }

    /// The present nodes that a match wants in another form, and the source nodes that keep a
    /// variable from being finished.
    fn needs(&mut self, found: &Match, present: &FxHashSet<TermId>) -> Keys {
        let changed = found
            .visits
            .iter()
            .filter(|visit| visit.form != visit.term && present.contains(&visit.term));
        let mut needs: Keys = changed
            .filter_map(|visit| self.store.head(visit.term))
            .map(key)
            .collect();
        let awaited = self.rules.plans[found.rule]
            .finished
            .iter()
            .filter_map(|&var| match &found.bindings[var] {
                Some(Binding::Terms(terms)) => Some(terms.iter().copied()),
                _ => None,
            });
        let mut awaited: Vec<TermId> = awaited.flatten().collect();
        while let Some(term) = awaited.pop() {
            if !present.contains(&term) {
                continue;
            }
            match self.store.head(term) {
                Some(head) if self.store.is_source(head.label) => needs.push(key(head)),
                // A step here could delete what is below.
                Some(_) if self.matches(term).is_empty() => {
                    awaited.extend_from_slice(self.store.children(term))
                }
                _ => {}
            }
        }
        needs
    }
}
