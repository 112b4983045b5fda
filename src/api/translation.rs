//! What a program made of one input, level by level.

use std::fmt;

use super::System;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::forest::Tree;
use crate::engine::rewrite::Step;
use crate::model::term::Term;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Text(String),
    Term(Term),
}

/// All that is needed to find a derivation again. Its steps would be far larger.
#[derive(Clone, Debug)]
pub(super) struct Rewriting {
    pub system: System,
    pub input: Term,
    /// It still has the costs that are taken off the item's term.
    pub result: Term,
}

/// One result of a stage: a term, or a sentence. Its `Display` is that, on one line.
#[derive(Clone, Debug)]
pub struct Item {
    pub(super) content: Content,
    pub(super) origin: usize,
    pub(super) cost: u64,
    pub(super) tree: Option<Tree>,
    pub(super) rules: Vec<String>,
    pub(super) rewriting: Option<Rewriting>,
}

impl Item {
    pub(super) fn new(content: Content, origin: usize, cost: u64) -> Self {
        Item {
            content,
            origin,
            cost,
            tree: None,
            rules: Vec::new(),
            rewriting: None,
        }
    }

    /// The term, if the stage parses or rewrites.
    pub fn term(&self) -> Option<&Term> {
        if let Content::Term(term) = &self.content {
            Some(term)
        } else {
            None
        }
    }

    /// The index of the first item of the level before that leads to this one. 0 on the first
    /// level.
    pub fn origin(&self) -> usize {
        self.origin
    }

    /// The sum of the `cost` features on its way. In a program of version 1, only a sentence has
    /// one: that of the term which it realises.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The tree that was parsed or generated. Only a run with [`trace`](super::Runner::trace) keeps
    /// it.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    /// The rules of one derivation, in order. Only a run with [`trace`](super::Runner::trace) finds
    /// them.
    pub fn rules(&self) -> &[String] {
        &self.rules
    }

    /// The term that was rewritten, and the steps of that derivation. `None` unless the stage
    /// rewrites, and the run has [`trace`](super::Runner::trace).
    ///
    /// # Errors
    /// If one of the limits is reached.
    pub fn derivation(&self, limits: &Limits) -> Result<Option<(&Term, Vec<Step>)>> {
        let Some(Rewriting {
            system,
            input,
            result,
        }) = &self.rewriting
        else {
            return Ok(None);
        };
        let steps = system
            .compiled()
            .derivation(input, result, limits, limits.deadline())?;
        Ok(Some((input, steps)))
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::Text(text) => text.fmt(f),
            Content::Term(term) => term.fmt(f),
        }
    }
}

/// The results of one stage, each once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Level {
    /// The name of the stage.
    pub stage: String,
    /// Sentences come with the most neutral first.
    pub items: Vec<Item>,
}

/// The levels that one input went through.
#[derive(Clone, Debug)]
pub struct Translation {
    pub(super) input: String,
    pub(super) levels: Vec<Level>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) count: Option<usize>,
}

impl Translation {
    /// What was given to the program.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// The items of the last stage, as text. There are none if a stage failed.
    pub fn results(&self) -> impl ExactSizeIterator<Item = String> {
        self.levels
            .last()
            .map_or(&[][..], |level| &level.items)
            .iter()
            .map(Item::to_string)
    }

    /// How many results there are in all. `None` if a run with [`max`](super::Runner::max) stopped
    /// before it knew.
    pub fn count(&self) -> Option<usize> {
        self.count
    }

    /// The stages that ran. If one failed, it is the last, and has no items.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The stage that gave nothing, if one did.
    pub fn failed_stage(&self) -> Option<&str> {
        self.levels
            .last()
            .filter(|level| level.items.is_empty())
            .map(|level| level.stage.as_str())
    }

    /// Why that stage gave nothing.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
