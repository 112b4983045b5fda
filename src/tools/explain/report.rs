//! An explanation as text.

use unicode_width::UnicodeWidthStr;

use super::accepted::Accepted;
use super::rejected::Rejected;
use super::{Explanation, Verdict};
use crate::base::count::Count;
use crate::base::visible::visible;
use crate::tools::render;

/// A column of words grows no wider for one long entry.
const WIDEST_COLUMN: usize = 48;

impl Explanation {
    /// The text of `Display`, with terminal colours if asked for. It ends with a line break.
    pub fn render(&self, colour: bool) -> String {
        let mut heading = format!(
            "{}: {}",
            render::analyses(self.forest.count()),
            self.forest.sentence()
        );
        let guessed = self.forest.guessed_words();
        if !guessed.is_empty() {
            heading += &format!("\nguessed: {}", guessed.join(", "));
        }
        let mut paragraphs = vec![visible(heading.trim_end()).into_owned()];
        paragraphs.extend(self.causes().iter().map(|cause| cause.render(colour)));
        let first_plain = paragraphs.len();
        match &self.verdict {
            Verdict::Accepted(accepted) => self.derivation(accepted, &mut paragraphs),
            Verdict::Rejected(rejected) if self.forest.lattice().is_readable() => {
                context(rejected, &mut paragraphs)
            }
            Verdict::Rejected(_) => {}
        }
        for paragraph in &mut paragraphs[first_plain..] {
            *paragraph = visible(paragraph).into_owned();
        }
        paragraphs.join("\n\n") + "\n"
    }

    fn derivation(&self, accepted: &Accepted, paragraphs: &mut Vec<String>) {
        let title = if *self.forest.count() == Count::ONE {
            "derivation"
        } else {
            "first derivation"
        };
        paragraphs.extend(
            accepted
                .tree
                .iter()
                .flat_map(|tree| section(title, tree.to_string().lines())),
        );
        let derived = accepted.derived.iter().flat_map(|derived| {
            let steps = derived.from.iter().enumerate().map(|(index, step)| {
                format!(
                    "  {} {}:{}: {}",
                    if index == 0 { "from" } else { "by  " },
                    step.file,
                    step.line,
                    step.text
                )
            });
            std::iter::once(derived.rule.clone()).chain(steps)
        });
        paragraphs.extend(section("rules that metarules derive", derived));
        let mut lines = Vec::new();
        for difference in &accepted.differences {
            lines.push(match difference.place.text() {
                "" => "an empty constituent".to_owned(),
                words => format!("`{words}`"),
            });
            lines.extend(
                difference
                    .readings
                    .iter()
                    .map(|reading| format!("  {reading}")),
            );
            if difference.has_more {
                lines.push("  and more".to_owned());
            }
        }
        if accepted.has_more {
            lines.push("and in further stretches, none of them shorter".to_owned());
        }
        paragraphs.extend(section("where the analyses differ", lines));
    }
}

/// What follows the causes of the nearest miss.
fn context(rejected: &Rejected, paragraphs: &mut Vec<String>) {
    let Rejected {
        misses,
        constituents,
        is_cut_short,
    } = rejected;
    let note = match (misses.is_empty(), is_cut_short) {
        (true, false) => "no tree comes near this sentence",
        (true, true) => {
            "the search was cut short before it found a near miss; --effort lets it go further"
        }
        (false, true) => {
            "the search was cut short, so there may be a nearer miss; --effort lets it go further"
        }
        (false, false) => "",
    };
    if !note.is_empty() {
        paragraphs.push(format!("note: {note}"));
    }
    paragraphs.extend(section(
        "nearest tree",
        misses.first().and_then(|miss| miss.tree.as_ref()),
    ));
    let others = misses.iter().skip(1).map(|miss| {
        let messages: Vec<&str> = miss
            .causes
            .iter()
            .map(|cause| cause.message.as_str())
            .collect();
        messages.join("; and ")
    });
    paragraphs.extend(section("other near misses", others));
    let widths = constituents
        .iter()
        .map(|constituent| constituent.place.text().width());
    let width = widths
        .filter(|&width| width <= WIDEST_COLUMN)
        .max()
        .unwrap_or(0);
    let rows = constituents.iter().map(|constituent| {
        let words = constituent.place.text();
        format!(
            "{words}{}  {}",
            " ".repeat(width.saturating_sub(words.width())),
            constituent.categories.join(" or ")
        )
    });
    paragraphs.extend(section("largest constituents", rows));
}

/// Indented lines under a title, if there are any.
fn section(title: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    let body: String = lines
        .into_iter()
        .map(|line| format!("\n  {}", line.as_ref()))
        .collect();
    if body.is_empty() {
        return None;
    }
    Some(format!("{title}:{body}"))
}
