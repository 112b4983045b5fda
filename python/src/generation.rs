//! Sentences from a grammar.

use gpsg::Error;
use gpsg::generation::OwnedGenerator;
use pyo3::prelude::*;

use crate::data;
use crate::grammar::Grammar;
use crate::pool::Pool;
use crate::rewriting::Term;
use crate::stream::Stream;
use crate::work::work;

#[derive(Clone)]
struct Settings {
    grammar: gpsg::Grammar,
    start: Option<String>,
    max_words: usize,
}

impl Settings {
    fn generator(&self) -> Result<OwnedGenerator, Error> {
        OwnedGenerator::new(self.grammar.clone(), |generator| {
            let generator = generator.max_words(self.max_words);
            self.start
                .iter()
                .try_fold(generator, |generator, start| generator.start(start))
        })
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Generator {
    settings: Settings,
    pool: Pool<OwnedGenerator>,
}

#[pymethods]
impl Generator {
    #[new]
    fn new(
        py: Python<'_>,
        grammar: &Grammar,
        start: Option<String>,
        max_words: Option<usize>,
    ) -> PyResult<Self> {
        let settings = Settings {
            grammar: grammar.0.clone(),
            start,
            max_words: max_words.unwrap_or(usize::MAX),
        };
        let own = settings.clone();
        let pool = work(py, settings.grammar.limits(), || {
            Pool::new(move || own.generator())
        })?;
        Ok(Generator { settings, pool })
    }

    /// All sentences in order, or with a seed random ones.
    fn sentences(&self, py: Python<'_>, seed: Option<u64>) -> PyResult<Stream> {
        let limits = self.settings.grammar.limits();
        let mut generator = work(py, limits, || self.settings.generator())?;
        Stream::new(limits, move |supplier| {
            generator.with(|generator| match seed {
                Some(seed) => supplier.supply(|| Ok(generator.random(seed))),
                None => supplier.supply(|| Ok(generator.sentences())),
            });
        })
    }

    /// The sentences, and why there is none.
    fn realise<'py>(
        &self,
        py: Python<'py>,
        term: &Term,
    ) -> PyResult<(Vec<String>, Vec<Bound<'py, PyAny>>)> {
        let realise = |generator: &mut OwnedGenerator| generator.with(|it| it.realise(&term.0));
        let wording = work(py, self.settings.grammar.limits(), || {
            self.pool.with(realise)
        })?;
        Ok((
            wording.sentences,
            data::diagnostics(py, wording.objection.as_slice())?,
        ))
    }
}
