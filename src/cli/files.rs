//! Opens the files that the command line names.

use std::path::Path;

use crate::diagnostic::Source;
use crate::error::Result;
use crate::limits::Limits;
use crate::notation::decode;
use crate::notation::include::Fetch;
use crate::parser::Grammar;

/// Calls `read` with the text of a file, and a way to get the files that it names.
pub(super) fn open<T>(path: &Path, limits: &Limits, read: impl FnOnce(&Source, Fetch) -> T) -> Result<T> {
    let fetch = |path: &Path| decode::read_file(path, limits);
    Ok(read(&fetch(path)?, &fetch))
}

pub(super) fn grammar(path: &Path, limits: &Limits) -> Result<Grammar> {
    open(path, limits, |source, fetch| Grammar::read(source, fetch, limits))?
}
