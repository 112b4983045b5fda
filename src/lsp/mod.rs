//! The language server: a client of the library's API, like the command.
//!
//! The `server` takes the editor's messages in turn. Its `Workspace` has the texts that are open,
//! and knows for each file the *roots*: the grammars or systems that include it and that nothing
//! includes. Requests are answered from a survey of the roots (`navigation`, `completion`,
//! `highlighting`), and `hover` also loads them. Checking can be slow, so the
//! `Checker` does it on a thread of its own. `positions` maps the library's places to the editor's.

mod checker;
mod completion;
mod highlighting;
mod hover;
mod navigation;
mod positions;
mod server;
mod suites;
mod workspace;

pub use server::serve;
