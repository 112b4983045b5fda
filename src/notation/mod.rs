//! Reads text into the models, with spans.

pub(crate) mod decode;
pub(crate) mod lexer;
pub(crate) mod trs;
