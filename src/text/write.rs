//! From entries to text.
