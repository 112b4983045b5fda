//! Parsers, forests and explanations.

use std::num::NonZeroUsize;
use std::sync::Arc;

use gpsg::render::{Document, PictureFormat};
use gpsg::{Engine, Error, Limits, OwnedParser, OwnedTrees};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::data;
use crate::grammar::{EntryFields, Grammar, entries};
use crate::pool::Pool;
use crate::tree::{Tree, Trees};
use crate::work::{work, work_on_each};

fn engine(name: &str) -> PyResult<Engine> {
    let engines = [Engine::Datalog, Engine::Procedural];
    let unknown = || {
        PyValueError::new_err(format!(
            "the engine is 'datalog' or 'procedural', not {name:?}"
        ))
    };
    engines
        .into_iter()
        .find(|engine| engine.to_string() == name)
        .ok_or_else(unknown)
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Parser {
    pool: Pool<OwnedParser>,
    limits: Limits,
}

impl Parser {
    fn forest(
        &self,
        parse: impl FnOnce(&mut gpsg::Parser) -> Result<gpsg::Forest, Error>,
    ) -> Result<Forest, Error> {
        let forest = self.pool.with(|parser| parser.with(parse))?;
        // The forest keeps its count, which is thus found here, without the GIL.
        forest.count();
        Ok(Forest(Arc::new(forest)))
    }
}

#[pymethods]
impl Parser {
    #[new]
    fn new(
        py: Python<'_>,
        grammar: &Grammar,
        engine: &str,
        ignore_case: bool,
        start: Option<String>,
        guess: bool,
        partial: bool,
    ) -> PyResult<Self> {
        let engine = self::engine(engine)?;
        let limits = grammar.0.limits().clone();
        let grammar = grammar.0.clone();
        let make = move || {
            OwnedParser::new(grammar.clone(), |parser| {
                let parser = parser
                    .engine(engine)
                    .ignore_case(ignore_case)
                    .guess(guess)
                    .partial(partial);
                start
                    .iter()
                    .try_fold(parser, |parser, start| parser.start(start))
            })
        };
        Ok(Parser {
            pool: work(py, &limits, || Pool::new(make))?,
            limits,
        })
    }

    fn parse(&self, py: Python<'_>, sentence: &str) -> PyResult<Forest> {
        work(py, &self.limits, || {
            self.forest(|parser| parser.parse(sentence))
        })
    }

    fn parse_tokens(&self, py: Python<'_>, tokens: Vec<String>) -> PyResult<Forest> {
        work(py, &self.limits, || {
            self.forest(|parser| parser.parse_tokens(&tokens))
        })
    }

    fn parse_tagged(&self, py: Python<'_>, words: Vec<(String, String)>) -> PyResult<Forest> {
        work(py, &self.limits, || {
            self.forest(|parser| parser.parse_tagged(&words))
        })
    }

    /// The readings of a form, and the forms of a stem.
    fn look_up<'py>(
        &self,
        py: Python<'py>,
        word: &str,
    ) -> PyResult<(Vec<EntryFields<'py>>, Vec<EntryFields<'py>>)> {
        let look_up = |parser: &mut OwnedParser| parser.with(|it| it.look_up(word));
        let report = work(py, &self.limits, || self.pool.with(look_up))?;
        Ok((
            entries(py, report.analyses().iter().cloned())?,
            entries(py, report.forms().iter().cloned())?,
        ))
    }

    fn parse_all(
        &self,
        py: Python<'_>,
        sentences: Vec<String>,
        jobs: Option<NonZeroUsize>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        work_on_each(py, &self.limits, &sentences, jobs, |sentence| {
            self.forest(|parser| parser.parse(sentence))
        })
    }

    fn explain(&self, py: Python<'_>, sentence: &str, effort: u32) -> PyResult<Explanation> {
        let explain = |parser: &mut OwnedParser| parser.with(|it| it.explain(sentence, effort));
        work(py, &self.limits, || self.pool.with(explain)).map(Explanation)
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Forest(pub Arc<gpsg::Forest>);

impl Forest {
    pub fn limits(&self) -> &Limits {
        self.0.grammar().limits()
    }
}

#[pymethods]
impl Forest {
    fn sentence(&self) -> &str {
        self.0.sentence()
    }

    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        data::count(py, self.0.count())
    }

    fn summary(&self) -> String {
        format!(
            "{}: {}",
            gpsg::render::analyses(self.0.count()),
            self.0.sentence()
        )
    }

    fn probability(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        work(py, self.limits(), || self.0.probability())
    }

    fn guessed_words(&self) -> Vec<&str> {
        self.0.guessed_words()
    }

    fn partial(&self) -> Option<Vec<(&str, Option<Tree>)>> {
        let tree = |tree: &gpsg::Tree| Tree {
            tree: tree.clone(),
            limits: self.limits().clone(),
        };
        Some(
            self.0
                .partial()?
                .iter()
                .map(|piece| (piece.text(), piece.tree().map(tree)))
                .collect(),
        )
    }

    fn unknown_words(&self) -> Vec<&str> {
        self.0.unknown_words().collect()
    }

    fn diagnostics<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        data::diagnostics(py, &self.0.diagnostics())
    }

    fn trees(&self) -> Trees {
        Trees::new(&self.0, OwnedTrees::new)
    }

    fn trees_from_below(&self) -> Trees {
        Trees::new(&self.0, OwnedTrees::from_below)
    }

    fn to_json(&self, py: Python<'_>, most: usize) -> PyResult<String> {
        work(py, self.limits(), || {
            let mut line = Vec::new();
            self.0.write_json(most, &mut line)?;
            Ok(String::from_utf8_lossy(&line).trim_end().to_owned())
        })
    }

    fn draw(
        &self,
        py: Python<'_>,
        format: &str,
        most: usize,
        features: Option<Vec<String>>,
    ) -> PyResult<String> {
        let mut document = Document::new(match format {
            "svg" => PictureFormat::Svg,
            "latex" => PictureFormat::Latex,
            "html" => PictureFormat::Html,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "the format is 'svg', 'latex' or 'html', not {format:?}"
                )));
            }
        });
        if let Some(features) = features {
            document = document.features(features);
        }
        work(py, self.limits(), || self.0.draw(document, most))
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Explanation(gpsg::Explanation);

#[pymethods]
impl Explanation {
    fn forest(&self) -> Forest {
        Forest(Arc::new(self.0.forest().clone()))
    }

    fn causes<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        data::diagnostics(py, &self.0.causes())
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
