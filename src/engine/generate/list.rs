//! Lists a language: the shortest sentences first, and each once.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::chart::GoalChart;
use super::language::Language;
use super::strings::Strings;
use super::{LocalTrees, Setting};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::{Deadline, Limit};
use crate::model::text::write::{Spellings, is_one_to_one};

/// The tasks that `is_known_finite` may give a chart.
const EFFORT: usize = 200_000;

/// Where metarules are bounded only by the input, a language has ended if the rules for sentences
/// that are twice as long, and longer by so many words, add nothing to it.
const MARGIN: usize = 8;

/// A chart that takes in more rules as the sentences get longer.
struct Survey<'w, 'm> {
    setting: Setting<'w, 'm>,
    chart: GoalChart<'w, 'm>,
    /// The chart has the rules for sentences up to this length.
    covered: usize,
    deadline: Deadline,
    language: Language<'w>,
    /// Longer sentences have been seen to need more rules.
    lacks_rules: bool,
}

impl<'w, 'm> Survey<'w, 'm> {
    fn new(
        setting: Setting<'w, 'm>,
        covered: usize,
        deadline: Deadline,
        is_precise: bool,
    ) -> Result<Self> {
        let mut trees = LocalTrees::new(
            setting.words.model,
            setting.source.rules(covered)?,
            setting.limits,
        );
        trees.begin(deadline);
        let chart = GoalChart::new(trees, setting.words, setting.start, is_precise);
        let language = Language::new(&chart.productions);
        Ok(Survey {
            setting,
            chart,
            covered,
            deadline,
            language,
            lacks_rules: false,
        })
    }

    /// Starts afresh if sentences of this length can need more rules.
    fn cover(&mut self, length: usize) -> Result<()> {
        if length > self.covered
            && !Arc::ptr_eq(&self.setting.source.rules(length)?, &self.chart.trees.rules)
        {
            *self = Survey {
                lacks_rules: true,
                ..Survey::new(self.setting, length, self.deadline, self.chart.is_precise)?
            };
        }
        self.covered = self.covered.max(length);
        Ok(())
    }

    /// Completes the chart for sentences up to a length, unless the effort runs out.
    fn reach(&mut self, length: usize, effort: &mut usize) -> Result<()> {
        let before = *effort;
        while self
            .chart
            .frontier()
            .is_some_and(|frontier| frontier <= length)
            && *effort > 0
        {
            *effort -= 1;
            self.chart.step()?;
            if self.chart.wants_precision {
                self.chart = Survey::new(self.setting, self.covered, self.deadline, true)?.chart;
            }
        }
        if *effort < before {
            self.language = Language::new(&self.chart.productions);
        }
        Ok(())
    }

    /// The length that the rules must cover before the language can be said to have ended.
    fn enough(&self) -> Option<usize> {
        let enough = self
            .language
            .longest?
            .saturating_mul(2)
            .saturating_add(MARGIN);
        Some(enough.min(self.setting.limits.sentence_length))
    }

    /// Whether no sentence has this length or more.
    fn ends_before(&mut self, length: usize) -> Result<bool> {
        let Some(enough) = self.enough() else {
            return Ok(false);
        };
        if self.language.longest >= Some(length) {
            return Ok(false);
        }
        if self.chart.frontier().is_none() {
            self.cover(enough)?;
        }
        // Each length brings rules that only a greater one can use up, so the chart has to run
        // ahead.
        if self.lacks_rules && self.covered >= enough {
            self.reach(usize::MAX, &mut { EFFORT })?;
        }
        Ok(self.chart.frontier().is_none()
            && self.enough().is_some_and(|enough| enough <= self.covered)
            && self.language.longest < Some(length))
    }
}

/// Whether a moderate effort shows that the language is finite.
pub(crate) fn is_known_finite(setting: Setting) -> Result<bool> {
    let search = || {
        let mut survey = Survey::new(setting, 0, setting.limits.deadline(), false)?;
        let mut effort = EFFORT;
        let mut length = 0;
        while effort > 0
            && length <= setting.limits.sentence_length
            && survey.language.longest.is_some()
        {
            if survey.ends_before(usize::MAX)? {
                return Ok(true);
            }
            length = survey
                .chart
                .frontier()
                .unwrap_or(length)
                .max(length + 1 + length / 4);
            survey.cover(length)?;
            survey.reach(length, &mut effort)?;
        }
        Ok(false)
    };
    // A limit says only that the effort was more than moderate.
    match search() {
        Err(error) if Error::kind(&error) == ErrorKind::Limit => Ok(false),
        answer => answer,
    }
}

pub(crate) struct Listing<'w, 'm> {
    survey: Survey<'w, 'm>,
    pub(super) most_words: usize,
    /// The next length to list, after `strings`.
    length: usize,
    strings: Option<Strings>,
    spellings: Option<Spellings<'m>>,
    /// Only where different words can give one text.
    seen: Option<FxHashSet<String>>,
}

impl<'w, 'm> Listing<'w, 'm> {
    pub fn new(setting: Setting<'w, 'm>, most_words: usize) -> Result<Self> {
        let survey = Survey::new(setting, 0, setting.limits.deadline(), false)?;
        let seen = if is_one_to_one(setting.words.model) {
            None
        } else {
            Some(FxHashSet::default())
        };
        Ok(Listing {
            survey,
            most_words,
            length: 0,
            strings: None,
            spellings: None,
            seen,
        })
    }

    pub fn next(&mut self) -> Result<Option<String>> {
        let Setting { words, limits, .. } = self.survey.setting;
        self.survey.deadline = limits.deadline();
        self.survey.chart.trees.begin(self.survey.deadline);
        loop {
            self.survey.deadline.check()?;
            if let Some(text) = self.spellings.as_mut().and_then(Iterator::next) {
                if self
                    .seen
                    .as_mut()
                    .is_none_or(|seen| seen.insert(text.clone()))
                {
                    return Ok(Some(text));
                }
            } else if let Some(entries) = self
                .strings
                .as_mut()
                .and_then(|it| it.next(&self.survey.language, words))
            {
                self.spellings = Some(Spellings::new(words.model, entries));
            } else if !self.lengthen()? {
                return Ok(None);
            }
        }
    }

    /// Goes on to the next length, unless no sentence is wanted or left.
    fn lengthen(&mut self) -> Result<bool> {
        let length = self.length;
        let Setting { words, limits, .. } = self.survey.setting;
        if length > self.most_words || self.survey.ends_before(length)? {
            return Ok(false);
        } else if length > limits.sentence_length {
            return Err(limits.exceeded(Limit::SentenceLength, "the next sentence is too long"));
        }
        self.survey.cover(length)?;
        self.survey.reach(length, &mut { usize::MAX })?;
        self.survey.language.measure(length);
        self.strings = Some(Strings::new(&self.survey.language, words, length));
        self.length = length + 1;
        Ok(true)
    }
}
