//! The formats of `gpsg parse` in which a whole batch is one file.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use crate::api::Forest;
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::cli::batch::Report;
use crate::engine::forest::Tree;
use crate::tools::render::figure::{Figure, Selection};
use crate::tools::render::page::{self, Record};
use crate::tools::render::svg::{self, Panel};
use crate::tools::render::{self, latex};

pub(super) enum Document {
    /// Its first line gives its size, so the panels wait, by the number of their sentence.
    Svg(Mutex<BTreeMap<usize, Vec<Panel>>>),
    Latex,
    Html,
}

impl Document {
    pub fn head(&self, title: &str) -> String {
        match self {
            Document::Svg(_) => String::new(),
            Document::Latex => latex::HEAD.to_owned(),
            Document::Html => page::head(title),
        }
    }

    pub fn foot(self) -> String {
        match self {
            Document::Svg(panels) => {
                let panels = panels.into_inner().unwrap_or_else(PoisonError::into_inner);
                svg::document(&panels.into_values().flatten().collect::<Vec<_>>())
            }
            Document::Latex => latex::FOOT.to_owned(),
            Document::Html => page::FOOT.to_owned(),
        }
    }

    /// Starts a sentence. It has no count if it reached a limit.
    pub fn sentence(
        &self,
        text: &str,
        count: Option<&Count>,
        problems: &[Diagnostic],
        report: &mut Report,
    ) -> io::Result<()> {
        let summary = count.map_or("not parsed".to_owned(), render::analyses);
        let count = count.filter(|count| !count.is_zero());
        if let Document::Html = self {
            let total = |count: &Count| {
                if count.is_infinite() {
                    "∞".to_owned()
                } else {
                    count.to_string()
                }
            };
            let level = count.map(|count| Record::Level {
                name: "Analysis",
                count: total(count),
            });
            let mut records = std::iter::once(Record::Sentence {
                text,
                summary: &summary,
            })
            .chain(Record::problems(problems))
            .chain(level);
            return records.try_for_each(|record| write!(report, "{record}"));
        }
        if count.is_some() {
            Ok(())
        } else {
            self.add(format!("{summary}: {text}"), None, report)
        }
    }

    pub fn tree(
        &self,
        forest: &Forest,
        number: usize,
        tree: &Tree,
        selection: Selection,
        report: &mut Report,
    ) -> io::Result<()> {
        let figure = Figure::of_tree(tree, selection);
        let probability = tree
            .probability()
            .map(|probability| format!("p = {probability:.4e}"));
        if let Document::Html = self {
            return write!(
                report,
                "{}",
                Record::Item {
                    number,
                    origin: 0,
                    text: probability,
                    rules: &[],
                    figure: Some(figure)
                }
            );
        }
        let position = (forest.count().to_u64() != Some(1))
            .then(|| format!("{} of {}", number + 1, render::analyses(forest.count())));
        let remarks: String = position
            .into_iter()
            .chain(probability)
            .map(|remark| format!(" ({remark})"))
            .collect();
        self.add(
            format!("{}{remarks}", forest.sentence()),
            Some(&figure),
            report,
        )
    }

    fn add(&self, caption: String, figure: Option<&Figure>, report: &mut Report) -> io::Result<()> {
        let Document::Svg(panels) = self else {
            return write!(report, "{}", latex::page(&caption, figure));
        };
        let panel = Panel::new(caption, figure);
        panels
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(report.number)
            .or_default()
            .push(panel);
        Ok(())
    }
}
