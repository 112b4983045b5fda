//! Open classes: any stem of some shape, such as a number or a capitalised name.

use std::sync::{Arc, OnceLock};

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::Inflection;
use crate::base::diagnostic::Place;

/// Bytes in the automaton of one pattern.
const PATTERN_SIZE: usize = 4 << 20;

#[derive(Clone, Debug)]
pub(crate) struct OpenClass {
    pub shape: StemShape,
    pub inflection: Inflection,
    /// The stems that stand for it where words are listed.
    pub examples: Vec<Arc<str>>,
    pub place: Place,
    pub probability: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) enum StemShape {
    Pattern(Arc<StemPattern>),
    /// What the listed stems of a class have in common.
    Like {
        initials: Vec<Initial>,
        last: Option<char>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Initial {
    Capital,
    Letter,
    Digit,
}

impl Initial {
    pub(super) fn of(word: &str) -> Option<Initial> {
        match word.chars().next()? {
            first if first.is_uppercase() => Some(Initial::Capital),
            first if first.is_alphabetic() => Some(Initial::Letter),
            first if first.is_numeric() => Some(Initial::Digit),
            _ => None,
        }
    }
}

/// A regular expression. It is compiled at its first use, since most sentences need none.
#[derive(Debug)]
pub(crate) struct StemPattern {
    expression: Hir,
    matcher: OnceLock<Option<PikeVM>>,
}

impl StemPattern {
    fn matcher(&self) -> Option<&PikeVM> {
        let compile = || {
            let config = thompson::Config::new()
                .nfa_size_limit(Some(PATTERN_SIZE))
                .which_captures(WhichCaptures::Implicit);
            let automaton = thompson::Compiler::new()
                .configure(config)
                .build_from_hir(&self.expression);
            let longest = PikeVM::config().match_kind(MatchKind::All);
            PikeVM::builder()
                .configure(longest)
                .build_from_nfa(automaton.ok()?)
                .ok()
        };
        self.matcher.get_or_init(compile).as_ref()
    }

    /// The length of the longest match at the start of a text.
    fn longest(&self, text: &str) -> usize {
        let matcher = self
            .matcher()
            .expect("a pattern that may be too large is compiled at once");
        let input = Input::new(text).anchored(Anchored::Yes);
        matcher
            .find(&mut matcher.create_cache(), input)
            .map_or(0, |found| found.end())
    }
}

impl StemShape {
    /// The error is the cause, with its place in `written`.
    pub fn pattern(written: &str) -> Result<StemShape, (String, std::ops::Range<usize>)> {
        let range = |span: &regex_syntax::ast::Span| span.start.offset..span.end.offset;
        let expression = regex_syntax::parse(written).map_err(|error| match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), range(error.span())),
            regex_syntax::Error::Translate(error) => {
                (error.kind().to_string(), range(error.span()))
            }
            _ => (error.to_string(), 0..written.len()),
        })?;
        let may_be_too_large = size(&expression) > PATTERN_SIZE / 256;
        let pattern = StemPattern {
            expression,
            matcher: OnceLock::new(),
        };
        if may_be_too_large && pattern.matcher().is_none() {
            return Err(("it is too large".to_owned(), 0..written.len()));
        }
        Ok(StemShape::Pattern(Arc::new(pattern)))
    }

    pub fn admits(&self, stem: &str) -> bool {
        match self {
            _ if stem.is_empty() || stem.contains(char::is_whitespace) => false,
            StemShape::Pattern(pattern) => pattern.longest(stem) == stem.len(),
            StemShape::Like { initials, last } => {
                let initial = Initial::of(stem);
                let is_one_word = initial == Some(Initial::Digit)
                    || !stem.contains(|c: char| c != '-' && (c == '’' || c.is_ascii_punctuation()));
                is_one_word
                    && initial.is_some_and(|initial| initials.contains(&initial))
                    && last.is_none_or(|last| stem.ends_with(last))
            }
        }
    }

    /// No stem at the start of this text is longer.
    pub(super) fn reach(&self, text: &str) -> usize {
        match self {
            StemShape::Pattern(pattern) => pattern.longest(text),
            StemShape::Like { .. } => text.len(),
        }
    }

    /// A short stem of this shape, if one is easy to find.
    pub fn example(&self) -> Option<String> {
        let StemShape::Pattern(pattern) = self else {
            return None;
        };
        let mut examples = [0, 1]
            .into_iter()
            .map(|least| example(&pattern.expression, least));
        examples.find(|example| self.admits(example))
    }
}

/// The ranges of letters in an expression, with counted repetitions written out.
fn size(expression: &Hir) -> usize {
    let own = match expression.kind() {
        HirKind::Class(Class::Unicode(class)) => class.ranges().len(),
        HirKind::Literal(literal) => literal.0.len(),
        _ => 1,
    };
    let times = match expression.kind() {
        HirKind::Repetition(it) => it.max.unwrap_or(it.min).max(1) as usize,
        _ => 1,
    };
    let inner = expression
        .kind()
        .subs()
        .iter()
        .map(size)
        .fold(own, usize::saturating_add);
    inner.saturating_mul(times)
}

/// Takes each first choice, and each repetition as seldom as it and `least` allow.
fn example(expression: &Hir, least: u32) -> String {
    match expression.kind() {
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => String::new(),
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).into_owned(),
        HirKind::Class(Class::Unicode(class)) => {
            let letters = || class.iter().flat_map(|range| range.start()..=range.end());
            let plain = letters().find(|letter| letter.is_alphanumeric());
            plain
                .or_else(|| letters().find(|letter| !letter.is_whitespace()))
                .into_iter()
                .collect()
        }
        HirKind::Repetition(it) => example(&it.sub, least).repeat(it.min.max(least) as usize),
        HirKind::Capture(group) => example(&group.sub, least),
        HirKind::Concat(parts) => parts.iter().map(|part| example(part, least)).collect(),
        HirKind::Alternation(choices) => example(&choices[0], least),
    }
}
