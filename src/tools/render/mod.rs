//! Shows results.
//!
//! As text, a tree is an `outline` or in `bracket`s, a translation is a `trace`, and the results of
//! a rewriting are a `listing`. Each also has a `json` form. For pictures, a tree or a term first
//! becomes a `Figure`, which is free of any format; `svg` (with `layout`), `latex` and `page` draw
//! that, and a [`Document`] gathers the pictures of many sentences in one file.

mod bracket;
mod document;
mod figure;
pub(crate) mod json;
mod latex;
mod layout;
mod listing;
mod outline;
mod page;
mod phrases;
mod svg;
mod trace;
mod write_error;

pub use document::{Document, PictureFormat};
pub use listing::ResultListing;
pub use outline::Terminal;
pub use phrases::analyses;
use phrases::{derivation, printable};
pub use write_error::WriteError;
