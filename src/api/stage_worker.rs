//! What both ways of running a program need of a stage.

use super::generator::Realiser;
use super::translation::Item;
use super::translation::Rewriting;
use super::{Forest, Grammar, Parser, System};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{ErrorKind, Result};
use crate::base::limits::{Deadline, Limit, Limits};
use crate::engine::forest::{Derivation, Tree};
use crate::engine::rewrite::Rewritten;
use crate::model::term::Term;
use crate::notation::bundled;

pub(super) enum StageWorker<'p> {
    /// With the level of its terms.
    Parse(Box<Parser<'p>>, &'p str),
    Rewrite(&'p System),
    Generate(Box<Realiser<'p>>, &'p Grammar),
}

/// What holds for all the stages of one run.
#[derive(Clone, Copy)]
pub(super) struct RunSettings<'p> {
    pub limits: &'p Limits,
    pub deadline: Deadline,
    pub trace: bool,
    /// Whether costs are added up and taken off the terms after each rewriting.
    pub banks_costs: bool,
}

impl RunSettings<'_> {
    /// The inner error says why a signature refuses the term, which is one dead end among others.
    pub fn rewrite(
        &self,
        system: &System,
        term: &Term,
    ) -> Result<Result<Rewritten, Vec<Diagnostic>>> {
        match system.compiled().saturate(term, self.limits, self.deadline) {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                Ok(Err(error.diagnostics().to_vec()))
            }
            rewritten => rewritten.map(Ok),
        }
    }

    pub fn check_depth(&self, term: &Term) -> Result<()> {
        if term.depth() > self.limits.nesting {
            return Err(self
                .limits
                .exceeded(Limit::Nesting, "the term is nested too deeply"));
        }
        Ok(())
    }

    /// Why a term has no result.
    pub fn why_stuck(&self, system: &System, term: &Term) -> Result<Vec<Diagnostic>> {
        Ok(match self.rewrite(system, term)? {
            Ok(rewritten) => rewritten.why_none().into_iter().collect(),
            Err(refusal) => refusal,
        })
    }

    /// Gives an item one derivation of its term.
    pub fn derive(
        &self,
        item: &mut Item,
        system: &System,
        input: &Term,
        result: &Term,
    ) -> Result<()> {
        let steps = system
            .compiled()
            .derivation(input, result, self.limits, self.deadline)?;
        item.rules = steps.into_iter().map(|step| step.rule).collect();
        item.rewriting = Some(Rewriting {
            system: system.clone(),
            input: input.clone(),
            result: result.clone(),
        });
        Ok(())
    }

    /// Gives a sentence the tree that it was generated from.
    pub fn replay(&self, item: &mut Item, grammar: &Grammar, derivation: Derivation) -> Result<()> {
        let model = grammar.model();
        item.set_tree(Tree::replay(model, derivation, &model.start, self.limits)?);
        Ok(())
    }
}

impl Item {
    /// Its rules are those of the tree, each with its metarules, from the root down.
    pub(super) fn set_tree(&mut self, tree: Tree) {
        let rules = tree
            .nodes()
            .filter_map(|node| Some([vec![node.rule()?], node.metarules()].concat().join(" + ")));
        self.rules = rules.collect();
        self.tree = Some(tree);
    }
}

/// Why a sentence has no analysis.
pub(super) fn why_unparsed(forest: &Forest, sentence: &str) -> Vec<Diagnostic> {
    let unreadable = forest.diagnostics();
    if !unreadable.is_empty() {
        return unreadable;
    }
    let grammar = bundled::short_name(forest.grammar().name());
    vec![
        Diagnostic::error(format!("no analysis: {sentence}"))
            .help(format!("`gpsg explain {grammar}` says why")),
    ]
}

/// Where a run got to: the items of each stage that it came to, and why the last has none.
#[derive(Default)]
pub(super) struct RunRecord {
    pub levels: Vec<Vec<Item>>,
    pub objections: Vec<Diagnostic>,
    /// Whether there may be further results.
    pub is_cut: bool,
    /// The stage that was at work last, to which an error is laid.
    pub stage: usize,
}
