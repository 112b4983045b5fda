//! `gpsg check` on a grammar.

use std::io::{self, Write};

use super::outcome::{Answer, Outcome, report};
use crate::api::Grammar;
use crate::base::diagnostic::Source;
use crate::base::limits::Limits;
use crate::notation::include::Fetch;

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

pub(super) fn run(source: &Source, fetch: Fetch, limits: &Limits) -> Outcome {
    let grammar = Grammar::read(source, fetch, limits)?;
    let (model, findings) = (grammar.model(), grammar.findings()?);
    let counts = [
        (model.rules.len(), "rule"),
        (model.lexicon.words().len(), "word"),
        (findings.len(), "warning"),
    ];
    report(&findings.summary());
    writeln!(
        io::stdout(),
        "{}: {}",
        grammar.name(),
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    )?;
    write!(io::stdout(), "{}", grammar.proof().report(model))?;
    Ok(Answer::Yes)
}
