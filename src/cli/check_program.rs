//! `gpsg check` on a program.

use std::io::{self, Write};

use super::outcome::{Answer, Outcome, report};
use crate::api::{Action, Program};
use crate::base::diagnostic::Source;
use crate::base::limits::Limits;
use crate::notation::include::Fetch;

pub(super) fn run(source: &Source, fetch: Fetch, limits: &Limits) -> Outcome {
    let program = Program::read(source, fetch, limits)?;
    let mut out = io::stdout();
    program
        .description()
        .iter()
        .try_for_each(|description| writeln!(out, "{description}"))?;
    for stage in program.stages() {
        let (does, warnings) = match &stage.action {
            Action::Parse(grammar) => (
                format!("parses with {}", grammar.name()),
                grammar.findings()?.summary(),
            ),
            Action::Generate(grammar) => (
                format!("generates with {}", grammar.name()),
                grammar.findings()?.summary(),
            ),
            Action::Rewrite(system) => {
                let (from, to, rules) = (
                    system.source_level(),
                    system.target_level(),
                    system.definition().rules.len(),
                );
                (
                    format!("rewrites {from} to {to} with {rules} rules, and terminates"),
                    system.warnings(),
                )
            }
        };
        report(&warnings);
        writeln!(out, "{}: {does}", stage.name)?;
    }
    report(&program.warnings());
    writeln!(out, "Each stage takes what the one before it gives.")?;
    Ok(Answer::Yes)
}
