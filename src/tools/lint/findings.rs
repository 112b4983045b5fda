//! The warnings found so far, at most one for each statement.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Diagnostic, Place};

/// Beyond so many warnings of one kind, a summary gives only their lines.
const SHOWN_OF_A_KIND: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum WarningKind {
    Notation,
    Typo,
    Contradiction,
    Metarule,
    Illegal,
    Unproductive,
    Unreachable,
    Word,
    Cell,
    Cycle,
    Repeated,
    Variable,
}

impl WarningKind {
    fn plural(self) -> &'static str {
        match self {
            WarningKind::Notation => "statements with parts that have no effect",
            WarningKind::Typo => "likely typos",
            WarningKind::Contradiction => "contradictory statements",
            WarningKind::Metarule => "idle metarules",
            WarningKind::Illegal => "illegal categories",
            WarningKind::Unproductive => "unproductive rules",
            WarningKind::Unreachable => "unreachable rules",
            WarningKind::Word => "entries that no rule can use",
            WarningKind::Cell => "cells that no stem can use",
            WarningKind::Cycle => "cycles",
            WarningKind::Repeated => "productions that are given twice",
            WarningKind::Variable => "rules with a variable that is used once",
        }
    }
}

/// The warnings about a grammar.
#[derive(Clone, Debug)]
pub struct Findings {
    found: Vec<(WarningKind, Diagnostic)>,
    /// The file and first byte of each statement that has its warning.
    warned: FxHashSet<(String, usize)>,
}

impl Findings {
    pub(super) fn new(from_reader: &[Diagnostic]) -> Self {
        let found = from_reader
            .iter()
            .map(|warning| (WarningKind::Notation, warning.clone()))
            .collect();
        Findings {
            found,
            warned: FxHashSet::default(),
        }
    }

    /// Whether the statement had no warning yet. From now on it counts as having one.
    pub(super) fn claim(&mut self, statement: &Place) -> bool {
        self.warned
            .insert((statement.source.name().to_owned(), statement.span.start))
    }

    pub(super) fn add(&mut self, kind: WarningKind, statement: &Place, warning: Diagnostic) {
        if self.claim(statement) {
            self.found.push((kind, warning));
        }
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.found.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    fn sorted(mut self) -> impl Iterator<Item = (WarningKind, Diagnostic)> {
        self.found
            .sort_by(|a, b| a.1.position().cmp(&b.1.position()));
        self.found.into_iter()
    }

    /// Each in full, in the order of the text.
    pub fn all(self) -> Vec<Diagnostic> {
        self.sorted().map(|(_, warning)| warning).collect()
    }

    /// The first warnings of each kind in full, and then one for each kind that gives the lines of
    /// the others.
    pub fn summary(self) -> Vec<Diagnostic> {
        let (mut shown, mut counts) = (Vec::new(), FxHashMap::<WarningKind, usize>::default());
        let mut folded: indexmap::IndexMap<WarningKind, Vec<Diagnostic>> = Default::default();
        for (kind, warning) in self.sorted() {
            let count = counts.entry(kind).or_default();
            *count += 1;
            if *count <= SHOWN_OF_A_KIND {
                &mut shown
            } else {
                folded.entry(kind).or_default()
            }
            .push(warning);
        }
        for (kind, warnings) in folded {
            if warnings.len() == 1 {
                shown.extend(warnings);
                continue;
            }
            let summary = Diagnostic::warning(format!("{} more {}", warnings.len(), kind.plural()));
            shown.push(warnings.chunk_by(|a, b| a.file() == b.file()).fold(
                summary,
                |summary, in_file| {
                    let lines: Vec<String> = in_file
                        .iter()
                        .flat_map(Diagnostic::line)
                        .map(|l| l.to_string())
                        .collect();
                    let rows: Vec<String> = lines.chunks(16).map(|row| row.join(", ")).collect();
                    summary.note(format!(
                        "in {}, at lines\n{}",
                        in_file[0].file().unwrap_or_default(),
                        rows.join(",\n")
                    ))
                },
            ));
        }
        shown
    }
}

/// "a", "a and b", "a, b, c and 4 more".
pub(super) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len();
    let mut named: Vec<String> = items.take(if count > 4 { 3 } else { 4 }).collect();
    let last = if count > 4 {
        format!("{} more", count - 3)
    } else {
        named.pop().unwrap_or_default()
    };
    if named.is_empty() {
        last
    } else {
        format!("{} and {last}", named.join(", "))
    }
}

/// Narrows a statement to the first place where `name` stands as a whole name, if there is one.
pub(super) fn narrow(statement: &Place, name: &str) -> Place {
    let (text, is_letter) = (statement.text(), |c: char| c.is_alphanumeric() || c == '_');
    let mut found = text.match_indices(name).map(|(at, _)| at);
    match found.find(|&at| {
        !text[..at].ends_with(is_letter) && !text[at + name.len()..].starts_with(is_letter)
    }) {
        Some(at) => statement
            .source
            .place(statement.span.start + at..statement.span.start + at + name.len()),
        None => statement.clone(),
    }
}
