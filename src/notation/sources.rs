//! From the name of a file to its text.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::decode::Decoder;
use super::files::{Disk, Files, plain_path};
use super::{bundled, decode};
use crate::base::diagnostic::{Place, Source};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};

/// A file as another names it.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub name: String,
    pub place: Place,
}

/// The path of `relative`, as the file `from` names it.
pub(crate) fn beside(from: &str, relative: &str) -> PathBuf {
    // A file written on Windows may use either separator.
    let relative = relative.replace('\\', "/");
    plain_path(&Path::new(from).with_file_name("").join(relative))
}

/// The user's files and the bundled ones, as decoded text.
#[derive(Clone)]
pub(crate) struct Sources {
    pub files: Arc<dyn Files>,
    pub limits: Limits,
    pub decoder: Decoder,
    /// What a program adds to the grammar or the system that is being read.
    pub additions: Vec<Mention>,
}

impl Sources {
    pub fn on_disk(limits: &Limits) -> Self {
        Sources {
            files: Arc::new(Disk),
            limits: limits.clone(),
            decoder: Decoder::default(),
            additions: Vec::new(),
        }
    }

    /// The file at this path, which may be that of a bundled one.
    pub fn get(&self, path: &Path) -> Result<Source> {
        if bundled::holds(path) {
            return bundled::get(path);
        }
        let name = path.display().to_string();
        let failed = |cause: io::Error| match cause.downcast::<Error>() {
            Ok(own) => own,
            Err(cause) => Error::io(format_args!("read {name}"), &cause),
        };
        let most = self.limits.file_size;
        let mut bytes = Vec::new();
        let file = self.files.open(path).map_err(failed)?;
        file.take((most as u64).saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(failed)?;
        if bytes.len() > most {
            return Err(self
                .limits
                .exceeded(Limit::FileSize, format_args!("{name} is too large")));
        }
        Ok(decode::source(&name, &self.decoder.file(&bytes, &name)?))
    }

    /// Whether a file that was `written` so, and would be at `path`, is a bundled one: its name is
    /// bare, and the user has no such file.
    pub fn means_bundled(&self, written: &str, path: &Path) -> bool {
        let is_bare = !written.contains(['.', '/', '\\']);
        is_bare && (bundled::holds(path) || !self.files.has(path))
    }

    /// The file that a user names. A bare name may be a bundled file's, with one of the extensions.
    pub fn find(&self, name: &Path, extensions: &[&str]) -> Result<Source> {
        let written = name.to_string_lossy();
        if self.means_bundled(&written, name) {
            return self.get(&bundled::find(&written, extensions)?);
        }
        self.get(name)
    }

    /// The path of a file that is `written` at `place`. A bare name may be a bundled file's, with one
    /// of the extensions.
    pub fn locate(&self, written: &str, place: &Place, extensions: &[&str]) -> Result<PathBuf> {
        let path = beside(place.source.name(), written);
        if !self.means_bundled(written, &path) {
            return Ok(path);
        }
        bundled::find(written, extensions).map_err(|error| error.map(|it| it.at(place.clone())))
    }

    /// The same path for all names of one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(&plain_path(path))
    }
}
