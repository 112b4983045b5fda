//! Words that no text can have.

use super::findings::{Findings, WarningKind};
use crate::base::diagnostic::Diagnostic;
use crate::model::grammar::{Model, quote};
use crate::model::text::write::is_writable;

pub(super) fn check(model: &Model, findings: &mut Findings) {
    for (_, entry) in model.lexicon.single_entries() {
        if !is_writable(&entry.word) {
            let warning = Diagnostic::warning(format!(
                "no word of a sentence can be {}",
                quote(&entry.word)
            ));
            let warning = warning.at(entry.place.clone()).help(
                "a word of several words has single spaces between them, and none at its ends",
            );
            findings.add(WarningKind::Word, &entry.place, warning);
        }
    }
}
