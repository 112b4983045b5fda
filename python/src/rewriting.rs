//! Terms, rewrite systems and their results.

use std::sync::Arc;

use gpsg::Limits;
use pyo3::prelude::*;

use crate::data;
use crate::stream::Stream;
use crate::work::work;

#[pyclass(frozen, eq, module = "gpsg._native")]
#[derive(PartialEq)]
pub struct Term(pub gpsg::rewriting::Term);

#[pymethods]
impl Term {
    fn level(&self) -> Option<&str> {
        self.0.level()
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn features(&self) -> Vec<(&str, &str)> {
        self.0.features().collect()
    }

    fn children(&self) -> Vec<Term> {
        self.0.children().iter().cloned().map(Term).collect()
    }

    fn to_svg(&self) -> String {
        self.0.to_svg()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct System {
    pub system: gpsg::rewriting::System,
    pub limits: Limits,
}

#[pymethods]
impl System {
    fn levels(&self) -> (&str, &str) {
        (self.system.source_level(), self.system.target_level())
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        data::diagnostics(py, &work(py, &self.limits, || Ok(self.system.warnings()))?)
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        work(py, &self.limits, || Ok(self.system.report()))
    }

    fn rewrite(&self, py: Python<'_>, term: &Term) -> PyResult<Results> {
        let results = work(py, &self.limits, || {
            self.system.rewrite(&term.0, &self.limits)
        })?;
        Ok(Results {
            results: Arc::new(results),
            limits: self.limits.clone(),
        })
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Results {
    results: Arc<gpsg::rewriting::Results>,
    limits: Limits,
}

#[pymethods]
impl Results {
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        data::count(py, self.results.count())
    }

    fn terms(&self) -> PyResult<Stream> {
        let results = Arc::clone(&self.results);
        Stream::new(&self.limits, move |supplier| {
            supplier.supply(|| Ok(results.iter().map(|term| Ok(Term(term)))))
        })
    }

    fn why_none<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let reason = work(py, &self.limits, || Ok(self.results.why_none()))?;
        data::diagnostics(py, reason.as_slice())
    }

    /// For each step, its rule, its path and the term that it gives.
    fn derivation(
        &self,
        py: Python<'_>,
        result: &Term,
    ) -> PyResult<Vec<(String, Vec<usize>, Term)>> {
        let steps = work(py, &self.limits, || self.results.derivation(&result.0))?;
        Ok(steps
            .into_iter()
            .map(|step| (step.rule, step.path, Term(step.term)))
            .collect())
    }
}
