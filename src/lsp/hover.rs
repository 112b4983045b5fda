//! What there is to say about the thing under the pointer.

use std::path::Path;

use gpsg::files::FileKind;
use gpsg::survey::{Heading, SymbolKind};
use gpsg::{Error, Grammar, Loader, Parser, render};
use serde_json::{Value, json};

use super::navigation::Spot;

/// A longer list would not fit a pop-up, and says how many it leaves out.
const MOST_LINES: usize = 40;

pub(super) fn hover(spot: &Spot, loader: &Loader) -> Value {
    // A file with errors has no grammar, but its declarations can still be shown.
    let loaded = loader
        .limits()
        .timed(|| from_loaded(spot, loader))
        .ok()
        .flatten();
    match loaded.or_else(|| declaration(spot)) {
        Some(text) => json!({"contents": {"kind": "markdown", "value": text}}),
        None => Value::Null,
    }
}

/// An indented block, in which nothing is taken for markup.
fn block(lines: impl IntoIterator<Item = String>) -> String {
    let lines: Vec<String> = lines.into_iter().collect();
    let mut text: String = lines
        .iter()
        .take(MOST_LINES)
        .map(|line| format!("    {line}\n"))
        .collect();
    if lines.len() > MOST_LINES {
        text += &format!("\nand {} more\n", lines.len() - MOST_LINES);
    }
    text
}

fn declaration(spot: &Spot) -> Option<String> {
    let (file, symbol) = spot
        .occurrences()
        .into_iter()
        .find(|(_, it)| it.is_definition)?;
    let statement = &file.source.text()[file.heading_at(symbol.span.start)?.span.clone()];
    Some(block(statement.lines().map(str::to_owned)))
}

fn from_loaded(spot: &Spot, loader: &Loader) -> Result<Option<String>, Error> {
    let Some(root) = spot.surveys.first().map(|survey| &survey.files()[0].source) else {
        return Ok(None);
    };
    let Some(file) = &spot.file else {
        return suite_line(spot, loader, &loader.read_grammar(root)?);
    };
    let (Some(heading), Some(symbol)) = (file.heading_at(spot.byte), spot.symbol()) else {
        return Ok(None);
    };
    let is_on_statement = matches!(symbol.kind, SymbolKind::Keyword | SymbolKind::Rule);
    match (FileKind::of(root), heading.keyword.as_deref()) {
        (FileKind::System, Some("rule")) if is_on_statement => {
            let system = loader.read_system(root)?;
            // A rule's place need not have its keyword, but it has what comes before the full stop.
            let inside = heading.span.end.saturating_sub(2);
            let Some(rivals) = system.rivals_at(spot.source.name(), inside) else {
                return Ok(None);
            };
            let mut text = String::new();
            for (title, rules) in [
                ("Its defaults", rivals.defaults),
                ("A default for", rivals.exceptions),
                ("Its alternatives", rivals.alternatives),
            ] {
                if rules.is_empty() {
                    text += &format!("{title}: none\n\n");
                } else {
                    text += &format!("{title}:\n\n{}\n", block(rules));
                }
            }
            Ok(Some(text))
        }
        (FileKind::Gpsg, Some("metarule")) if is_on_statement => {
            derived(spot, heading, &loader.read_grammar(root)?)
        }
        (FileKind::Gpsg | FileKind::Nltk, _) if symbol.kind == SymbolKind::Word => {
            forms(&symbol.name, &loader.read_grammar(root)?)
        }
        _ => Ok(None),
    }
}

fn forms(word: &str, grammar: &Grammar) -> Result<Option<String>, Error> {
    let report = Parser::new(grammar).look_up(word)?;
    let entries = if report.forms().is_empty() {
        report.analyses()
    } else {
        report.forms()
    };
    let Some(width) = entries.iter().map(|entry| entry.word.chars().count()).max() else {
        return Ok(None);
    };
    Ok(Some(block(entries.iter().map(|entry| {
        format!("{:width$}  {}", entry.word, entry.category)
    }))))
}

fn derived(spot: &Spot, heading: &Heading, grammar: &Grammar) -> Result<Option<String>, Error> {
    let is_here = |place: &gpsg::Place| {
        place.source().name() == spot.source.name() && heading.span.contains(&place.span().start)
    };
    let Some(metarule) = grammar.metarules().find(|it| is_here(&it.place)) else {
        return Ok(None);
    };
    let name = metarule.name.unwrap_or_else(|| metarule.place.to_string());
    // With room for a few words, a metarule that adds daughters shows what it does.
    let mut rules: Vec<_> = grammar
        .expand(3)?
        .derived_rules()
        .filter(|rule| rule.metarules.last() == Some(&name))
        .collect();
    rules.sort_by_key(|rule| rule.metarules.len());
    let lines = rules.iter().map(|rule| {
        let basic = rule
            .name
            .clone()
            .unwrap_or_else(|| format!("line {}", rule.place.line()));
        format!("{}  # {basic} + {}", rule.text, rule.metarules.join(" + "))
    });
    Ok(Some(if rules.is_empty() {
        "It derives no rule.".to_owned()
    } else {
        format!("It derives:\n\n{}", block(lines))
    }))
}

fn suite_line(spot: &Spot, loader: &Loader, grammar: &Grammar) -> Result<Option<String>, Error> {
    let line = 1 + spot.source.text()[..spot.byte].matches('\n').count();
    let suite = loader.suite(Path::new(spot.source.name()))?;
    let Some(case) = suite.cases().iter().find(|case| case.line == line) else {
        return Ok(None);
    };
    let forest = Parser::new(grammar).parse(&case.sentence)?;
    let tree = forest
        .trees()
        .next()
        .transpose()?
        .map(|tree| tree.to_string())
        .unwrap_or_default();
    Ok(Some(format!(
        "{}\n\n{}",
        render::analyses(forest.count()),
        block(tree.lines().map(str::to_owned))
    )))
}
