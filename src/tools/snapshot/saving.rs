//! Replaces a snapshot's file.

use std::path::Path;

use super::record::Snapshot;
use crate::base::error::Result;
use crate::notation::files::Disk;

impl Snapshot {
    /// Replaces the file in one step, as [`Disk::replace`] does.
    ///
    /// # Errors
    /// If the file cannot be written, is read-only, or is no ordinary file. It is then as it was.
    pub fn write(&self, path: &Path) -> Result<()> {
        Disk.replace(path, self.to_string().as_bytes())
    }
}
