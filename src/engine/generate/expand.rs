//! One random tree: rules are chosen top-down, and each local tree is admitted as soon as it has
//! its daughters.

use std::sync::Arc;

use fastrand::Rng;
use smallvec::SmallVec;

use super::LocalTrees;
use super::choices::{Choices, GoalExpansion, serves};
use super::guide::{Guide, GuidedDaughter};
use super::shortest::sum;
use crate::base::error::Result;
use crate::engine::dotted::{Cat, LpOrder};
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::{Daughter, EntryId, Rule};

/// How often a goal, a daughter or an order is tried before the choice above it is.
const TRIES: usize = 3;

pub(super) struct Subtree {
    pub cat: Cat,
    pub words: Vec<EntryId>,
}

/// A daughter of the local tree in the making. A starred one has a place for each repetition.
struct DaughterPlace {
    daughter: usize,
    closed: SmallVec<[Feature; 4]>,
    subtree: Option<Subtree>,
}

pub(super) struct Expander<'w, 'm> {
    pub trees: LocalTrees<'m>,
    pub choices: Choices<'w, 'm>,
    pub guide: Guide<'m>,
    pub random: Rng,
    /// The choices that may still be tried for this sentence.
    pub fuel: usize,
}

impl Expander<'_, '_> {
    /// A tree that serves the goal, of at most so many words and levels.
    pub fn expand(
        &mut self,
        goal: &Category,
        words: usize,
        levels: usize,
    ) -> Result<Option<Subtree>> {
        let number = self.choices.goal(&mut self.trees, goal)?;
        for _ in 0..TRIES {
            // The draw comes first, so that a seed gives the same sentences whatever stops here.
            let Some((choice, expansion)) = self.choices.choose(&mut self.random, number, words)
            else {
                break;
            };
            if self.fuel == 0 || levels == 0 {
                break;
            }
            self.fuel -= 1;
            let tree = match expansion {
                GoalExpansion::Word => match self.choices.word(&mut self.random, number) {
                    Some(entry) => self.trees.word(entry)?.map(|cat| Subtree {
                        cat,
                        words: vec![entry],
                    }),
                    None => None,
                },
                GoalExpansion::Rule(rule) => self.phrase(rule, goal, words, levels - 1)?,
            };
            if tree.is_some() || self.fuel > 0 {
                self.choices.learn(number, choice, words, tree.is_some());
            }
            if tree.is_some() {
                return Ok(tree);
            }
        }
        Ok(None)
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn phrase(
        &mut self,
        index: u32,
        goal: &Category,
        words: usize,
        levels: usize,
    ) -> Result<Option<Subtree>> {
        let mut rule = Arc::clone(&self.trees.rules[index as usize]);
        // Conjuncts need not be alike, since the HFC never rejects.
        if rule
            .daughters
            .iter()
            .filter(|daughter| daughter.head)
            .count()
            > 1
            && self.one_in(3)
        {
            for daughter in Arc::make_mut(&mut rule).daughters.iter_mut() {
                daughter.head = false;
            }
        }
        let mut places = self.places(index, &rule, words);
        self.close_feet(&rule, goal, &mut places)?;
        let least: Vec<usize> = places
            .iter()
            .map(|place| self.choices.shortest.daughter(index, place.daughter))
            .collect();
        let mut spare = words.saturating_sub(sum(least.iter().copied()));
        // A head says most about its sisters.
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by_key(|&place| !rule.daughters[places[place].daughter].head);
        let mut done = 0;
        let mut tries = 0;
        loop {
            let mut subtree = None;
            if let Some(&next) = order.get(done) {
                if let Some(wanted) = self.goal(&rule, goal, &places, next) {
                    let is_shared =
                        done + 1 < order.len() && tries == 0 && rule.probability.is_none();
                    let share = if is_shared {
                        self.random.u64(spare as u64 / 2..=spare as u64) as usize
                    } else {
                        spare
                    };
                    subtree = self.expand(&wanted, sum([least[next], share]), levels)?;
                }
            } else if let Some(tree) = self.admit(index, &places)?
                && serves(&self.trees, tree.cat, goal)
            {
                return Ok(Some(tree));
            }
            if let Some(subtree) = subtree {
                let next = order[done];
                spare = sum([spare, least[next]]).saturating_sub(subtree.words.len());
                places[next].subtree = Some(subtree);
                done += 1;
                continue;
            }
            // The last daughter that was found is the likeliest culprit.
            tries += 1;
            if done == 0 || tries >= TRIES || self.fuel == 0 {
                return Ok(None);
            }
            done -= 1;
            let returned = places[order[done]]
                .subtree
                .take()
                .map_or(0, |subtree| subtree.words.len());
            spare = sum([spare, returned]).saturating_sub(least[order[done]]);
        }
    }

    fn places(&mut self, index: u32, rule: &Rule, words: usize) -> Vec<DaughterPlace> {
        let mut places = Vec::new();
        let mut length = self.choices.shortest.rule(index);
        for (daughter, written) in rule.daughters.iter().enumerate() {
            let least = self.choices.shortest.daughter(index, daughter);
            let mut count = usize::from(!written.starred);
            while written.starred && sum([length, least]) <= words && self.one_in(3) {
                length += least;
                count += 1;
            }
            places.extend((0..count).map(|_| DaughterPlace {
                daughter,
                closed: SmallVec::new(),
                subtree: None,
            }));
        }
        places
    }

    /// Chooses who carries each FOOT value of the goal: one daughter that can, or now and then all
    /// that can.
    fn close_feet(
        &mut self,
        rule: &Rule,
        goal: &Category,
        places: &mut [DaughterPlace],
    ) -> Result<()> {
        let model = self.trees.model;
        for &feature in model
            .foot
            .iter()
            .filter(|&&feature| !rule.mother.mentions(feature))
        {
            let written = |place: &DaughterPlace| &rule.daughters[place.daughter].category;
            let free: Vec<usize> = (0..places.len())
                .filter(|&it| !written(&places[it]).mentions(feature))
                .collect();
            let mut carriers = Vec::new();
            match goal.get(feature) {
                Some(Value::Atom(Atom::UNDEFINED)) => {}
                None => carriers.extend(free.iter().filter(|_| self.one_in(4))),
                Some(value) => {
                    for &place in &free {
                        let mut carrier = written(&places[place]).clone();
                        carrier.rename(&mut |_, _| None);
                        carrier.set(feature, value.clone());
                        let carrier = self.choices.goal(&mut self.trees, &carrier)?;
                        if self.choices.least(carrier).is_some() {
                            carriers.push(place);
                        }
                    }
                }
            }
            if carriers.len() > 1 && !self.one_in(8) {
                carriers = vec![carriers[self.random.u32(..carriers.len() as u32) as usize]];
            }
            for &place in free.iter().filter(|place| !carriers.contains(place)) {
                places[place].closed.push(feature);
            }
        }
        Ok(())
    }

    fn goal(
        &mut self,
        rule: &Rule,
        mother: &Category,
        places: &[DaughterPlace],
        next: usize,
    ) -> Option<Category> {
        if rule.variables == 0 && !self.trees.model.has_principles() {
            return Some(rule.daughters[places[next].daughter].category.clone());
        }
        let slots = places.iter().map(|place| GuidedDaughter {
            daughter: place.daughter,
            found: place.subtree.as_ref().map(|it| self.trees.category(it.cat)),
            closed: &place.closed,
        });
        self.guide
            .goal(rule, mother, &slots.collect::<Vec<_>>(), next)
    }

    /// The local tree over these daughters, in a random order that LP allows.
    fn admit(&mut self, index: u32, places: &[DaughterPlace]) -> Result<Option<Subtree>> {
        let rule = Arc::clone(&self.trees.rules[index as usize]);
        let subtrees: Vec<(&Daughter, &Subtree)> = places
            .iter()
            .filter_map(|place| Some((&rule.daughters[place.daughter], place.subtree.as_ref()?)))
            .collect();
        let order = LpOrder::new(
            &self.trees.model.precedence,
            subtrees.len(),
            |sister, side| {
                let (written, tree) = subtrees[sister];
                written.category.has_values_of(side)
                    || self.trees.category(tree.cat).has_values_of(side)
            },
        );
        let tries = if rule.ordered { 1 } else { TRIES };
        'order: for _ in 0..tries {
            let mut left: Vec<usize> = (0..subtrees.len()).collect();
            if !rule.ordered {
                left.sort_by_cached_key(|_| self.random.u32(..));
            }
            let mut state = self.trees.start(index);
            let mut words = Vec::new();
            'daughter: while !left.is_empty() {
                let candidates = if rule.ordered { 1 } else { left.len() };
                for at in 0..candidates {
                    let own = left[at];
                    if left
                        .iter()
                        .any(|&other| other != own && order.must_precede(other, own))
                    {
                        continue;
                    }
                    let (written, tree) = subtrees[own];
                    let step = self.trees.moves(state).find(|&step| {
                        rule.daughters[self.trees.daughter(step)].is_interchangeable(written)
                    });
                    if let Some(step) = step
                        && let Some(next) = self.trees.fill(state, step, tree.cat)?
                    {
                        state = next;
                        words.extend(&tree.words);
                        left.remove(at);
                        continue 'daughter;
                    }
                }
                continue 'order;
            }
            return Ok(self.trees.finish(state)?.map(|cat| Subtree { cat, words }));
        }
        Ok(None)
    }
}
