//! `gpsg check`.

use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::files::{FileKind, Source};
use gpsg::program::{Action, Program};
use gpsg::{ErrorKind, Grammar, Loader};

use super::outcome::{Answer, Outcome, Stop, report};

/// Show the errors, warnings and termination proof of a file
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg check grammars/german.gpsg")]
pub(super) struct Arguments {
    /// A grammar, a rewrite system or a program
    file: PathBuf,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let source = loader.find(&arguments.file)?;
    match loader.limits().timed(|| check(&source, loader)) {
        // Finding errors is this command's job, so they are an answer.
        Err(Stop::Input(error)) if error.kind() == ErrorKind::Invalid => {
            report(error.diagnostics());
            Ok(Answer::No)
        }
        outcome => outcome,
    }
}

fn check(source: &Source, loader: &Loader) -> Outcome {
    match FileKind::of(source) {
        FileKind::Program => check_program(&loader.read_program(source)?),
        FileKind::System => {
            let system = loader.read_system(source)?;
            report(&system.warnings());
            write!(io::stdout(), "{}", system.report())?;
            Ok(Answer::Yes)
        }
        _ => check_grammar(&loader.read_grammar(source)?),
    }
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

fn check_grammar(grammar: &Grammar) -> Outcome {
    let findings = grammar.findings()?;
    let rules = counted(grammar.rules().len(), "rule");
    let words = counted(grammar.words().len(), "word");
    let warnings = counted(findings.len(), "warning");
    report(&findings.summary());
    writeln!(
        io::stdout(),
        "{}: {rules}, {words}, {warnings}",
        grammar.name()
    )?;
    write!(io::stdout(), "{}", grammar.termination_report())?;
    Ok(Answer::Yes)
}

fn check_program(program: &Program) -> Outcome {
    let mut out = io::stdout();
    if let Some(description) = program.description() {
        writeln!(out, "{description}")?;
    }
    for stage in program.stages() {
        let name = &stage.name;
        match &stage.action {
            Action::Parse(grammar) => {
                report(&grammar.findings()?.summary());
                writeln!(out, "{name}: parses with {}", grammar.name())?;
            }
            Action::Generate(grammar) => {
                report(&grammar.findings()?.summary());
                writeln!(out, "{name}: generates with {}", grammar.name())?;
            }
            Action::Rewrite(system) => {
                report(&system.warnings());
                let levels = format!("{} to {}", system.source_level(), system.target_level());
                let rules = system.rule_count();
                writeln!(
                    out,
                    "{name}: rewrites {levels} with {rules} rules, and terminates"
                )?;
            }
            // To a client, `Action` can gain variants.
            #[allow(unreachable_patterns)]
            _ => writeln!(out, "{name}")?,
        }
    }
    report(&program.warnings());
    writeln!(out, "Each stage takes what the one before it gives.")?;
    Ok(Answer::Yes)
}
