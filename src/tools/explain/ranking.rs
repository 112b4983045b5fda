//! Orders near misses by their cost, and by what the search could not know.

use std::cmp::Reverse;

use super::cause::{Cause, CauseKind, Edit, Mend, Parties};
use super::costs::{Cost, is_mark};
use super::replay::Diagnosis;
use crate::model::category::Feature;

/// A cost in tenths.
pub(super) type Doubt = u32;

/// A clash that no other form of its words removes is less likely to be what the writer had in
/// mind.
const UNMENDED: Doubt = 25;
/// For each letter but the first two in which the form that does remove it differs.
const LETTER: Doubt = 5;
/// A clash that another form removes is a fault of that word, whatever the feature, unless it
/// chooses the rule.
const INFLECTION: Doubt = 120;
/// Gaps let the parts of a sentence stand almost anywhere, so a tree that has one proves less.
const GAP: Doubt = 15;
/// Another entry of the same word has another value.
const SYNCRETIC: Doubt = 4;
/// "den Hund" is a sound accusative in the wrong place, and not a dative plural with the wrong
/// noun. It is a little less for each word, so that the clash is laid as high as it can be.
const SPOILT_PHRASE: Doubt = 35;
/// A head chooses its rule, so where no other form of it helps, it is its sisters that are wrong.
const WRONG_RULE: Doubt = 135;
/// That a word of another category would do is true of almost any sentence.
const GUESSED_WORD: Doubt = 20;
const FURTHER_CAUSE: Doubt = 8;
/// Punctuation that is missing, however many marks it takes.
const PUNCTUATION: Doubt = 115;

fn of_cost(cost: Cost) -> Doubt {
    10 * cost
}

/// The dearest tree that can still come before a miss with this doubt.
pub(super) fn rivals(doubt: Doubt) -> Cost {
    doubt.saturating_sub(1) / 10
}

pub(super) fn of_tree(cost: Cost, findings: &Diagnosis, mend: Option<&Mend>) -> Doubt {
    let Diagnosis {
        causes,
        has_gap,
        spoilt,
    } = findings;
    let lacks_mark = |cause: &Cause| {
        cause.kind == CauseKind::Missing
            && matches!(&cause.edits[..], [Edit::Replace(_, Some(word))] if is_mark(word))
    };
    let is_of_form = |cause: &Cause| {
        matches!(
            cause.kind,
            CauseKind::Clash | CauseKind::Agreement | CauseKind::Start
        ) || cause.edits.iter().any(|edit| matches!(edit, Edit::Swap(_)))
    };
    let doubt = match mend {
        _ if causes.len() <= 2 && causes.iter().all(lacks_mark) => PUNCTUATION,
        None if causes[0].parties == Parties::HeadAndRule => {
            WRONG_RULE.max(of_cost(cost) + UNMENDED)
        }
        None if causes.iter().any(|cause| cause.kind == CauseKind::Category) => {
            of_cost(cost) + GUESSED_WORD
        }
        None if causes.iter().any(is_of_form) => of_cost(cost) + UNMENDED,
        Some(&Mend {
            letters: letters @ 1..,
            ..
        }) => {
            let cap = if causes.len() == 1 && causes[0].parties != Parties::HeadAndRule {
                INFLECTION
            } else {
                Doubt::MAX
            };
            of_cost(cost).min(cap) + LETTER * (letters.clamp(2, 7) as Doubt - 2)
        }
        _ => of_cost(cost),
    };
    let is_syncretic = causes.iter().any(|cause| cause.is_syncretic);
    doubt
        + GAP * Doubt::from(*has_gap)
        + SYNCRETIC * Doubt::from(is_syncretic)
        + spoilt.map_or(0, |words| SPOILT_PHRASE - words.min(5) as Doubt)
        + FURTHER_CAUSE * (causes.len() as Doubt - 1)
}

/// Among misses of equal doubt, the later words are blamed, as a reader takes the earlier ones for
/// what they seem. Of features that do not agree, the one declared first is told. After that, the
/// smaller tree stays first.
pub(super) fn tie_break(first: &Cause) -> (Reverse<usize>, Option<Feature>) {
    match (first.kind, first.words.first()) {
        (CauseKind::Clash, Some((place, _))) => (Reverse(place.span.start), None),
        (CauseKind::Agreement, _) => (Reverse(usize::MAX), first.found.map(|found| found.feature)),
        _ => (Reverse(usize::MAX), None),
    }
}

/// Of moving so many words past so many others. Only neighbours that change places come before a
/// missing daughter.
pub(super) fn of_move(words: usize, distance: usize) -> Doubt {
    match (words, distance) {
        (1, 1) => 128,
        (1, _) => 145,
        _ => 165,
    }
}
