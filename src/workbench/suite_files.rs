//! The suite and its snapshot. They are read again whenever one has changed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use gpsg::files::{Disk, Recording, Source};
use gpsg::snapshot::Snapshot;
use gpsg::{Diagnostic, Error, Loader, Suite};

use super::lock::lock;
use super::project::Settings;

/// Both files at one time.
pub(super) struct Edition {
    /// It rises with each change.
    pub number: u64,
    /// `None` if no suite is named, and none lies beside the subject.
    pub content: Result<Option<Content>, Error>,
    recording: Recording,
}

pub(super) struct Content {
    pub source: Source,
    pub suite: Suite,
    pub snapshot_path: PathBuf,
    /// `None` until one is accepted.
    pub snapshot: Option<Snapshot>,
    /// Whether the snapshot would lie among the bundled files.
    pub is_bundled: bool,
}

pub(super) struct SuiteFiles {
    settings: Settings,
    /// Where the suite is if none is named.
    usual_path: PathBuf,
    loader: Loader,
    latest: Mutex<Option<Arc<Edition>>>,
}

/// The text of a file, if there is anything at that path.
fn source_if_any(path: &Path, loader: &Loader) -> Result<Option<Source>, Error> {
    if path.exists() && !path.is_file() {
        return Err(
            Diagnostic::error(format!("{} is not an ordinary file", path.display())).into(),
        );
    }
    // It is asked for in any case, so that the recording notices when it appears.
    match loader.source(path) {
        Err(_) if !path.exists() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl SuiteFiles {
    pub fn new(settings: Settings, subject: &Source, loader: &Loader) -> Self {
        let usual_path = Path::new(subject.name()).with_extension("suite");
        SuiteFiles {
            settings,
            usual_path,
            loader: loader.clone(),
            latest: Mutex::default(),
        }
    }

    fn read(&self, loader: &Loader) -> Result<Option<Content>, Error> {
        let source = match &self.settings.suite {
            Some(path) => Some(loader.source(path)?),
            None => source_if_any(&self.usual_path, loader)?,
        };
        let Some(source) = source else {
            return Ok(None);
        };
        let named = self.settings.snapshot.clone();
        let is_bundled = source.is_bundled() && named.is_none();
        let snapshot_path =
            named.unwrap_or_else(|| Path::new(source.name()).with_extension("snapshot"));
        let snapshot = source_if_any(&snapshot_path, loader)?;
        Ok(Some(Content {
            suite: Suite::from_text(source.name(), source.text())?,
            snapshot: snapshot.as_ref().map(Snapshot::read).transpose()?,
            source,
            snapshot_path,
            is_bundled,
        }))
    }

    pub fn refresh(&self) -> Arc<Edition> {
        let mut latest = lock(&self.latest);
        if let Some(edition) = latest
            .as_ref()
            .filter(|edition| !edition.recording.has_changed())
        {
            return Arc::clone(edition);
        }
        let recording = Recording::new(Disk);
        let edition = Edition {
            number: latest.as_ref().map_or(1, |edition| edition.number + 1),
            content: self.read(&self.loader.clone().with_files(recording.clone())),
            recording,
        };
        Arc::clone(latest.insert(Arc::new(edition)))
    }
}
