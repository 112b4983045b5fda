//! Both engines on one sentence.
