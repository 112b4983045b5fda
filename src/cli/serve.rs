//! `gpsg serve`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use gpsg::Loader;

use super::limits::stack_size;
use super::options::{EngineName, most};
use super::outcome::{Outcome, tell};
use crate::workbench::{Parsing, Server, Settings};

/// For each request, unless `--timeout` is given.
const TIMEOUT: Duration = Duration::from_secs(30);

/// Serve the workbench: a page with trees, levels, the suite and a rule editor, which follows your edits
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg serve my.gpsg
  gpsg serve program.toml --suite sentences.suite")]
pub(super) struct Arguments {
    /// A file, or the name of a bundled one
    grammar_or_program: PathBuf,
    /// The suite [default: the grammar or program, with the extension .suite]
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,
    /// Its snapshot [default: the suite, with the extension .snapshot]
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// Of a sentence with more results than this, the snapshot has only their number
    #[arg(long, value_name = "N", default_value = "100", value_parser = most)]
    snapshot_max: usize,
    /// Results to show for each sentence
    #[arg(long, short, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..))]
    max: u16,
    /// The port, on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// The parser to use
    #[arg(long, value_enum, default_value = "datalog")]
    engine: EngineName,
    /// Match words whatever their case
    #[arg(long, short)]
    ignore_case: bool,
}

pub(super) fn run(arguments: Arguments, loader: &Loader) -> Outcome {
    let mut limits = loader.limits().clone();
    limits.timeout.get_or_insert(TIMEOUT);
    let settings = Settings {
        path: arguments.grammar_or_program,
        suite: arguments.suite,
        snapshot: arguments.snapshot,
        most_shown: arguments.max.into(),
        most_recorded: arguments.snapshot_max,
        parsing: Parsing {
            engine: arguments.engine.into(),
            ignore_case: arguments.ignore_case,
        },
    };
    let server = Server::open(
        settings,
        &loader.clone().with_limits(&limits),
        arguments.port.unwrap_or(0),
    )?;
    writeln!(io::stdout(), "{}", server.address())?;
    tell("Open this address in a browser. Ctrl-C ends the server.");
    server.run(stack_size(&limits))
}
