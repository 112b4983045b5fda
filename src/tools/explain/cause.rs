//! One thing that is wrong with a sentence.

use std::ops::Range;

use serde::Serialize;

use super::forms::FormChange;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::category::Feature;
use crate::model::grammar::EntryId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum CauseKind {
    Clash,
    Agreement,
    Fcr,
    Lp,
    Ffp,
    Gap,
    Unsatisfiable,
    Start,
    Missing,
    Surplus,
    Misplaced,
    Category,
}

/// A change to the tokens of the sentence that may remove a cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    /// Another form for a token, in place of this entry.
    Inflect(usize, EntryId, FormChange),
    Replace(Range<usize>, Option<String>),
    /// Two neighbouring stretches change places: from the first number to the second, and from
    /// there to the third.
    Swap([usize; 3]),
}

/// An edited sentence that parses.
#[derive(Clone)]
pub(super) struct Mend {
    pub sentence: String,
    /// If a word has another form, the letters in which that differs.
    pub letters: usize,
}

/// All LP violations among the daughters of one node are told as one: that with the least `rank`.
#[derive(Clone, Copy)]
pub(super) struct Disorder {
    pub node: usize,
    pub rank: (isize, usize),
}

/// Between whom a clash is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parties {
    /// Two values that come from below.
    Sisters,
    /// A filler, and the rule that made its gap.
    FillerAndGap,
    HeadAndRule,
    Others,
}

/// Where a clash was found.
#[derive(Clone, Copy)]
pub(super) struct ClashSite {
    /// The mother of the local tree.
    pub node: usize,
    /// The innermost one.
    pub feature: Feature,
}

#[derive(Clone)]
pub(super) struct Cause {
    pub kind: CauseKind,
    pub message: String,
    /// Places in the sentence, each with its label.
    pub words: Vec<(Place, String)>,
    /// Places in the grammar.
    pub statements: Vec<(Place, String)>,
    pub notes: Vec<String>,
    /// The feature and its two values.
    pub clash: Option<(String, [String; 2])>,
    pub found: Option<ClashSite>,
    pub parties: Parties,
    /// Whether a value that clashes is one of several that its words can have.
    pub is_syncretic: bool,
    pub edits: Vec<Edit>,
    pub disorder: Option<Disorder>,
}

impl Cause {
    pub fn new(kind: CauseKind, message: String) -> Cause {
        Cause {
            kind,
            message,
            words: Vec::new(),
            statements: Vec::new(),
            notes: Vec::new(),
            clash: None,
            found: None,
            parties: Parties::Others,
            is_syncretic: false,
            edits: Vec::new(),
            disorder: None,
        }
    }

    pub fn underline(&mut self, place: Place, label: impl Into<String>) {
        add_label(&mut self.words, place, label.into());
    }

    pub fn cite(&mut self, place: &Place, label: impl Into<String>) {
        add_label(&mut self.statements, place.clone(), label.into());
    }

    /// Adds this to the causes of a tree, unless it is part of one of them.
    pub fn join(self, causes: &mut Vec<Cause>) {
        // What a daughter has by mistake, or has from a role that is not its own, need not agree as
        // well.
        let explains_it = |other: &Cause| {
            other.found.zip(self.found).is_some_and(|(earlier, own)| {
                earlier.node == own.node
                    && (earlier.feature == own.feature || other.parties == Parties::FillerAndGap)
            })
        };
        if self.kind == CauseKind::Agreement && causes.iter().any(explains_it) {
            return;
        }
        let node = |cause: &Cause| cause.disorder.map(|d| d.node);
        let rank = |cause: &Cause| cause.disorder.map(|d| d.rank);
        let spans = |cause: &Cause| {
            cause
                .words
                .iter()
                .map(|(place, _)| place.span.clone())
                .collect::<Vec<_>>()
        };
        let is_repeated =
            |other: &Cause| other.message == self.message && spans(other) == spans(&self);
        match causes.iter_mut().find(|other| {
            node(other) == node(&self) && (node(other).is_some() || is_repeated(other))
        }) {
            Some(other) if rank(&self) < rank(other) => *other = self,
            Some(_) => {}
            None => causes.push(self),
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let labels = self.words.iter().chain(&self.statements).cloned();
        let diagnostic = labels.fold(Diagnostic::error(&self.message), |all, (place, label)| {
            all.label(place, label)
        });
        self.notes.iter().fold(diagnostic, Diagnostic::note)
    }
}

/// Labels of one place are joined, so that it is underlined once.
fn add_label(labels: &mut Vec<(Place, String)>, place: Place, label: String) {
    match labels
        .iter_mut()
        .find(|(other, _)| other.span == place.span && other.source.name() == place.source.name())
    {
        Some((_, known)) if known.contains(&label) => {}
        Some((_, known)) if known.is_empty() => *known = label,
        Some((_, known)) => *known = format!("{known}; {label}"),
        None => labels.push((place, label)),
    }
}
