//! Loads from the disk or from memory, and remembers what it read, for pickling.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use gpsg::files::{Disk, Memory, Recording};
use gpsg::{Error, Expectation, Limits};
use pyo3::exceptions::{PyUnicodeWarning, PyValueError};
use pyo3::prelude::*;

use crate::data;
use crate::grammar::Grammar;
use crate::program::Program;
use crate::rewriting::{System, Term};
use crate::snapshot::Snapshot;
use crate::work::{lock, work};

/// So deep a nesting takes a stack of 800 MB. A stack that cannot be had would end the process.
const DEEPEST_NESTING: usize = 100_000;

/// The attributes of a `gpsg.Limits`. `None` is the default.
#[derive(FromPyObject)]
struct GivenLimits {
    file_size: Option<usize>,
    nesting: Option<usize>,
    sentence_length: Option<usize>,
    category_size: Option<usize>,
    chart_size: Option<usize>,
    derived_rules: Option<usize>,
    rewrite_size: Option<usize>,
    steps: Option<usize>,
    timeout: Option<f64>,
}

impl GivenLimits {
    fn limits(self) -> PyResult<Limits> {
        let mut limits = Limits::default();
        for (limit, given) in [
            (&mut limits.file_size, self.file_size),
            (&mut limits.nesting, self.nesting),
            (&mut limits.sentence_length, self.sentence_length),
            (&mut limits.category_size, self.category_size),
            (&mut limits.chart_size, self.chart_size),
            (&mut limits.derived_rules, self.derived_rules),
            (&mut limits.rewrite_size, self.rewrite_size),
            (&mut limits.steps, self.steps),
        ] {
            *limit = given.unwrap_or(*limit);
        }
        if limits.nesting > DEEPEST_NESTING {
            return Err(PyValueError::new_err(format!(
                "nesting can be at most {DEEPEST_NESTING}"
            )));
        }
        let timeout = self.timeout.map(Duration::try_from_secs_f64).transpose();
        limits.timeout =
            timeout.map_err(|_| PyValueError::new_err("timeout must be a number of seconds"))?;
        Ok(limits)
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Loader {
    loader: gpsg::Loader,
    recording: Recording,
    /// Warnings about guessed encodings that Python has not been given yet.
    guesses: Arc<Mutex<Vec<String>>>,
}

/// The line, the sentence, and the count that it should have, if an exact one.
type Case<'py> = (usize, String, Option<Bound<'py, PyAny>>);

impl Loader {
    /// The timeout is for sentences and terms, so loading has none.
    fn load<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&gpsg::Loader) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let mut limits = self.loader.limits().clone();
        limits.timeout = None;
        let loaded = work(py, &limits, || job(&self.loader));
        let guesses = std::mem::take(&mut *lock(&self.guesses));
        for guess in guesses {
            py.import("warnings")?
                .call_method1("warn", (guess, py.get_type::<PyUnicodeWarning>()))?;
        }
        loaded
    }
}

#[pymethods]
impl Loader {
    #[new]
    fn new(
        py: Python<'_>,
        files: BTreeMap<PathBuf, Vec<u8>>,
        disk: bool,
        limits: GivenLimits,
        encoding: Option<&str>,
    ) -> PyResult<Self> {
        let mut memory = if disk {
            Memory::over(Disk)
        } else {
            Memory::new()
        };
        for (path, bytes) in files {
            memory = memory.with(path, bytes);
        }
        let recording = Recording::new(memory);
        let guesses = Arc::new(Mutex::new(Vec::new()));
        let noted = Arc::clone(&guesses);
        let mut loader = gpsg::Loader::new(recording.clone())
            .with_limits(&limits.limits()?)
            .on_guess(move |guess| lock(&noted).push(guess.message().to_owned()));
        if let Some(encoding) = encoding {
            loader = loader
                .with_encoding(encoding)
                .map_err(|error| data::exception(py, &error))?;
        }
        Ok(Loader {
            loader,
            recording,
            guesses,
        })
    }

    fn files_read(&self) -> Vec<(std::ffi::OsString, Vec<u8>)> {
        let memory = self.recording.to_memory();
        memory
            .iter()
            .map(|(path, bytes)| (path.into(), bytes.to_owned()))
            .collect()
    }

    fn grammar(&self, py: Python<'_>, name: PathBuf) -> PyResult<Grammar> {
        self.load(py, |loader| loader.grammar(name)).map(Grammar)
    }

    fn system(&self, py: Python<'_>, name: PathBuf) -> PyResult<System> {
        let system = self.load(py, |loader| loader.system(name))?;
        Ok(System {
            system,
            limits: self.loader.limits().clone(),
        })
    }

    fn program(&self, py: Python<'_>, name: PathBuf) -> PyResult<Program> {
        let program = self.load(py, |loader| loader.program(name))?;
        Ok(Program {
            program,
            limits: self.loader.limits().clone(),
        })
    }

    fn term(&self, py: Python<'_>, text: &str) -> PyResult<Term> {
        self.load(py, |loader| {
            gpsg::rewriting::Term::parse(text, loader.limits())
        })
        .map(Term)
    }

    fn snapshot(&self, py: Python<'_>, path: PathBuf) -> PyResult<Snapshot> {
        self.load(py, |loader| {
            gpsg::snapshot::Snapshot::read(&loader.source(path)?)
        })
        .map(Snapshot)
    }

    fn suite<'py>(&self, py: Python<'py>, name: PathBuf) -> PyResult<Vec<Case<'py>>> {
        let suite = self.load(py, |loader| loader.suite(name))?;
        let mut cases = Vec::new();
        for case in suite.cases() {
            let count = match &case.expectation {
                Expectation::Exactly(count) => Some(data::count(py, count)?),
                _ => None,
            };
            cases.push((case.line, case.sentence.clone(), count));
        }
        Ok(cases)
    }
}
