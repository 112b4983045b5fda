//! The command line: arguments, files, exit codes and progress. Not part of the library's API.

mod batch;
mod check;
mod check_grammar;
mod check_program;
mod check_system;
mod compare;
mod completions;
mod expand;
mod explain;
mod files;
mod generate;
mod limits;
mod new;
mod options;
mod outcome;
mod parse;
mod printer;
mod prompt;
mod relations;
mod repl;
mod rewrite;
mod run;
mod snapshot;
mod test;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::base::error::Error;
use crate::base::limits::Limits;
use outcome::{Outcome, conclude};

/// Write, test and run natural-language grammars
#[derive(Parser)]
#[command(name = "gpsg", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    limits: limits::LimitFlags,
}

#[derive(clap::Subcommand)]
enum Command {
    Parse(parse::Arguments),
    Test(test::Arguments),
    Explain(explain::Arguments),
    Check(check::Arguments),
    Snapshot(snapshot::Arguments),
    Repl(repl::Arguments),
    Generate(generate::Arguments),
    Run(run::Arguments),
    Rewrite(rewrite::Arguments),
    Compare(compare::Arguments),
    Expand(expand::Arguments),
    Relations(relations::Arguments),
    New(new::Arguments),
    Completions(completions::Arguments),
}

fn run(command: Command, limits: &Limits) -> Outcome {
    match command {
        Command::Parse(arguments) => parse::run(arguments, limits),
        Command::Test(arguments) => test::run(arguments, limits),
        Command::Explain(arguments) => explain::run(arguments, limits),
        Command::Check(arguments) => check::run(arguments, limits),
        Command::Snapshot(arguments) => snapshot::run(arguments, limits),
        Command::Repl(arguments) => repl::run(arguments, limits),
        Command::Generate(arguments) => generate::run(arguments, limits),
        Command::Run(arguments) => run::run(arguments, limits),
        Command::Rewrite(arguments) => rewrite::run(arguments, limits),
        Command::Compare(arguments) => compare::run(arguments, limits),
        Command::Expand(arguments) => expand::run(arguments, limits),
        Command::Relations(arguments) => relations::run(arguments, limits),
        Command::New(arguments) => new::run(arguments),
        Command::Completions(arguments) => completions::run(arguments, Arguments::command()),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let limits = arguments.limits.limits();
    let thread = std::thread::Builder::new().stack_size(limits::stack_size(&limits));
    let outcome = match thread.spawn(move || run(arguments.command, &limits)) {
        Ok(thread) => thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Error::io("reserve a stack for this --limit-nesting", &cause).into()),
    };
    ExitCode::from(conclude(outcome) as u8)
}
