//! Opens the files that the command line names.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use gpsg::files::FileKind;
use gpsg::program::Program;
use gpsg::{Grammar, Limits, Loader};

use super::outcome::{Result, report};

/// A loader that says which encodings it guesses: once for each file, however often that is read.
pub(super) fn loader(limits: &Limits, encoding: Option<&str>) -> Result<Loader> {
    let told = Mutex::new(HashSet::new());
    let loader = Loader::default()
        .with_limits(limits)
        .on_guess(move |warning| {
            let mut told = told.lock().unwrap_or_else(PoisonError::into_inner);
            if told.insert(warning.message().to_owned()) {
                report(std::slice::from_ref(warning));
            }
        });
    match encoding {
        Some(name) => loader.with_encoding(name),
        None => Ok(loader),
    }
}

pub(super) fn grammar(path: &Path, loader: &Loader) -> Result<Grammar> {
    let grammar = loader.grammar(path)?;
    report(&grammar.notices());
    // It lives until the process ends, and taking a large one apart would only delay that.
    std::mem::forget(grammar.clone());
    Ok(grammar)
}

/// What sentences can be given to.
pub(super) enum Subject {
    Grammar(Grammar),
    Program(Program),
}

impl Subject {
    pub fn load(path: &Path, loader: &Loader) -> Result<Subject> {
        let source = loader.find(path)?;
        match FileKind::of(&source) {
            FileKind::Program => loader.read_program(&source).map(Subject::Program),
            _ => {
                let grammar = loader.read_grammar(&source)?;
                report(&grammar.notices());
                Ok(Subject::Grammar(grammar))
            }
        }
    }
}
