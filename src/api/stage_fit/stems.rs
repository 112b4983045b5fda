//! Stems that the grammars and the rules of a program do not agree on.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::flow::{KnownValues, Parent, WordFlow, words};
use crate::api::stage::{Action, Stage};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::category::{Category, Feature, Value};
use crate::model::grammar::{Entry, Model, quote};
use crate::model::term::Constant;
use crate::model::term::pattern::{NodePattern, Pattern};

/// So many stems that a grammar lacks get a warning each, and one more warning lists the others.
const SHOWN: usize = 20;

/// The grammar at one end of a run of rewrite systems.
struct EndGrammar<'p> {
    stage: &'p str,
    model: &'p Model,
    stems: FxHashSet<&'p str>,
}

impl<'p> EndGrammar<'p> {
    fn new(stage: &'p Stage, model: &'p Model) -> Self {
        let stems = model
            .lexicon
            .entries()
            .map(|(_, entry)| &*entry.stem)
            .collect();
        EndGrammar {
            stage: &stage.name,
            model,
            stems,
        }
    }

    /// The warnings for the words of rules that it lacks.
    fn lacks(&self, missing: IndexMap<&str, &Place>, warnings: &mut Vec<Diagnostic>) {
        let lacks = format!("the grammar of the stage `{}`", self.stage);
        for (&word, &place) in missing.iter().take(SHOWN) {
            let warning = Diagnostic::warning(format!("{lacks} has no stem {}", quote(word)))
                .at(place.clone());
            let form = self.model.lexicon.lookup(word).first().copied();
            warnings.push(match form {
                Some(entry) => warning.help(format!(
                    "rules name stems, and this is a form of {}",
                    quote(&self.model.lexicon[entry].stem)
                )),
                None => warning
                    .suggest(word, self.stems.iter().copied())
                    .help("add the stem to the grammar, or correct the rule"),
            });
        }
        if missing.len() > SHOWN {
            let message = format!("{lacks} lacks {} more stems", missing.len() - SHOWN);
            warnings.push(
                Diagnostic::warning(message).note(listed(missing.keys().skip(SHOWN).copied())),
            );
        }
    }
}

fn listed<'a>(stems: impl Iterator<Item = &'a str>) -> String {
    let stems: Vec<String> = stems.map(quote).collect();
    let rows: Vec<String> = stems.chunks(6).map(|row| row.join(", ")).collect();
    rows.join(",\n")
}

/// Rewrite stages that follow each other, with the grammars before and after them.
struct RewriteRun<'p> {
    source: Option<EndGrammar<'p>>,
    systems: Vec<(&'p str, WordFlow<'p>)>,
    target: Option<EndGrammar<'p>>,
}

/// Why a word gets no translation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum DeadEnd<'p> {
    /// No rule of this stage takes it.
    Stuck(&'p str, Parent),
    /// It comes to the generator, which does not have it.
    Unknown,
}

/// The constants of a side that a word can be made of, or be compared with.
fn constants(side: &Pattern) -> impl Iterator<Item = &'static str> {
    let values = |node: &NodePattern| {
        let values = node
            .features
            .iter()
            .map(|&(_, value)| value)
            .chain([node.name]);
        values.filter_map(|value| value.value()).collect::<Vec<_>>()
    };
    let spelt = words(side).map(|(_, word)| word);
    spelt
        .chain(side.nodes().flat_map(values))
        .map(|constant| constant.text.as_str())
}

/// The features of an entry that have atoms as values.
fn values<'m>(entry: &'m Entry, model: &'m Model) -> impl Iterator<Item = (&'m str, &'m str)> {
    model
        .shown_features(&entry.category)
        .filter_map(|(feature, value)| match value {
            Value::Atom(atom) => Some((
                model.vocabulary.feature_name(*feature),
                model.vocabulary.atom_name(*atom),
            )),
            _ => None,
        })
}

impl<'p> RewriteRun<'p> {
    /// Follows a word from the system `first` on. `None` if it may get through, or if it is not clear
    /// what the rules are to do with it.
    fn dead_end(
        &self,
        word: Constant,
        parent: Parent,
        first: usize,
        known: Option<KnownValues>,
    ) -> Option<DeadEnd<'p>> {
        let mut parents = vec![parent];
        let mut known = known;
        let mut stuck = None;
        for (stage, flow) in &self.systems[first..] {
            let passage = flow.follow(word, &parents, known.take());
            if passage.is_settled {
                return None;
            }
            if let Some(parent) = passage.stuck_under {
                stuck = Some(DeadEnd::Stuck(stage, parent));
            }
            parents = passage.exits;
        }
        match &self.target {
            _ if parents.is_empty() => stuck,
            Some(target) if !target.stems.contains(word.text.as_str()) => {
                stuck.or(Some(DeadEnd::Unknown))
            }
            _ => None,
        }
    }

    /// Words on left sides that nothing before them gives.
    fn never_given(&self, warnings: &mut Vec<Diagnostic>) {
        let Some(source) = &self.source else { return };
        let mut given = FxHashSet::default();
        let mut missing = IndexMap::new();
        for (_, flow) in &self.systems {
            let rules = &flow.definition.rules;
            for rule in rules {
                // A rule that only hands a word on does not give it.
                let taken: Vec<&str> = words(&rule.left)
                    .map(|(_, word)| word.text.as_str())
                    .collect();
                given.extend(constants(&rule.right).filter(|constant| !taken.contains(constant)));
            }
            for (node, word) in rules.iter().flat_map(|rule| words(&rule.left)) {
                let word = word.text.as_str();
                if !source.stems.contains(word)
                    && !given.contains(word)
                    && source.model.vocabulary.atom(word).is_none()
                {
                    missing.entry(word).or_insert(&node.place);
                }
            }
        }
        source.lacks(missing, warnings);
    }

    /// Words on right sides that come to a generator which does not have them.
    fn never_generated(&self, warnings: &mut Vec<Diagnostic>) {
        let Some(target) = &self.target else { return };
        let mut missing = IndexMap::new();
        for (index, (_, flow)) in self.systems.iter().enumerate() {
            for (node, word) in flow
                .definition
                .rules
                .iter()
                .flat_map(|rule| words(&rule.right))
            {
                if let Some(name) = node.name.value()
                    && !target.stems.contains(word.text.as_str())
                    && self.dead_end(word, (node.level, name), index, None)
                        == Some(DeadEnd::Unknown)
                {
                    missing.entry(word.text.as_str()).or_insert(&node.place);
                }
            }
        }
        target.lacks(missing, warnings);
    }

    fn dead_end_of_entry(&self, entry: &Entry, model: &Model) -> Option<DeadEnd<'p>> {
        let vocabulary = &model.vocabulary;
        let name = vocabulary.atom_name(entry.category.atom(Feature::CAT)?);
        let known = |feature: &str| {
            Some(vocabulary.atom_name(entry.category.atom(vocabulary.feature(feature)?)?))
        };
        let parent = (self.systems[0].1.definition.from, Constant::new(name));
        self.dead_end(Constant::new(&entry.stem), parent, 0, Some(&known))
    }

    /// Stems of the source grammar of which no form gets through, with one warning for each dead end.
    fn unpaired(&self, warnings: &mut Vec<Diagnostic>) {
        let Some(EndGrammar { model, .. }) = self.source else {
            return;
        };
        let mut ends: IndexMap<_, Option<(DeadEnd, &Entry)>> = IndexMap::new();
        let name = |category: &Category| category.atom(Feature::CAT);
        for (_, entry) in model.lexicon.entries() {
            let stem = (&*entry.stem, name(&entry.category));
            if model.terminal(&entry.category).is_some() || matches!(ends.get(&stem), Some(None)) {
                continue;
            }
            match self.dead_end_of_entry(entry, model) {
                Some(end) => _ = ends.entry(stem).or_insert(Some((end, entry))),
                None => _ = ends.insert(stem, None),
            }
        }
        // What the rules ask of nodes, less what words have that get through.
        let mut marks = FxHashSet::default();
        for node in self.systems[0]
            .1
            .definition
            .rules
            .iter()
            .flat_map(|rule| rule.left.nodes())
        {
            for (feature, wanted) in &node.features {
                if let Some(value) = wanted.value() {
                    marks.insert((feature.as_str(), value.text.as_str()));
                }
            }
        }
        for (_, entry) in model.lexicon.entries() {
            if matches!(ends.get(&(&*entry.stem, name(&entry.category))), Some(None)) {
                for value in values(entry, model) {
                    marks.remove(&value);
                }
            }
        }
        // Such a word is known by a value, and rules delete it with the phrase that has the value.
        let is_function_word = |entry: &Entry| {
            values(entry, model).any(|pair| marks.contains(&pair) || pair.1 == &*entry.stem)
        };
        let mut groups: IndexMap<DeadEnd, (&Place, IndexSet<&str>)> = IndexMap::new();
        for &(end, entry) in ends.values().flatten() {
            if is_function_word(entry) {
                continue;
            }
            groups
                .entry(end)
                .or_insert((&entry.place, IndexSet::new()))
                .1
                .insert(&entry.stem);
        }
        for (end, (place, stems)) in groups {
            let first = quote(stems[0]);
            let message = match stems.len() - 1 {
                0 => format!("the stem {first} has no pair"),
                more => format!("the stem {first} has no pair, nor have {more} more"),
            };
            let mut warning = Diagnostic::warning(message).at(place.clone());
            if stems.len() > 1 {
                warning = warning.note(format!(
                    "the others are\n{}",
                    listed(stems.iter().skip(1).copied())
                ));
            }
            warnings.push(match (end, &self.target) {
                (DeadEnd::Stuck(stage, (level, name)), _) => warning.help(format!(
                    "give the stage `{stage}` a rule for `{level}:{}({first})`",
                    name.text
                )),
                (DeadEnd::Unknown, target) => warning.help(format!(
                    "the rules hand it on as it is: translate it, or add it to the grammar of the \
                     stage `{}`",
                    target
                        .as_ref()
                        .expect("only a generator lacks a word")
                        .stage
                )),
            });
        }
    }
}

/// Stems in rules that the grammar before or after them lacks, and stems of a grammar that the rules
/// after it do not translate.
pub(in crate::api) fn warnings(stages: &[Stage]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut run = RewriteRun {
        source: None,
        systems: Vec::new(),
        target: None,
    };
    for (index, stage) in stages.iter().enumerate() {
        match &stage.action {
            Action::Parse(grammar) => run.source = Some(EndGrammar::new(stage, grammar.model())),
            Action::Rewrite(system) => run
                .systems
                .push((&stage.name, WordFlow::new(system.definition()))),
            Action::Generate(grammar) => run.target = Some(EndGrammar::new(stage, grammar.model())),
        }
        if run.target.is_none() && index + 1 < stages.len() {
            continue;
        }
        if !run.systems.is_empty() {
            run.never_given(&mut warnings);
            run.never_generated(&mut warnings);
            run.unpaired(&mut warnings);
        }
        run = RewriteRun {
            source: None,
            systems: Vec::new(),
            target: None,
        };
    }
    warnings
}
