//! Random sentences.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::expand::Expander;
use super::guide::Guide;
use super::{Listing, LocalTrees, Setting, goals};
use crate::base::error::Result;
use crate::model::category::Category;
use crate::model::text::write::Spellings;

/// The words that a sentence may have beyond the least, unless only longer ones turn up.
const SPARE_WORDS: std::ops::RangeInclusive<u32> = 3..=14;

/// Where a grammar gives probabilities, they decide the length, within so many spare words.
const PROBABLE_SPARE_WORDS: usize = 100;

/// Where metarules are bounded only by the input, the rules are those for so many words.
const WIDEST_RULE: usize = 8;

/// The choices that one attempt may try.
const FUEL: usize = 200;

/// After so many attempts in a row have failed, the sentences are drawn from the beginning of the
/// listing.
const ATTEMPTS: usize = 500;
const LISTED: usize = 1000;

/// How often a sentence that was given before is put back.
const REDRAWS: usize = 8;

/// Past so many words of four bytes, the tables are dropped before the next sentence.
const MEMO_SIZE: usize = 24 << 20;

pub(crate) struct Sampler<'w, 'm> {
    setting: Setting<'w, 'm>,
    most_words: usize,
    root: Category,
    has_probabilities: bool,
    expander: Expander<'w, 'm>,
    listed: Option<Vec<String>>,
    given: FxHashSet<String>,
}

fn expander<'w, 'm>(
    setting: Setting<'w, 'm>,
    most_words: usize,
    random: Rng,
) -> Result<Expander<'w, 'm>> {
    let Setting {
        source,
        words,
        start,
        limits,
    } = setting;
    let trees = LocalTrees::new(
        words.model,
        source.rules(most_words.min(WIDEST_RULE))?,
        limits,
    );
    let choices = Choices::new(&trees, words);
    let guide = Guide::new(words.model, start, limits);
    Ok(Expander {
        trees,
        choices,
        guide,
        random,
        fuel: 0,
    })
}

impl<'w, 'm> Sampler<'w, 'm> {
    pub fn new(setting: Setting<'w, 'm>, most_words: usize, seed: u64) -> Result<Self> {
        let model = setting.words.model;
        let has_probabilities = model.is_probabilistic();
        let root = goals::of_root(model, setting.start);
        let expander = expander(setting, most_words, Rng::with_seed(seed))?;
        Ok(Sampler {
            setting,
            most_words,
            root,
            has_probabilities,
            expander,
            listed: None,
            given: FxHashSet::default(),
        })
    }

    /// `None` only if there is no sentence.
    pub fn next(&mut self) -> Result<Option<String>> {
        if self.expander.trees.size() + self.expander.choices.size > MEMO_SIZE {
            self.expander = expander(self.setting, self.most_words, self.expander.random.fork())?;
            self.given.clear();
        }
        self.expander.trees.begin(self.setting.limits.deadline());
        let redraws = if self.has_probabilities { 0 } else { REDRAWS };
        for _ in 0..redraws {
            match self.draw()? {
                Some(text) if !self.given.insert(text.clone()) => {}
                drawn => return Ok(drawn),
            }
        }
        self.draw()
    }

    fn draw(&mut self) -> Result<Option<String>> {
        let attempts = if self.listed.is_some() { 1 } else { ATTEMPTS };
        for failures in 0..attempts {
            if let Some(text) = self.attempt(failures)? {
                return Ok(Some(text));
            }
        }
        if self.listed.is_none() {
            let mut listing = Listing::new(self.setting, self.most_words)?;
            let mut listed = Vec::new();
            listed.extend(listing.next()?);
            // Any sentence will do, so those that are too hard to reach can be left out.
            let first_length = listed.first().map_or(0, |text| text.split(' ').count());
            listing.most_words = self
                .most_words
                .min(first_length + *SPARE_WORDS.end() as usize);
            listed.extend(std::iter::from_fn(|| listing.next().ok()?).take(LISTED - 1));
            self.listed = Some(listed);
        }
        let listed = self.listed.as_deref().unwrap_or_default();
        if listed.is_empty() {
            return Ok(None);
        }
        Ok(Some(
            listed[self.expander.random.u32(..listed.len() as u32) as usize].clone(),
        ))
    }

    fn attempt(&mut self, failures: usize) -> Result<Option<String>> {
        let expander = &mut self.expander;
        let limits = self.setting.limits;
        let root = expander.choices.goal(&mut expander.trees, &self.root)?;
        let Some(least) = expander.choices.least(root) else {
            return Ok(None);
        };
        let spare = if self.has_probabilities {
            PROBABLE_SPARE_WORDS
        } else {
            expander.random.u32(SPARE_WORDS) as usize
        };
        let words = least
            .saturating_add(spare + failures / 8)
            .min(self.most_words)
            .min(limits.sentence_length);
        expander.fuel = FUEL + 8 * words;
        match expander.expand(&self.root, words, limits.nesting)? {
            Some(tree)
                if tree.words.len() <= words
                    && expander.trees.is_root(tree.cat, self.setting.start)? =>
            {
                Ok(Spellings::new(self.setting.words.model, tree.words).next())
            }
            _ => Ok(None),
        }
    }
}
