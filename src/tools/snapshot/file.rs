//! The text of a snapshot, and its file.

use std::fmt;
use std::io::Write;
use std::path::Path;

use super::record::{Record, Snapshot, single_spaced};
use crate::base::count::Count;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, Result};

const HEADER: &str = "gpsg snapshot 1";
const UNLISTED: &str = "not listed";

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(results) = &self.results else {
            return writeln!(f, "= {}, {UNLISTED}", self.count);
        };
        writeln!(f, "= {}", self.count)?;
        results
            .iter()
            .try_for_each(|result| writeln!(f, "* {}", result.replace('\n', "\n  ")))
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}")?;
        self.0
            .iter()
            .try_for_each(|(sentence, record)| write!(f, "\n> {sentence}\n{record}"))
    }
}

/// The depth of a line's margin and its text, whatever spaces or tabs an editor has put there.
fn split_margin(line: &str) -> (usize, &str) {
    let text = line.trim_start();
    (
        line[..line.len() - text.len()]
            .chars()
            .map(|c| if c == '\t' { 4 } else { 1 })
            .sum(),
        text.trim_end(),
    )
}

impl Snapshot {
    /// Reads what `Display` writes. A [`Loader`](crate::Loader) gives the source of a file.
    ///
    /// # Errors
    /// If the text is no snapshot, or one of a later version.
    pub fn read(source: &Source) -> Result<Snapshot> {
        let mut start = 0;
        let lines = source.text().split('\n').map(|line| {
            start += line.len() + 1;
            (line, source.place(start - line.len() - 1..start - 1))
        });
        let mut lines = lines
            .filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'))
            .peekable();
        let refuse = |message: &str, place| Error::from(Diagnostic::error(message).at(place));
        match lines.next() {
            Some((line, _)) if single_spaced(line) == HEADER => {}
            Some((line, place)) if line.starts_with("gpsg snapshot ") => {
                return Err(refuse("this snapshot is of a later version of gpsg", place));
            }
            Some((_, place)) => {
                return Err(refuse(
                    &format!("this is not a snapshot, which starts with `{HEADER}`"),
                    place,
                ));
            }
            None => return Ok(Snapshot::default()),
        }
        let mut snapshot = Snapshot::default();
        while let Some((line, place)) = lines.next() {
            let sentence = line
                .strip_prefix('>')
                .map(single_spaced)
                .ok_or_else(|| refuse("expected `> sentence`", place.clone()))?;
            let counted = lines.next().and_then(|(line, _)| {
                let text = single_spaced(line.strip_prefix('=')?);
                let unlisted = text
                    .strip_suffix(UNLISTED)
                    .and_then(|count| count.strip_suffix(", "));
                Some((
                    unlisted.unwrap_or(&text).parse::<Count>().ok()?,
                    unlisted.is_none(),
                ))
            });
            let (count, is_listed) = counted
                .ok_or_else(|| refuse("expected `= count` after this sentence", place.clone()))?;
            let mut results = Vec::new();
            while let Some((line, _)) = lines.next_if(|(line, _)| line.starts_with('*')) {
                let mut result = line[1..].trim().to_owned();
                while let Some((line, _)) =
                    lines.next_if(|(line, _)| line.starts_with(char::is_whitespace))
                {
                    let (margin, text) = split_margin(line);
                    result += &format!("\n{}{text}", " ".repeat(margin.saturating_sub(2)));
                }
                results.push(result);
            }
            if let Some((_, next)) = lines.next_if(|(line, _)| !line.starts_with('>')) {
                return Err(refuse("expected `> sentence` or `* result`", next));
            } else if Count::from(results.len() as u64)
                != if is_listed {
                    count.clone()
                } else {
                    Count::ZERO
                }
            {
                return Err(refuse(
                    "the count of this sentence is not the number of its results",
                    place,
                ));
            } else if snapshot
                .0
                .insert(
                    sentence,
                    Record {
                        count,
                        results: if is_listed { Some(results) } else { None },
                    },
                )
                .is_some()
            {
                return Err(refuse("this sentence is recorded twice", place));
            }
        }
        Ok(snapshot)
    }

    /// Replaces the file in one step, so that it is never half written.
    pub fn write(&self, path: &Path) -> Result<()> {
        let write = || {
            // Through a link, it is the target that changes.
            let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let new = |path: &Path| std::fs::File::create_new(path);
            let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), new)?;
            if let Ok(metadata) = path.metadata() {
                file.as_file().set_permissions(metadata.permissions())?;
            }
            file.write_all(self.to_string().as_bytes())?;
            file.as_file().sync_all()?;
            file.persist(&path)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        write().map_err(|cause| Error::io(format_args!("write {}", path.display()), &cause))
    }
}
