//! The names that can stand at a position.

use std::collections::BTreeSet;

use gpsg::files::FileKind;
use gpsg::survey::{Survey, Symbol, SymbolKind};
use serde_json::json;

use super::navigation::Spot;

/// What the text before the name says about it.
enum Context<'a> {
    StatementStart,
    /// Inside quotes, or in a suite.
    Word,
    /// After `F=`.
    ValueOf(&'a str),
    InBrackets,
    /// After `de:`.
    NodeOf(&'a str),
    Elsewhere,
}

fn last_name(text: &str) -> &str {
    let text = text.trim_end();
    &text[text
        .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-')
        .len()..]
}

fn context<'a>(spot: &'a Spot, typed: &str, kind: FileKind) -> Context<'a> {
    let Some(file) = &spot.file else {
        return Context::Word;
    };
    let at = spot.byte - typed.len();
    let start = file.heading_at(at).map_or(at, |heading| heading.span.start);
    let before = &spot.source.text()[start..at];
    let line = before.rsplit('\n').next().unwrap_or_default();
    if line.matches('"').count() % 2 == 1 {
        Context::Word
    } else if before.matches('[').count() > before.matches(']').count() {
        let feature = before
            .rsplit([',', '['])
            .next()
            .and_then(|part| part.split_once('='));
        feature.map_or(Context::InBrackets, |(feature, _)| {
            Context::ValueOf(last_name(feature))
        })
    } else if kind == FileKind::System
        && let Some(level) = before.strip_suffix(':')
    {
        Context::NodeOf(last_name(level))
    } else if kind != FileKind::Nltk && (before.is_empty() || before.ends_with('.')) {
        Context::StatementStart
    } else {
        Context::Elsewhere
    }
}

/// The protocol's `CompletionItemKind`.
fn item_kind(kind: SymbolKind) -> u8 {
    match kind {
        SymbolKind::Category => 7,
        SymbolKind::Feature => 10,
        SymbolKind::Value => 20,
        SymbolKind::Table => 3,
        SymbolKind::Level => 9,
        SymbolKind::Keyword => 14,
        _ => 1,
    }
}

pub(super) fn complete(spot: &Spot) -> serde_json::Value {
    use SymbolKind::{Category, Feature, Keyword, Level, Table, Value, Word};
    let kind = FileKind::of(&spot.source);
    // The sign of `-AUX` is no part of the name.
    let typed = spot.word().0.trim_start_matches(['-', '\'']);
    let context = context(spot, typed, kind);
    let is_of = |symbol: &Symbol, owner: &str| symbol.owner.as_deref() == Some(owner);
    let mut items: BTreeSet<(&str, u8)> = BTreeSet::new();
    if let Context::StatementStart = context {
        items.extend(
            Survey::keywords(kind)
                .iter()
                .filter(|word| word.starts_with(typed))
                .map(|&word| (word, item_kind(Keyword))),
        );
    }
    for (file, symbol) in spot.all_symbols() {
        let fits = match context {
            Context::StatementStart => false,
            Context::Word => symbol.kind == Word,
            Context::ValueOf(feature) => {
                // One statement may declare several features with their values.
                let is_declared_with = || {
                    let statement = file.heading_at(symbol.span.start);
                    let sisters = statement.map_or(&[][..], |it| file.symbols_in(&it.span));
                    sisters
                        .iter()
                        .any(|it| it.kind == Feature && it.name == feature)
                };
                symbol.kind == Value
                    && (symbol.is_definition || kind == FileKind::Nltk)
                    && is_declared_with()
            }
            Context::InBrackets => {
                symbol.kind == Feature
                    || (symbol.kind == Value && symbol.is_definition && kind == FileKind::Gpsg)
            }
            Context::NodeOf(level) => symbol.kind == Category && is_of(symbol, level),
            Context::Elsewhere if kind == FileKind::System => matches!(symbol.kind, Level | Table),
            Context::Elsewhere => matches!(symbol.kind, Category | Table),
        };
        let is_being_typed =
            file.source.name() == spot.source.name() && symbol.span.end == spot.byte;
        if fits && !is_being_typed && symbol.name.starts_with(typed) {
            items.insert((&symbol.name, item_kind(symbol.kind)));
        }
    }
    items
        .into_iter()
        .map(|(label, kind)| json!({"label": label, "kind": kind}))
        .collect()
}
