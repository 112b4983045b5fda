//! Trees, one at a time. Their nodes come as flat lists, so that no depth needs recursion.

use std::sync::{Arc, Mutex};

use gpsg::{FeatureValue, Limits, OwnedTrees};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::data;
use crate::rewriting::Term;
use crate::work::{lock, stack_size, work};

#[pyclass(frozen, module = "gpsg._native")]
pub struct Trees {
    trees: Mutex<OwnedTrees>,
    limits: Limits,
}

impl Trees {
    pub fn new(forest: &Arc<gpsg::Forest>, list: fn(Arc<gpsg::Forest>) -> OwnedTrees) -> Self {
        let limits = forest.grammar().limits().clone();
        // Begun on a clock, the listing has none of its own, so time between two trees is free.
        let trees = limits.timed(|| list(Arc::clone(forest)));
        Trees {
            trees: Mutex::new(trees),
            limits,
        }
    }
}

#[pymethods]
impl Trees {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Tree>> {
        let tree = work(py, &self.limits, || lock(&self.trees).next().transpose())?;
        Ok(tree.map(|tree| Tree {
            tree,
            limits: self.limits.clone(),
        }))
    }
}

#[pyclass(frozen, module = "gpsg._native")]
pub struct Tree {
    pub tree: gpsg::Tree,
    pub limits: Limits,
}

#[derive(IntoPyObject)]
struct NodeFields<'py> {
    name: String,
    label: String,
    features: Bound<'py, PyDict>,
    word: Option<String>,
    stem: Option<String>,
    rule: Option<String>,
    metarules: Vec<String>,
    span: (usize, usize),
    place: Option<Bound<'py, PyAny>>,
    children: usize,
}

/// The byte where its production starts, or none for a word in a rule; its word; the number of its
/// children; its features.
type SkeletonNode<'py> = (Option<usize>, Option<String>, usize, Bound<'py, PyDict>);

fn features(py: Python<'_>, features: Vec<(String, FeatureValue)>) -> PyResult<Bound<'_, PyDict>> {
    let dictionary = PyDict::new(py);
    for (name, inner) in features {
        dictionary.set_item(name, value(py, inner)?)?;
    }
    Ok(dictionary)
}

/// An atom is a `str`. All else is a tuple that starts with its kind.
fn value(py: Python<'_>, given: FeatureValue) -> PyResult<Bound<'_, PyAny>> {
    let (kind, items) = match given {
        FeatureValue::Atom(name) => return name.into_bound_py_any(py),
        FeatureValue::Expression(text) => return ("expression", text).into_bound_py_any(py),
        FeatureValue::Open(number) => return ("open", number).into_bound_py_any(py),
        FeatureValue::Category {
            name,
            features: inner,
        } => return ("category", name, features(py, inner)?).into_bound_py_any(py),
        FeatureValue::List(items) => ("list", items),
        FeatureValue::Tuple(items) => ("tuple", items),
        FeatureValue::Set(items) => ("set", items),
        FeatureValue::Concatenation(items) => ("concatenation", items),
        FeatureValue::Union(items) => ("union", items),
        other => return format!("{other:?}").into_bound_py_any(py),
    };
    let items: PyResult<Vec<_>> = items.into_iter().map(|item| value(py, item)).collect();
    (kind, items?).into_bound_py_any(py)
}

impl Tree {
    /// Values nest as deeply as the limits allow.
    fn on_its_stack<T>(&self, job: impl FnOnce() -> T) -> T {
        let stack = stack_size(&self.limits);
        stacker::maybe_grow(stack, stack, job)
    }
}

#[pymethods]
impl Tree {
    /// Each node before its children.
    fn nodes<'py>(&self, py: Python<'py>) -> PyResult<Vec<NodeFields<'py>>> {
        let fields = |node: gpsg::Node| {
            Ok(NodeFields {
                name: node.name(),
                label: node.label(),
                features: features(py, node.values())?,
                word: node.word().map(str::to_owned),
                stem: node.stem().map(str::to_owned),
                rule: node.rule(),
                metarules: node.metarules(),
                span: (node.span().start, node.span().end),
                place: node
                    .place()
                    .map(|place| data::place(py, place))
                    .transpose()?,
                children: node.children().len(),
            })
        };
        self.on_its_stack(|| self.tree.nodes().map(fields).collect())
    }

    /// The same, with only what it takes to build an `nltk.Tree`.
    fn skeleton<'py>(&self, py: Python<'py>) -> PyResult<Vec<SkeletonNode<'py>>> {
        let fields = |node: gpsg::Node| {
            let start = node.place().map(|place| place.span().start);
            Ok((
                start,
                node.word().map(str::to_owned),
                node.children().len(),
                features(py, node.values())?,
            ))
        };
        self.on_its_stack(|| self.tree.nodes().map(fields).collect())
    }

    fn probability(&self) -> Option<f64> {
        self.tree.probability()
    }

    fn to_brackets(&self) -> String {
        self.on_its_stack(|| self.tree.to_brackets())
    }

    fn to_json(&self) -> String {
        self.on_its_stack(|| self.tree.to_json())
    }

    fn to_svg(&self) -> String {
        self.on_its_stack(|| self.tree.to_svg())
    }

    fn to_term(&self, level: &str) -> Term {
        Term(self.on_its_stack(|| self.tree.to_term(level)))
    }

    fn __str__(&self) -> String {
        self.on_its_stack(|| self.tree.to_string())
    }
}
