//! Which words and mothers can fill which daughters.
//!
//! Each pair is tested by itself, so this finds more fillers than there are, and never fewer.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::candidates::{Candidate, Candidates};
use super::legality::{Judged, Legality};
use crate::base::clock;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Atom, Category, Feature, Outline, OutlineIndex, Value};
use crate::model::grammar::{Entry, Model, Rule};

pub(super) type Categories = IndexSet<Category, FxBuildHasher>;

pub(super) struct RuleUse<'m> {
    pub rule: &'m Rule,
    pub is_legal: bool,
    /// Its mother.
    pub offer: usize,
    /// One for each daughter.
    pub wants: Vec<usize>,
}

impl RuleUse<'_> {
    /// The wants of the daughters that are not starred.
    pub fn needs(&self) -> impl Iterator<Item = usize> {
        self.wants
            .iter()
            .zip(&self.rule.daughters)
            .filter(|(_, daughter)| !daughter.starred)
            .map(|(&want, _)| want)
    }

    /// A derived rule that the FCRs reject is as good as absent. A basic one gets a warning, and is
    /// kept so that nothing else is blamed for it.
    pub fn counts(&self) -> bool {
        self.is_legal || self.rule.metarules.is_empty()
    }
}

pub(super) struct WordUse<'m> {
    pub entry: &'m Entry,
    pub is_legal: bool,
    pub offer: usize,
}

pub(super) struct Usage<'m> {
    pub model: &'m Model,
    pub rules: Vec<RuleUse<'m>>,
    pub words: Vec<WordUse<'m>>,
    /// The distinct categories of mothers and words.
    pub offers: Categories,
    /// The distinct categories of daughters. The first is the start category.
    pub wants: Categories,
    /// For each want, the offers that fit it.
    pub fillers: Vec<Vec<usize>>,
    /// For each offer, the wants that it fits.
    filled: Vec<Vec<usize>>,
    /// For each offer, the rules with that mother.
    builders: Vec<Vec<usize>>,
    /// For each want, whether words, in the end, can fill it.
    pub is_productive: Vec<bool>,
    /// For each offer, whether rules lead to it from the start category.
    pub is_reachable: Vec<bool>,
    /// Where each offer and each want is first written.
    pub offered: Candidates<'m>,
    pub wanted: Candidates<'m>,
}

pub(super) const START: usize = 0;

const UNDEFINED: Value = Value::Atom(Atom::UNDEFINED);

/// The mother and the daughters that must be there.
pub(super) fn obligatory(rule: &Rule) -> Vec<&Category> {
    let daughters = rule
        .daughters
        .iter()
        .filter(|daughter| !daughter.starred)
        .map(|daughter| &daughter.category);
    std::iter::once(&rule.mother).chain(daughters).collect()
}

impl<'m> Usage<'m> {
    pub fn new(
        model: &'m Model,
        rules: &'m [std::sync::Arc<Rule>],
        legality: &Legality,
        limits: &Limits,
    ) -> Result<Self> {
        let mut offers = Categories::default();
        let mut wants = Categories::default();
        let mut start = model.start.clone();
        for &foot in &model.foot {
            if !start.mentions(foot) {
                start.set(foot, UNDEFINED);
            }
        }
        wants.insert(start);
        let mut words = Vec::new();
        let mut known = FxHashMap::default();
        for (_, entry) in model.lexicon.entries() {
            if !known.contains_key(&entry.category) {
                clock::check()?;
                let word = legality
                    .instantiate(Judged::Word(&entry.category), &entry.place)?
                    .and_then(|mut w| w.pop());
                let is_legal = word.is_some();
                let offer = offers
                    .insert_full(word.unwrap_or_else(|| entry.category.clone()))
                    .0;
                known.insert(&entry.category, (is_legal, offer));
            }
            let (is_legal, offer) = known[&entry.category];
            words.push(WordUse {
                entry,
                is_legal,
                offer,
            });
        }
        let mut uses = Vec::new();
        for rule in rules {
            clock::check()?;
            let written = obligatory(rule);
            let legal = legality.instantiate(Judged::Together(&written), &rule.origin.place)?;
            let is_legal = legal.is_some();
            let mut categories = legal
                .unwrap_or_else(|| written.into_iter().cloned().collect())
                .into_iter();
            let mut next = || categories.next().expect("one for each that was written");
            let offer = offers.insert_full(next()).0;
            let daughters = rule.daughters.iter().map(|daughter| {
                let category = if daughter.starred {
                    daughter.category.clone()
                } else {
                    next()
                };
                wants.insert_full(category).0
            });
            uses.push(RuleUse {
                rule,
                is_legal,
                offer,
                wants: daughters.collect(),
            });
        }
        let mut usage = Usage {
            model,
            rules: uses,
            words,
            offers,
            wants,
            fillers: Vec::new(),
            filled: Vec::new(),
            builders: Vec::new(),
            is_productive: Vec::new(),
            is_reachable: Vec::new(),
            offered: Candidates::default(),
            wanted: Candidates::default(),
        };
        usage.link(limits)?;
        for &foot in &model.foot {
            usage.close(foot);
            usage.link(limits)?;
        }
        usage.is_productive = usage.productive();
        usage.is_reachable = usage.reachable();
        usage.note_places();
        Ok(usage)
    }

    fn note_places(&mut self) {
        let mut offer = |number: usize, place, verb| {
            self.offered.add(
                &self.offers[number],
                Candidate {
                    number,
                    place,
                    verb,
                },
            )
        };
        let mut want = |number: usize, place, verb| {
            self.wanted.add(
                &self.wants[number],
                Candidate {
                    number,
                    place,
                    verb,
                },
            )
        };
        for word in &self.words {
            offer(word.offer, &word.entry.place, "word has");
        }
        for used in self.rules.iter().filter(|used| used.counts()) {
            offer(used.offer, &used.rule.origin.place, "mother has");
            for &number in &used.wants {
                want(number, &used.rule.origin.place, "daughter wants");
            }
        }
        if let Some(place) = &self.model.start_place {
            want(START, place, "use wants");
        }
    }

    pub fn is_useful(&self, used: &RuleUse) -> bool {
        used.is_legal
            && self.is_reachable[used.offer]
            && used.needs().all(|want| self.is_productive[want])
    }

    fn link(&mut self, limits: &Limits) -> Result<()> {
        self.builders = vec![Vec::new(); self.offers.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            if rule.counts() {
                self.builders[rule.offer].push(index);
            }
        }
        let mut is_made: Vec<bool> = self
            .builders
            .iter()
            .map(|rules| !rules.is_empty())
            .collect();
        for word in &self.words {
            is_made[word.offer] = true;
        }
        let index = OutlineIndex::new(&self.offers.iter().map(Outline::of).collect::<Vec<_>>());
        self.fillers.clear();
        let mut pairs = 0;
        for want in &self.wants {
            clock::check()?;
            let offers = index.compatible(&Outline::of(want), &self.model.vocabulary);
            let mut offers: Vec<usize> = offers.into_iter().map(|offer| offer as usize).collect();
            offers.retain(|&offer| is_made[offer] && want.is_compatible(&self.offers[offer]));
            offers.shrink_to_fit();
            pairs += offers.len();
            if pairs > limits.chart_size {
                let cause = "too many daughters fit too many mothers and words to check them";
                return Err(limits.exceeded(Limit::ChartSize, cause));
            }
            self.fillers.push(offers);
        }
        self.filled = vec![Vec::new(); self.offers.len()];
        for (want, offers) in self.fillers.iter().enumerate() {
            for &offer in offers {
                self.filled[offer].push(want);
            }
        }
        Ok(())
    }

    /// Gives `~` to each mother to which no daughter can pass a value of the FOOT feature.
    fn close(&mut self, foot: Feature) {
        let is_left_open = |rule: &RuleUse| {
            !rule.rule.mother.mentions(foot) && !self.offers[rule.offer].mentions(foot)
        };
        let mut carries: Vec<bool> = self.rules.iter().map(|rule| !is_left_open(rule)).collect();
        let mut receivers = vec![Vec::new(); self.wants.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            for (&want, daughter) in rule.wants.iter().zip(&rule.rule.daughters) {
                if !daughter.category.mentions(foot) {
                    receivers[want].push(index);
                }
            }
        }
        let mothers = self
            .rules
            .iter()
            .filter(|rule| !is_left_open(rule))
            .map(|rule| rule.offer);
        let mut agenda: Vec<usize> = self
            .words
            .iter()
            .map(|word| word.offer)
            .chain(mothers)
            .collect();
        agenda.retain(|&offer| self.offers[offer].get(foot) != Some(&UNDEFINED));
        let mut is_done = vec![false; self.offers.len()];
        while let Some(offer) = agenda.pop() {
            if std::mem::replace(&mut is_done[offer], true) {
                continue;
            }
            for &want in &self.filled[offer] {
                for rule in std::mem::take(&mut receivers[want]) {
                    if !std::mem::replace(&mut carries[rule], true) {
                        agenda.push(self.rules[rule].offer);
                    }
                }
            }
        }
        for (rule, carries) in self.rules.iter_mut().zip(carries) {
            if carries {
                continue;
            }
            let mut mother = self.offers[rule.offer].clone();
            mother.set(foot, UNDEFINED);
            rule.offer = self.offers.insert_full(mother).0;
        }
    }

    /// The wants that some tree fills, if the trees start from the offers `given`.
    pub fn satisfiable(&self, given: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut agenda: Vec<usize> = given.collect();
        let mut waiting = vec![Vec::new(); self.wants.len()];
        let mut missing = vec![0; self.rules.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            if !rule.is_legal {
                continue;
            }
            for want in rule.needs() {
                waiting[want].push(index);
                missing[index] += 1;
            }
            if missing[index] == 0 {
                agenda.push(rule.offer);
            }
        }
        let mut is_built = vec![false; self.offers.len()];
        let mut is_filled = vec![false; self.wants.len()];
        while let Some(offer) = agenda.pop() {
            if std::mem::replace(&mut is_built[offer], true) {
                continue;
            }
            for &want in &self.filled[offer] {
                is_filled[want] = true;
                for rule in std::mem::take(&mut waiting[want]) {
                    missing[rule] -= 1;
                    if missing[rule] == 0 {
                        agenda.push(self.rules[rule].offer);
                    }
                }
            }
        }
        is_filled
    }

    fn productive(&self) -> Vec<bool> {
        let excused = self
            .rules
            .iter()
            .filter(|rule| !rule.is_legal && rule.counts())
            .map(|rule| rule.offer);
        self.satisfiable(self.words.iter().map(|word| word.offer).chain(excused))
    }

    fn reachable(&self) -> Vec<bool> {
        let mut is_reached = vec![false; self.offers.len()];
        let mut is_done = vec![false; self.wants.len()];
        let mut agenda = vec![START];
        while let Some(want) = agenda.pop() {
            if std::mem::replace(&mut is_done[want], true) {
                continue;
            }
            for &offer in &self.fillers[want] {
                if !std::mem::replace(&mut is_reached[offer], true) {
                    agenda.extend(
                        self.builders[offer]
                            .iter()
                            .flat_map(|&rule| &self.rules[rule].wants),
                    );
                }
            }
        }
        is_reached
    }
}
