//! The names of a `.gpsg` file.

use rustc_hash::FxHashSet;

use super::statements::{self, Tokens};
use super::{SurveyedFile, Symbol, SymbolKind};
use crate::base::diagnostic::Source;
use crate::notation::gpsg::KEYWORDS;

const BUILT_IN_FEATURES: [&str; 3] = ["cat", "agr", "head"];

/// The statements that say how to inflect, where a name may be a paradigm's or a parameter's.
const MORPHOLOGY: [&str; 3] = ["paradigm", "spelling", "stem"];

pub(super) fn survey(source: &Source) -> SurveyedFile {
    statements::survey(source, KEYWORDS, |tokens, file| {
        let mut depth = 0usize;
        let mut is_after_colon = false;
        for (index, (_, span)) in tokens.0.iter().enumerate() {
            match tokens.mark(index) {
                "[" => depth += 1,
                "]" => depth = depth.saturating_sub(1),
                ":" => is_after_colon = true,
                _ => {}
            }
            let Some(name) = tokens.name(index) else {
                if let Some(mut symbol) = tokens.plain_symbol(index) {
                    let is_entry = matches!(tokens.keyword(), "word" | "stem") && !is_after_colon;
                    symbol.is_definition = is_entry;
                    if tokens.keyword() == "include" {
                        symbol.kind = SymbolKind::File;
                    }
                    file.symbols.push(symbol);
                }
                continue;
            };
            let (kind, is_definition) = if depth > 0 {
                (in_brackets(tokens, index), false)
            } else {
                outside_brackets(tokens, index, is_after_colon)
            };
            let mut symbol = Symbol::new(kind, name, span.clone());
            symbol.is_definition = is_definition;
            if kind == SymbolKind::Value {
                symbol.owner = feature_of(tokens, index).map(str::to_owned);
            }
            file.symbols.push(symbol);
        }
    })
}

fn in_brackets(tokens: &Tokens, index: usize) -> SymbolKind {
    let is_feature = matches!(tokens.mark(index + 1), "=" | "!=")
        || matches!(tokens.mark_before(index), "+" | "-" | "~");
    if is_feature && BUILT_IN_FEATURES.contains(&tokens.name(index).unwrap_or_default()) {
        SymbolKind::Keyword
    } else if is_feature {
        SymbolKind::Feature
    } else if matches!(tokens.mark(index + 1), "[" | "/")
        || matches!(tokens.mark_before(index), "/" | "@")
    {
        SymbolKind::Category
    } else {
        SymbolKind::Value
    }
}

/// The kind, and whether it is a definition.
fn outside_brackets(tokens: &Tokens, index: usize, is_after_colon: bool) -> (SymbolKind, bool) {
    let name = tokens.name(index).unwrap_or_default();
    let is_label = index == 1 && tokens.mark(2) == ":";
    match tokens.keyword() {
        _ if index == 0 => (SymbolKind::Keyword, false),
        "category" => (SymbolKind::Category, true),
        "alias" if index == 1 => (SymbolKind::Category, true),
        "feature" if !is_after_colon => (SymbolKind::Feature, true),
        "feature" if name == "bool" || name == "category" => (SymbolKind::Keyword, false),
        "feature" => (SymbolKind::Value, true),
        "head" | "agreement" | "foot" | "total" | "internal" => (SymbolKind::Feature, false),
        "marked" => (SymbolKind::Rule, false),
        "text" | "closure" => (SymbolKind::Keyword, false),
        "paradigm" | "spelling" if index == 1 => (SymbolKind::Table, true),
        keyword if MORPHOLOGY.contains(&keyword) && tokens.mark(index + 1) == "=" => {
            (SymbolKind::Variable, false)
        }
        keyword if MORPHOLOGY.contains(&keyword) && tokens.mark(index + 1) == "(" => {
            (SymbolKind::Table, false)
        }
        _ if is_label => (SymbolKind::Rule, true),
        _ => (SymbolKind::Category, false),
    }
}

/// The feature that a value is written for: in `F=a|b`, or as the first in `feature F, G: a, b`.
fn feature_of<'a>(tokens: &Tokens<'a>, mut index: usize) -> Option<&'a str> {
    if tokens.keyword() == "feature" {
        return tokens.name(1);
    }
    while tokens.mark_before(index) == "|" {
        index = index.saturating_sub(2);
    }
    if matches!(tokens.mark_before(index), "=" | "!=") {
        tokens.name(index.checked_sub(2)?)
    } else {
        None
    }
}

/// Corrects the guesses that the declarations of all the files can overrule.
pub(super) fn settle(files: &mut [SurveyedFile]) {
    let declared = |kind: SymbolKind| -> FxHashSet<String> {
        let symbols = files.iter().flat_map(|file| &file.symbols);
        symbols
            .filter(|it| it.is_definition && it.kind == kind)
            .map(|it| it.name.clone())
            .collect()
    };
    let categories = declared(SymbolKind::Category);
    let values = declared(SymbolKind::Value);
    let tables = declared(SymbolKind::Table);
    let mut take_categories: FxHashSet<String> = ["cat".to_owned()].into_iter().collect();
    for file in &*files {
        for heading in file
            .headings
            .iter()
            .filter(|it| it.keyword.as_deref() == Some("feature"))
        {
            let symbols = file.symbols_in(&heading.span);
            if symbols
                .iter()
                .any(|it| it.kind == SymbolKind::Keyword && it.name == "category")
            {
                take_categories.extend(symbols.iter().map(|it| it.name.clone()));
            }
        }
    }
    for symbol in files.iter_mut().flat_map(|file| &mut file.symbols) {
        let name = &symbol.name;
        match (symbol.kind, &symbol.owner) {
            _ if symbol.is_definition => {}
            (SymbolKind::Category, _) if categories.contains(name) => {}
            (SymbolKind::Category, _) if tables.contains(name) => symbol.kind = SymbolKind::Table,
            (SymbolKind::Category, _) => symbol.kind = SymbolKind::Variable,
            (SymbolKind::Value, Some(feature)) if feature == "agr" => {
                symbol.kind = SymbolKind::Variable
            }
            (SymbolKind::Value, Some(feature)) if !take_categories.contains(feature) => {}
            (SymbolKind::Value, None) if values.contains(name) || !categories.contains(name) => {}
            (SymbolKind::Value, _) => {
                symbol.kind = SymbolKind::Category;
                symbol.owner = None;
            }
            _ => {}
        }
    }
}
