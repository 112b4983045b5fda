//! Opens the files that the command line names.

use std::path::Path;

use crate::api::Grammar;
use crate::api::Program;
use crate::api::Suite;
use crate::base::diagnostic::Source;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::notation::bundled;
use crate::notation::detect::{self, FileKind};
use crate::notation::include::Fetch;

/// Calls `read` with the text of a file, and a way to get the files that it names.
/// A bare name that is no file is that of a bundled file with one of the extensions.
pub(super) fn open<T>(
    path: &Path,
    extensions: &[&str],
    limits: &Limits,
    read: impl FnOnce(&Source, Fetch) -> T,
) -> Result<T> {
    let fetch = |path: &Path| bundled::fetch(path, limits);
    Ok(read(
        &fetch(&bundled::resolve(
            &path.to_string_lossy(),
            path,
            extensions,
        )?)?,
        &fetch,
    ))
}

pub(super) fn grammar(path: &Path, limits: &Limits) -> Result<Grammar> {
    let grammar = open(path, bundled::GRAMMARS, limits, |source, fetch| {
        Grammar::read(source, fetch, limits)
    })??;
    // It lives until the process ends, and taking a large one apart would only delay that.
    std::mem::forget(grammar.clone());
    Ok(grammar)
}

pub(super) fn program(path: &Path, limits: &Limits) -> Result<Program> {
    open(path, bundled::PROGRAMS, limits, |source, fetch| {
        Program::read(source, fetch, limits)
    })?
}

pub(super) fn suite(path: &Path, limits: &Limits) -> Result<Suite> {
    open(path, bundled::SUITES, limits, |source, _| {
        Suite::read(source)
    })?
}

/// What sentences can be given to.
pub(super) enum Subject {
    Grammar(Grammar),
    Program(Program),
}

impl Subject {
    pub fn read(source: &Source, fetch: Fetch, limits: &Limits) -> Result<Subject> {
        match detect::kind(source) {
            FileKind::Program => Program::read(source, fetch, limits).map(Subject::Program),
            _ => Grammar::read(source, fetch, limits).map(Subject::Grammar),
        }
    }
}
