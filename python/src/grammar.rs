//! What a grammar says about itself.

use gpsg::{Coverage, Declaration, LexicalEntry, Statement};
use pyo3::prelude::*;

use crate::data;
use crate::parsing::Forest;
use crate::work::work;

#[pyclass(frozen, module = "gpsg._native")]
pub struct Grammar(pub gpsg::Grammar);

/// The name, the text, the place and the metarules.
type StatementFields<'py> = (Option<String>, String, Bound<'py, PyAny>, Vec<String>);
/// The name, the values and the place.
type DeclarationFields<'py> = (String, Vec<String>, Bound<'py, PyAny>);
/// The word, the stem, the category and the place.
pub type EntryFields<'py> = (String, String, String, Bound<'py, PyAny>);

fn statements(
    py: Python<'_>,
    all: impl Iterator<Item = Statement>,
) -> PyResult<Vec<StatementFields<'_>>> {
    all.map(|it| Ok((it.name, it.text, data::place(py, &it.place)?, it.metarules)))
        .collect()
}

pub fn entries(
    py: Python<'_>,
    all: impl Iterator<Item = LexicalEntry>,
) -> PyResult<Vec<EntryFields<'_>>> {
    all.map(|it| Ok((it.word, it.stem, it.category, data::place(py, &it.place)?)))
        .collect()
}

fn declarations(py: Python<'_>, all: Vec<Declaration>) -> PyResult<Vec<DeclarationFields<'_>>> {
    all.into_iter()
        .map(|it| Ok((it.name, it.values, data::place(py, &it.place)?)))
        .collect()
}

#[pymethods]
impl Grammar {
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<StatementFields<'py>>> {
        statements(py, self.0.rules())
    }

    fn metarules<'py>(&self, py: Python<'py>) -> PyResult<Vec<StatementFields<'py>>> {
        statements(py, self.0.metarules())
    }

    fn derived_rules<'py>(
        &self,
        py: Python<'py>,
        words: usize,
    ) -> PyResult<Vec<StatementFields<'py>>> {
        statements(
            py,
            work(py, self.0.limits(), || self.0.expand(words))?.derived_rules(),
        )
    }

    fn unused<'py>(
        &self,
        py: Python<'py>,
        forests: Vec<PyRef<'py, Forest>>,
    ) -> PyResult<Vec<StatementFields<'py>>> {
        let mut coverage = Coverage::new(&self.0);
        for forest in forests {
            coverage.add(&forest.0);
        }
        statements(
            py,
            coverage
                .unused_rules()
                .into_iter()
                .chain(coverage.unused_metarules()),
        )
    }

    fn features<'py>(&self, py: Python<'py>) -> PyResult<Vec<DeclarationFields<'py>>> {
        declarations(py, self.0.features())
    }

    fn categories<'py>(&self, py: Python<'py>) -> PyResult<Vec<DeclarationFields<'py>>> {
        declarations(py, self.0.categories())
    }

    fn entries<'py>(&self, py: Python<'py>) -> PyResult<Vec<EntryFields<'py>>> {
        entries(py, self.0.entries())
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        data::diagnostics(py, &work(py, self.0.limits(), || self.0.warnings())?)
    }

    fn termination_report(&self) -> String {
        self.0.termination_report()
    }

    fn relations(&self, py: Python<'_>, words: usize) -> PyResult<String> {
        work(py, self.0.limits(), || self.0.relations(words))
    }

    /// Whether the engines agree, and the report.
    fn compare(&self, py: Python<'_>, sentence: &str) -> PyResult<(bool, String)> {
        work(py, self.0.limits(), || {
            let comparison = gpsg::compare::Comparer::new(&self.0).compare(sentence)?;
            Ok((comparison.engines_agree(), comparison.to_string()))
        })
    }
}
