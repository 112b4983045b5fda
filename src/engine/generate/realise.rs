//! Builds the trees that a term asks for: each node over its children, in every admissible order.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::local_trees::{Cat, LocalTrees, Rank, State};
use super::request::Request;
use super::wordings::{self, Way};
use super::{Words, objection};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::engine::forest::Derivation;
use crate::model::category::Category;
use crate::model::grammar::{Daughter, Rule};

/// The sentences of a term, the best first.
pub(crate) struct Realisations {
    pub sentences: Vec<Realised>,
    /// Why there is none, if that was asked for.
    pub objection: Option<Diagnostic>,
    /// How many nodes of the term were not built.
    pub unbuilt: usize,
}

pub(crate) struct Realised {
    pub text: String,
    /// The sum of the term's `cost` features.
    pub cost: u64,
    /// The pairs of sisters that stand in the other order than in the term.
    pub disorder: u64,
    pub derivation: Derivation,
}

impl From<Diagnostic> for Realisations {
    fn from(objection: Diagnostic) -> Self {
        Realisations {
            sentences: Vec::new(),
            objection: Some(objection),
            unbuilt: usize::MAX,
        }
    }
}

/// Values in the order of their arrival, each with the ways to build it.
type Packing<T> = IndexMap<T, Vec<Way>, FxBuildHasher>;

pub(super) struct Realising<'a, 'm> {
    pub trees: &'a mut LocalTrees<'m>,
    pub words: &'a Words<'m>,
    pub request: &'a Request<'a>,
    /// For each node of the term so far, the categories that it can have, each with its index in
    /// `ways`.
    pub found: Vec<Vec<(Cat, usize)>>,
    /// A packed forest. A way refers only to what stands before it.
    ways: Vec<Vec<Way>>,
}

/// Finding an objection can take far longer than failing, so it is done only with `objects`.
pub(crate) fn realise<'m>(
    request: &Request,
    start: &Category,
    words: &Words<'m>,
    trees: &mut LocalTrees<'m>,
    deadline: Deadline,
    objects: bool,
) -> Result<Realisations> {
    trees.begin(deadline);
    let mut work = Realising {
        trees,
        words,
        request,
        found: Vec::new(),
        ways: Vec::new(),
    };
    for (index, node) in request.nodes.iter().enumerate() {
        let (built, mut asked) = (work.build(index)?, Packing::default());
        for (&cat, ways) in &built {
            if let Some(cat) = work.trees.ask(cat, index, &node.category)? {
                asked.entry(cat).or_default().extend(ways);
            }
        }
        // A word is judged with its mother, whose stem it may be.
        if asked.is_empty() && (node.term.as_word().is_none() || request.nodes.len() == 1) {
            let objection =
                objects.then(|| objection::to_node(&work, index, built.into_keys().collect()));
            return Ok(Realisations {
                sentences: Vec::new(),
                objection,
                unbuilt: request.nodes.len() - index,
            });
        }
        let found = work.store(asked);
        work.found.push(found);
    }
    let mut roots = Vec::new();
    for &(cat, root) in work.found.last().into_iter().flatten() {
        roots.extend(work.trees.is_root(cat, start)?.then_some(root));
    }
    if roots.is_empty() {
        return Ok(Realisations {
            sentences: Vec::new(),
            objection: objects.then(|| objection::to_root(&work, start)),
            unbuilt: 0,
        });
    }
    let sentences = wordings::sentences(work.trees, &work.ways, &roots, request.cost)?;
    Ok(Realisations {
        sentences,
        objection: None,
        unbuilt: 0,
    })
}

/// A child of the term, as the search for orders sees it.
struct Child {
    node: usize,
    rank: Rank,
    /// The last equal child before it. Equal children are taken in their order.
    twin: Option<usize>,
}

impl Realising<'_, '_> {
    fn store<T>(&mut self, packing: Packing<T>) -> Vec<(T, usize)> {
        let (first, (values, ways)): (_, (Vec<T>, Vec<_>)) =
            (self.ways.len(), packing.into_iter().unzip());
        self.ways.extend(ways);
        values.into_iter().zip(first..).collect()
    }

    /// What the node can be, before its own features are asked of it.
    fn build(&mut self, index: usize) -> Result<Packing<Cat>> {
        let (model, nodes, mut built) = (self.trees.model, &self.request.nodes, Packing::default());
        let node = &nodes[index];
        for &entry in node
            .entries
            .iter()
            .filter(|&&entry| node.category.is_compatible(&model.lexicon[entry].category))
        {
            if let Some(cat) = self.trees.word(entry)? {
                built.entry(cat).or_default().push(Way::Word(entry));
            }
        }
        if node.term.as_word().is_some()
            || node
                .children
                .iter()
                .any(|&child| self.found[child].is_empty())
        {
            return Ok(built);
        }
        let child = |(place, &child): (usize, &usize)| Child {
            node: child,
            rank: Rank::of(model, |side| {
                self.found[child]
                    .iter()
                    .all(|&(cat, _)| self.trees.category(cat).has_values_of(side))
            }),
            twin: node.children[..place]
                .iter()
                .rposition(|&other| nodes[other].term == nodes[child].term),
        };
        let children: Vec<Child> = node.children.iter().enumerate().map(child).collect();
        for index in self.trees.rules_for(&node.category) {
            let rule = &self.trees.rules[index as usize];
            if node.allows(model, rule) && self.has_shape(rule, &node.children) {
                self.apply(index, &children, &mut built)?;
            }
        }
        Ok(built)
    }

    pub fn may_fill(&self, child: usize, daughter: &Daughter) -> bool {
        self.found[child]
            .iter()
            .any(|&(cat, _)| self.trees.may_be(cat, &daughter.category))
    }

    /// The daughters that need a child. The words that stand in a rule are supplied.
    pub fn needed<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Daughter> {
        rule.daughters
            .iter()
            .filter(|it| !it.starred && self.trees.model.terminal(&it.category).is_none())
    }

    /// A quick check that the children could be the rule's daughters.
    pub fn has_shape(&self, rule: &Rule, children: &[usize]) -> bool {
        self.needed(rule).count() <= children.len()
            && (children.len() <= rule.daughters.len()
                || rule.daughters.iter().any(|daughter| daughter.starred))
            && self
                .needed(rule)
                .all(|daughter| children.iter().any(|&child| self.may_fill(child, daughter)))
            && children.iter().all(|&child| {
                rule.daughters
                    .iter()
                    .any(|daughter| self.may_fill(child, daughter))
            })
    }

    /// Fills the rule from left to right. Orders that use the same children, to the same effect, go
    /// on as one.
    fn apply(&mut self, rule: u32, children: &[Child], built: &mut Packing<Cat>) -> Result<()> {
        let mut layer: Packing<(State, FixedBitSet)> = Packing::default();
        layer.insert(
            (
                self.trees.start(rule),
                FixedBitSet::with_capacity(children.len()),
            ),
            vec![Way::Start],
        );
        while !layer.is_empty() {
            for ((state, used), sisters) in self.store(std::mem::take(&mut layer)) {
                if used.is_full()
                    && let Some(mother) = self.trees.finish(state)?
                {
                    built.entry(mother).or_default().push(Way::Phrase {
                        rule,
                        daughters: sisters,
                    });
                }
                self.supply((state, &used), sisters, &mut layer)?;
                for (passed, next) in used.zeroes().enumerate() {
                    let Child { node, rank, twin } = &children[next];
                    let is_early =
                        |other: usize| other != next && children[other].rank.must_precede(rank);
                    if twin.is_some_and(|twin| !used[twin]) || used.zeroes().any(is_early) {
                        continue;
                    }
                    let mut used = used.clone();
                    used.insert(next);
                    for &step in &*self.trees.moves(state) {
                        for &(cat, subtree) in &self.found[*node] {
                            if let Some(next) = self.trees.fill(state, step, cat)? {
                                self.trees.spend(16)?;
                                let way = Way::Daughter {
                                    sisters,
                                    subtree,
                                    fills: step.daughter,
                                    passed: passed as u32,
                                };
                                layer.entry((next, used.clone())).or_default().push(way);
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds each word of the rule that can come next. One with a star would never end, so the term
    /// must give it.
    fn supply(
        &mut self,
        (state, used): (State, &FixedBitSet),
        sisters: usize,
        layer: &mut Packing<(State, FixedBitSet)>,
    ) -> Result<()> {
        for &step in &*self.trees.moves(state) {
            let daughter = &self.trees.rule(state).daughters[step.daughter as usize];
            let word = self.trees.model.terminal(&daughter.category);
            if let Some(entry) = word.and_then(|word| self.words.terminal(word))
                && let Some(cat) = self.trees.word(entry)?
                && let Some(next) = self.trees.fill(state, step, cat)?
                && self.trees.needed(next).count() < self.trees.needed(state).count()
            {
                let way = Way::Daughter {
                    sisters,
                    subtree: self.ways.len(),
                    fills: step.daughter,
                    passed: 0,
                };
                self.ways.push(vec![Way::Word(entry)]);
                layer.entry((next, used.clone())).or_default().push(way);
            }
        }
        Ok(())
    }
}
