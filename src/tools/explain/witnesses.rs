//! Points at the nodes of a replayed tree, and at the words and rules that gave a value.

use std::ops::Range;

use super::cause::{Cause, Edit};
use super::draft::DraftContent;
use super::forms;
use super::replay::{Giver, Replay};
use crate::model::category::{Feature, Ref};

/// One of two values that clash.
pub(super) struct Side {
    pub value: String,
    /// Who gave it, if that is known.
    pub giver: Option<Giver>,
    /// The words that gave it, or the one node that has it.
    pub nodes: Vec<usize>,
}

impl Replay<'_> {
    pub(super) fn span(&self, node: usize) -> Range<u32> {
        self.draft.nodes[node].span.clone()
    }

    /// The name of a node's category.
    pub(super) fn name(&self, node: usize) -> String {
        match (self.categories.get(node), self.draft.rule(node)) {
            (Some(&category), _) => self.text.name(&self.heap().write(&[category])[0]),
            (None, rule) => rule
                .map(|rule| self.text.name(&rule.mother))
                .unwrap_or_default(),
        }
    }

    /// A node as a message names it: by its words, if it has any.
    pub(super) fn subject(&self, node: usize) -> String {
        self.text
            .quoted(self.span(node), || match self.draft.nodes[node].source {
                DraftContent::Absent => format!("the missing {}", self.name(node)),
                DraftContent::Word(_) => format!("the unwritten {}", self.name(node)),
                DraftContent::Phrase(_) => format!("the empty {}", self.name(node)),
            })
    }

    pub(super) fn underline(&self, cause: &mut Cause, node: usize, label: impl Into<String>) {
        cause.underline(self.text.sentence.place(self.span(node)), label);
    }

    pub(super) fn cite_rule(&self, cause: &mut Cause, node: usize, label: impl Into<String>) {
        match &self.draft.nodes[node].source {
            DraftContent::Phrase(rule) => self.text.cite_rule(cause, rule, label),
            DraftContent::Word(entry) => cause.cite(&self.text.model.lexicon[*entry].place, label),
            DraftContent::Absent => {}
        }
    }

    pub(super) fn rule_name(&self, node: usize) -> String {
        self.draft.rule(node).map_or_else(
            || "its entry".to_owned(),
            |rule| self.text.statement("rule", &rule.origin),
        )
    }

    pub(super) fn side(&self, value: Ref, otherwise: usize) -> Side {
        let (giver, nodes) = self
            .givers(value)
            .map_or((None, vec![otherwise]), |(giver, nodes)| {
                (Some(giver), nodes)
            });
        Side {
            value: self.text.value(self.heap(), value),
            giver,
            nodes,
        }
    }

    /// Underlines where a value comes from, and returns those words. Of scattered ones, it returns
    /// those that can have no other value, and then the nearest to `near`. `wanted` is the value
    /// that it clashes with.
    pub(super) fn show(
        &self,
        cause: &mut Cause,
        side: &Side,
        path: &[Feature],
        wanted: Option<&str>,
        near: usize,
    ) -> String {
        let feature = path[path.len() - 1];
        let is_syncretic = |&node: &usize| match self.draft.nodes[node].source {
            DraftContent::Word(entry) => forms::is_syncretic(self.text.model, entry, feature),
            _ => false,
        };
        cause.is_syncretic |= wanted.is_some() && side.nodes.iter().all(is_syncretic);
        let label = format!("{}={}", self.text.path(path), side.value);
        let runs = side
            .nodes
            .chunk_by(|&a, &b| self.span(a).end == self.span(b).start);
        let runs: Vec<(&[usize], Range<u32>)> = runs
            .map(|run| {
                (
                    run,
                    self.span(run[0]).start..self.span(run[run.len() - 1]).end,
                )
            })
            .collect();
        for (_, span) in runs.iter() {
            cause.underline(self.text.sentence.place(span.clone()), &label);
        }
        for &node in &side.nodes {
            let tokens = self.text.sentence.tokens_in(self.span(node));
            let source = &self.draft.nodes[node];
            match (side.giver, &source.source, source.above) {
                (Some(Giver::Daughter), _, Some((above, _))) => {
                    self.cite_rule(cause, above, format!("gives {label}"))
                }
                (Some(Giver::Mother), ..) => self.cite_rule(cause, node, format!("gives {label}")),
                (_, DraftContent::Word(entry), _) if tokens.len() == 1 => {
                    cause.edits.push(Edit::Inflect(
                        tokens.start,
                        *entry,
                        (feature, wanted.map(String::from)),
                    ));
                }
                _ => {}
            }
        }
        let nearest = runs.into_iter().min_by_key(|(run, span)| {
            (
                run.iter().all(is_syncretic),
                span.start.abs_diff(self.span(near).start),
            )
        });
        nearest
            .map(|(run, span)| self.text.quoted(span, || self.subject(run[0])))
            .unwrap_or_default()
    }
}
