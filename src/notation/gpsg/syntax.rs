//! Statements as they are written, before their names are looked up.

use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Error;
use crate::model::grammar::Origin;

/// A name, a variable without its `?`, or a word without its quotes.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub place: Place,
}

impl Name {
    pub fn fault(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place.clone())
    }

    /// The error for a name that is none of `known`.
    pub fn unknown<'a>(&self, what: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
        self.fault(format!("unknown {what} `{}`", self.text))
            .suggest(&self.text, known)
            .into()
    }
}

#[derive(Clone, Debug)]
pub(super) struct WrittenCategory {
    pub tag: Option<Name>,
    pub name: Option<Name>,
    /// A quoted word in place of a category.
    pub terminal: Option<Name>,
    pub features: Vec<Specification>,
    pub place: Place,
}

/// `F=v`. A bare value has no feature, and `+F` has the value `+`.
#[derive(Clone, Debug)]
pub(super) struct Specification {
    pub feature: Option<Name>,
    pub value: WrittenValue,
}

#[derive(Clone, Debug)]
pub(super) enum WrittenValue {
    /// One name, or several with `|` between them.
    Names(Vec<Name>),
    Variable(Name),
    Category(Box<WrittenCategory>),
}

#[derive(Clone, Debug)]
pub(super) struct WrittenDaughter {
    pub category: WrittenCategory,
    pub optional: bool,
    pub starred: bool,
}

#[derive(Clone, Debug)]
pub(super) struct WrittenRule {
    pub mother: WrittenCategory,
    pub daughters: Vec<WrittenDaughter>,
    pub ordered: bool,
}

/// Pieces that are joined into a word.
pub(super) type WordForm = Vec<FormPiece>;

#[derive(Clone, Debug)]
pub(super) enum FormPiece {
    Text(String),
    /// A parameter, a spelling with its argument, or a paradigm with its arguments.
    Call {
        name: Name,
        arguments: Vec<CallArgument>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct CallArgument {
    /// None if it goes by position.
    pub parameter: Option<Name>,
    pub form: WordForm,
}

/// Forms and the features that they express, or a paradigm and the features that all its forms get.
#[derive(Clone, Debug)]
pub(super) struct WrittenCell {
    pub forms: Vec<WordForm>,
    pub category: Option<WrittenCategory>,
}

#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pub from: String,
    pub at_start: bool,
    pub at_end: bool,
    pub to: String,
}

#[derive(Clone, Debug)]
pub(super) enum StatementKind {
    Include(Name),
    Categories(Vec<Name>),
    Features {
        names: Vec<Name>,
        values: Vec<Name>,
    },
    Alias(Name, WrittenCategory),
    /// `head`, `agreement`, `foot` or `total`, with its features.
    FeatureSet(&'static str, Vec<Name>),
    Start(WrittenCategory),
    Fcr(WrittenCategory, WrittenCategory),
    Lp(Vec<WrittenCategory>),
    Rule(WrittenRule),
    Metarule(WrittenRule, WrittenRule),
    FiniteClosure,
    Words(Vec<Name>, WrittenCategory),
    Spelling(Name, Vec<Replacement>),
    Paradigm {
        name: Name,
        parameters: Vec<(Name, Option<WordForm>)>,
        cells: Vec<WrittenCell>,
    },
    Stems {
        stems: Vec<Name>,
        category: WrittenCategory,
        paradigm: Option<FormPiece>,
        irregular: Vec<WrittenCell>,
    },
    /// `text`, with the setting and its marks.
    Text(Name, Vec<Name>),
    Contraction {
        text: Name,
        parts: Vec<(Name, Option<WrittenCategory>)>,
        preferred: bool,
    },
    Variant {
        text: Name,
        word: Name,
        before: Vec<Name>,
        except: Vec<Name>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct WrittenStatement {
    pub kind: StatementKind,
    pub origin: Origin,
}
