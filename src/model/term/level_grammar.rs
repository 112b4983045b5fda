//! The grammar of a level, which its results must fit.

use super::label::Label;
use super::tree::Term;
use crate::base::diagnostic::{Diagnostic, Place};

/// A context-free grammar of a level's well-formed trees.
#[derive(Clone, Debug, Default)]
pub(crate) struct LevelGrammar {
    /// With none, any node may be the root.
    pub start: Vec<(Label, Place)>,
    pub productions: Vec<LevelProduction>,
}

#[derive(Clone, Debug)]
pub(crate) struct LevelProduction {
    pub mother: Label,
    pub daughters: Vec<LevelDaughter>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct LevelDaughter {
    /// `None` is any word.
    pub choices: Vec<Option<Label>>,
    pub optional: bool,
    pub repeats: bool,
}

/// Whether `label` has the level, the name and at least the features of `symbol`.
pub(crate) fn extends(label: &Label, symbol: &Label) -> bool {
    (label.level, label.name) == (symbol.level, symbol.name)
        && symbol
            .features
            .iter()
            .all(|&(feature, value)| label.get(feature) == Some(value))
}

/// How far each production has come through a node's children: its index, and its next daughter's.
pub(crate) type ProductionDots = Vec<(usize, usize)>;

impl LevelGrammar {
    pub fn may_start(&self, label: &Label) -> bool {
        self.start.is_empty() || self.start.iter().any(|(symbol, _)| extends(label, symbol))
    }

    pub fn begin(&self, mother: &Label) -> ProductionDots {
        let fitting = (0..self.productions.len())
            .filter(|&index| extends(mother, &self.productions[index].mother));
        self.skip_optional(fitting.map(|index| (index, 0)))
    }

    pub fn advance(&self, dots: &ProductionDots, child: &Label) -> ProductionDots {
        let fits = |choice: &Option<Label>| {
            choice
                .as_ref()
                .map_or(child.level.is_none(), |it| extends(child, it))
        };
        let mut next = Vec::new();
        for &(index, dot) in dots {
            if let Some(daughter) = self.productions[index].daughters.get(dot)
                && daughter.choices.iter().any(fits)
            {
                next.push((index, dot + 1));
                if daughter.repeats {
                    next.push((index, dot));
                }
            }
        }
        self.skip_optional(next.into_iter())
    }

    pub fn is_complete(&self, dots: &ProductionDots) -> bool {
        dots.iter()
            .any(|&(index, dot)| dot == self.productions[index].daughters.len())
    }

    fn skip_optional(&self, dots: impl Iterator<Item = (usize, usize)>) -> ProductionDots {
        let skipped = |(index, dot): (usize, usize)| {
            let optional = self.productions[index].daughters[dot..]
                .iter()
                .take_while(|it| it.optional)
                .count();
            (dot..=dot + optional).map(move |dot| (index, dot))
        };
        let mut dots: ProductionDots = dots.flat_map(skipped).collect();
        dots.sort_unstable();
        dots.dedup();
        dots
    }

    /// Why `term` is no tree of this grammar.
    pub fn objection(&self, term: &Term) -> Option<Diagnostic> {
        if !self.may_start(term.label()) {
            let error = Diagnostic::error(format!(
                "the target grammar does not start with {}",
                term.label()
            ));
            return Some(error.label(self.start[0].1.clone(), "it starts here"));
        }
        term.descendants()
            .filter(|node| node.level().is_some())
            .find_map(|node| self.objection_to_node(node))
    }

    fn objection_to_node(&self, node: &Term) -> Option<Diagnostic> {
        let mut dots = self.begin(node.label());
        for child in node.children() {
            dots = self.advance(&dots, child.label());
        }
        if self.is_complete(&dots) {
            return None;
        }
        let labels = node
            .children()
            .iter()
            .map(|child| child.label().to_string());
        let mut children: Vec<String> = labels.collect();
        if children.is_empty() {
            children.push("no children".into());
        }
        let mut error = Diagnostic::error(format!(
            "the target grammar has no production for {} over {}",
            node.label(),
            children.join(", ")
        ));
        let near = self
            .productions
            .iter()
            .filter(|production| extends(node.label(), &production.mother));
        for production in near.take(3) {
            error = error.label(production.place.clone(), "does not fit");
        }
        Some(error)
    }
}
