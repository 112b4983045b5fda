//! Where the rules of a program can take a word.
//!
//! A word is followed by the level and the name of the node right above it. Nothing else of a term is
//! looked at, so the word is found to get at least as far as it really does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::term::level::Definition;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule, ValuePattern, Var};
use crate::model::term::{Constant, Symbol};

/// The level and the name of the node above a word.
pub(super) type Parent = (Symbol, Constant);

/// The values that a word's parent is known to have, by feature.
pub(super) type KnownValues<'a> = &'a dyn Fn(&str) -> Option<&'a str>;

/// Each child of each node, with that node.
fn children(side: &Pattern) -> impl Iterator<Item = (&NodePattern, &Pattern)> {
    side.nodes()
        .flat_map(|node| node.children.iter().map(move |child| (node, child)))
}

/// The words that a side of a rule spells out, each with its parent.
pub(super) fn words(side: &Pattern) -> impl Iterator<Item = (&NodePattern, Constant)> {
    children(side).filter_map(|(node, child)| match child {
        Pattern::Word(ValuePattern::Is(word)) => Some((node, *word)),
        _ => None,
    })
}

fn variable(child: &Pattern) -> Option<Var> {
    match *child {
        Pattern::Word(ValuePattern::Var(var)) | Pattern::Child(var) | Pattern::Run(var) => {
            Some(var)
        }
        _ => None,
    }
}

/// A node of a left side that can have a word, and where the rule puts that word.
struct Taker<'d> {
    node: &'d NodePattern,
    /// Empty if the word is translated, deleted or made a value.
    targets: Vec<&'d NodePattern>,
    /// Whether the word becomes a name or the value of a feature.
    makes_value: bool,
}

impl Taker<'_> {
    fn fits(&self, (level, name): Parent, known: Option<KnownValues>) -> bool {
        let agrees = |&(feature, wanted): &(Symbol, ValuePattern)| match (
            known.and_then(|known| known(feature.as_str())),
            wanted.value(),
        ) {
            (Some(own), Some(wanted)) => own == wanted.text.as_str(),
            _ => true,
        };
        self.node.level == level
            && self.node.name.value().is_none_or(|own| own == name)
            && self.node.features.iter().all(agrees)
    }

    /// Whether the rule looks at some value that this word has.
    fn singles_out(&self, known: Option<KnownValues>) -> bool {
        let is_known =
            |feature: Symbol| known.is_some_and(|known| known(feature.as_str()).is_some());
        self.node
            .features
            .iter()
            .any(|&(feature, _)| is_known(feature))
    }
}

/// The rules of one system, by the words that they take.
pub(super) struct WordFlow<'d> {
    pub definition: &'d Definition,
    of_word: FxHashMap<Constant, Vec<Taker<'d>>>,
    /// Those that take any word, by the name of their node if it has one.
    of_any: FxHashMap<Option<Constant>, Vec<Taker<'d>>>,
    /// The parents under which some rule spells out a word.
    has_pairs: FxHashSet<Parent>,
}

/// What a system makes of a word.
#[derive(Default)]
pub(super) struct Passage {
    /// Some rule translates it or needs it no more.
    pub is_settled: bool,
    /// Its parents in a result.
    pub exits: Vec<Parent>,
    /// A parent under which no rule takes it, although others are taken there.
    pub stuck_under: Option<Parent>,
}

impl<'d> WordFlow<'d> {
    pub fn new(definition: &'d Definition) -> Self {
        let mut flow = WordFlow {
            definition,
            of_word: FxHashMap::default(),
            of_any: FxHashMap::default(),
            has_pairs: FxHashSet::default(),
        };
        for rule in &definition.rules {
            flow.add(rule);
        }
        flow
    }

    fn add(&mut self, rule: &'d RewriteRule) {
        for (node, word) in words(&rule.left) {
            let targets = words(&rule.right)
                .filter(|&(_, other)| other == word)
                .map(|(node, _)| node)
                .collect();
            self.of_word.entry(word).or_default().push(Taker {
                node,
                targets,
                makes_value: false,
            });
            if let Some(name) = node.name.value() {
                self.has_pairs.insert((node.level, name));
            }
        }
        for (node, child) in children(&rule.left) {
            let Some(var) = variable(child) else { continue };
            // A word has no sisters, and only a phrase is built by a rule.
            let is_phrase = node
                .features
                .iter()
                .any(|(feature, _)| feature.as_str() == "rule");
            if is_phrase || node.arity().0 > usize::from(!child.is_run()) {
                continue;
            }
            let targets = children(&rule.right)
                .filter(|(_, child)| variable(child) == Some(var))
                .map(|(node, _)| node)
                .collect();
            let makes_value = rule.right.nodes().any(|node| {
                node.name.var() == Some(var)
                    || node.features.iter().any(|(_, it)| it.var() == Some(var))
            });
            self.of_any
                .entry(node.name.value())
                .or_default()
                .push(Taker {
                    node,
                    targets,
                    makes_value,
                });
        }
    }

    /// `known` tells of the parents that the word comes in with.
    pub fn follow(
        &self,
        word: Constant,
        parents: &[Parent],
        known: Option<KnownValues>,
    ) -> Passage {
        let mut passage = Passage::default();
        let mut reached = parents.to_vec();
        let mut next = 0;
        while let Some(&parent) = reached.get(next) {
            let known = if next < parents.len() { known } else { None };
            next += 1;

            let own = self.of_word.get(&word).into_iter().flatten();
            let own: Vec<&Taker> = own.filter(|taker| taker.fits(parent, known)).collect();
            let any = [Some(parent.1), None]
                .into_iter()
                .filter_map(|name| self.of_any.get(&name))
                .flatten();
            let any: Vec<&Taker> = any.filter(|taker| taker.fits(parent, known)).collect();
            // Where some rules move any word on, one that deletes any is for a special case, and says
            // nothing of this word.
            let is_moved = any.iter().any(|taker| !taker.targets.is_empty())
                || self.has_pairs.contains(&parent);
            let ends = |taker: &&Taker| taker.targets.is_empty();
            passage.is_settled |= own.iter().any(ends)
                || any.iter().any(|taker| {
                    ends(taker) && (!is_moved || taker.makes_value || taker.singles_out(known))
                });
            let mut goes_on = false;
            for target in own.iter().chain(&any).flat_map(|taker| &taker.targets) {
                let target = (target.level, target.name.value().unwrap_or(parent.1));
                goes_on |= target != parent;
                if !reached.contains(&target) {
                    reached.push(target);
                }
            }
            if !self.definition.is_source(parent.0) {
                passage.exits.push(parent);
            } else if !goes_on && self.has_pairs.contains(&parent) {
                passage.stuck_under.get_or_insert(parent);
            }
        }
        passage
    }
}
