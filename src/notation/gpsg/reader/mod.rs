//! From tokens to statements.
//!
//! `statement` reads any statement, by its keyword. It takes categories from `categories`, and what
//! is said about words from `words`, `sounds`, `table` and `text`. All are made of the small
//! readers in `parts`.

mod categories;
mod parts;
mod sounds;
mod statement;
mod table;
mod text;
mod words;

pub(super) use categories::category;
pub(in crate::notation) use parts::KEYWORDS;
pub(super) use parts::all_keywords;
pub(super) use statement::statement;
pub(super) use words::{known_inflection, stem_inflection, stems};
