//! Programs, their runners and their translations.

use std::num::NonZeroUsize;

use gpsg::program::OwnedRunner;
use gpsg::{Error, Limits};
use pyo3::prelude::*;

use crate::data;

use crate::pool::Pool;
use crate::rewriting::Term;
use crate::work::{work, work_on_each};

#[pyclass(frozen, module = "gpsg._native")]
pub struct Program {
    pub program: gpsg::program::Program,
    pub limits: Limits,
}

#[pymethods]
impl Program {
    fn description(&self) -> Option<&str> {
        self.program.description()
    }

    fn stages(&self) -> Vec<&str> {
        self.program.stage_names().collect()
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        data::diagnostics(py, &work(py, &self.limits, || Ok(self.program.warnings()))?)
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Runner {
    pool: Pool<OwnedRunner>,
    limits: Limits,
}

impl Runner {
    fn translation(&self, input: &str) -> Result<Translation, Error> {
        self.pool.with(|runner| runner.run(input)).map(Translation)
    }
}

#[pymethods]
impl Runner {
    #[new]
    fn new(
        py: Python<'_>,
        program: &Program,
        until: Option<String>,
        trace: bool,
        most: Option<usize>,
    ) -> PyResult<Self> {
        let limits = program.limits.clone();
        let program = program.program.clone();
        let make = move || {
            OwnedRunner::new(program.clone(), |runner| {
                let mut runner = runner.trace(trace);
                if let Some(most) = most {
                    runner = runner.max(most);
                }
                until
                    .iter()
                    .try_fold(runner, |runner, stage| runner.until(stage))
            })
        };
        Ok(Runner {
            pool: work(py, &limits, || Pool::new(make))?,
            limits,
        })
    }

    fn run(&self, py: Python<'_>, input: &str) -> PyResult<Translation> {
        work(py, &self.limits, || self.translation(input))
    }

    fn run_all(
        &self,
        py: Python<'_>,
        inputs: Vec<String>,
        jobs: Option<NonZeroUsize>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        work_on_each(py, &self.limits, &inputs, jobs, |input| {
            self.translation(input)
        })
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Translation(pub gpsg::program::Translation);

/// The text, the term if it is one, the origin and the rules.
type ItemFields = (String, Option<Term>, usize, Vec<String>);

#[pymethods]
impl Translation {
    fn input(&self) -> &str {
        self.0.input()
    }

    fn results(&self) -> Vec<String> {
        self.0.results().collect()
    }

    fn failed_stage(&self) -> Option<&str> {
        self.0.failed_stage()
    }

    fn diagnostics<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        data::diagnostics(py, self.0.diagnostics())
    }

    fn levels(&self) -> Vec<(&str, Vec<ItemFields>)> {
        let fields = |item: &gpsg::program::Item| {
            (
                item.to_string(),
                item.term().cloned().map(Term),
                item.origin(),
                item.rules().to_vec(),
            )
        };
        let levels = self.0.levels().iter();
        levels
            .map(|level| {
                (
                    level.stage.as_str(),
                    level.items.iter().map(fields).collect(),
                )
            })
            .collect()
    }

    fn to_html(&self, py: Python<'_>, most: usize) -> PyResult<String> {
        work(py, &Limits::default(), || self.0.to_html(most))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
