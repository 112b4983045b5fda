//! The workbench: a page on which to try a grammar or a program, and to draw rewrite rules. Not part
//! of the library's API, and a client of it like any other.
//!
//! The `server` reads each request (`http`), lets the `guard` judge it, and hands it to `routes`,
//! which serves the files of `page/` and answers their questions. The `project` is what was opened,
//! in its latest version. The answers come from `sentence`, `completion` and `suite`, and for the
//! rule editor from `rule_files` and `draft`.

mod completion;
mod draft;
mod guard;
mod http;
mod lock;
mod project;
mod refusal;
mod routes;
mod rule_files;
mod sentence;
mod server;
mod subject;
mod suite;
mod suite_files;

pub(crate) use project::Settings;
pub(crate) use server::Server;
pub(crate) use subject::Parsing;
