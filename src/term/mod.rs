//! Terms and rewrite systems, free of any notation.
