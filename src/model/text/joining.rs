//! From written words to a text: understood marks, spaces and capitals.

use crate::model::grammar::{Model, Orthography};

pub(super) fn is_among(marks: &[String], word: &str) -> bool {
    marks.iter().any(|mark| mark == word)
}

/// Drops the absorbed mark wherever a reader will understand it.
pub(super) fn absorb<'m>(orthography: &Orthography, words: &[&'m str]) -> Vec<&'m str> {
    let Some(mark) = orthography.absorbed.as_deref() else {
        return words.to_vec();
    };
    let runs: Vec<&[&str]> = words.chunk_by(|a, b| *a == mark && *b == mark).collect();
    let least_shown = |(index, run): (usize, &&[&str])| {
        let before = index.checked_sub(1).map(|before| runs[before][0]);
        let after = runs.get(index + 1).map(|run| run[0]);
        match (before, after) {
            _ if run[0] != mark => 1,
            (None, Some(_)) => 0,
            (Some(before), None) if !is_among(&orthography.finals, before) => 0,
            (_, Some(after))
                if is_among(&orthography.attached, after)
                    && !is_among(&orthography.opening, after) =>
            {
                0
            }
            _ if is_among(&orthography.attached, mark) => 1,
            _ => run.len(),
        }
    };
    let mut shown: Vec<usize> = runs.iter().enumerate().map(least_shown).collect();
    // In one place the mark is understood as often as the sentence shows it, and once more.
    let mut in_all: usize = runs
        .iter()
        .zip(&shown)
        .filter(|(run, _)| run[0] == mark)
        .map(|(_, shown)| shown)
        .sum();
    for (run, shown) in runs.iter().zip(&mut shown) {
        while run.len() - *shown > in_all + 1 {
            *shown += 1;
            in_all += 1;
        }
    }
    runs.iter()
        .zip(shown)
        .flat_map(|(run, shown)| &run[..shown])
        .copied()
        .collect()
}

/// The words with the spaces that they need to be read back, and with `capitals` where they belong.
pub(crate) fn join(model: &Model, words: &[&str], capitals: bool) -> String {
    let orthography = &model.orthography;
    let mut text = String::new();
    // The quotes that are open, of those that look the same at both ends.
    let mut open: Vec<&str> = Vec::new();
    let mut leans_on_next = true;
    // The full stop of an abbreviation is no mark.
    let mut follows_mark = true;
    for &word in words {
        let mut opens = is_among(&orthography.opening, word);
        if opens && is_among(&orthography.attached, word) {
            match open.iter().rposition(|&quote| quote == word) {
                Some(quote) => {
                    open.remove(quote);
                    opens = false;
                }
                None => open.push(word),
            }
        }
        let is_attached = !opens && is_among(&orthography.attached, word);
        let is_glued = orthography.unspaced
            || text.is_empty()
            || if is_attached {
                comes_off_again(model, &text, word)
            } else {
                leans_on_next || is_among(&orthography.enclitics, word)
            };
        if !is_glued {
            text.push(' ');
        }
        let capital = if capitals && follows_mark && orthography.wants_capital(&text) {
            orthography.capitalised(word)
        } else {
            String::new()
        };
        // A letter such as "ß" has no capital that leads back to it.
        let leads_back = !capital.is_empty() && orthography.uncapitalised(&capital) == word;
        text.push_str(if leads_back { &capital } else { word });
        if !is_among(&orthography.opening, word) {
            follows_mark = is_among(&orthography.capital_after, word);
        }
        leans_on_next = opens || is_among(&orthography.proclitics, word);
    }
    text
}

/// A reader takes off the longest mark, and none where the lexicon has the whole.
fn comes_off_again(model: &Model, text: &str, mark: &str) -> bool {
    let orthography = &model.orthography;
    let start = text.rfind(' ').map_or(0, |space| space + 1);
    let whole = format!("{}{mark}", &text[start..]);
    let is_word = |whole: &str| !model.lexicon.lookup(whole).is_empty();
    let is_known = is_word(&whole)
        || (orthography.wants_capital(&text[..start])
            && is_word(&orthography.uncapitalised(&whole)));
    let mut lengths = orthography
        .attached
        .iter()
        .filter_map(|it| orthography.length_at_end(&whole, it));
    !is_known && !lengths.any(|length| (mark.len() + 1..whole.len()).contains(&length))
}
