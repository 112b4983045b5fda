//! Semantic tokens, and the outline of a file.

use gpsg::survey::{SurveyedFile, SymbolKind};
use serde_json::{Value, json};

use super::positions::LineMap;

/// Each kind with the protocol's name for its tokens. Their order is that of the legend.
pub(super) const TOKEN_TYPES: [(SymbolKind, &str); 11] = [
    (SymbolKind::Keyword, "keyword"),
    (SymbolKind::Comment, "comment"),
    (SymbolKind::Category, "type"),
    (SymbolKind::Feature, "property"),
    (SymbolKind::Value, "enumMember"),
    (SymbolKind::Variable, "variable"),
    (SymbolKind::Rule, "function"),
    (SymbolKind::Table, "macro"),
    (SymbolKind::Level, "namespace"),
    (SymbolKind::Word, "string"),
    (SymbolKind::File, "decorator"),
];

pub(super) fn tokens(file: &SurveyedFile, lines: &LineMap) -> Value {
    let mut data = Vec::new();
    let mut previous = lines.position(0);
    previous.character = 0;
    for symbol in &file.symbols {
        let Some(kind) = TOKEN_TYPES
            .iter()
            .position(|(kind, _)| *kind == symbol.kind)
        else {
            continue;
        };
        let start = lines.position(symbol.span.start);
        let length = lines.position(symbol.span.end).character - start.character;
        // Each position is given relative to the one before.
        let left = if start.line == previous.line {
            previous.character
        } else {
            0
        };
        data.extend([
            start.line - previous.line,
            start.character - left,
            length,
            kind,
            usize::from(symbol.is_definition),
        ]);
        previous = start;
    }
    json!({"data": data})
}

/// What each statement defines, but for words and values, which would bury the rest.
pub(super) fn outline(file: &SurveyedFile, lines: &LineMap) -> Value {
    let mut entries = Vec::new();
    for heading in &file.headings {
        for symbol in file
            .symbols_in(&heading.span)
            .iter()
            .filter(|symbol| symbol.is_definition)
        {
            // The protocol's `SymbolKind`.
            let kind = match symbol.kind {
                SymbolKind::Category => 5,
                SymbolKind::Feature if heading.keyword.is_some() => 7,
                SymbolKind::Rule => 12,
                SymbolKind::Table => 23,
                _ => continue,
            };
            entries.push(json!({
                "name": symbol.name,
                "detail": heading.keyword,
                "kind": kind,
                "range": lines.range(&heading.span),
                "selectionRange": lines.range(&symbol.span),
            }));
        }
    }
    entries.into()
}
