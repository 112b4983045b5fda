//! The one interface through which every file is read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Where a [`Loader`](crate::Loader) gets grammars, rewrite systems, programs, suites and all that
/// they include. The loader decodes the bytes and bounds their size. It also serves the bundled
/// files, so those are there whatever the `Files`.
pub trait Files: Send + Sync {
    /// The bytes of a file. An `io::Error` that wraps a [`gpsg::Error`](crate::Error) is shown as
    /// that.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// Whether there is such a file. If not, a bare name stands for a bundled one.
    fn has(&self, path: &Path) -> bool {
        self.open(path).is_ok()
    }

    /// The same path for all names of one file, so that it is included only once.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// The file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(path)?))
    }

    fn has(&self, path: &Path) -> bool {
        path.exists() && !path.is_dir()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// The path without `.`, and without `..` where that can be settled.
pub(crate) fn plain_path(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            // The parent of a link is that of its target.
            Component::ParentDir if plain.file_name().is_some() && !plain.is_symlink() => {
                plain.pop();
            }
            _ => plain.push(component),
        }
    }
    plain
}
