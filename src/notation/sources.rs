//! From the name of a file to its text.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Disk, Files, plain_path};
use super::{bundled, decode};
use crate::base::diagnostic::Source;
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};

/// The user's files and the bundled ones, as decoded text.
#[derive(Clone)]
pub(crate) struct Sources {
    pub files: Arc<dyn Files>,
    pub limits: Limits,
}

impl Sources {
    pub fn on_disk(limits: &Limits) -> Self {
        Sources {
            files: Arc::new(Disk),
            limits: limits.clone(),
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
        Ok(decode::source(&name, &decode::decode(&bytes, &name, 1)?))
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

    /// The same path for all names of one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(&plain_path(path))
    }
}
