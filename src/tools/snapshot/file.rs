//! The text of a snapshot.

use std::fmt;
use std::iter::Peekable;
use std::vec;

use super::comments::Spot;
use super::record::{Record, Snapshot};
use crate::base::count::Count;
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};
use crate::notation::decode::single_spaced;

const HEADER: &str = "gpsg snapshot 1";
const UNLISTED: &str = "not listed";

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(results) = &self.results else {
            return writeln!(f, "= {}, {UNLISTED}", self.count);
        };
        writeln!(f, "= {}", self.count)?;
        for result in results {
            writeln!(f, "* {}", result.replace('\n', "\n  "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_block(0, HEADER, f)?;
        for (block, (sentence, record)) in (1..).zip(&self.records) {
            writeln!(f)?;
            self.write_block(block, &format!("> {sentence}\n{record}"), f)?;
        }
        if !self.comments.at(Spot::END).is_empty() {
            writeln!(f)?;
        }
        self.write_comments(Spot::END, f)
    }
}

impl Snapshot {
    fn write_block(&self, block: usize, text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (line, text) in text.lines().enumerate() {
            self.write_comments(Spot { block, line }, f)?;
            writeln!(f, "{text}")?;
        }
        self.write_comments(
            Spot {
                block,
                line: Spot::LAST,
            },
            f,
        )
    }

    fn write_comments(&self, spot: Spot, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for comment in self.comments.at(spot) {
            writeln!(f, "{comment}")?;
        }
        Ok(())
    }

    /// Reads what `Display` writes, and lines that start with `#`, which are comments. A
    /// [`Loader`](crate::Loader) gives the source of a file.
    ///
    /// # Errors
    /// If the text is no snapshot, or one of a later version.
    pub fn read(source: &Source) -> Result<Snapshot> {
        let mut snapshot = Snapshot::default();
        let mut lines = statements(source, &mut snapshot).into_iter().peekable();
        let no_snapshot = format!("this is not a snapshot, which starts with `{HEADER}`");
        match lines.next() {
            Some(line) if single_spaced(line.text()) == HEADER => {}
            Some(line) if line.text().starts_with("gpsg snapshot ") => {
                return Err(refuse("this snapshot is of a later version of gpsg", line));
            }
            Some(line) => return Err(refuse(&no_snapshot, line)),
            None if source.text().trim().is_empty() => {}
            None => return Err(refuse(&no_snapshot, source.place(0..0))),
        }
        while let Some(line) = lines.next() {
            let Some(sentence) = line.text().strip_prefix('>').map(single_spaced) else {
                return Err(refuse("expected `> sentence`", line));
            };
            let record = record(&line, &mut lines)?;
            if snapshot.records.insert(sentence, record).is_some() {
                return Err(refuse("this sentence is recorded twice", line));
            }
        }
        Ok(snapshot)
    }
}

fn refuse(message: &str, place: Place) -> Error {
    Diagnostic::error(message).at(place).into()
}

/// The lines that are neither blank nor comments. The comments go to the snapshot: those right below
/// a block belong to that, and those after a blank line to the next.
fn statements(source: &Source, snapshot: &mut Snapshot) -> Vec<Place> {
    let mut statements = Vec::new();
    let mut spot = Spot { block: 0, line: 0 };
    let mut below = Vec::new();
    let mut above = Vec::new();
    let mut is_apart = false;
    let mut next = 0;
    for line in source.text().split('\n') {
        let start = next;
        next += line.len() + 1;
        if line.trim().is_empty() {
            is_apart = true;
        } else if line.starts_with('#') {
            let comments = if is_apart { &mut above } else { &mut below };
            comments.push(line.to_owned());
        } else {
            if line.starts_with('>') {
                snapshot.comments.add(
                    Spot {
                        line: Spot::LAST,
                        ..spot
                    },
                    below.drain(..),
                );
                spot = Spot {
                    block: spot.block + 1,
                    line: 0,
                };
            }
            snapshot
                .comments
                .add(spot, below.drain(..).chain(above.drain(..)));
            statements.push(source.place(start..start + line.len()));
            spot.line += 1;
            is_apart = false;
        }
    }
    snapshot.comments.add(
        Spot {
            line: Spot::LAST,
            ..spot
        },
        below,
    );
    snapshot.comments.add(Spot::END, above);
    statements
}

/// The count after `=`, and whether the results are listed.
fn count(line: &Place) -> Option<(Count, bool)> {
    let text = single_spaced(line.text().strip_prefix('=')?);
    match text.split_once(", ") {
        Some((count, UNLISTED)) => Some((count.parse().ok()?, false)),
        _ => Some((text.parse().ok()?, true)),
    }
}

/// The depth of a line's margin and its text, whatever spaces or tabs an editor has put there.
fn split_margin(line: &str) -> (usize, &str) {
    let text = line.trim_start();
    let margin = line[..line.len() - text.len()].chars();
    (
        margin.map(|c| if c == '\t' { 4 } else { 1 }).sum(),
        text.trim_end(),
    )
}

/// What follows the line of a `sentence`.
fn record(sentence: &Place, lines: &mut Peekable<vec::IntoIter<Place>>) -> Result<Record> {
    let Some((count, is_listed)) = lines.next().as_ref().and_then(count) else {
        return Err(refuse(
            "expected `= count` after this sentence",
            sentence.clone(),
        ));
    };
    let mut results = Vec::new();
    while let Some(first) = lines.next_if(|line| line.text().starts_with('*')) {
        let mut result = first.text()[1..].trim().to_owned();
        while let Some(line) = lines.next_if(|line| line.text().starts_with(char::is_whitespace)) {
            let (margin, text) = split_margin(line.text());
            result += &format!("\n{}{text}", " ".repeat(margin.saturating_sub(2)));
        }
        results.push(result);
    }
    if let Some(next) = lines.next_if(|line| !line.text().starts_with('>')) {
        return Err(refuse("expected `> sentence` or `* result`", next));
    }
    let expected = if is_listed { &count } else { &Count::ZERO };
    if Count::from(results.len() as u64) != *expected {
        let message = "the count of this sentence is not the number of its results";
        return Err(refuse(message, sentence.clone()));
    }
    let results = if is_listed { Some(results) } else { None };
    Ok(Record { count, results })
}
