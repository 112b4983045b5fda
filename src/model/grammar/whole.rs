//! A whole grammar.

use std::sync::Arc;

use super::{Lp, Marks, Metarule, Origin, Orthography, Precedence, Rule, SharedLexicon};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::category::{Atom, Category, Feature, Value, Vocabulary};
use crate::model::semantics;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Gpsg,
    Nltk,
}

/// A feature co-occurrence restriction: a category that extends the condition is unified with the
/// consequence.
#[derive(Clone, Debug)]
pub(crate) struct Fcr {
    pub condition: Category,
    pub consequence: Category,
    pub origin: Origin,
}

/// Where each name is declared, in the order of writing. NLTK grammars declare nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub features: Vec<(Feature, Place)>,
    /// A category that is declared twice has its first place.
    pub categories: Vec<(Atom, Place)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub notation: Notation,
    pub vocabulary: Vocabulary,
    pub declarations: Declarations,
    pub aliases: Vec<(String, Category)>,
    /// In the order in which the HFC takes them.
    pub head: Vec<Feature>,
    pub agreement: Vec<Feature>,
    pub foot: Vec<Feature>,
    /// The features that trees and pictures leave out, unless they are asked for.
    pub internal: Vec<Feature>,
    /// The feature that `A/B` sets.
    pub slash: Option<Feature>,
    pub start: Category,
    pub start_place: Option<Place>,
    pub fcrs: Vec<Fcr>,
    /// The LP statements as they were written.
    pub lps: Vec<Lp>,
    /// Their closure.
    pub precedence: Precedence,
    /// The basic rules, each once, with their optional daughters expanded.
    pub rules: Vec<Arc<Rule>>,
    /// Groups of NLTK productions, by index, that binding their variables can make equal.
    pub twins: Vec<Vec<usize>>,
    /// Whether any value is a logic expression, a tuple, a set or a list.
    pub has_compounds: bool,
    pub metarules: Vec<Metarule>,
    /// Each metarule applies at most once in deriving a rule.
    pub finite_closure: bool,
    pub marks: Marks,
    pub lexicon: SharedLexicon,
    pub orthography: Orthography,
    /// What only the reader could notice.
    pub warnings: Vec<Diagnostic>,
    /// Further warnings of the reader, which bear on every result and not only on a check.
    pub notices: Vec<Diagnostic>,
}

impl Model {
    pub fn new(notation: Notation, vocabulary: Vocabulary) -> Self {
        Model {
            notation,
            vocabulary,
            declarations: Declarations::default(),
            aliases: Vec::new(),
            head: Vec::new(),
            agreement: Vec::new(),
            foot: Vec::new(),
            internal: Vec::new(),
            slash: None,
            start: Category::default(),
            start_place: None,
            fcrs: Vec::new(),
            lps: Vec::new(),
            precedence: Precedence::default(),
            rules: Vec::new(),
            twins: Vec::new(),
            has_compounds: false,
            metarules: Vec::new(),
            finite_closure: false,
            marks: Marks::default(),
            lexicon: SharedLexicon::default(),
            orthography: Orthography::default(),
            warnings: Vec::new(),
            notices: Vec::new(),
        }
    }

    /// Whether its productions have probabilities. If one has, all have.
    pub fn is_probabilistic(&self) -> bool {
        match self.rules.first() {
            Some(rule) => rule.probability.is_some(),
            None => self
                .lexicon
                .single_entries()
                .take(1)
                .any(|(_, it)| it.probability.is_some()),
        }
    }

    /// The marks of the basic rule, and of each metarule that was applied to it.
    pub fn marks_of(&self, rule: &Rule) -> u32 {
        rule.metarules
            .iter()
            .map(|&metarule| self.marks.of(&self.metarules[metarule].origin))
            .fold(self.marks.of(&rule.origin), u32::saturating_add)
    }

    /// Whether a local tree takes more than unifying each daughter.
    pub fn has_principles(&self) -> bool {
        !(self.fcrs.is_empty()
            && self.lps.is_empty()
            && self.head.is_empty()
            && self.agreement.is_empty()
            && self.foot.is_empty())
    }

    /// The features that a reader wants to see: not the name, and nothing that only the NLTK reader
    /// has put there.
    pub fn shown_features<'c>(
        &self,
        category: &'c Category,
    ) -> impl Iterator<Item = &'c (Feature, Value)> {
        let features = if semantics::is_compound(category) {
            &[]
        } else {
            &category.features[..]
        };
        features.iter().filter(|(feature, value)| {
            *feature != Feature::CAT && !self.is_implied(*feature, value)
        })
    }

    fn is_implied(&self, feature: Feature, value: &Value) -> bool {
        let denies_gap = Some(feature) == self.slash && *value == Value::Atom(Atom::MINUS);
        self.notation == Notation::Nltk && (denies_gap || feature == semantics::STRUCTURE.0)
    }

    /// The name of each mother and each word's category, with repetitions.
    pub fn category_names(&self) -> impl Iterator<Item = &str> {
        let mothers = self.rules.iter().map(|rule| &rule.mother);
        let words = self.lexicon.entries().map(|(_, entry)| &entry.category);
        let names = mothers
            .chain(words)
            .filter_map(|category| category.atom(Feature::CAT));
        names
            .filter(|&name| self.vocabulary.terminal(name).is_none())
            .map(|name| self.vocabulary.atom_name(name))
    }

    /// The word, if the category stands for a word written in a rule.
    pub fn terminal(&self, category: &Category) -> Option<&str> {
        self.vocabulary.terminal(category.atom(Feature::CAT)?)
    }
}
