//! Lists the analyses of a packed forest, one at a time.

use std::sync::Arc;

use super::ranking::Ranking;
use super::{NodeId, Packed, Step};
use crate::grammar::{EntryId, Model, Rule};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Built {
    Word(EntryId),
    /// By this rule, over so many subtrees.
    Phrase(Arc<Rule>, usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub built: Built,
    /// The daughter of the rule above that it fills.
    pub fills: usize,
}

/// An analysis: its nodes, each after its subtrees, which stand from left to right.
pub(crate) type Derivation = Vec<Part>;

/// The option taken at a node (none for the choice of root).
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub node: Option<NodeId>,
    pub taken: usize,
}

enum Task {
    Enter(NodeId),
    Leave(NodeId),
    Fill(usize),
    Close(u32),
}

/// The analyses in which no node stands above itself. In a probabilistic grammar the likeliest come first.
pub(crate) struct Derivations<'a> {
    packed: &'a Packed,
    ranking: Option<Ranking>,
    /// The first choices of the next analysis. All further ones take their first option.
    next: Option<Vec<Choice>>,
    on_path: Vec<bool>,
}

impl<'a> Derivations<'a> {
    pub fn new(packed: &'a Packed, model: &Model) -> Self {
        let next = (!packed.roots.is_empty()).then(Vec::new);
        Derivations { packed, ranking: Ranking::new(packed, model), next, on_path: vec![false; packed.size()] }
    }

    /// Follows the choices and completes them. They end early if they lead into a cycle.
    fn follow(&mut self, choices: &mut Vec<Choice>) -> Option<Derivation> {
        let mut made = 0;
        let mut choose = |node: Option<NodeId>| {
            if made == choices.len() {
                choices.push(Choice { node, taken: 0 });
            }
            made += 1;
            self.ranking.as_ref().map_or(choices[made - 1].taken, |ranking| ranking.option(choices[made - 1]))
        };
        let (mut derivation, mut subtrees): (Derivation, Vec<usize>) = Default::default();
        let mut tasks = vec![Task::Enter(self.packed.roots[choose(None)])];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(node) if std::mem::replace(&mut self.on_path[node.0 as usize], true) => {
                    self.on_path.fill(false);
                    return None;
                }
                Task::Enter(node) => {
                    tasks.push(Task::Leave(node));
                    match self.packed.steps(node)[choose(Some(node))] {
                        Step::Word(entry) => derivation.push(Part { built: Built::Word(entry), fills: 0 }),
                        Step::Phrase { rule, daughters } => {
                            subtrees.push(0);
                            tasks.push(Task::Close(rule));
                            tasks.extend(daughters.map(Task::Enter));
                        }
                        Step::Daughter { index, sisters, subtree } => {
                            tasks.extend([Task::Fill(index as usize), Task::Enter(subtree)]);
                            tasks.extend(sisters.map(Task::Enter));
                        }
                    }
                }
                Task::Leave(node) => self.on_path[node.0 as usize] = false,
                Task::Fill(index) => {
                    derivation.last_mut()?.fills = index;
                    *subtrees.last_mut()? += 1;
                }
                Task::Close(rule) => {
                    let rule = Arc::clone(&self.packed.rules[rule as usize]);
                    derivation.push(Part { built: Built::Phrase(rule, subtrees.pop()?), fills: 0 });
                }
            }
        }
        Some(derivation)
    }

    /// Counts on, as an odometer does.
    fn successor(&self, mut choices: Vec<Choice>) -> Option<Vec<Choice>> {
        let options =
            |choice: &Choice| choice.node.map_or(self.packed.roots.len(), |node| self.packed.steps(node).len());
        while choices.pop_if(|choice| choice.taken + 1 == options(choice)).is_some() {}
        choices.last_mut()?.taken += 1;
        Some(choices)
    }
}

impl Iterator for Derivations<'_> {
    type Item = Derivation;

    fn next(&mut self) -> Option<Derivation> {
        loop {
            let mut choices = self.next.take()?;
            let given = choices.len();
            let derivation = self.follow(&mut choices);
            self.next = match &mut self.ranking {
                Some(ranking) => ranking.successor(choices, given),
                None => self.successor(choices),
            };
            if derivation.is_some() {
                return derivation;
            }
        }
    }
}
