//! Named texts, and places in them.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// The text of a file as it was read: decoded, with `\n` for each line end, and with composed
/// characters. Clones share it.
#[derive(Clone)]
pub struct Source(Arc<NamedText>);

struct NamedText {
    name: String,
    text: String,
    /// A file may have as many warnings as lines, and each gives the number of its own.
    line_starts: Vec<usize>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text: String = text.into();
        let later = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(later).collect();
        Source(Arc::new(NamedText {
            name: name.into(),
            text,
            line_starts,
        }))
    }

    /// The path of the file, as messages show it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// That of its name, in small letters.
    pub(crate) fn extension(&self) -> String {
        let extension = Path::new(self.name()).extension().unwrap_or_default();
        extension.to_string_lossy().to_lowercase()
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn place(&self, span: Range<usize>) -> Place {
        Place {
            source: self.clone(),
            span,
        }
    }

    /// Whether both come from one reading of a file.
    pub(crate) fn is(&self, other: &Source) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn line_at(&self, byte: usize) -> usize {
        self.0.line_starts.partition_point(|&start| start <= byte)
    }

    /// The bytes of the lines from `first` to `last`, which are counted from 1.
    pub(super) fn lines(&self, first: usize, last: usize) -> Range<usize> {
        let starts = &self.0.line_starts;
        starts[first - 1]..starts.get(last).copied().unwrap_or(self.text().len())
    }

    fn column_at(&self, byte: usize) -> usize {
        1 + self.text()[..byte]
            .chars()
            .rev()
            .take_while(|&c| c != '\n')
            .count()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A stretch of a [`Source`]. Its `Display` is `file:line`.
#[derive(Clone)]
pub struct Place {
    pub(crate) source: Source,
    pub(crate) span: Range<usize>,
}

impl Place {
    /// The file that it is in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its bytes in [`Source::text`].
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is written there.
    pub fn text(&self) -> &str {
        &self.source.text()[self.span()]
    }

    /// The line where it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_at(self.span.start)
    }

    /// The column where it starts, in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.source.column_at(self.span.start)
    }

    /// The line where it ends, counted from 1.
    pub fn end_line(&self) -> usize {
        self.source.line_at(self.span.end)
    }

    /// The column just after its last character, counted from 1.
    pub fn end_column(&self) -> usize {
        self.source.column_at(self.span.end)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.name(), self.line())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
