//! Bounds on the work that one input can cause.

use std::fmt::Display;
use std::time::{Duration, Instant};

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
    /// Steps of one search: settling constraints, or reducing a logic expression.
    pub steps: usize,
    /// Time for one sentence or term.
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
        Deadline(self.timeout.map(|allowed| (Instant::now(), allowed)))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline(Option<(Instant, Duration)>);

impl Deadline {
    /// An error if the time is up, or the work is cancelled.
    pub fn check(&self) -> Result<()> {
        super::cancellation::check()?;
        match self.0 {
            Some((start, allowed)) if start.elapsed() > allowed => {
                let diagnostic = Diagnostic::error(format!(
                    "the timeout of {} s is reached",
                    allowed.as_secs_f64()
                ))
                .help("allow more time with --timeout");
                Err(Error::new(ErrorKind::Limit, vec![diagnostic]))
            }
            _ => Ok(()),
        }
    }
}
