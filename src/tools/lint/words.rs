//! Words that no text can have.

use super::findings::{Findings, WarningKind};
use crate::base::diagnostic::Diagnostic;
use crate::model::grammar::{Model, quote};

pub(super) fn check(model: &Model, findings: &mut Findings) {
    for (_, entry) in model.lexicon.entries() {
        if entry.word.is_empty() || entry.word.contains(char::is_whitespace) {
            let warning = Diagnostic::warning(format!(
                "no word of a sentence can be {}",
                quote(&entry.word)
            ));
            let warning = warning
                .at(entry.place.clone())
                .help("sentences are split at white space, so quote each word by itself");
            findings.add(WarningKind::Word, &entry.place, warning);
        }
    }
}
