//! Term rewriting on egg.
