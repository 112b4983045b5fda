//! Test suites: sentences, and how many analyses each should have.

use std::fmt;
use std::path::Path;

use crate::base::count::Count;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::notation::sources::Sources;
use crate::notation::{decode, table};

/// What a [`Case`] asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// `N: sentence`, or `*sentence` for none.
    Exactly(Count),
    /// A bare sentence: at least one analysis.
    Some,
}

impl Expectation {
    /// Whether so many analyses pass.
    pub fn is_met_by(&self, count: &Count) -> bool {
        match self {
            Expectation::Exactly(wanted) => wanted == count,
            Expectation::Some => !count.is_zero(),
        }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expectation::Exactly(count) => count.fmt(f),
            Expectation::Some => f.write_str("at least 1"),
        }
    }
}

/// One line of a [`Suite`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Its line in the file, counted from 1.
    pub line: usize,
    /// The sentence, with single spaces between its words.
    pub sentence: String,
    /// How many analyses it should have.
    pub expectation: Expectation,
}

/// Lines `N: sentence`, `*sentence` and `sentence`. NLTK's sentence files are suites as they are, and
/// so are tables that were saved from a spreadsheet.
///
/// ```
/// let grammar = gpsg::Grammar::from_text("a.cfg", "S -> S S | 'a'")?;
/// let suite = gpsg::Suite::from_text("a.suite", "2: a a a \n a a \n *b")?;
/// let mut parser = gpsg::Parser::new(&grammar);
/// for case in suite.cases() {
///     assert!(case.expectation.is_met_by(parser.parse(&case.sentence)?.count()));
/// }
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Suite {
    cases: Vec<Case>,
}

impl Suite {
    /// Reads a file.
    ///
    /// # Errors
    /// If it cannot be read, or has no sentence.
    pub fn load(path: impl AsRef<Path>) -> Result<Suite> {
        Suite::read(&Sources::on_disk(&Limits::default()).get(path.as_ref())?)
    }

    /// Reads a text. `name` appears in errors.
    pub fn from_text(name: &str, text: &str) -> Result<Suite> {
        Suite::read(&decode::source(name, text))
    }

    pub(crate) fn read(source: &Source) -> Result<Suite> {
        let mut cases = Vec::new();
        if let Some(rows) = table::suite_lines(source)? {
            cases.extend(rows.iter().map(|(line, text)| case(*line, text)));
        } else {
            for (line, text) in (1..).zip(source.text().lines().map(str::trim)) {
                if !text.is_empty() && !text.starts_with(['#', '%', ';']) {
                    cases.push(case(line, text));
                }
            }
        }
        if cases.is_empty() {
            return Err(Diagnostic::error(format!("{} has no sentences", source.name())).into());
        }
        Ok(Suite { cases })
    }

    /// The cases, in the order of the file.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }
}

fn case(line: usize, text: &str) -> Case {
    let none = Expectation::Exactly(Count::ZERO);
    // The colon of "10:30 is late" belongs to the sentence.
    let is_time = |(count, rest): &(&str, &str)| {
        count.ends_with(|c: char| c.is_ascii_digit())
            && rest.starts_with(|c: char| c.is_ascii_digit())
    };
    let judged = text
        .split_once(':')
        .filter(|parts| !is_time(parts))
        .and_then(|(judgement, sentence)| match judgement.trim() {
            "True" | "true" => Some((Expectation::Some, sentence)),
            "False" | "false" => Some((none.clone(), sentence)),
            count => Some((Expectation::Exactly(count.parse().ok()?), sentence)),
        });
    let starred = || {
        text.strip_prefix(['*', '∗'])
            .map(|sentence| (none, sentence))
    };
    let (expectation, sentence) = judged.or_else(starred).unwrap_or((Expectation::Some, text));
    Case {
        line,
        sentence: decode::single_spaced(sentence),
        expectation,
    }
}
