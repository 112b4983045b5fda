//! Of the stretches that may be words, those that lead through the whole text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cuts::Cutter;
use super::sentence::WordFault;
use super::stretch::Stretch;
use crate::base::error::Result;

/// In a script without spaces, a guessed word may take so many letters beyond the unknown ones,
/// since its ending can look like other words.
const GUESSED_ENDING: usize = 4;

/// Where the next word starts, after one that ends here.
pub(super) fn next_start(text: &str, end: usize) -> usize {
    end + usize::from(text[end..].starts_with(' '))
}

/// Sorted by their start. If no way leads through known words alone, the unknown ones are those of
/// the way with the fewest unknown letters.
pub(super) fn through(cutter: &mut Cutter, mut stretches: Vec<Stretch>) -> Result<Vec<Stretch>> {
    let text = cutter.reader.text;
    stretches.sort_by_key(|stretch| (stretch.range.start, stretch.range.end));
    let mut unreadable = least_unreadable(text, &stretches);
    if cutter.reader.model.orthography.unspaced {
        unreadable.dedup_by(|later, earlier| {
            let continues = earlier.range.end == later.range.start
                && earlier.fault == WordFault::Unknown
                && later.fault == WordFault::Unknown;
            if continues {
                earlier.range.end = later.range.end;
            }
            continues
        });
    }
    let mut added = Vec::new();
    for stretch in unreadable {
        let guesses = guesses(cutter, &stretch, &stretches)?;
        if !guesses.iter().any(|guess| guess.range == stretch.range) {
            added.push(stretch);
        }
        added.extend(guesses);
    }
    stretches.retain(Stretch::is_readable);
    stretches.extend(added);
    stretches.sort_by_key(|stretch| (stretch.range.start, stretch.range.end));
    // A guess at a longer stretch can make an unknown one needless.
    let needed: FxHashSet<_> = least_unreadable(text, &stretches)
        .into_iter()
        .map(|it| it.range)
        .collect();
    stretches.retain(|stretch| stretch.is_readable() || needed.contains(&stretch.range));
    Ok(connected(text, stretches))
}

fn least_unreadable(text: &str, stretches: &[Stretch]) -> Vec<Stretch> {
    if stretches.iter().all(Stretch::is_readable) {
        return Vec::new();
    }
    // For each place that is reached, the least cost and the last stretch on the way.
    let mut best: FxHashMap<usize, (usize, Option<&Stretch>)> = FxHashMap::default();
    best.insert(0, (0, None));
    for stretch in stretches {
        let Some(&(before, _)) = best.get(&stretch.range.start) else {
            continue;
        };
        let cost = before
            + match stretch.fault {
                _ if stretch.is_readable() => 0,
                // A word in the wrong form is likelier than an unknown one.
                WordFault::Form(_) | WordFault::Tag(_) => 1,
                WordFault::Unknown => 2 * stretch.range.len() + 1,
            };
        let known = best
            .entry(next_start(text, stretch.range.end))
            .or_insert((usize::MAX, None));
        if cost < known.0 {
            *known = (cost, Some(stretch));
        }
    }
    let mut unreadable = Vec::new();
    let mut place = text.len();
    while let (_, Some(stretch)) = best[&place] {
        if !stretch.is_readable() {
            unreadable.push(stretch.clone());
        }
        place = stretch.range.start;
    }
    unreadable.reverse();
    unreadable
}

/// What an unknown stretch could be, alone and with the clitics or letters behind it.
fn guesses(cutter: &mut Cutter, unknown: &Stretch, stretches: &[Stretch]) -> Result<Vec<Stretch>> {
    let reader = cutter.reader;
    if !reader.options.guess || unknown.fault != WordFault::Unknown {
        return Ok(Vec::new());
    }
    let range = &unknown.range;
    let mut ends = vec![range.end];
    if reader.model.orthography.unspaced {
        let letters = reader.text[range.end..].char_indices().take(GUESSED_ENDING);
        let letters = letters.take_while(|(_, letter)| letter.is_alphabetic());
        ends.extend(letters.map(|(at, letter)| range.end + at + letter.len_utf8()));
    } else {
        let first = stretches.partition_point(|it| it.range.start < range.start);
        let others = stretches[first..]
            .iter()
            .take_while(|it| it.range.start == range.start);
        let longer = others.filter(|it| it.range.end > range.end && !it.is_readable());
        let is_word = |&end: &usize| reader.text[..end].ends_with(char::is_alphanumeric);
        ends.extend(longer.map(|it| it.range.end).filter(is_word));
    }
    let mut guesses = Vec::new();
    for end in ends {
        cutter.spend(end - range.start)?;
        guesses.push(reader.guess(range.start..end)?);
    }
    guesses.retain(Stretch::is_readable);
    Ok(guesses)
}

/// Those that the start leads to, and that lead to the end.
fn connected(text: &str, mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    let mut reached = FxHashSet::from_iter([0]);
    stretches.retain(|stretch| {
        let is_reached = reached.contains(&stretch.range.start);
        if is_reached {
            reached.insert(next_start(text, stretch.range.end));
        }
        is_reached
    });
    let mut useful = FxHashSet::from_iter([text.len()]);
    for stretch in stretches.iter().rev() {
        if useful.contains(&next_start(text, stretch.range.end)) {
            useful.insert(stretch.range.start);
        }
    }
    stretches.retain(|stretch| useful.contains(&next_start(text, stretch.range.end)));
    stretches
}
