//! What the sampler can choose for a goal, and what it has learnt about each choice.

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::shortest::Shortest;
use super::{LocalTrees, Words};
use crate::base::error::Result;
use crate::engine::dotted::Cat;
use crate::model::category::{Atom, Category, Feature};
use crate::model::grammar::{EntryId, Model, Rule};

/// A choice that has failed so often, and never led to a tree, is given up. Each failure halves its
/// weight.
const PATIENCE: i32 = 6;

/// The weight of taking a word, where that of a rule statement is about 1 for each word it needs.
const WORD_WEIGHT: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) enum GoalExpansion {
    Word,
    Rule(u32),
}

struct Choice {
    expansion: GoalExpansion,
    weight: f64,
    least: usize,
    /// `None` once it has led to a tree.
    failures: Option<i32>,
    /// The most words that it has failed with. With more it gets a new chance.
    failed_with: usize,
}

impl Choice {
    fn weight(&self, words: usize) -> f64 {
        match self.failures {
            _ if words < self.least => 0.0,
            Some(PATIENCE..) if words <= self.failed_with => 0.0,
            Some(failures) => self.weight / f64::from(1 << failures.min(PATIENCE)),
            None => self.weight,
        }
    }
}

struct GoalChoices<'w> {
    choices: Vec<Choice>,
    classes: Vec<(&'w [EntryId], f64)>,
}

pub(super) struct Choices<'w, 'm> {
    words: &'w Words<'m>,
    pub shortest: Shortest,
    goals: IndexMap<Category, GoalChoices<'w>, FxBuildHasher>,
    /// In words of four bytes.
    pub size: usize,
}

/// One of some weights, by index, each as likely as it is heavy.
fn draw(random: &mut Rng, weights: impl Iterator<Item = f64> + Clone) -> Option<usize> {
    let mut left = random.f64() * weights.clone().sum::<f64>();
    let mut last = None;
    for (index, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        last = Some(index);
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    last
}

/// Whether a tree serves a goal. An AGR feature that is `~` agrees with any value.
pub(super) fn serves(trees: &LocalTrees, cat: Cat, goal: &Category) -> bool {
    if trees.may_be(cat, goal) {
        return true;
    }
    let is_exempt = |feature: Feature| {
        trees.model.agreement.contains(&feature)
            && trees.category(cat).atom(feature) == Some(Atom::UNDEFINED)
    };
    if !goal.features.iter().any(|(feature, _)| is_exempt(*feature)) {
        return false;
    }
    let mut rest = goal.clone();
    rest.features.retain(|(feature, _)| !is_exempt(*feature));
    trees.may_be(cat, &rest)
}

/// Rules that repeat their mother make sentences hard to read, and coordination most of all.
fn plainness(rule: &Rule) -> f64 {
    let name = rule.mother.get(Feature::CAT);
    match rule
        .daughters
        .iter()
        .filter(|daughter| daughter.category.get(Feature::CAT) == name)
        .count()
    {
        0 => 1.0,
        1 if rule.daughters.len() == 1 => 1.0,
        1 => 0.4,
        _ => 0.05,
    }
}

/// The weights of a class's entries. Grammars tend to give their commonest words first.
fn likelihoods(model: &Model, class: &[EntryId]) -> impl Iterator<Item = f64> + Clone {
    (1u32..).zip(class).map(|(rank, &entry)| {
        model.lexicon[entry]
            .probability
            .unwrap_or(1.0 / f64::from(rank).sqrt())
    })
}

impl<'w, 'm> Choices<'w, 'm> {
    pub fn new(trees: &LocalTrees, words: &'w Words<'m>) -> Self {
        Choices {
            words,
            shortest: Shortest::new(trees, words),
            goals: IndexMap::default(),
            size: 0,
        }
    }

    /// The goal's number.
    pub fn goal(&mut self, trees: &mut LocalTrees, goal: &Category) -> Result<usize> {
        if let Some(known) = self.goals.get_index_of(goal) {
            return Ok(known);
        }
        let model = trees.model;
        let mut classes = Vec::new();
        let mut outline = goal.clone();
        outline
            .features
            .retain(|(feature, _)| !model.agreement.contains(feature));
        for class in self.words.classes(&outline) {
            if trees
                .word(class[0])?
                .is_some_and(|cat| serves(trees, cat, goal))
            {
                classes.push((class, likelihoods(model, class).sum::<f64>()));
            }
        }
        let mut choices = self.rules(trees, goal);
        if let Some((class, _)) = classes.first() {
            let weight = match model.lexicon[class[0]].probability {
                Some(_) => classes.iter().map(|&(_, weight)| weight).sum(),
                None => WORD_WEIGHT,
            };
            choices.push(Choice {
                expansion: GoalExpansion::Word,
                weight,
                least: 1,
                failures: None,
                failed_with: 0,
            });
        }
        self.size += 32 + 8 * goal.features.len() + 10 * choices.len() + 6 * classes.len();
        Ok(self
            .goals
            .insert_full(goal.clone(), GoalChoices { choices, classes })
            .0)
    }

    /// The rules that come from one statement share its weight, and the plainest gets most of it.
    fn rules(&self, trees: &LocalTrees, goal: &Category) -> Vec<Choice> {
        let indexes = trees.rules_for(goal);
        let rule = |index: u32| &*trees.rules[index as usize];
        let statement = |rule: &Rule| rule.origin.place.span.start;
        let share = |rule: &Rule| {
            1.0 / f64::from(1u32 << (rule.daughters.len() + rule.metarules.len()).min(30))
        };
        let mut totals: FxHashMap<usize, f64> = FxHashMap::default();
        for &index in indexes.iter() {
            *totals.entry(statement(rule(index))).or_default() += share(rule(index));
        }
        let choice = |(place, &index): (usize, &u32)| {
            let rule = rule(index);
            let least = self.shortest.rule(index);
            // Short rules have few sentences to give and seldom fail, so they would crowd out the
            // rest.
            let size = least.clamp(1, 3) as f64;
            // A category's first rule tends to be its most ordinary.
            let bonus = if place == 0 { 2.0 } else { 1.0 };
            // Each mark halves a rule's weight, but none is ruled out.
            let rarity = f64::from(1u32 << trees.model.marks_of(rule).min(30));
            let weight =
                share(rule) / totals[&statement(rule)] * plainness(rule) * size * bonus / rarity;
            // The grammar's own probabilities are not tampered with.
            let (weight, failures) = rule
                .probability
                .map_or((weight, Some(0)), |probability| (probability, None));
            Choice {
                expansion: GoalExpansion::Rule(index),
                weight,
                least,
                failures,
                failed_with: 0,
            }
        };
        indexes.iter().enumerate().map(choice).collect()
    }

    /// The fewest words that a tree for the goal may have. `None` if there is no choice.
    pub fn least(&self, goal: usize) -> Option<usize> {
        self.goals[goal]
            .choices
            .iter()
            .map(|choice| choice.least)
            .min()
    }

    /// A choice for a tree of at most so many words, with its number.
    pub fn choose(
        &self,
        random: &mut Rng,
        goal: usize,
        words: usize,
    ) -> Option<(usize, GoalExpansion)> {
        let choices = &self.goals[goal].choices;
        draw(random, choices.iter().map(|choice| choice.weight(words)))
            .map(|index| (index, choices[index].expansion))
    }

    pub fn word(&self, random: &mut Rng, goal: usize) -> Option<EntryId> {
        let classes = &self.goals[goal].classes;
        let (class, _) = classes[draw(random, classes.iter().map(|&(_, weight)| weight))?];
        draw(random, likelihoods(self.words.model, class)).map(|index| class[index])
    }

    pub fn learn(&mut self, goal: usize, choice: usize, words: usize, has_worked: bool) {
        let choice = &mut self.goals[goal].choices[choice];
        if has_worked {
            choice.failures = None;
        } else if let Some(failures) = &mut choice.failures {
            *failures = failures.saturating_add(1);
        }
        choice.failed_with = choice.failed_with.max(words);
    }
}
