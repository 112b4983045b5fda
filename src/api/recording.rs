//! Files that remember what was read of them.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Memory;
use crate::notation::files::Files;

/// What was read of each file, or `None` if it could not be opened.
type Contents = BTreeMap<PathBuf, Option<Vec<u8>>>;

/// Passes other [`Files`] on, and keeps what is read. It tells when a grammar or a program must be
/// loaded again, also after a load that failed. Clones share the record.
///
/// ```
/// use gpsg::files::{Memory, Recording};
///
/// let files = Memory::new().with("a.cfg", "S -> 'a'").with("b.cfg", "S -> 'b'");
/// let recording = Recording::new(files);
/// gpsg::Loader::new(recording.clone()).grammar("a.cfg")?;
/// assert_eq!(recording.paths(), [std::path::Path::new("a.cfg")]);
/// assert!(!recording.has_changed());
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone)]
pub struct Recording {
    files: Arc<dyn Files>,
    contents: Arc<Mutex<Contents>>,
}

impl Recording {
    /// An empty record of these files.
    pub fn new(files: impl Files + 'static) -> Self {
        Recording {
            files: Arc::new(files),
            contents: Arc::default(),
        }
    }

    /// The files that were asked for, whether they could be read or not. Bundled ones are left out.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.contents().keys().cloned().collect()
    }

    /// Whether one of them now reads otherwise. Contents are compared, since clocks are coarse.
    pub fn has_changed(&self) -> bool {
        self.contents().iter().any(|(path, old)| {
            // One byte more shows a file that has grown.
            let most = old.as_ref().map_or(0, Vec::len) as u64 + 1;
            let mut new = Vec::new();
            match (old, self.files.open(path)) {
                (Some(old), Ok(file)) => {
                    // A file that fails while it is read was recorded as far as it got.
                    let _ = file.take(most).read_to_end(&mut new);
                    new != *old
                }
                (None, Err(_)) => false,
                _ => true,
            }
        })
    }

    /// The files as they were read. They load the same again, on any machine.
    pub fn to_memory(&self) -> Memory {
        let mut memory = Memory::new();
        for (path, bytes) in self.contents().iter() {
            if let Some(bytes) = bytes {
                memory = memory.with(path, bytes);
            }
        }
        memory
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// An open file. What was read of it enters the record when it is closed.
struct RecordedFile<'a> {
    recording: &'a Recording,
    path: PathBuf,
    file: Box<dyn Read + 'a>,
    bytes: Vec<u8>,
}

impl Read for RecordedFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..length]);
        Ok(length)
    }
}

impl Drop for RecordedFile<'_> {
    fn drop(&mut self) {
        let bytes = std::mem::take(&mut self.bytes);
        self.recording
            .contents()
            .insert(self.path.clone(), Some(bytes));
    }
}

impl Files for Recording {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.contents().insert(path.to_owned(), None);
        let file = self.files.open(path)?;
        Ok(Box::new(RecordedFile {
            recording: self,
            path: path.to_owned(),
            file,
            bytes: Vec::new(),
        }))
    }

    fn has(&self, path: &Path) -> bool {
        self.files.has(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recording").field(&self.paths()).finish()
    }
}
