//! The names of a `.trs` file.

use super::statements::{self, Tokens};
use super::symbol::Include;
use super::{SurveyedFile, Symbol, SymbolKind};
use crate::base::diagnostic::Source;
use crate::notation::lexer::Renamings;
use crate::notation::trs::KEYWORDS;

#[rustfmt::skip]
const INNER_KEYWORDS: &[&str] = &[
    "and", "as", "finished", "in", "new", "not", "nothing", "or", "to", "via", "where", "with", "word",
];

pub(super) fn survey(source: &Source, renamings: &Renamings) -> SurveyedFile {
    let renamed = |level: &str| {
        let found = renamings.iter().find(|(old, _)| old == level);
        found.map_or(level, |(_, new)| new).to_owned()
    };
    statements::survey(source, KEYWORDS, |tokens, file| {
        // Of the last node, to which the features that follow belong.
        let mut level = None;
        let mut in_brackets = false;
        for (index, (_, span)) in tokens.0.iter().enumerate() {
            match tokens.mark(index) {
                "[" => in_brackets = true,
                "]" => in_brackets = false,
                _ => {}
            }
            let Some(name) = tokens.name(index) else {
                if let Some(mut symbol) = tokens.plain_symbol(index) {
                    if tokens.keyword() == "include" {
                        symbol.kind = SymbolKind::File;
                    }
                    file.symbols.push(symbol);
                }
                continue;
            };
            let kind = kind(tokens, index, in_brackets);
            let mut symbol = Symbol::new(kind, name, span.clone());
            match kind {
                SymbolKind::Level => {
                    symbol.name = renamed(name);
                    level = Some(symbol.name.clone());
                }
                SymbolKind::Category | SymbolKind::Feature => symbol.owner = level.clone(),
                _ => {}
            }
            let keyword = tokens.keyword();
            symbol.is_definition = match kind {
                SymbolKind::Level => keyword == "from",
                SymbolKind::Category => keyword == "category",
                SymbolKind::Table => keyword == "class" || keyword == "table",
                SymbolKind::Feature | SymbolKind::Value => keyword == "feature",
                other => other == SymbolKind::Rule,
            };
            file.symbols.push(symbol);
        }
        if tokens.keyword() == "include"
            && let Some(included) = tokens.plain_symbol(1.min(tokens.0.len() - 1))
        {
            let mut inner = Vec::new();
            for index in (1..tokens.0.len()).filter(|&index| tokens.name(index) == Some("as")) {
                if let (Some(old), Some(new)) = (tokens.name(index - 1), tokens.name(index + 1)) {
                    inner.push((old.to_owned(), renamed(new)));
                }
            }
            // The including file's own renamings hold for the rest.
            inner.extend_from_slice(renamings);
            file.includes.push(Include {
                path: included.name.into(),
                renamings: inner,
            });
        }
    })
}

fn kind(tokens: &Tokens, index: usize, in_brackets: bool) -> SymbolKind {
    let name = tokens.name(index).unwrap_or_default();
    let before = tokens.mark_before(index);
    let keyword = tokens.keyword();
    // `rule a: de:n` has a name, and `rule de:n` has none.
    let has_label = keyword == "rule"
        && tokens.mark(2) == ":"
        && (tokens.mark(4) == ":" || tokens.mark(3) == "(");
    if index == 0 {
        SymbolKind::Keyword
    } else if in_brackets {
        if matches!(before, "=" | "|") {
            SymbolKind::Value
        } else {
            SymbolKind::Feature
        }
    } else if index == 1 && has_label {
        SymbolKind::Rule
    } else if tokens.mark(index + 1) == ":" {
        SymbolKind::Level
    } else if before == ":" && keyword == "feature" {
        SymbolKind::Feature
    } else if before == ":" {
        SymbolKind::Category
    } else if matches!(keyword, "class" | "table") && index == 1
        || tokens.name(index - 1) == Some("in")
    {
        SymbolKind::Table
    } else if INNER_KEYWORDS.contains(&name) && !matches!(keyword, "feature" | "class" | "table") {
        SymbolKind::Keyword
    } else if matches!(keyword, "from" | "include") {
        SymbolKind::Level
    } else {
        SymbolKind::Value
    }
}
