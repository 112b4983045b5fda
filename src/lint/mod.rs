//! Warnings about a grammar.
