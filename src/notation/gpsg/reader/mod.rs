//! From tokens to statements.
//!
//! `statement` reads any statement, by its keyword. It takes categories from `categories`, and
//! what is said about words from `words`. All three are made of the small readers in `parts`.

mod categories;
mod parts;
mod statement;
mod words;

pub(super) use categories::category;
pub(in crate::notation) use parts::KEYWORDS;
pub(super) use statement::statement;
