//! The native half of the Python package: handles on the library's types, and plain data about
//! them.
//!
//! Names, defaults and docstrings are the Python half's job. Every call that can take long goes
//! through `work`, which lets go of the GIL and obeys Ctrl-C.

mod data;
mod generation;
mod grammar;
mod loader;
mod parsing;
mod pool;
mod program;
mod rewriting;
mod snapshot;
mod stream;
mod tree;
mod work;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        generation::Generator,
        grammar::Grammar,
        loader::Loader,
        parsing::{Explanation, Forest, Parser},
        program::{Program, Runner, Translation},
        rewriting::{Results, System, Term},
        snapshot::Snapshot,
        stream::Stream,
        tree::{Tree, Trees},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| gpsg::cli::run_with(arguments))
    }
}
