//! Tries small changes to a sentence on the real parser. One that parses bears a cause out, and shows the way.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cause::{Cause, Edit, Kind};
use super::fragments::Fragments;
use super::local_trees::{self, Local};
use super::phrasing::Phrasing;
use crate::category::{Category, Feature, Value};
use crate::grammar::{Entry, EntryId};
use crate::parser::{Forest, Parser};

/// So many other forms are tried for a word.
const FORMS: usize = 5;
/// Words that differ only in the features at fault are forms of one word if they are this few, as pronouns are.
const CLOSED_CLASS: usize = 3;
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
}

impl<'a, 'g> Mender<'a, 'g> {
    pub fn new(text: Phrasing<'a>, parser: &'a mut Parser<'g>, budget: usize) -> Self {
        let mut tokens: Vec<String> =
            (0..text.sentence.length()).map(|index| text.sentence.token(index).into()).collect();
        let first = tokens.first_mut().filter(|_| text.model.orthography.capital);
        let is_capitalised = first.as_ref().is_some_and(|first| first.starts_with(char::is_uppercase));
        if let Some(first) = first {
            let small = recased(first, char::to_lowercase);
            if text.model.lexicon.lookup(first).is_empty() || !text.model.lexicon.lookup(&small).is_empty() {
                *first = small;
            }
        }
        Mender { text, parser, tokens, is_capitalised, tried: FxHashMap::default(), budget }
    }

    /// The sentence that one of the edits of these causes makes parse.
    pub fn mend(&mut self, causes: &[Cause]) -> Option<String> {
        let edits = || causes.iter().flat_map(|cause| &cause.edits);
        let mut candidates: Vec<(usize, Vec<String>)> = Vec::new();
        for edit in edits() {
            match edit {
                Edit::Swap(cuts) => candidates.push((0, self.swapped(*cuts))),
                Edit::Replace(range, word) => candidates.push((0, self.replaced(range.clone(), word.clone()))),
                Edit::Inflect(token, entry, _) => {
                    let features = edits().filter_map(|other| match other {
                        Edit::Inflect(same, _, feature) if same == token => Some(*feature),
                        _ => None,
                    });
                    let forms = self.forms(*entry, &features.collect::<Vec<_>>()).into_iter();
                    candidates
                        .extend(forms.map(|(distance, form)| (distance, self.replaced(*token..token + 1, Some(form)))));
                }
            }
        }
        candidates.sort_by_key(|(distance, _)| *distance);
        candidates.into_iter().find_map(|(_, tokens)| {
            let sentence = self.written(&tokens);
            let parses = self.tried.get(&sentence).copied().unwrap_or_else(|| self.parse(&sentence).is_some());
            parses.then_some(sentence)
        })
    }

    /// The other forms of a word, nearest first, each with its distance.
    fn forms(&self, entry: EntryId, features: &[Feature]) -> Vec<(usize, String)> {
        let lexicon = &self.text.model.lexicon;
        let own = &lexicon[entry];
        let others = lexicon.entries().map(|(_, other)| other).filter(|other| {
            other.word != own.word && other.category.get(Feature::CAT) == own.category.get(Feature::CAT)
        });
        let is_counterpart = |other: &Entry| differences(&own.category, &other.category, features) == (true, false);
        let (kin, others): (Vec<&Entry>, Vec<&Entry>) = others.partition(|other| other.stem == own.stem);
        let counterparts: BTreeSet<&str> =
            others.iter().filter(|other| is_counterpart(other)).map(|other| &*other.word).collect();
        let distance = |word: &str| strsim::osa_distance(word, &own.word);
        let looks_alike = |word: &str| 2 * distance(word) < word.chars().count().max(own.word.chars().count());
        let is_form = |word: &&&str| kin.is_empty() && (counterparts.len() <= CLOSED_CLASS || looks_alike(word));
        let kin = kin.iter().filter(|other| differences(&own.category, &other.category, features).0);
        let kin = kin.map(|other| (distance(&other.word) + if is_counterpart(other) { 0 } else { 4 }, &*other.word));
        let mut forms: Vec<(usize, &str)> =
            kin.chain(counterparts.iter().filter(is_form).map(|&word| (distance(word), word))).collect();
        forms.sort_unstable();
        forms.dedup();
        forms.into_iter().take(FORMS).map(|(distance, word)| (distance, word.to_owned())).collect()
    }

    /// A word or a constituent that lets the sentence parse if it stands elsewhere. Short moves are tried first.
    pub fn misplaced(&mut self, sound: &Fragments) -> Option<(Cause, String)> {
        let (sentence, finals) = (self.text.sentence, &self.text.model.orthography.finals);
        let length = self.tokens.len() - usize::from(self.tokens.last().is_some_and(|last| finals.contains(last)));
        let stretches = sound.spans().map(|span| sentence.tokens_in(span)).map(|tokens| (tokens.len(), tokens.start));
        let stretches: BTreeSet<(usize, usize)> =
            stretches.filter(|&(size, start)| (1..=LONGEST_MOVED).contains(&size) && start + size <= length).collect();
        for (distance, &(size, start)) in (1..length).flat_map(|distance| stretches.iter().map(move |s| (distance, s)))
        {
            let end = start + size;
            let left = start.checked_sub(distance).map(|to| ([to, start, end], to));
            let right = (end + distance <= length).then_some(([start, end, end + distance], start + distance));
            for (cuts, to) in left.into_iter().chain(right) {
                let mended = (self.budget > 0).then(|| self.written(&self.swapped(cuts)))?;
                if let Some(forest) = (!self.tried.contains_key(&mended)).then(|| self.parse(&mended)).flatten() {
                    return Some((self.misplacement(start..end, to, &forest), mended));
                }
            }
        }
        None
    }

    /// `forest` has the analyses with the tokens `moved` at `to`.
    fn misplacement(&self, moved: Range<usize>, to: usize, forest: &Forest) -> Cause {
        let sentence = self.text.sentence;
        let (side, neighbour) = if to < moved.start { ("before", to) } else { ("after", to + moved.len() - 1) };
        let (place, neighbour) = (sentence.token_place(moved.clone()), sentence.token_place(neighbour..neighbour + 1));
        let (words, there) = (place.text().to_owned(), neighbour.text().to_owned());
        let mut cause = Cause::new(Kind::Misplaced, format!("`{words}` is misplaced: it belongs {side} `{there}`"));
        cause.underline(place, "");
        cause.underline(neighbour, format!("its place is {side} this"));
        let packed = forest.packed();
        let holds_more =
            |tokens: Range<usize>| tokens.start <= to && to + moved.len() <= tokens.end && tokens.len() > moved.len();
        let below = |node| match local_trees::first(packed, node)? {
            Local::Phrase(rule, daughters) => Some((rule, daughters)),
            Local::Word(_) => None,
        };
        let path = std::iter::successors(packed.roots.first().and_then(|&root| below(root)), |(_, daughters)| {
            below(daughters.iter().find(|(_, node)| holds_more(forest.lattice().tokens_in(packed.span(*node))))?.1)
        });
        if let Some((rule, _)) = path.take(packed.size()).last() {
            self.text.cite_rule(&mut cause, &packed.rules[rule as usize], "this rule takes it there");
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
            text.extend((!text.is_empty() && !self.text.model.orthography.attached.contains(token)).then_some(' '));
            text.push_str(token);
        }
        if self.is_capitalised { recased(&text, char::to_uppercase) } else { text }
    }

    fn parse(&mut self, sentence: &str) -> Option<Forest> {
        // A change that runs into a limit is no mend, and the next would run into it too.
        let forest = (self.budget > 0).then(|| self.parser.parse(sentence).ok()).flatten();
        let spent = forest.as_ref().map_or(usize::MAX, |forest| forest.packed().edges + 8 * self.tokens.len());
        self.budget = self.budget.saturating_sub(spent);
        let forest = forest.filter(|forest| !forest.packed().roots.is_empty());
        self.tried.insert(sentence.to_owned(), forest.is_some());
        forest
    }
}

fn recased<Letters: Iterator<Item = char>>(text: &str, change: impl Fn(char) -> Letters) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(change).chain(letters).collect()
}

/// Whether two categories differ in one of `features`, and whether they clash in another.
fn differences(own: &Category, other: &Category, features: &[Feature]) -> (bool, bool) {
    own.features.iter().fold((false, false), |(within, beyond), (feature, value)| {
        let (inner_within, inner_beyond) = match (value, other.get(*feature)) {
            (Value::Category(own), Some(Value::Category(other))) => differences(own, other, features),
            (_, other) if features.contains(feature) => (other != Some(value), false),
            (Value::Variable(_), _) | (_, None | Some(Value::Variable(_))) => (false, false),
            (_, other) => (false, other != Some(value)),
        };
        (within || inner_within, beyond || inner_beyond)
    })
}
