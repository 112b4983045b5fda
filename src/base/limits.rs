//! Bounds on the work that one input can cause.

use std::fmt::Display;
use std::time::Duration;

use super::clock;
pub(crate) use super::clock::Deadline;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};

/// Bounds on input and work. Reaching one is an error that names it, never a shorter answer.
///
/// ```
/// let mut limits = gpsg::Limits::default();
/// limits.sentence_length = 50;
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one file, or in one line of a stream.
    pub file_size: usize,
    /// Levels of nesting in a category, a logic expression or a term.
    /// Far above the default, the calling thread needs a larger stack.
    pub nesting: usize,
    /// Words in one sentence.
    pub sentence_length: usize,
    /// Feature values in one category, with its pending constraints.
    pub category_size: usize,
    /// Edges, links between them and stored feature values in the chart of one sentence.
    pub chart_size: usize,
    /// Rules that optional daughters and metarules give.
    pub derived_rules: usize,
    /// Nodes in the e-graph of one rewriting.
    pub rewrite_size: usize,
    /// Steps of one search: settling constraints, or reducing a logic expression. Also the digits
    /// of a count.
    pub steps: usize,
    /// Time for one sentence or term, or for one check or expansion of a grammar. See
    /// [`timed`](Self::timed).
    pub timeout: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            file_size: 256 << 20,
            nesting: 256,
            sentence_length: 100_000,
            category_size: 20_000,
            chart_size: 30_000_000,
            derived_rules: 200_000,
            rewrite_size: 2_000_000,
            steps: 1_000_000,
            timeout: None,
        }
    }
}

/// A field of [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    FileSize,
    Nesting,
    SentenceLength,
    CategorySize,
    ChartSize,
    DerivedRules,
    RewriteSize,
    Steps,
}

impl Limits {
    /// Calls `work`. All that the library does for it on this thread shares one clock, where each
    /// call would otherwise have the whole [`timeout`](Self::timeout) to itself.
    ///
    /// ```
    /// let mut limits = gpsg::Limits::default();
    /// limits.timeout = Some(std::time::Duration::from_millis(50));
    /// let grammar = gpsg::Grammar::from_text("a.cfg", "S -> S S | 'a'")?;
    /// let all = limits.timed(|| {
    ///     let forest = gpsg::Parser::new(&grammar).parse(&"a ".repeat(40))?;
    ///     forest.trees().collect::<Result<Vec<_>, _>>()
    /// });
    /// assert!(all.unwrap_err().to_string().contains("timeout"));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn timed<T>(&self, work: impl FnOnce() -> T) -> T {
        clock::timed(self.timeout, work)
    }

    /// Within [`timed`](Self::timed), calls `work` with the clock stopped: to wait for a reader of
    /// the output, say.
    pub fn untimed<T>(work: impl FnOnce() -> T) -> T {
        clock::untimed(work)
    }

    /// For a caller's own long loops.
    ///
    /// # Errors
    /// If the time of [`timed`](Self::timed) is up, or this thread's work is cancelled.
    pub fn check_time() -> Result<()> {
        clock::check()
    }

    /// The error for passing `limit`. `cause` is a clause, such as "the file is too large".
    pub(crate) fn exceeded(&self, limit: Limit, cause: impl Display) -> Error {
        let (name, value) = match limit {
            Limit::FileSize => ("file-size", self.file_size),
            Limit::Nesting => ("nesting", self.nesting),
            Limit::SentenceLength => ("sentence-length", self.sentence_length),
            Limit::CategorySize => ("category-size", self.category_size),
            Limit::ChartSize => ("chart-size", self.chart_size),
            Limit::DerivedRules => ("derived-rules", self.derived_rules),
            Limit::RewriteSize => ("rewrite-size", self.rewrite_size),
            Limit::Steps => ("steps", self.steps),
        };
        let diagnostic =
            Diagnostic::error(format!("{cause}: the {name} limit of {value} is reached")).help(
                format!("if the input is as you want it, raise the limit with --limit-{name}"),
            );
        Error::new(ErrorKind::Limit, vec![diagnostic])
    }

    /// Starts the clock for one sentence or term.
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::new(self.timeout)
    }
}
