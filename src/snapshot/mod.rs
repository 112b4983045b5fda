//! Recorded analyses.
