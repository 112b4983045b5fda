//! The sources of something bundled, for a user to keep and edit.

use std::path::{Path, PathBuf};

use super::{Loader, Memory, Recording};
use crate::base::error::Result;
use crate::notation::bundled::{self, Bundle};
use crate::notation::detect::FileKind;

/// The files of a bundled grammar, rewrite system or program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BundledCopy {
    /// The one to load.
    pub main: PathBuf,
    /// It, all that it names, and its suite. The paths are relative, and as short as they can be.
    pub files: Memory,
}

impl BundledCopy {
    /// The files of what is bundled under this name.
    ///
    /// ```
    /// let copy = gpsg::files::BundledCopy::of("tiny")?;
    /// assert_eq!(copy.main.to_str(), Some("tiny.gpsg"));
    /// assert!(gpsg::Loader::new(copy.files).suite("tiny.suite").is_ok());
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn of(name: &str) -> Result<BundledCopy> {
        let path = bundled::find(name, bundled::ANY_KIND)?;
        let main = bundled::inner_path(&path);
        // Loading it is the one sure way to find all that it names.
        let recording = Recording::new(Bundle);
        let loader = Loader::new(recording.clone());
        let source = loader.source(main)?;
        match FileKind::of(&source) {
            FileKind::Program => drop(loader.read_program(&source)?),
            FileKind::System => drop(loader.read_system(&source)?),
            FileKind::Gpsg | FileKind::Nltk => drop(loader.read_grammar(&source)?),
        }
        // Not everything has a suite.
        let _ = loader.source(main.with_extension("suite"));

        let read = recording.to_memory();
        let holds_all = |folder: &&Path| read.iter().all(|(path, _)| path.starts_with(folder));
        let folder = main
            .ancestors()
            .skip(1)
            .find(holds_all)
            .unwrap_or(Path::new(""));
        let shortened = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_owned();
        let mut files = Memory::new();
        for (path, bytes) in read.iter() {
            files = files.with(shortened(path), bytes);
        }
        Ok(BundledCopy {
            main: shortened(main),
            files,
        })
    }
}
