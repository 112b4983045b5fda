//! Tries small changes to a sentence on the real parser. One that parses bears a cause out, and
//! shows the way.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cause::{Cause, CauseKind, Edit, Mend};
use super::forms;
use super::fragments::Fragments;
use super::local_trees::{self, Local};
use super::phrasing::Phrasing;
use super::ranking::{self, Doubt};
use crate::api::{Forest, Parser};
use crate::model::text::join;

/// The longest stretch that is tried elsewhere.
const LONGEST_MOVED: usize = 6;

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
        let mut is_capitalised = false;
        if text.model.orthography.capital
            && let Some(first) = tokens.first_mut()
        {
            is_capitalised = first.starts_with(char::is_uppercase);
            let small = text.model.orthography.uncapitalised(first);
            let lexicon = &text.model.lexicon;
            let is_pattern = lexicon
                .analyse_unlisted(first)
                .is_ok_and(|it| !it.is_empty());
            if !lexicon.lookup(&small).is_empty()
                || (lexicon.lookup(first).is_empty() && !is_pattern)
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
        let mut replacements = Vec::new();
        for edit in edits() {
            if let Edit::Replace(range, word) = edit {
                replacements.push((range, word));
            }
        }
        if replacements.len() > 1 {
            replacements.sort_by_key(|(range, _)| (range.start, range.end));
            let mut tokens = self.tokens.clone();
            for (range, word) in replacements.into_iter().rev() {
                tokens.splice(range.clone(), word.clone());
            }
            candidates.push((0, tokens));
        }
        candidates.sort_by_key(|(distance, _)| *distance);
        for (letters, tokens) in candidates {
            let sentence = self.written(&tokens);
            let parses = match self.tried.get(&sentence) {
                Some(&known) => known,
                None => self.parse(&sentence).is_some(),
            };
            if parses {
                return Some(Mend { sentence, letters });
            }
        }
        None
    }

    /// A word or a constituent that lets the sentence parse if it stands elsewhere, with less doubt
    /// than `rival`.
    pub fn misplaced(&mut self, sound: &Fragments, rival: Doubt) -> Option<(Cause, Mend, Doubt)> {
        let sentence = self.text.sentence;
        let finals = &self.text.model.orthography.finals;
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
            let doubt = ranking::of_move(size, distance);
            if doubt >= rival {
                return None;
            }
            let end = start + size;
            // Each is where to cut the sentence, and where the stretch then starts.
            let mut swaps = Vec::new();
            if let Some(to) = start.checked_sub(distance) {
                swaps.push(([to, start, end], to));
            }
            if end + distance <= length {
                swaps.push(([start, end, end + distance], start + distance));
            }
            for (cuts, to) in swaps {
                self.budget = self.budget.saturating_sub(length);
                if self.budget == 0 {
                    self.is_cut_short = true;
                    return None;
                }
                let sentence = self.written(&self.swapped(cuts));
                if !self.tried.contains_key(&sentence)
                    && let Some(forest) = self.parse(&sentence)
                {
                    let cause = self.misplacement(start..end, to, &forest);
                    return Some((
                        cause,
                        Mend {
                            sentence,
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
        let place = sentence.token_place(moved.clone());
        let neighbour = sentence.token_place(neighbour..neighbour + 1);
        let words = place.text().to_owned();
        let there = neighbour.text().to_owned();
        let mut cause = Cause::new(
            CauseKind::Misplaced,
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
        let words: Vec<&str> = tokens.iter().map(String::as_str).collect();
        join(self.text.model, &words, self.is_capitalised)
    }

    fn parse(&mut self, sentence: &str) -> Option<Forest> {
        self.tried.insert(sentence.to_owned(), false);
        if self.budget == 0 {
            return None;
        }
        let Ok(forest) = self.parser.parse(sentence) else {
            // A change that runs into a limit is no mend, and the next would run into it too.
            self.budget = 0;
            return None;
        };
        self.budget = self
            .budget
            .saturating_sub(forest.packed().edges + 8 * self.tokens.len());
        if forest.packed().roots.is_empty() {
            return None;
        }
        self.tried.insert(sentence.to_owned(), true);
        Some(forest)
    }
}
