//! A translation, level by level.

use std::fmt::{self, Write};

use serde::Serialize;

use super::json;
use crate::api::{Item, Translation};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::model::term::Term;

/// A term that is longer than this is broken over lines.
const WIDTH: usize = 100;

/// Writes a term with each child of a long node on a line of its own. It reads back as the same
/// term.
fn indented(term: &Term, out: &mut String) -> fmt::Result {
    // Tags that name shared nodes are given out across the whole term.
    if term.descendants().any(|node| node.share() > 0) {
        return writeln!(out, "{term}");
    }
    let mut stack = vec![(term, 0, String::new())];
    while let Some((term, depth, end)) = stack.pop() {
        let margin = "  ".repeat(depth);
        let is_short = term.descendants().nth(WIDTH).is_none()
            && margin.len() + term.to_string().len() <= WIDTH;
        if is_short || term.depth() <= 1 {
            writeln!(out, "{margin}{term}{end}")?;
            continue;
        }
        writeln!(out, "{margin}{}(", term.label())?;
        let ends = std::iter::once(format!("){end}")).chain(std::iter::repeat(",".to_owned()));
        stack.extend(
            term.children()
                .iter()
                .rev()
                .zip(ends)
                .map(|(child, end)| (child, depth + 1, end)),
        );
    }
    Ok(())
}

/// The input, and each item of each level with the rules that made it.
impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.input())?;
        let mut before: Option<&str> = None;
        for level in self.levels() {
            for (number, item) in (1..).zip(&level.items) {
                let origin = before
                    .map(|before| format!(", from {before} {}", item.origin() + 1))
                    .unwrap_or_default();
                writeln!(
                    f,
                    "\n{} {number} of {}{origin}",
                    level.stage,
                    level.items.len()
                )?;
                let mut body = String::new();
                match (item.term(), item.tree()) {
                    (Some(_), Some(tree)) => write!(body, "{tree}")?,
                    (Some(term), None) => indented(term, &mut body)?,
                    (None, _) => writeln!(body, "{item}")?,
                }
                if item.cost() > 0 {
                    writeln!(body, "# cost: {}", item.cost())?;
                }
                if !item.rules().is_empty() && (item.tree().is_none() || item.term().is_none()) {
                    writeln!(body, "# rules: {}", item.rules().join(", "))?;
                }
                body.lines().try_for_each(|line| writeln!(f, "  {line}"))?;
            }
            before = Some(&level.stage);
        }
        self.failed_stage()
            .map_or(Ok(()), |stage| writeln!(f, "\n{stage}: no result"))
    }
}

#[derive(Serialize)]
struct ItemJson<'a> {
    text: String,
    origin: usize,
    cost: u64,
    rules: &'a [String],
}

#[derive(Serialize)]
struct LevelJson<'a> {
    stage: &'a str,
    items: Vec<ItemJson<'a>>,
}

#[derive(Serialize)]
struct TranslationJson<'a> {
    version: u32,
    sentence: &'a str,
    count: Option<String>,
    results: Vec<String>,
    failed_stage: Option<&'a str>,
    errors: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<Vec<LevelJson<'a>>>,
}

fn item(item: &Item) -> ItemJson<'_> {
    ItemJson {
        text: item.to_string(),
        origin: item.origin(),
        cost: item.cost(),
        rules: item.rules(),
    }
}

impl<'a> TranslationJson<'a> {
    fn new(translation: &'a Translation, most: usize, trace: bool) -> Self {
        let levels = translation.levels().iter().map(|level| LevelJson {
            stage: &level.stage,
            items: level.items.iter().map(item).collect(),
        });
        TranslationJson {
            count: translation.count().map(|count| count.to_string()),
            results: translation.results().take(most).collect(),
            failed_stage: translation.failed_stage(),
            levels: if trace { Some(levels.collect()) } else { None },
            ..TranslationJson::failure(translation.input(), translation.diagnostics())
        }
    }

    /// For an input that is unusable, or reaches a limit.
    fn failure(sentence: &'a str, diagnostics: &'a [Diagnostic]) -> Self {
        let errors = json::messages(diagnostics);
        TranslationJson {
            version: json::VERSION,
            sentence,
            count: None,
            results: Vec::new(),
            failed_stage: None,
            errors,
            levels: None,
        }
    }
}

impl Translation {
    /// One line of JSON with the first `most` results, as `gpsg run --format json` gives it. With
    /// `levels` it has the items of every level too.
    pub fn to_json(&self, most: usize, levels: bool) -> String {
        json::open_object(&TranslationJson::new(self, most, levels)) + "}"
    }

    /// What stands in place of that line for an input that is unusable, or reaches a limit.
    pub fn failure_json(input: &str, error: &Error) -> String {
        json::open_object(&TranslationJson::failure(input, error.diagnostics())) + "}"
    }
}
