//! The way from files to grammars, rewrite systems, programs and suites.

use std::fmt;
use std::io::BufRead;
use std::path::Path;
use std::sync::Arc;

use super::{Grammar, Program, Suite, System};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::term::Term;
use crate::notation::files::{Disk, Files};
use crate::notation::lines::Lines;
use crate::notation::sources::Sources;
use crate::notation::{bundled, decode, trs};

/// Loads every kind of file, with all that it includes, from one set of [`Files`].
///
/// Names are taken as on the command line: a bare name that is no file, such as `german`, is a
/// bundled one. The default loader reads the [`Disk`].
///
/// ```
/// use gpsg::files::Memory;
/// use gpsg::{Loader, Parser};
///
/// let files = Memory::new()
///     .with("main.gpsg", r#"category S. start S. include "words/all.gpsg"."#)
///     .with("words/all.gpsg", r#"word "hello": S."#);
/// let grammar = Loader::new(files).grammar("main.gpsg")?;
/// assert_eq!(Parser::new(&grammar).parse("hello")?.count().to_u64(), Some(1));
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone)]
pub struct Loader(Sources);

impl Default for Loader {
    fn default() -> Self {
        Loader::new(Disk)
    }
}

impl Loader {
    /// A loader of these files, with the default [`Limits`].
    pub fn new(files: impl Files + 'static) -> Self {
        Loader(Sources::on_disk(&Limits::default())).with_files(files)
    }

    /// The same loader over other files.
    #[must_use]
    pub fn with_files(mut self, files: impl Files + 'static) -> Self {
        self.0.files = Arc::new(files);
        self
    }

    /// Sets the limits for reading, and for all later use of a grammar or a program.
    #[must_use]
    pub fn with_limits(mut self, limits: &Limits) -> Self {
        self.0.limits = limits.clone();
        self
    }

    /// Names the encoding of whatever is neither UTF-8 nor UTF-16, which is otherwise guessed. The
    /// names are those of the web, such as `windows-1251` and `shift_jis`, or Python's.
    ///
    /// # Errors
    /// If there is no such encoding.
    pub fn with_encoding(mut self, name: &str) -> Result<Self> {
        self.0.decoder.named = Some(decode::encoding_named(name)?);
        Ok(self)
    }

    /// Calls `listener` with a warning whenever a word depends on a guessed encoding.
    #[must_use]
    pub fn on_guess(mut self, listener: impl Fn(&Diagnostic) + Send + Sync + 'static) -> Self {
        self.0.decoder.listener = Some(Arc::new(listener));
        self
    }

    pub(super) fn sources(&self) -> &Sources {
        &self.0
    }

    /// The limits that it loads with.
    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// A grammar in any notation.
    pub fn grammar(&self, name: impl AsRef<Path>) -> Result<Grammar> {
        self.read_grammar(&self.0.find(name.as_ref(), bundled::GRAMMARS)?)
    }

    /// A rewrite system.
    pub fn system(&self, name: impl AsRef<Path>) -> Result<System> {
        self.read_system(&self.0.find(name.as_ref(), bundled::SYSTEMS)?)
    }

    /// A program, with its grammars and rewrite systems.
    pub fn program(&self, name: impl AsRef<Path>) -> Result<Program> {
        self.read_program(&self.0.find(name.as_ref(), bundled::PROGRAMS)?)
    }

    /// A test suite.
    pub fn suite(&self, name: impl AsRef<Path>) -> Result<Suite> {
        Suite::read(&self.0.find(name.as_ref(), bundled::SUITES)?)
    }

    /// The one term that a file holds.
    pub fn term(&self, path: impl AsRef<Path>) -> Result<Term> {
        trs::read_term(&self.source(path)?, self.limits())
    }

    /// The lines of a stream, decoded as files are. `name` appears in errors.
    pub fn lines<R: BufRead>(&self, stream: R, name: &str) -> Lines<R> {
        Lines::new(stream, name, self.limits(), &self.0.decoder)
    }

    /// The text of the file at this very path.
    pub fn source(&self, path: impl AsRef<Path>) -> Result<Source> {
        self.0.get(path.as_ref())
    }

    /// The text of a grammar, a rewrite system or a program, for when its
    /// [kind](crate::files::FileKind::of) is not known.
    pub fn find(&self, name: impl AsRef<Path>) -> Result<Source> {
        self.0.find(name.as_ref(), bundled::ANY_KIND)
    }

    /// The grammar in a text. Its includes are found beside the text's name.
    pub fn read_grammar(&self, source: &Source) -> Result<Grammar> {
        Grammar::read(source, &self.0)
    }

    /// The rewrite system in a text. Its includes are found beside the text's name.
    pub fn read_system(&self, source: &Source) -> Result<System> {
        System::read(source, &self.0)
    }

    /// The program in a text. The files of its stages are found beside the text's name.
    pub fn read_program(&self, source: &Source) -> Result<Program> {
        Program::read(source, &self.0)
    }
}

impl Source {
    /// A text as if it were read from the file `name`.
    pub fn from_text(name: &str, text: &str) -> Source {
        decode::source(name, text)
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("limits", self.limits())
            .finish_non_exhaustive()
    }
}
