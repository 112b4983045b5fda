//! The command line: arguments, files, exit codes and progress. Not part of the library's API, and
//! a client of it like any other.
//!
//! Each command has a file with its `Arguments` and a `run` that gives an `Outcome`. Those that
//! take many sentences go through `batch`, whose threads hand their output to the `printer`.

mod batch;
mod check;

mod compare;
mod completions;
mod expand;
mod explain;
mod files;
mod generate;
mod limits;
#[cfg(feature = "lsp")]
mod lsp;
mod new;
mod options;
mod outcome;
mod parse;
mod printer;
mod prompt;
mod relations;
mod repl;
mod reverse;
mod rewrite;
mod run;
#[cfg(feature = "workbench")]
mod serve;
mod signals;
mod snapshot;
mod test;
mod words;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use gpsg::{Error, Loader};

use outcome::{Outcome, conclude};

/// Write, test and run natural-language grammars
#[derive(Parser)]
#[command(name = "gpsg", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The encoding of input that is not UTF-8, such as windows-1251 [default: a guess]
    #[arg(long, global = true, value_name = "NAME", display_order = 100)]
    encoding: Option<String>,
    #[command(flatten)]
    limits: limits::LimitFlags,
}

#[derive(clap::Subcommand)]
enum Command {
    Parse(parse::Arguments),
    Test(test::Arguments),
    Explain(explain::Arguments),
    Words(words::Arguments),
    Check(check::Arguments),
    Snapshot(snapshot::Arguments),
    Repl(repl::Arguments),
    #[cfg(feature = "workbench")]
    Serve(serve::Arguments),
    Generate(generate::Arguments),
    Run(run::Arguments),
    Rewrite(rewrite::Arguments),
    Reverse(reverse::Arguments),
    Compare(compare::Arguments),
    Expand(expand::Arguments),
    Relations(relations::Arguments),
    #[cfg(feature = "lsp")]
    Lsp(lsp::Arguments),
    New(new::Arguments),
    Completions(completions::Arguments),
}

fn run(command: Command, loader: &Loader) -> Outcome {
    match command {
        Command::Parse(arguments) => parse::run(arguments, loader),
        Command::Test(arguments) => test::run(arguments, loader),
        Command::Explain(arguments) => explain::run(arguments, loader),
        Command::Words(arguments) => words::run(arguments, loader),
        Command::Check(arguments) => check::run(arguments, loader),
        Command::Snapshot(arguments) => snapshot::run(arguments, loader),
        Command::Repl(arguments) => repl::run(arguments, loader),
        #[cfg(feature = "workbench")]
        Command::Serve(arguments) => serve::run(arguments, loader),
        Command::Generate(arguments) => generate::run(arguments, loader),
        Command::Run(arguments) => run::run(arguments, loader),
        Command::Rewrite(arguments) => rewrite::run(arguments, loader),
        Command::Reverse(arguments) => reverse::run(arguments, loader),
        Command::Compare(arguments) => compare::run(arguments, loader),
        Command::Expand(arguments) => expand::run(arguments, loader),
        Command::Relations(arguments) => relations::run(arguments, loader),
        #[cfg(feature = "lsp")]
        Command::Lsp(arguments) => lsp::run(arguments, loader),
        Command::New(arguments) => new::run(arguments),
        Command::Completions(arguments) => completions::run(arguments, Arguments::command()),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os()))
}

/// Runs the command that these arguments name, the first being the program's own name, and gives
/// its exit code. After `--help` or a usage error, it ends the process.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(arguments);
    let limits = arguments.limits.limits();
    let loader = match files::loader(&limits, arguments.encoding.as_deref()) {
        Ok(loader) => loader,
        Err(error) => return conclude(Err(error.into())) as u8,
    };
    let thread = std::thread::Builder::new().stack_size(limits::stack_size(&limits));
    let outcome = match thread.spawn(move || run(arguments.command, &loader)) {
        Ok(thread) => thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Error::io("reserve a stack for this --limit-nesting", &cause).into()),
    };
    let answer = conclude(outcome);
    // Only a Rust program flushes on its way out.
    let _ = io::stdout().flush();
    answer as u8
}
