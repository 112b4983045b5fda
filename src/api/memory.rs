//! Files that are held in memory.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::notation::files::{Files, plain_path};

/// Files in memory, alone or in front of others, as an editor's unsaved files are.
#[derive(Clone, Default)]
pub struct Memory {
    files: BTreeMap<PathBuf, Arc<[u8]>>,
    behind: Option<Arc<dyn Files>>,
}

impl Memory {
    /// No files. Nothing is read from the disk.
    pub fn new() -> Self {
        Memory::default()
    }

    /// No files of its own as yet. What it lacks is taken from `behind`.
    pub fn over(behind: impl Files + 'static) -> Self {
        Memory {
            files: BTreeMap::new(),
            behind: Some(Arc::new(behind)),
        }
    }

    /// Adds a file, as text or as bytes, in place of any other at that path.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Self {
        self.files
            .insert(plain_path(path.as_ref()), content.as_ref().into());
        self
    }

    /// Its own files, in the order of their paths.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files
            .iter()
            .map(|(path, bytes)| (path.as_path(), &**bytes))
    }
}

impl Files for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match (self.files.get(&plain_path(path)), &self.behind) {
            (Some(bytes), _) => Ok(Box::new(&**bytes)),
            (None, Some(behind)) => behind.open(path),
            (None, None) => Err(io::Error::new(
                io::ErrorKind::NotFound,
                "there is no such file in memory",
            )),
        }
    }

    fn has(&self, path: &Path) -> bool {
        self.files.contains_key(&plain_path(path))
            || self.behind.as_ref().is_some_and(|behind| behind.has(path))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        match &self.behind {
            Some(behind) => behind.identity(path),
            None => path.to_owned(),
        }
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.files.keys()).finish()
    }
}
