//! Sound rules. Each time a suffix joins a word, they apply in order, each from left to right.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::model::category::Category;

/// A class of letters, or a single one.
pub(crate) type Letters = Arc<[char]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ContextItem {
    One(Letters),
    Optional(Letters),
    Any(Letters),
    /// The place where the suffix joins the word. The other items pass over it.
    Join,
    /// The start of the word.
    Start,
}

#[derive(Clone, Debug)]
pub(crate) struct SoundChange {
    pub from: Vec<Letters>,
    /// None writes what was found twice.
    pub to: Option<Vec<char>>,
}

/// `if` or `unless`. It asks about a stem, so only the stem's first suffix can meet it.
#[derive(Clone, Debug)]
pub(crate) struct StemCondition {
    /// The stem has the values of one of these.
    pub categories: Vec<Category>,
    pub is_wanted: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct SoundRule {
    /// At each place, the first that matches.
    pub changes: Vec<SoundChange>,
    pub after: Vec<ContextItem>,
    pub before: Vec<ContextItem>,
    pub conditions: Vec<StemCondition>,
}

/// A word that may get more suffixes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct GrowingWord {
    pub letters: Vec<char>,
    /// No later suffix changes the letters before this place, so they can be held against a text.
    pub settled: usize,
    /// The category of the stem, as long as no letters have joined it.
    bare_stem: Option<Rc<Category>>,
}

impl GrowingWord {
    pub fn new(stem: &str, category: &Category, rules: &[SoundRule]) -> Self {
        let mut word = GrowingWord {
            letters: stem.chars().collect(),
            settled: 0,
            bare_stem: Some(Rc::new(category.clone())),
        };
        word.settle(rules);
        word
    }

    /// The word with a suffix, and where that starts in it. None
    /// if it grows beyond `most` letters.
    pub fn join(&self, suffix: &[char], rules: &[SoundRule], most: usize) -> Option<(Self, usize)> {
        let mut join = self.letters.len();
        if suffix.is_empty() {
            return Some((self.clone(), join));
        }
        let mut word = GrowingWord {
            letters: [&self.letters, suffix].concat(),
            settled: self.settled,
            bare_stem: None,
        };
        for rule in rules.iter().filter(|rule| self.meets(rule)) {
            rule.apply(&mut word.letters, self.settled, &mut join, most);
        }
        if word.letters.len() > most {
            return None;
        }
        word.settle(rules);
        Some((word, join))
    }

    /// Whether the rule's conditions hold for the next suffix.
    fn meets(&self, rule: &SoundRule) -> bool {
        rule.conditions.iter().all(|condition| {
            let has_values =
                |stem: &Category| condition.categories.iter().any(|it| stem.has_values_of(it));
            self.bare_stem.as_deref().is_some_and(has_values) == condition.is_wanted
        })
    }

    /// Each rule that reaches back into the word can unsettle more of it, since an earlier rule may
    /// have changed what it would find.
    fn settle(&mut self, rules: &[SoundRule]) {
        let mut end = self.letters.len();
        for rule in rules {
            if let Some(reach) = rule.reach()
                && self.meets(rule)
            {
                let may_change = |&start: &usize| rule.may_change(&self.letters[start..end], reach);
                end = (self.settled..end).find(may_change).unwrap_or(end);
            }
        }
        self.settled = end;
    }
}

impl SoundRule {
    /// If the rule changes the word and not the suffix: what stands between the change and the
    /// join.
    fn reach(&self) -> Option<&[ContextItem]> {
        let join = self
            .before
            .iter()
            .position(|item| *item == ContextItem::Join)?;
        Some(&self.before[..join])
    }

    fn apply(&self, letters: &mut Vec<char>, settled: usize, join: &mut usize, most: usize) {
        let changes_word = self.reach().is_some();
        let mut at = if changes_word { settled } else { *join };
        while letters.len() <= most && at <= if changes_word { *join } else { letters.len() } {
            let is_here = |change: &&SoundChange| {
                let end = at + change.from.len();
                end <= letters.len()
                    && change.agrees_with(&letters[at..])
                    && matches(self.before.iter(), letters, end, *join, Direction::Right)
                    && matches(self.after.iter().rev(), letters, at, *join, Direction::Left)
            };
            let Some(change) = self.changes.iter().find(is_here) else {
                at += 1;
                continue;
            };
            let found = at..at + change.from.len();
            let new = change
                .to
                .clone()
                .unwrap_or_else(|| letters[found.clone()].repeat(2));
            if changes_word {
                *join = *join + new.len() - found.len();
            }
            // Going on behind what was written, and behind a letter after an insertion, always
            // ends.
            at += new.len() + usize::from(found.is_empty());
            letters.splice(found, new);
        }
    }

    /// Whether the rule could change the start of these letters, if any others followed them.
    fn may_change(&self, letters: &[char], reach: &[ContextItem]) -> bool {
        self.changes.iter().any(|change| {
            if !change.agrees_with(letters) {
                return false;
            }
            let mut places: Places = smallvec![change.from.len().min(letters.len())];
            for item in reach {
                if places.contains(&letters.len()) {
                    break;
                }
                places = item.pass(&places, letters, usize::MAX, Direction::Right);
            }
            places.contains(&letters.len())
        })
    }
}

impl SoundChange {
    /// Whether the letters match, as far as there are any.
    fn agrees_with(&self, letters: &[char]) -> bool {
        self.from
            .iter()
            .zip(letters)
            .all(|(class, letter)| class.contains(letter))
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Left,
    Right,
}

/// Places between letters. All ways to match are followed together, so stars need no backtracking.
type Places = SmallVec<[usize; 8]>;

fn matches<'c>(
    context: impl Iterator<Item = &'c ContextItem>,
    letters: &[char],
    from: usize,
    join: usize,
    direction: Direction,
) -> bool {
    let mut places: Places = smallvec![from];
    for item in context {
        places = item.pass(&places, letters, join, direction);
        if places.is_empty() {
            return false;
        }
    }
    true
}

impl ContextItem {
    fn pass(&self, from: &[usize], letters: &[char], join: usize, direction: Direction) -> Places {
        let step = |class: &Letters, place: usize| {
            let (letter, next) = match direction {
                Direction::Right => (letters.get(place)?, place + 1),
                Direction::Left => (&letters[place.checked_sub(1)?], place - 1),
            };
            if class.contains(letter) {
                Some(next)
            } else {
                None
            }
        };
        let mut places = Places::new();
        for &place in from {
            match self {
                ContextItem::One(class) => places.extend(step(class, place)),
                ContextItem::Optional(class) => {
                    places.push(place);
                    places.extend(step(class, place));
                }
                // Runs that meet are followed once.
                ContextItem::Any(_) if places.contains(&place) => {}
                ContextItem::Any(class) => {
                    places.extend(std::iter::successors(Some(place), |&it| step(class, it)));
                }
                ContextItem::Join if place == join => places.push(place),
                ContextItem::Start if place == 0 => places.push(place),
                ContextItem::Join | ContextItem::Start => {}
            }
        }
        places.sort_unstable();
        places.dedup();
        places
    }
}
