//! The model of a grammar, whatever notation it was read from.

mod canonical;
mod lexicon;
mod metarule;
mod orthography;
mod precedence;
mod print;
mod print_nltk;
mod progress;
mod rule;

pub(crate) use canonical::normalise;
pub(crate) use lexicon::{Entry, EntryId, Lexicon};
pub(crate) use metarule::{Mapping, Metarule, OutputDaughter};
pub(crate) use orthography::{Contraction, Orthography, Variant};
pub(crate) use precedence::{Lp, Precedence};
pub(crate) use print::quote;
pub(crate) use print_nltk::string_name;
pub(crate) use progress::Progress;
pub(crate) use rule::{Daughter, Origin, Rule, RuleSet};

use std::sync::Arc;

use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::category::{Category, Feature, Vocabulary};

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

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub notation: Notation,
    pub vocabulary: Vocabulary,
    pub aliases: Vec<(String, Category)>,
    /// In the order in which the HFC takes them.
    pub head: Vec<Feature>,
    pub agreement: Vec<Feature>,
    pub foot: Vec<Feature>,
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
    pub lexicon: Lexicon,
    pub orthography: Orthography,
    /// What only the reader could notice.
    pub warnings: Vec<Diagnostic>,
}

impl Model {
    pub fn new(notation: Notation, vocabulary: Vocabulary) -> Self {
        Model {
            notation,
            vocabulary,
            aliases: Vec::new(),
            head: Vec::new(),
            agreement: Vec::new(),
            foot: Vec::new(),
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
            lexicon: Lexicon::default(),
            orthography: Orthography::default(),
            warnings: Vec::new(),
        }
    }

    /// Whether a local tree takes more than unifying each daughter.
    pub fn has_principles(&self) -> bool {
        !(self.fcrs.is_empty()
            && self.lps.is_empty()
            && self.head.is_empty()
            && self.agreement.is_empty()
            && self.foot.is_empty())
    }

    /// The word, if the category stands for a word written in a rule.
    pub fn terminal(&self, category: &Category) -> Option<&str> {
        self.vocabulary.terminal(category.atom(Feature::CAT)?)
    }
}
