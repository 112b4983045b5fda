//! Snapshots, and how two differ.

use std::path::PathBuf;

use gpsg::snapshot::{Changes, Record};
use pyo3::prelude::*;

use crate::data::exception;
use crate::parsing::Forest;
use crate::program::Translation;
use crate::work::work;

#[pyclass(frozen, module = "gpsg._native")]
pub struct Snapshot(pub gpsg::snapshot::Snapshot);

#[pymethods]
impl Snapshot {
    #[staticmethod]
    fn of_forests(
        py: Python<'_>,
        forests: Vec<(String, Py<Forest>)>,
        most: usize,
    ) -> PyResult<Self> {
        let mut records = Vec::new();
        for (sentence, forest) in &forests {
            let forest = forest.get();
            records.push((
                sentence,
                work(py, forest.limits(), || Record::of_forest(&forest.0, most))?,
            ));
        }
        Ok(Snapshot(records.into_iter().collect()))
    }

    #[staticmethod]
    fn of_translations(translations: Vec<(String, Py<Translation>)>, most: usize) -> Self {
        let records = translations
            .iter()
            .map(|(input, it)| (input, Record::of_translation(&it.get().0, most)));
        Snapshot(records.collect())
    }

    fn write(&self, py: Python<'_>, path: PathBuf, old: Option<&Snapshot>) -> PyResult<()> {
        let mut new = self.0.clone();
        if let Some(old) = old {
            new.keep_comments_of(&old.0);
        }
        py.detach(|| new.write(&path))
            .map_err(|error| exception(py, &error))
    }

    /// The kind of each change with its sentence, and the report.
    fn changes_to(&self, new: &Snapshot) -> (Vec<(String, String)>, String) {
        let changes = Changes::between(&self.0, &new.0);
        let each = changes
            .iter()
            .map(|change| (change.kind.to_string(), change.sentence.to_owned()));
        (each.collect(), changes.to_string())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
