//! Benchmarks of term rewriting.
fn main() {}
