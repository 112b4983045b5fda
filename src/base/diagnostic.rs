//! What went wrong, where, and how to mend it.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

pub(crate) use super::source::{Place, Source};
use super::visible::visible;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input cannot be used.
    Error,
    /// The input can be used, but is unlikely to mean what its author wants.
    Warning,
}

/// One problem. Its `Display` shows the line, the span, the cause and a suggested mend.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    /// The first is where the problem is; the others are context.
    labels: Vec<(Place, String)>,
    notes: Vec<String>,
    help: Vec<String>,
}

impl Diagnostic {
    /// An error with this cause, and as yet no place.
    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }
    }

    /// A warning with this cause, and as yet no place.
    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Warning,
            ..Self::error(message)
        }
    }

    /// Adds a place. The first is where the problem is.
    #[must_use]
    pub fn at(self, place: Place) -> Self {
        self.label(place, "")
    }

    /// Adds a place, with a few words to stand under it.
    #[must_use]
    pub fn label(mut self, place: Place, text: impl Into<String>) -> Self {
        self.labels.push((place, text.into()));
        self
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn or_at(self, place: &Place) -> Self {
        if self.labels.is_empty() {
            self.at(place.clone())
        } else {
            self
        }
    }

    /// Puts a context before the message, such as the stage of a program.
    pub(crate) fn within(self, context: impl fmt::Display) -> Self {
        Diagnostic {
            message: format!("{context}: {}", self.message),
            ..self
        }
    }

    /// Adds a fact that helps to understand the problem.
    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds a way to mend the problem.
    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help.push(text.into());
        self
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    #[must_use]
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known).first() {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file, if the problem has a place.
    pub fn file(&self) -> Option<&str> {
        self.labels.first().map(|(place, _)| place.source.name())
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.labels.first().map(|(place, _)| place.line())
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.labels.first().map(|(place, _)| place.column())
    }

    /// Where the problem is, if it has a place.
    pub fn place(&self) -> Option<&Place> {
        self.labels.first().map(|(place, _)| place)
    }

    /// Each place with the words under it, which may be none. The first is where the problem is,
    /// and the others are context.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = (&Place, &str)> {
        self.labels
            .iter()
            .map(|(place, text)| (place, text.as_str()))
    }

    /// Facts that help to understand the problem.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Ways to mend the problem: the lines that `Display` shows after `help:`.
    pub fn helps(&self) -> &[String] {
        &self.help
    }

    /// The file and the byte in it, to sort by.
    pub(crate) fn position(&self) -> Option<(&str, usize)> {
        self.labels
            .first()
            .map(|(place, _)| (place.source.name(), place.span.start))
    }

    /// The text of `Display`, with terminal colours if asked for.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(visible(&self.message)));
        let mut kind = AnnotationKind::Primary;
        for labels in self.labels.chunk_by(|a, b| a.0.source.is(&b.0.source)) {
            let source = &labels[0].0.source;
            // The renderer reads all that it is given, and a file may have many warnings.
            let first = labels
                .iter()
                .map(|(place, _)| place.line())
                .min()
                .unwrap_or(1);
            let last = labels
                .iter()
                .map(|(place, _)| place.end_line())
                .max()
                .unwrap_or(1);
            // It shows the end of a file on the line before.
            let first = first.saturating_sub(1).max(1);
            let shown = source.lines(first, last);
            let mut snippet = Snippet::source(&source.text()[shown.clone()])
                .line_start(first)
                .path(visible(source.name()));
            for (place, text) in labels {
                let label = if text.is_empty() {
                    None
                } else {
                    Some(visible(text))
                };
                snippet = snippet.annotation(
                    kind.span(place.span.start - shown.start..place.span.end - shown.start)
                        .label(label),
                );
                kind = AnnotationKind::Context;
            }
            group = group.element(snippet);
        }
        let group = group.elements(
            self.notes
                .iter()
                .map(|note| Level::NOTE.message(visible(note))),
        );
        let group = group.elements(
            self.help
                .iter()
                .map(|help| Level::HELP.message(visible(help))),
        );
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        // In the lines of a source, the renderer itself replaces only the controls of ASCII.
        renderer
            .render(&[group])
            .replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "\u{fffd}")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// Up to three of `known` that `name` could be a misspelling of, the closest first.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    let allowed = if length < 2 {
        0
    } else {
        (length / 3).clamp(1, 3)
    };
    let mut close: Vec<(usize, &str)> = known
        .into_iter()
        .filter(|&other| other != name && other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .collect();
    close.sort_unstable();
    close.dedup();
    close.into_iter().take(3).map(|(_, other)| other).collect()
}
