//! Tries small changes to a sentence on the real parser. One that parses bears a cause out, and
//! shows the way.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cause::{Cause, Edit, Kind};
use super::forms;
use super::fragments::Fragments;
use super::local_trees::{self, Local};
use super::phrasing::Phrasing;
use super::ranking::{self, Doubt};
use crate::api::{Forest, Parser};

/// The longest stretch that is tried elsewhere.
const LONGEST_MOVED: usize = 6;

/// A changed sentence that parses.
#[derive(Clone)]
pub(super) struct Mend {
    pub sentence: String,
    /// If a word has another form, the letters in which that differs.
    pub letters: usize,
}

pub(super) struct Mender<'a, 'g> {
    text: Phrasing<'a>,
    parser: &'a mut Parser<'g>,
    /// The tokens, with the first as it would be written inside a sentence.
    tokens: Vec<String>,
    is_capitalised: bool,
    tried: FxHashMap<String, bool>,
    /// In chart edges. Nothing more is tried once it is spent.
    budget: usize,
    /// Whether the budget left moves untried.
    pub is_cut_short: bool,
}

impl<'a, 'g> Mender<'a, 'g> {
    pub fn new(text: Phrasing<'a>, parser: &'a mut Parser<'g>, budget: usize) -> Self {
        let mut tokens: Vec<String> = (0..text.sentence.length())
            .map(|index| text.sentence.token(index).into())
            .collect();
        let first = tokens
            .first_mut()
            .filter(|_| text.model.orthography.capital);
        let is_capitalised = first
            .as_ref()
            .is_some_and(|first| first.starts_with(char::is_uppercase));
        if let Some(first) = first {
            let small = recased(first, char::to_lowercase);
            if text.model.lexicon.lookup(first).is_empty()
                || !text.model.lexicon.lookup(&small).is_empty()
            {
                *first = small;
            }
        }
        Mender {
            text,
            parser,
            tokens,
            is_capitalised,
            tried: FxHashMap::default(),
            budget,
            is_cut_short: false,
        }
    }

    /// The sentence that one of the edits of these causes makes parse.
    pub fn mend(&mut self, causes: &[Cause]) -> Option<Mend> {
        let edits = || causes.iter().flat_map(|cause| &cause.edits);
        let mut candidates: Vec<(usize, Vec<String>)> = Vec::new();
        for edit in edits() {
            match edit {
                Edit::Swap(cuts) => candidates.push((0, self.swapped(*cuts))),
                Edit::Replace(range, word) => {
                    candidates.push((0, self.replaced(range.clone(), word.clone())))
                }
                Edit::Inflect(token, entry, _) => {
                    let changes = edits().filter_map(|other| match other {
                        Edit::Inflect(same, _, change) if same == token => Some(change.clone()),
                        _ => None,
                    });
                    let forms =
                        forms::others(self.text.model, *entry, &changes.collect::<Vec<_>>())
                            .into_iter();
                    candidates.extend(forms.map(|(distance, form)| {
                        (distance, self.replaced(*token..token + 1, Some(form)))
                    }));
                }
            }
        }
        let replacements = edits().filter_map(|edit| {
            if let Edit::Replace(range, word) = edit {
                Some((range, word))
            } else {
                None
            }
        });
        let mut replacements: Vec<_> = replacements.collect();
        if replacements.len() > 1 {
            replacements.sort_by_key(|(range, _)| (range.start, range.end));
            let mut tokens = self.tokens.clone();
            replacements
                .into_iter()
                .rev()
                .for_each(|(range, word)| _ = tokens.splice(range.clone(), word.clone()));
            candidates.push((0, tokens));
        }
        candidates.sort_by_key(|(distance, _)| *distance);
        candidates.into_iter().find_map(|(letters, tokens)| {
            let sentence = self.written(&tokens);
            let parses = self
                .tried
                .get(&sentence)
                .copied()
                .unwrap_or_else(|| self.parse(&sentence).is_some());
            parses.then_some(Mend { sentence, letters })
        })
    }

    /// A word or a constituent that lets the sentence parse if it stands elsewhere, with less doubt
    /// than `rival`.
    pub fn misplaced(&mut self, sound: &Fragments, rival: Doubt) -> Option<(Cause, Mend, Doubt)> {
        let (sentence, finals) = (self.text.sentence, &self.text.model.orthography.finals);
        let length = self.tokens.len()
            - usize::from(self.tokens.last().is_some_and(|last| finals.contains(last)));
        let stretches = sound
            .spans()
            .map(|span| sentence.tokens_in(span))
            .map(|tokens| (tokens.len(), tokens.start));
        let stretches: BTreeSet<(usize, usize)> = stretches
            .filter(|&(size, start)| (1..=LONGEST_MOVED).contains(&size) && start + size <= length)
            .collect();
        let stretches = &stretches;
        let moves = [true, false].into_iter().flat_map(|single| {
            let stretches = move || {
                stretches
                    .iter()
                    .filter(move |(size, _)| (*size == 1) == single)
            };
            (1..length).flat_map(move |distance| {
                stretches().map(move |&(size, start)| (distance, size, start))
            })
        });
        for (distance, size, start) in moves {
            let doubt = Some(ranking::of_move(size, distance)).filter(|&doubt| doubt < rival)?;
            let end = start + size;
            let left = start.checked_sub(distance).map(|to| ([to, start, end], to));
            let right = (end + distance <= length)
                .then_some(([start, end, end + distance], start + distance));
            for (cuts, to) in left.into_iter().chain(right) {
                self.budget = self.budget.saturating_sub(length);
                self.is_cut_short |= self.budget == 0;
                let mended = (self.budget > 0).then(|| self.written(&self.swapped(cuts)))?;
                if let Some(forest) = (!self.tried.contains_key(&mended))
                    .then(|| self.parse(&mended))
                    .flatten()
                {
                    return Some((
                        self.misplacement(start..end, to, &forest),
                        Mend {
                            sentence: mended,
                            letters: 0,
                        },
                        doubt,
                    ));
                }
            }
        }
        None
    }

    /// `forest` has the analyses with the tokens `moved` at `to`.
    fn misplacement(&self, moved: Range<usize>, to: usize, forest: &Forest) -> Cause {
        let sentence = self.text.sentence;
        let (side, neighbour) = if to < moved.start {
            ("before", to)
        } else {
            ("after", to + moved.len() - 1)
        };
        let (place, neighbour) = (
            sentence.token_place(moved.clone()),
            sentence.token_place(neighbour..neighbour + 1),
        );
        let (words, there) = (place.text().to_owned(), neighbour.text().to_owned());
        let mut cause = Cause::new(
            Kind::Misplaced,
            format!("`{words}` is misplaced: it belongs {side} `{there}`"),
        );
        cause.underline(place, "");
        cause.underline(neighbour, format!("its place is {side} this"));
        let packed = forest.packed();
        let holds_more = |tokens: Range<usize>| {
            tokens.start <= to && to + moved.len() <= tokens.end && tokens.len() > moved.len()
        };
        let below = |node| match local_trees::first(packed, node)? {
            Local::Phrase(rule, daughters) => Some((rule, daughters)),
            Local::Word(_) => None,
        };
        let path = std::iter::successors(
            packed.roots.first().and_then(|&root| below(root)),
            |(_, daughters)| {
                below(
                    daughters
                        .iter()
                        .find(|(_, node)| {
                            holds_more(forest.lattice().tokens_in(packed.span(*node)))
                        })?
                        .1,
                )
            },
        );
        if let Some((rule, _)) = path.take(packed.size()).last() {
            self.text.cite_rule(
                &mut cause,
                &packed.rules[rule as usize],
                "this rule takes it there",
            );
        }
        cause
    }

    fn swapped(&self, [start, middle, end]: [usize; 3]) -> Vec<String> {
        let mut tokens = self.tokens.clone();
        tokens[start..end].rotate_left(middle - start);
        tokens
    }

    fn replaced(&self, range: Range<usize>, word: Option<String>) -> Vec<String> {
        let mut tokens = self.tokens.clone();
        tokens.splice(range, word);
        tokens
    }

    fn written(&self, tokens: &[String]) -> String {
        let mut text = String::new();
        for token in tokens {
            text.extend(
                (!text.is_empty() && !self.text.model.orthography.attached.contains(token))
                    .then_some(' '),
            );
            text.push_str(token);
        }
        if self.is_capitalised {
            recased(&text, char::to_uppercase)
        } else {
            text
        }
    }

    fn parse(&mut self, sentence: &str) -> Option<Forest> {
        // A change that runs into a limit is no mend, and the next would run into it too.
        let forest = (self.budget > 0)
            .then(|| self.parser.parse(sentence).ok())
            .flatten();
        let spent = forest.as_ref().map_or(usize::MAX, |forest| {
            forest.packed().edges + 8 * self.tokens.len()
        });
        self.budget = self.budget.saturating_sub(spent);
        let forest = forest.filter(|forest| !forest.packed().roots.is_empty());
        self.tried.insert(sentence.to_owned(), forest.is_some());
        forest
    }
}

fn recased<Letters: Iterator<Item = char>>(text: &str, change: impl Fn(char) -> Letters) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(change)
        .chain(letters)
        .collect()
}
