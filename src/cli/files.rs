//! Opens the files that the command line names.

use std::path::Path;

use gpsg::files::FileKind;
use gpsg::program::Program;
use gpsg::{Grammar, Loader};

use super::outcome::Result;

pub(super) fn grammar(path: &Path, loader: &Loader) -> Result<Grammar> {
    let grammar = loader.grammar(path)?;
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
            _ => loader.read_grammar(&source).map(Subject::Grammar),
        }
    }
}
