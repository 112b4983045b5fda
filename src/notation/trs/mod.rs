//! The `.trs` notation.
