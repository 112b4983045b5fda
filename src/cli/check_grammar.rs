//! `gpsg check` on a grammar.

use std::io::{self, Write};

use super::outcome::{Answer, Outcome, report};
use crate::diagnostic::Source;
use crate::limits::Limits;
use crate::notation::include::Fetch;
use crate::parser::Grammar;

pub(super) fn run(source: &Source, fetch: Fetch, limits: &Limits) -> Outcome {
    let grammar = Grammar::read(source, fetch, limits)?;
    let model = grammar.model();
    report(&model.warnings);
    let (name, rules, words) = (grammar.name(), model.rules.len(), model.lexicon.words().len());
    writeln!(io::stdout(), "{name}: {rules} rules, {words} words")?;
    write!(io::stdout(), "{}", grammar.proof().report(model))?;
    Ok(Answer::Yes)
}
