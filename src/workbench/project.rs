//! What was opened. It is loaded again whenever one of its files has changed.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use gpsg::files::{Disk, Memory, Recording};
use gpsg::{Diagnostic, Error, Grammar, Loader, OwnedParser};

use super::lock::lock;
use super::refusal::{Result, Status};
use super::subject::{Parsing, Subject, Worker};

#[derive(Clone)]
pub(crate) struct Settings {
    /// Of the grammar or the program.
    pub path: PathBuf,
    /// Without one, it is looked for beside the grammar or the program.
    pub suite: Option<PathBuf>,
    /// Without one, it is beside the suite.
    pub snapshot: Option<PathBuf>,
    /// How many results of a sentence are shown.
    pub most_shown: usize,
    /// How many a snapshot lists.
    pub most_recorded: usize,
    pub parsing: Parsing,
}

/// The files at one time at which they had no errors.
pub(super) struct Version {
    pub number: u64,
    pub settings: Settings,
    pub subject: Subject,
    /// As they were read.
    pub files: Memory,
    pub worker: Mutex<Worker>,
    /// A parser for all but the sentence itself, which need not wait for the worker.
    pub assistant: Option<Mutex<OwnedParser>>,
}

/// How the latest loading went.
#[derive(Clone, Default)]
pub(super) struct Loading {
    /// It rises with each.
    pub number: u64,
    pub errors: Vec<Diagnostic>,
    /// The last one without errors.
    pub version: Option<Arc<Version>>,
}

pub(super) struct Project {
    pub settings: Settings,
    pub loader: Loader,
    /// With the files that it has read or failed to read, once there has been one.
    latest: Mutex<(Loading, Option<Recording>)>,
}

impl Version {
    fn load(
        number: u64,
        settings: &Settings,
        loader: &Loader,
        recording: &Recording,
    ) -> std::result::Result<Version, Error> {
        let subject = Subject::load(
            &settings.path,
            &loader.clone().with_files(recording.clone()),
        )?;
        let assistant = subject
            .grammar()
            .map(|grammar| settings.parsing.parser(grammar));
        Ok(Version {
            number,
            settings: settings.clone(),
            files: recording.to_memory(),
            worker: Mutex::new(subject.worker(settings.parsing, Some(settings.most_shown))?),
            assistant: assistant.transpose()?.map(Mutex::new),
            subject,
        })
    }

    pub fn grammar(&self) -> Result<(&Grammar, &Mutex<OwnedParser>)> {
        let both = self.subject.grammar().zip(self.assistant.as_ref());
        both.ok_or_else(|| {
            Status::UnprocessableContent.because("This program does not start by parsing.")
        })
    }
}

impl Project {
    pub fn new(settings: Settings, loader: &Loader) -> Project {
        Project {
            settings,
            loader: loader.clone(),
            latest: Mutex::default(),
        }
    }

    pub fn refresh(&self) -> Loading {
        let (loading, watched) = &mut *lock(&self.latest);
        if watched.as_ref().is_none_or(Recording::has_changed) {
            let recording = watched.insert(Recording::new(Disk));
            loading.number += 1;
            loading.errors.clear();
            let load = || Version::load(loading.number, &self.settings, &self.loader, recording);
            match self.loader.limits().timed(load) {
                Ok(version) => loading.version = Some(Arc::new(version)),
                Err(error) => loading.errors = error.diagnostics().to_vec(),
            }
        }
        loading.clone()
    }

    pub fn version(&self) -> Result<Arc<Version>> {
        let version = self.refresh().version;
        version.ok_or_else(|| {
            Status::UnprocessableContent
                .because("Nothing is loaded until the errors above are mended.")
        })
    }
}
