//! What a survey finds in one file.

use std::ops::Range;
use std::path::PathBuf;

use crate::base::diagnostic::Source;

/// What a [`Symbol`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A word of the notation itself.
    Keyword,
    /// From `#` to the end of the line.
    Comment,
    /// A category, or an alias for one.
    Category,
    /// A feature.
    Feature,
    /// A value of a feature.
    Value,
    /// `?x`, or a parameter of a paradigm.
    Variable,
    /// The name of a rule, a metarule, an FCR or an LP statement.
    Rule,
    /// Another thing that a statement names: a paradigm, a spelling, a class or a table.
    Table,
    /// A level of a rewrite system.
    Level,
    /// A quoted word.
    Word,
    /// The quoted name of an included file.
    File,
}

/// One name or word, where it stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// What it is.
    pub kind: SymbolKind,
    /// A word has no quotes here, a level is renamed as its include says, and a file has its path.
    pub name: String,
    /// What the name belongs to: the level of a category or a feature in a rewrite system, or the
    /// feature that a value is declared for.
    pub owner: Option<String>,
    /// Its bytes in the file's text.
    pub span: Range<usize>,
    /// Whether it is declared or defined here.
    pub is_definition: bool,
}

impl Symbol {
    pub(super) fn new(kind: SymbolKind, name: &str, span: Range<usize>) -> Self {
        Symbol {
            kind,
            name: name.to_owned(),
            owner: None,
            span,
            is_definition: false,
        }
    }

    /// Whether both name one thing. Features share the values that have one name.
    pub fn is_same(&self, other: &Symbol) -> bool {
        self.kind == other.kind
            && self.name == other.name
            && (self.kind == SymbolKind::Value || self.owner == other.owner)
    }
}

/// One statement, or one line of productions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Heading {
    /// Its first word, such as `rule`. A production has none.
    pub keyword: Option<String>,
    /// Its bytes in the file's text.
    pub span: Range<usize>,
}

/// The symbols and the statements of one file, in the order of its text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurveyedFile {
    /// The file.
    pub source: Source,
    /// They do not overlap.
    pub symbols: Vec<Symbol>,
    /// They do not overlap.
    pub headings: Vec<Heading>,
    pub(super) includes: Vec<Include>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Include {
    pub path: PathBuf,
    /// Each level of that file, and what it is called outside.
    pub renamings: Vec<(String, String)>,
}

impl SurveyedFile {
    pub(super) fn new(source: &Source) -> Self {
        SurveyedFile {
            source: source.clone(),
            symbols: Vec::new(),
            headings: Vec::new(),
            includes: Vec::new(),
        }
    }

    /// The symbol that has this byte, or else ends just before it, as under a cursor.
    pub fn symbol_at(&self, byte: usize) -> Option<&Symbol> {
        let before = self
            .symbols
            .partition_point(|symbol| symbol.span.start <= byte);
        self.symbols[..before]
            .last()
            .filter(|symbol| byte <= symbol.span.end)
    }

    /// The statement that has this byte, or else ends just before it.
    pub fn heading_at(&self, byte: usize) -> Option<&Heading> {
        let before = self
            .headings
            .partition_point(|heading| heading.span.start <= byte);
        self.headings[..before]
            .last()
            .filter(|heading| byte <= heading.span.end)
    }

    /// The symbols within these bytes.
    pub fn symbols_in(&self, span: &Range<usize>) -> &[Symbol] {
        let first = self
            .symbols
            .partition_point(|symbol| symbol.span.start < span.start);
        let end = self
            .symbols
            .partition_point(|symbol| symbol.span.start < span.end);
        &self.symbols[first..end]
    }
}
