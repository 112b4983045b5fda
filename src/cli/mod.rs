//! The command line: arguments, files, exit codes and progress. Not part of the library's API.

mod check;
mod check_system;
mod limits;
mod outcome;
mod rewrite;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Error;
use crate::limits::Limits;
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
    Check(check::Arguments),
    Rewrite(rewrite::Arguments),
}

fn run(command: Command, limits: &Limits) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(arguments, limits),
        Command::Rewrite(arguments) => rewrite::run(arguments, limits),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let limits = arguments.limits.limits();
    let thread = std::thread::Builder::new().stack_size(limits::stack_size(&limits));
    let outcome = match thread.spawn(move || run(arguments.command, &limits)) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Error::io("reserve a stack for this --limit-nesting", &cause).into()),
    };
    ExitCode::from(conclude(outcome) as u8)
}
