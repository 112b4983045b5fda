//! Places, diagnostics, errors and counts as the Python half's own types.

use gpsg::{Count, Diagnostic, Error, ErrorKind, Place, Severity};
use pyo3::prelude::*;

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("gpsg.errors")?.getattr(name)
}

pub fn place<'py>(py: Python<'py>, place: &Place) -> PyResult<Bound<'py, PyAny>> {
    let file = place.source().name();
    class(py, "Place")?.call1((
        file,
        place.line(),
        place.column(),
        place.end_line(),
        place.end_column(),
    ))
}

fn diagnostic<'py>(py: Python<'py>, diagnostic: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let severity = if diagnostic.severity() == Severity::Error {
        "error"
    } else {
        "warning"
    };
    let mut labels = Vec::new();
    for (at, text) in diagnostic.labels() {
        labels.push((place(py, at)?, text));
    }
    class(py, "Diagnostic")?.call1((
        severity,
        diagnostic.message(),
        labels,
        diagnostic.notes(),
        diagnostic.helps(),
        diagnostic.to_string(),
    ))
}

pub fn diagnostics<'py>(py: Python<'py>, all: &[Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    all.iter().map(|each| diagnostic(py, each)).collect()
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let name = match error.kind() {
        ErrorKind::Io => "FileError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::Invalid => "InvalidError",
        _ => "Error",
    };
    let made = diagnostics(py, error.diagnostics()).and_then(|all| class(py, name)?.call1((all,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

/// An `int`, or `math.inf`.
pub fn count<'py>(py: Python<'py>, count: &Count) -> PyResult<Bound<'py, PyAny>> {
    if let Some(small) = count.to_u64() {
        return Ok(small.into_pyobject(py)?.into_any());
    } else if count.is_infinite() {
        return Ok(f64::INFINITY.into_pyobject(py)?.into_any());
    }
    // `int` itself refuses a text of more than 4,300 digits.
    let decimal = py
        .import("decimal")?
        .call_method1("Decimal", (count.to_string(),))?;
    decimal.call_method0("__int__")
}
