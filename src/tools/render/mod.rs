//! Shows results.
//!
//! As text, a tree is an `outline` or in `bracket`s, a translation is a `trace`, and the results of
//! a rewriting are a `listing`. Each also has a `json` form. For pictures, a tree or a term first
//! becomes a `Figure`, which is free of any format. Its features are in brackets or a `matrix`, its
//! `gaps` have the indices of their fillers, and its `differences` from another can be marked. `svg`
//! (with `layout`), `latex` and `page` draw that, and a [`Document`] gathers the pictures of many
//! sentences in one file.

mod bracket;
mod differences;
mod document;
mod figure;
mod gaps;
pub(crate) mod json;
mod latex;
mod layout;
mod listing;
mod matrix;
mod outline;
mod page;
mod phrases;
mod svg;
mod trace;
mod write_error;

pub use document::{Document, PictureFormat};
pub use listing::ResultListing;
pub use outline::Terminal;
pub use page::Viewer;
pub use phrases::analyses;
use phrases::{derivation, printable};
pub use write_error::WriteError;
