//! A page that needs no other file. Its script draws the records that stand between its head and
//! its foot.

use std::{fmt, io};

use serde::Serialize;

use super::figure::{FeatureStyle, Figure, Labels};
use super::svg::escape;
use crate::api::{Item, Translation};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::rewrite::Step;
use crate::model::term::Term;

/// The part of a page that shows what a [`Document`](super::Document) writes, for a page of your own.
///
/// Its script defines `readSentences(node)`, which reads the pieces that stand in a DOM node, and
/// `new Viewer(element)`, whose `show(sentence)` draws one of them. All else in it may change.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Viewer;

impl Viewer {
    /// Its JavaScript.
    pub const SCRIPT: &str = concat!(
        include_str!("elements.js"),
        include_str!("records.js"),
        include_str!("labels.js"),
        include_str!("layout.js"),
        include_str!("draw.js"),
        include_str!("details.js"),
        include_str!("viewer.js"),
    );

    /// Its CSS.
    pub const STYLE: &str = include_str!("style.css");
}

pub(crate) fn head(title: &str, matrices: bool) -> String {
    include_str!("head.html")
        .replace("/* style */", Viewer::STYLE)
        .replace(
            "FEATURE_STYLE",
            if matrices { "matrices" } else { "brackets" },
        )
        .replace("<!-- title -->", &escape(title))
}

pub(crate) fn foot() -> String {
    format!(
        "<script>\n{}{}</script>\n</body>\n</html>\n",
        Viewer::SCRIPT,
        include_str!("batch.js")
    )
}

/// A sentence, and then what belongs to it.
#[derive(Serialize)]
#[serde(tag = "record", rename_all = "lowercase")]
pub(crate) enum PageRecord<'a> {
    Sentence {
        text: &'a str,
        summary: &'a str,
    },
    Problem {
        text: String,
    },
    /// The items that follow belong to it. `count` includes those that are not shown.
    Level {
        name: &'a str,
        count: String,
    },
    /// `number` and `origin` count from 0, in this level and the one before.
    Item {
        number: usize,
        origin: usize,
        text: Option<String>,
        rules: &'a [String],
        figure: Option<&'a Figure>,
        term: Option<String>,
    },
}

impl PageRecord<'_> {
    pub fn problems(diagnostics: &[Diagnostic]) -> impl Iterator<Item = PageRecord<'_>> {
        diagnostics.iter().map(|diagnostic| PageRecord::Problem {
            text: diagnostic.to_string(),
        })
    }
}

impl fmt::Display for PageRecord<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // With no `<` in it, nothing in the JSON can end the element.
        let json = serde_json::to_string(self)
            .map_err(|_| fmt::Error)?
            .replace('<', "\\u003c");
        writeln!(f, "<script type=\"application/json\">{json}</script>")
    }
}

fn write_item(number: usize, item: &Item, out: &mut impl io::Write) -> io::Result<()> {
    let figure = item
        .tree()
        .map(|tree| Figure::of_tree(tree, Labels::SWITCHABLE))
        .or_else(|| Some(Figure::of_term(item.term()?, FeatureStyle::Both)));
    let record = PageRecord::Item {
        number,
        origin: item.origin(),
        text: item.term().is_none().then(|| item.to_string()),
        // A tree shows its rules at its nodes.
        rules: if item.tree().is_some() {
            &[]
        } else {
            item.rules()
        },
        figure: figure.as_ref(),
        term: item.term().map(Term::to_string),
    };
    write!(out, "{record}")
}

/// The first `most` items of each level, and the items that those come from.
fn write_levels(
    translation: &Translation,
    most: usize,
    out: &mut impl io::Write,
) -> io::Result<()> {
    let (mut shown, mut origins) = (Vec::new(), Vec::new());
    for level in translation.levels().iter().rev() {
        let mut numbers: Vec<usize> = (0..level.items.len().min(most)).chain(origins).collect();
        numbers.sort_unstable();
        numbers.dedup();
        origins = numbers
            .iter()
            .map(|&number| level.items[number].origin())
            .collect();
        shown.push((level, numbers));
    }
    for (level, numbers) in shown.into_iter().rev() {
        let is_last = translation
            .levels()
            .last()
            .is_some_and(|last| last.stage == level.stage);
        let count = match translation.count() {
            Some(count) if is_last => count.to_string(),
            Some(_) => level.items.len().to_string(),
            None => format!("{}+", level.items.len()),
        };
        write!(
            out,
            "{}",
            PageRecord::Level {
                name: &level.stage,
                count
            }
        )?;
        for number in numbers {
            write_item(number, &level.items[number], out)?;
        }
    }
    Ok(())
}

pub(crate) fn write_translation(
    text: &str,
    outcome: &Result<Translation>,
    most: usize,
    out: &mut impl io::Write,
) -> io::Result<()> {
    let (summary, problems) = match outcome {
        Ok(translation) => {
            let summary = match translation.count() {
                Some(0) => "no result".to_owned(),
                Some(1) => "1 result".to_owned(),
                Some(count) => format!("{count} results"),
                None => format!("{} or more results", translation.results().len()),
            };
            (summary, translation.diagnostics())
        }
        Err(error) => ("stopped".to_owned(), error.diagnostics()),
    };
    write!(
        out,
        "{}",
        PageRecord::Sentence {
            text,
            summary: &summary
        }
    )?;
    PageRecord::problems(problems).try_for_each(|record| write!(out, "{record}"))?;
    outcome
        .iter()
        .try_for_each(|translation| write_levels(translation, most, out))
}

/// One level, whose items are the term at the start and after each step.
pub(crate) fn write_derivation(
    input: &Term,
    steps: &[Step],
    out: &mut impl io::Write,
) -> io::Result<()> {
    let summary = &format!(
        "{} step{}",
        steps.len(),
        if steps.len() == 1 { "" } else { "s" }
    );
    write!(
        out,
        "{}",
        PageRecord::Sentence {
            text: &input.to_string(),
            summary
        }
    )?;
    write!(
        out,
        "{}",
        PageRecord::Level {
            name: "Derivation",
            count: (steps.len() + 1).to_string()
        }
    )?;
    for (number, step) in std::iter::once(None)
        .chain(steps.iter().map(Some))
        .enumerate()
    {
        let term = step.map_or(input, |step| &step.term);
        let record = PageRecord::Item {
            number,
            origin: 0,
            text: Some(step.map_or("At the start".to_owned(), |step| {
                format!("After {}", step.rule)
            })),
            rules: &[],
            figure: Some(&Figure::of_step(term, step.map(|step| &step.path[..]))),
            term: Some(term.to_string()),
        };
        write!(out, "{record}")?;
    }
    Ok(())
}
