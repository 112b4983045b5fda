//! A rewrite system that is read, checked and ready to use.

use std::fmt;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::engine::rewrite::{CompiledSystem, Results, Reversal, Rivals};
use crate::model::term::Term;
use crate::model::term::level::Definition;
use crate::notation::files::Files;
use crate::notation::sources::Sources;
use crate::notation::{decode, trs};

/// A rewrite system that is known to terminate. Clones are cheap, and threads can share it.
#[derive(Clone)]
pub struct System(Arc<CompiledSystem>);

impl System {
    /// Reads a `.trs` file, with the files that it includes.
    pub fn load(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        let sources = Sources::on_disk(limits);
        System::read(&sources.get(path.as_ref())?, &sources)
    }

    /// Reads `.trs` text, which messages call `name`. It reads nothing from the disk; for text with
    /// includes, use a [`Loader`](crate::Loader).
    pub fn parse(name: &str, text: &str, limits: &Limits) -> Result<Self> {
        let mut sources = Sources::on_disk(limits);
        sources.files = Arc::new(NoFiles);
        System::read(&decode::source(name, text), &sources)
    }

    pub(crate) fn read(source: &Source, sources: &Sources) -> Result<Self> {
        let definition = trs::read_system(source, sources, &sources.limits)?;
        CompiledSystem::new(definition, &sources.limits).map(System)
    }

    /// How many rules it has, with those of the files that it includes, and one for each row of a
    /// table that a rule looks up.
    pub fn rule_count(&self) -> usize {
        self.definition().rules.len()
    }

    pub(super) fn compiled(&self) -> &Arc<CompiledSystem> {
        &self.0
    }

    /// The levels, signatures, level grammars and rules.
    pub(crate) fn definition(&self) -> &Definition {
        &self.0.definition
    }

    /// The rules that compete with the one that is written at this byte of this file, if one is.
    pub fn rivals_at(&self, file: &str, byte: usize) -> Option<Rivals> {
        self.0.rivals_at(file, byte)
    }

    /// The level after `from`.
    pub fn source_level(&self) -> &str {
        self.definition().from.as_str()
    }

    /// The level after `to`.
    pub fn target_level(&self) -> &str {
        self.definition().to.as_str()
    }

    /// Every result of `term`. Having none is no error; breaking a signature or reaching a limit
    /// is.
    pub fn rewrite(&self, term: &Term, limits: &Limits) -> Result<Results> {
        self.0.rewrite(term, limits)
    }

    /// The rules that can run the other way, and why the others cannot.
    pub fn reverse(&self) -> Reversal {
        self.0.reverse()
    }

    /// What is allowed, but unlikely to be meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.warnings()
    }

    /// A warning if a level of the term looks like a misspelt source level.
    pub fn term_warning(&self, term: &Term) -> Option<Diagnostic> {
        self.0.term_warning(term)
    }

    /// The termination proof, application order, cycles, defaults and alternatives, as lines of
    /// text.
    pub fn report(&self) -> String {
        self.0.report()
    }
}

/// What [`System::parse`] can include.
struct NoFiles;

impl Files for NoFiles {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + '_>> {
        let refusal = Diagnostic::error("only a system that is read from a file can include one");
        Err(io::Error::other(Error::from(refusal)))
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (from, to) = (self.source_level(), self.target_level());
        f.debug_struct("System")
            .field("from", &from)
            .field("to", &to)
            .finish_non_exhaustive()
    }
}

impl Term {
    /// Reads what `Display` writes.
    pub fn parse(text: &str, limits: &Limits) -> Result<Self> {
        trs::read_term(&decode::source("term", text), limits)
    }
}
