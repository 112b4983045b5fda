//! A match of a left side.

use super::index::RuleId;
use super::store::{Children, LabelId, TermId, TermPath};
use crate::model::term::Constant;
use crate::model::term::pattern::Var;

/// What a variable holds.
#[derive(Clone, Debug)]
pub(super) enum Binding {
    Value(Constant),
    /// One child, or a run.
    Terms(Children),
    /// The label whose other features are meant.
    Features(LabelId),
    /// Each link from the top, with the index of the next among its children.
    Chain(Vec<(TermId, usize)>),
    /// Where the unordered children that are no run were found.
    Layout(Vec<usize>),
}

/// A node or word that a match takes up.
#[derive(Clone, Debug)]
pub(super) struct TakenNode {
    /// The part of the left side, unless this is a word.
    pub part: Option<usize>,
    pub path: TermPath,
    /// What stands there.
    pub term: TermId,
    /// What it is, or has to become.
    pub form: TermId,
    /// Whether the match takes it only once it is finished, and so can get in the way of no step.
    pub only_finished: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum When {
    Now,
    /// In some of the terms that the choice at this path stands for.
    AfterChoice(TermPath),
    /// Perhaps, after steps below.
    Later,
}

#[derive(Clone, Debug)]
pub(super) struct Match {
    pub rule: RuleId,
    pub when: When,
    pub bindings: Vec<Option<Binding>>,
    /// The root comes first.
    pub visits: Vec<TakenNode>,
    pub repetitions: Vec<Repetition>,
    /// Unfinished terms that a repeated variable compares. Any step in them can make or break the
    /// match.
    pub compared: Vec<TermId>,
    /// Whether it needs a variable to be finished that is not yet.
    pub awaits_finish: bool,
    /// Whether it compares or copies a term with a choice in it.
    pub opens_choice: bool,
}

/// Two terms that a repeated variable needs to be equal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repetition {
    pub var: Var,
    pub first: TermId,
    pub again: TermId,
}
