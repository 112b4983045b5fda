//! Replaces a file's content, and nothing else about it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::files::Disk;
use crate::base::error::{Error, Result};

/// Linux gives up on a path after as many.
const MOST_LINKS: usize = 40;

/// The file that a path leads to, whether or not that is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = path.with_file_name(fs::read_link(&path)?);
    }
    Err(io::Error::other("its links lead in a circle"))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = behind_links(path)?;
    let old = path.metadata().ok();
    if let Some(old) = &old {
        // Renaming asks only for the right to change the folder, so it would replace any of these.
        if !old.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        } else if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        File::options().append(true).open(&path)?;
    }
    let folder = path.parent().unwrap_or(&path);
    // It is removed when it is dropped, so also after any failure below.
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}

impl Disk {
    /// Replaces a file in one step, so that it is never half written. Through a symbolic link, it
    /// is the target that changes.
    ///
    /// # Errors
    /// If the file cannot be written, is read-only, or is no ordinary file. It is then as it was.
    pub fn replace(self, path: &Path, bytes: &[u8]) -> Result<()> {
        replace(path, bytes)
            .map_err(|cause| Error::io(format_args!("write {}", path.display()), &cause))
    }
}
