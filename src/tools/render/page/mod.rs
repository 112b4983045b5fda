//! A page that needs no other file. Its script draws the records that stand between its head and
//! its foot.

use std::{fmt, io};

use serde::Serialize;

use super::figure::Figure;
use super::svg::escape;
use crate::api::{Item, Translation};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;

pub(crate) const FOOT: &str = concat!(
    "<script>\n",
    include_str!("draw.js"),
    "\n",
    include_str!("view.js"),
    "</script>\n</body>\n</html>\n"
);

pub(crate) fn head(title: &str) -> String {
    include_str!("head.html")
        .replace("/* style */", include_str!("style.css"))
        .replace("<!-- title -->", &escape(title))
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
        figure: Option<Figure>,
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

fn item(number: usize, item: &Item) -> PageRecord<'_> {
    let figure = item
        .tree()
        .map(|tree| Figure::of_tree(tree, None))
        .or_else(|| item.term().map(Figure::of_term));
    let text = if item.term().is_none() {
        Some(item.to_string())
    } else {
        None
    };
    // A tree shows its rules at its nodes.
    let rules = if item.tree().is_some() {
        &[]
    } else {
        item.rules()
    };
    PageRecord::Item {
        number,
        origin: item.origin(),
        text,
        rules,
        figure,
    }
}

/// The first `most` items of each level, and the items that those come from.
fn levels(translation: &Translation, most: usize) -> impl Iterator<Item = PageRecord<'_>> {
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
    shown.into_iter().rev().flat_map(|(level, numbers)| {
        let heading = PageRecord::Level {
            name: &level.stage,
            count: level.items.len().to_string(),
        };
        std::iter::once(heading).chain(
            numbers
                .into_iter()
                .map(|number| item(number, &level.items[number])),
        )
    })
}

pub(crate) fn write_translation(
    text: &str,
    outcome: &Result<Translation>,
    most: usize,
    out: &mut impl io::Write,
) -> io::Result<()> {
    let (summary, problems) = match outcome {
        Ok(translation) => match translation.results().len() {
            0 => ("no result".to_owned(), translation.diagnostics()),
            1 => ("1 result".to_owned(), translation.diagnostics()),
            count => (format!("{count} results"), translation.diagnostics()),
        },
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
        .flat_map(|translation| levels(translation, most))
        .try_for_each(|record| write!(out, "{record}"))
}
