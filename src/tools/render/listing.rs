//! The results of a rewriting, as lines or as JSON.

use std::io::Write;

use serde_json::json;

use super::WriteError;
use super::json::VERSION;
use crate::base::limits::Limits;
use crate::engine::rewrite::{Results, Reversal, Step};
use crate::model::term::Term;

/// Writes the results of a rewriting as `gpsg rewrite` does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ResultListing<'a> {
    /// The term that was rewritten.
    pub input: &'a Term,
    /// What came of it.
    pub results: &'a Results,
    /// Their timeout holds for the listing.
    pub limits: &'a Limits,
    /// At most so many results are written.
    pub most: usize,
    /// Whether each comes with a derivation.
    pub trace: bool,
    /// Whether only their number is written.
    pub count_only: bool,
}

/// Children are counted from 1, as in `2.1`.
fn position(step: &Step) -> String {
    if step.path.is_empty() {
        return "the root".to_owned();
    }
    let indexes: Vec<String> = step
        .path
        .iter()
        .map(|index| (index + 1).to_string())
        .collect();
    indexes.join(".")
}

impl<'a> ResultListing<'a> {
    /// A listing of all results, without derivations.
    pub fn new(input: &'a Term, results: &'a Results, limits: &'a Limits) -> Self {
        ResultListing {
            input,
            results,
            limits,
            most: usize::MAX,
            trace: false,
            count_only: false,
        }
    }

    /// One result a line.
    pub fn write_text(&self, out: &mut impl Write) -> Result<(), WriteError> {
        if self.count_only {
            return Ok(writeln!(out, "{}", self.results.count())?);
        }
        let deadline = self.limits.deadline();
        for result in self.results.iter().take(self.most) {
            deadline.check()?;
            result.check_printable(self.limits)?;
            writeln!(out, "{result}")?;
            if self.trace {
                self.input.check_printable(self.limits)?;
                writeln!(out, "     {}", self.input)?;
                for step in self.results.derivation(&result)? {
                    writeln!(
                        out,
                        "  => {}   # {} at {}",
                        step.term,
                        step.rule,
                        position(&step)
                    )?;
                }
            }
        }
        Ok(())
    }

    /// One object on one line.
    pub fn write_json(&self, out: &mut impl Write) -> Result<(), WriteError> {
        self.input.check_printable(self.limits)?;
        // Mostly the first result shows that they are too large, and then no half line is written.
        if !self.count_only
            && let Some(first) = self.results.iter().next()
        {
            first.check_printable(self.limits)?;
        }
        let term = json!(self.input.to_string());
        let count = json!(self.results.count());
        write!(
            out,
            r#"{{"version":{VERSION},"term":{term},"count":{count}"#
        )?;
        if let Some(reason) = self.results.why_none() {
            write!(out, r#","reason":{}"#, json!(reason.message()))?;
        }
        if self.count_only {
            return Ok(writeln!(out, "}}")?);
        }
        let deadline = self.limits.deadline();
        write!(out, r#","results":["#)?;
        for (index, result) in self.results.iter().take(self.most).enumerate() {
            deadline.check()?;
            result.check_printable(self.limits)?;
            let mut object = json!({ "term": result.to_string() });
            if self.trace {
                let steps = self.results.derivation(&result)?.into_iter().map(|step| {
                    let term = step.term.to_string();
                    json!({ "rule": step.rule, "path": step.path, "term": term })
                });
                object["derivation"] = steps.collect();
            }
            write!(out, "{}{object}", if index == 0 { "" } else { "," })?;
        }
        Ok(writeln!(out, "]}}")?)
    }
}

impl Reversal {
    /// One line of JSON, as `gpsg reverse --format json` gives it.
    pub fn to_json(&self) -> String {
        let left_out = self.left_out.iter().map(|it| {
            json!({ "rule": it.rule, "file": it.place.source().name(), "line": it.place.line(), "reason": it.reason })
        });
        let left_out = json!(left_out.collect::<Vec<_>>());
        format!(
            r#"{{"version":{VERSION},"system":{},"left_out":{left_out}}}"#,
            json!(self.text)
        )
    }
}
