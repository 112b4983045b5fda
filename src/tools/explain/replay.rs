//! Builds a tree with faults on a single heap, where each value can be traced to the word or rule
//! that gave it.

use super::cause::{Cause, Parties};
use super::costs::is_consequence;
use super::draft::{Draft, DraftContent};
use super::fragments::Fragments;
use super::phrasing::Phrasing;
use crate::base::limits::Limits;
use crate::engine::principles::{Failure, Filled, Violation, Workspace};
use crate::model::category::{Bindings, Category, Feature, Heap, Ref, Shape, Value};

/// Who wrote a value. A word is the best witness, so it comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Giver {
    Word,
    /// The rule of the node, on its mother.
    Mother,
    /// The rule above the node, on the daughter that it fills.
    Daughter,
}

/// What the replay is doing.
#[derive(Clone, Copy)]
pub(super) enum Moment {
    /// This node is made: a word, or a mother over its daughters.
    Making(usize),
    /// This node fills its daughter.
    Filling(usize),
    Root,
}

pub(super) struct Diagnosis {
    /// What is wrong with the tree, in the order of finding.
    pub causes: Vec<Cause>,
    pub has_gap: bool,
    /// The words in a phrase that has a clash in this tree, though other entries of them make it
    /// sound.
    pub spoilt: Option<usize>,
}

pub(super) struct Replay<'a> {
    pub text: Phrasing<'a>,
    pub draft: &'a Draft,
    workspace: Workspace<'a>,
    /// Of the nodes that are made so far.
    pub categories: Vec<Ref>,
    gifts: Vec<(Giver, usize, Ref)>,
    causes: Vec<Cause>,
}

impl<'a> Replay<'a> {
    /// `None` if the tree cannot be built even so.
    pub fn findings(
        text: Phrasing<'a>,
        draft: &'a Draft,
        sound: &Fragments,
        limits: &Limits,
    ) -> Option<Diagnosis> {
        let mut workspace = Workspace::new(text.model, limits);
        workspace.heap.track_sharing();
        workspace.violations = Some(Vec::new());
        let mut replay = Replay {
            text,
            draft,
            workspace,
            categories: Vec::new(),
            gifts: Vec::new(),
            causes: Vec::new(),
        };
        (0..draft.nodes.len())
            .try_for_each(|node| replay.make(node))
            .ok()?;
        replay
            .workspace
            .root(*replay.categories.last()?, &text.model.start)
            .ok()?;
        replay.report(Moment::Root);
        replay.workspace.settle_all().ok()?;
        replay.report(Moment::Root);
        let absent = (0..draft.nodes.len())
            .filter(|&node| matches!(draft.nodes[node].source, DraftContent::Absent));
        let mut causes: Vec<Cause> = absent
            .filter_map(|node| replay.absence(node, sound))
            .collect();
        causes.extend(
            draft
                .surplus
                .iter()
                .map(|span| replay.surplus(span.clone(), sound)),
        );
        replay.causes.append(&mut causes);
        let has_gap = |&category: &Ref| {
            text.model
                .slash
                .is_some_and(|slash| replay.heap().shape_of(category, slash) == Shape::Category)
        };
        let has_gap = replay.categories.iter().any(has_gap);
        let guesses = replay
            .causes
            .iter()
            .filter(|cause| cause.is_syncretic && cause.parties == Parties::Sisters);
        let spoilt = guesses
            .filter_map(|cause| cause.found)
            .find(|found| replay.has_sound_twin(found.node, sound));
        let spoilt = spoilt.map(|found| text.sentence.tokens_in(replay.span(found.node)).len());
        if replay.causes.is_empty() {
            return None;
        }
        Some(Diagnosis {
            causes: replay.causes,
            has_gap,
            spoilt,
        })
    }

    /// Whether a sound phrase has the name and the words of this one, short of the whole sentence.
    fn has_sound_twin(&self, node: usize, sound: &Fragments) -> bool {
        let sentence = self.text.sentence;
        let span = self.span(node);
        let is_mark = |token: usize| {
            self.text
                .model
                .orthography
                .finals
                .iter()
                .any(|mark| mark == sentence.token(token))
        };
        let words = sentence.length() - usize::from(is_mark(sentence.length() - 1));
        let name = self
            .draft
            .rule(node)
            .and_then(|rule| rule.mother.get(Feature::CAT));
        sentence.tokens_in(span.clone()).len() < words
            && sound
                .categories(span)
                .any(|twin| twin.get(Feature::CAT) == name)
    }

    pub fn heap(&self) -> &Heap {
        &self.workspace.heap
    }

    fn make(&mut self, node: usize) -> Result<(), Failure> {
        let draft = self.draft;
        let (category, giver, written) = match &draft.nodes[node].source {
            DraftContent::Word(entry) => (
                self.workspace
                    .word(&self.text.model.lexicon[*entry].category)?,
                Giver::Word,
                None,
            ),
            DraftContent::Absent => {
                let written = &draft.role(node).ok_or(Failure::Rejected)?.1.category;
                (
                    self.workspace.word(written)?,
                    Giver::Daughter,
                    Some(written),
                )
            }
            DraftContent::Phrase(rule) => {
                let mut bindings = Bindings::default();
                let mut daughters = Vec::new();
                for &child in &draft.nodes[node].children {
                    let (_, daughter) = draft.nodes[child].above.expect("a child fills a daughter");
                    let next = Filled::new(daughter, self.categories[child]);
                    self.workspace.fill(rule, &mut bindings, &daughters, next)?;
                    self.report(Moment::Filling(child));
                    self.note_gifts(
                        Giver::Daughter,
                        child,
                        next.category,
                        Some(&rule.daughters[daughter].category),
                    );
                    daughters.push(next);
                }
                daughters.sort_by_key(|filled| filled.daughter);
                (
                    self.workspace.finish(rule, &mut bindings, &daughters)?,
                    Giver::Mother,
                    Some(&rule.mother),
                )
            }
        };
        self.categories.push(category);
        self.note_gifts(giver, node, category, written);
        self.report(Moment::Making(node));
        Ok(())
    }

    /// Notes the values of a category that `written` spells out, or all of them.
    fn note_gifts(&mut self, giver: Giver, node: usize, category: Ref, written: Option<&Category>) {
        let heap = &self.workspace.heap;
        let mut open = vec![(category, written)];
        let mut seen = Vec::new();
        while let Some((category, written)) = open.pop() {
            for &(feature, value) in heap
                .features(category)
                .iter()
                .filter(|(feature, _)| *feature != Feature::CAT)
            {
                let inner = match written.map(|written| written.get(feature)) {
                    Some(None | Some(Value::Variable(_))) => continue,
                    Some(Some(Value::Category(inner))) => Some(&**inner),
                    _ => None,
                };
                if value.as_node().is_some()
                    && heap.shape(value) != Shape::Unspecified
                    && !seen.contains(&value)
                {
                    seen.push(value);
                    self.gifts.push((giver, node, value));
                    open.push((value, inner));
                }
            }
        }
    }

    /// The nodes that gave a value, from left to right: the words if there are any, and else the
    /// lowest rule.
    pub fn givers(&self, value: Ref) -> Option<(Giver, Vec<usize>)> {
        let heap = self.heap();
        let gifts = self
            .gifts
            .iter()
            .filter(|(.., gift)| heap.identity(*gift) == heap.identity(value));
        let best = gifts.clone().map(|&(giver, ..)| giver).min()?;
        let mut nodes: Vec<usize> = gifts
            .filter(|(giver, ..)| *giver == best)
            .map(|&(_, node, _)| node)
            .collect();
        nodes.dedup();
        nodes.truncate(if best == Giver::Word { usize::MAX } else { 1 });
        Some((best, nodes))
    }

    /// The node that has this category, or else the highest one that has it as a value.
    pub fn node_of(&self, category: Ref) -> Option<usize> {
        let heap = self.heap();
        let is_it = |other: Ref| heap.find(other) == heap.find(category);
        let holds_it = |&other: &Ref| heap.features(other).iter().any(|&(_, value)| is_it(value));
        let exact = self.categories.iter().position(|&other| other == category);
        exact
            .or_else(|| self.categories.iter().position(|&other| is_it(other)))
            .or_else(|| self.categories.iter().rposition(holds_it))
    }

    /// The node whose rule is at work, or the root.
    pub fn local_tree(&self, moment: Moment) -> usize {
        match moment {
            Moment::Making(node) => node,
            Moment::Filling(node) => self.draft.nodes[node]
                .above
                .map_or(node, |(above, _)| above),
            Moment::Root => self.draft.nodes.len() - 1,
        }
    }

    fn report(&mut self, moment: Moment) {
        let violations = self
            .workspace
            .violations
            .replace(Vec::new())
            .unwrap_or_default();
        for (index, violation) in violations.iter().enumerate() {
            if is_consequence(&violations, index) {
                continue;
            }
            let cause = match violation {
                Violation::Clash {
                    demand,
                    category,
                    path,
                    values,
                } => Some(self.clash(*demand, *category, path, *values, moment)),
                Violation::Order { pair, sisters } => self.disorder(*pair, *sisters, moment),
                Violation::Unsettled {
                    statements,
                    variables,
                } => Some(self.unsettled(statements, variables)),
            };
            if let Some(cause) = cause {
                cause.join(&mut self.causes);
            }
        }
    }
}
