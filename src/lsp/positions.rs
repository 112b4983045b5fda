//! Paths and places, as the protocol has them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use gpsg::files::Source;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~')
    .remove(b':');

/// `None` for a text that is no file, such as an editor's scratch buffer.
pub(super) fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?)
        .decode_utf8()
        .ok()?;
    let path = path.strip_prefix("localhost").unwrap_or(&path);
    // On Windows the path is `/C:/…`.
    Some(PathBuf::from(if cfg!(windows) {
        path.trim_start_matches('/')
    } else {
        path
    }))
}

pub(super) fn uri_of(path: &Path) -> String {
    let path = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    format!(
        "file:///{}",
        utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)
    )
}

/// Both count from 0, and `character` counts UTF-16 code units.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub(super) struct Position {
    pub line: usize,
    pub character: usize,
}

/// Maps between the bytes of a source and positions in the editor's text. The two have the same
/// lines, but the library composes characters and drops invisible ones.
pub(super) struct LineMap {
    source: Source,
    starts: Vec<usize>,
    /// The editor's lines, if any differs from the source's.
    raw: Option<Vec<String>>,
}

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

/// Each place between two characters of a line: its position, and its byte in the cleaned line.
fn boundaries(raw: &str) -> impl Iterator<Item = (usize, usize)> {
    let ends = raw.char_indices().map(|(at, _)| at).chain([raw.len()]);
    ends.map(|end| {
        (
            units(&raw[..end]),
            Source::from_text("", &raw[..end]).text().len(),
        )
    })
}

impl LineMap {
    pub fn new(source: &Source, raw: Option<&str>) -> Self {
        let ends = source.text().match_indices('\n').map(|(at, _)| at + 1);
        let lines = |raw: &str| {
            raw.replace("\r\n", "\n")
                .split(['\n', '\r'])
                .map(str::to_owned)
                .collect()
        };
        LineMap {
            source: source.clone(),
            starts: std::iter::once(0).chain(ends).collect(),
            raw: raw.filter(|&raw| raw != source.text()).map(lines),
        }
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let length = self.source.text().len();
        let start = self.starts.get(line).copied().unwrap_or(length);
        start
            ..self
                .starts
                .get(line.saturating_add(1))
                .map_or(length, |next| next - 1)
    }

    /// The editor's line, if it is not the source's.
    fn raw_line(&self, line: usize) -> Option<&str> {
        let raw = self.raw.as_ref()?.get(line)?;
        if *raw == self.source.text()[self.line(line)] {
            None
        } else {
            Some(raw)
        }
    }

    pub fn position(&self, byte: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= byte) - 1;
        let start = self.starts[line];
        let character = match self.raw_line(line) {
            // The last one that fits, so that a combining mark stays with its letter.
            Some(raw) => boundaries(raw)
                .take_while(|&(_, at)| start + at <= byte)
                .last()
                .map_or(0, |(units, _)| units),
            None => units(&self.source.text()[start..byte]),
        };
        Position { line, character }
    }

    /// A position past the end of its line is that end.
    pub fn byte(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let text = &self.source.text()[line.clone()];
        let raw = self.raw_line(position.line).unwrap_or(text);
        let mut seen = 0;
        let end = raw.char_indices().find(|(_, c)| {
            seen += c.len_utf16();
            seen > position.character
        });
        let before = Source::from_text("", &raw[..end.map_or(raw.len(), |(at, _)| at)]);
        line.start + text.floor_char_boundary(before.text().len())
    }

    pub fn range(&self, span: &Range<usize>) -> Value {
        json!({"start": self.position(span.start), "end": self.position(span.end)})
    }
}
