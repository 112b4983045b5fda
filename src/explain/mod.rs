//! Why a sentence parses, or why not.
