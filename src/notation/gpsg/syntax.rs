//! Statements as they are written, before their names are looked up.

use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Error;
use crate::model::grammar::lexicon::Replacement;
use crate::model::grammar::{ContractionUsage, Origin};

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

/// What follows the stems of a statement.
#[derive(Clone, Debug)]
pub(super) struct WrittenInflection {
    pub category: WrittenCategory,
    pub paradigm: Option<ParadigmCall>,
    pub irregular: Vec<WrittenCell>,
    /// From the colon to the full stop.
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(super) struct ParadigmCall {
    pub name: Name,
    pub arguments: Vec<CallArgument>,
}

/// Quoted letters, or the name of a class of letters.
#[derive(Clone, Debug)]
pub(super) enum WrittenLetters {
    Quoted(Name),
    Class(Name),
}

#[derive(Clone, Debug)]
pub(super) enum WrittenContext {
    One(WrittenLetters),
    Optional(WrittenLetters),
    Any(WrittenLetters),
    Join,
    Start,
}

#[derive(Clone, Debug, Default)]
pub(super) struct WrittenSoundRule {
    /// What is replaced, and by what. Without letters, it is written twice.
    pub changes: Vec<(WrittenLetters, Option<String>)>,
    pub after: Vec<WrittenContext>,
    pub before: Vec<WrittenContext>,
    /// Each category, and whether it follows `if` and not `unless`.
    pub conditions: Vec<(WrittenCategory, bool)>,
}

#[derive(Clone, Debug)]
pub(super) struct WrittenSuffix {
    pub letters: Name,
    pub gloss: Option<Name>,
    pub category: Option<WrittenCategory>,
    pub result: Option<WrittenCategory>,
    pub then: Vec<Name>,
}

#[derive(Clone, Debug)]
pub(super) struct WrittenOpenClass {
    pub is_guess: bool,
    /// The regular expression, without its quotes.
    pub pattern: Place,
    pub examples: Vec<Name>,
    pub inflection: WrittenInflection,
}

#[derive(Clone, Debug)]
pub(super) struct WrittenVariant {
    pub text: Name,
    pub words: Vec<Name>,
    pub before: Vec<WrittenLetters>,
    pub except: Vec<WrittenLetters>,
    /// It leans on the next word.
    pub is_elision: bool,
}

#[derive(Clone, Debug)]
pub(super) struct WrittenTable {
    pub file: Name,
    /// The titles of the columns. Without any, the first row has them.
    pub titles: Vec<String>,
    pub stem: Option<Name>,
    pub word: Option<Name>,
    /// What holds for every row.
    pub common: Option<RowMeaning>,
    pub mappings: Vec<ValueMapping>,
}

#[derive(Clone, Debug)]
pub(super) struct RowMeaning {
    pub category: WrittenCategory,
    pub paradigm: Option<ParadigmCall>,
}

/// What some values of a column mean.
#[derive(Clone, Debug)]
pub(super) struct ValueMapping {
    pub column: Name,
    /// Without any, all that no other mapping has.
    pub values: Vec<Name>,
    /// Without one, the row is left out.
    pub meaning: Option<RowMeaning>,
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
    /// `head`, `agreement`, `foot`, `total` or `internal`, with its features.
    FeatureSet(&'static str, Vec<Name>),
    Start(WrittenCategory),
    Fcr(WrittenCategory, WrittenCategory),
    Lp(Vec<WrittenCategory>),
    Rule(WrittenRule),
    Metarule(WrittenRule, WrittenRule),
    FiniteClosure,
    /// So many marks, or one, for each of these rules and metarules.
    Marked(Option<Name>, Vec<Name>),
    Words(Vec<Name>, WrittenCategory),
    Spelling(Name, Vec<Replacement>),
    Paradigm {
        name: Name,
        parameters: Vec<(Name, Option<WordForm>)>,
        cells: Vec<WrittenCell>,
    },
    /// A run of `stem` statements, which is the place of the whole. A lexicon can be large, so they
    /// are read once more in their turn, and are not kept.
    Stems,
    Letters(Name, Vec<WrittenLetters>),
    Sound(WrittenSoundRule),
    Suffixes(Name, Vec<WrittenSuffix>),
    OpenClass(Box<WrittenOpenClass>),
    Table(Box<WrittenTable>),
    Compound {
        modifier: WrittenCategory,
        head: WrittenCategory,
        links: Vec<WordForm>,
    },
    /// `text`, with the setting and its marks.
    Text(Name, Vec<Name>),
    Contraction {
        text: Name,
        parts: Vec<(Name, Option<WrittenCategory>)>,
        usage: ContractionUsage,
    },
    Variant(WrittenVariant),
}

#[derive(Clone, Debug)]
pub(super) struct WrittenStatement {
    pub kind: StatementKind,
    pub origin: Origin,
}
