//! Rewrite systems and terms.
