//! The data, free of any notation.
//!
//! A `category` is a bundle of features, and a `grammar` is rules, words and principles over
//! categories. `semantics` holds the logic expressions that a feature can have as its value, and
//! `text` maps between a sentence as written and the entries of a lexicon. Apart from these stands
//! `term`: the trees that rewriting works on, and the rules that rewrite them.

pub(crate) mod category;
pub(crate) mod grammar;
pub(crate) mod semantics;
pub(crate) mod term;
pub(crate) mod text;
