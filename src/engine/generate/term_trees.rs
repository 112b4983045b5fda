//! Builds the trees that a term asks for: each node over its children, in every admissible order.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::request::{Request, RequestNode};
use super::wordings::Way;
use super::{LocalTrees, Words};
use crate::base::error::Result;
use crate::engine::dotted::{Cat, LpOrder, RuleId, State, Symbol};
use crate::model::category::Outline;
use crate::model::grammar::{Daughter, Rule};

/// Values in the order of their arrival, each with the ways to build it.
pub(super) type Packing<T> = IndexMap<T, Vec<Way>, FxBuildHasher>;

pub(super) struct TermTrees<'a, 'm> {
    pub trees: &'a mut LocalTrees<'m>,
    pub words: &'a Words<'m>,
    pub request: &'a Request<'a>,
    /// For each node of the term so far, the categories that it can have, each with its index in
    /// `ways`.
    pub found: Vec<Vec<(Cat, usize)>>,
    /// A packed forest. A way refers only to what stands before it.
    pub ways: Vec<Vec<Way>>,
    /// How many pairs of sisters in one local tree may stand in the other order than in the term.
    pub most_disorder: u64,
    /// Whether that has ruled an order out.
    pub is_pruned: bool,
}

/// A child of the term, as the search for orders sees it.
struct Child {
    node: usize,
    /// The last equal child before it. Equal children are taken in their order.
    equal: Option<usize>,
}

impl TermTrees<'_, '_> {
    /// Adds values to the forest, and gives each with its index in `ways`.
    pub fn store<T>(&mut self, packing: Packing<T>) -> Vec<(T, usize)> {
        let mut stored = Vec::with_capacity(packing.len());
        for (value, ways) in packing {
            stored.push((value, self.ways.len()));
            self.ways.push(ways);
        }
        stored
    }

    /// What the node can be, before its own features are asked of it.
    pub fn build(&mut self, index: usize) -> Result<Packing<Cat>> {
        let model = self.trees.model;
        let nodes = &self.request.nodes;
        let mut built = Packing::default();
        let node = &nodes[index];
        if node.is_unknown {
            return Ok(built);
        } else if node.term.is_choice() {
            for &(cat, ways) in node.children.iter().flat_map(|&member| &self.found[member]) {
                built.entry(cat).or_default().extend(&self.ways[ways]);
            }
            return Ok(built);
        }
        for (place, &entry) in (0..).zip(&node.entries) {
            if !node.category.is_compatible(&model.lexicon[entry].category) {
                continue;
            }
            if let Some(cat) = self.trees.word(entry)? {
                built
                    .entry(cat)
                    .or_default()
                    .push(Way::Word { entry, place });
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
        let order = LpOrder::new(&model.precedence, node.children.len(), |place, side| {
            let cats = &self.found[node.children[place]];
            cats.iter()
                .all(|&(cat, _)| self.trees.category(cat).has_values_of(side))
        });
        let child = |(place, &child): (usize, &usize)| Child {
            node: child,
            equal: node.children[..place]
                .iter()
                .rposition(|&other| nodes[other].term == nodes[child].term),
        };
        let children: Vec<Child> = node.children.iter().enumerate().map(child).collect();
        for index in self.candidates(node) {
            let rule = &self.trees.rules[index as usize];
            if node.allows(model, rule) && self.has_shape(rule, &node.children) {
                self.apply(index, &children, &order, &mut built)?;
            }
        }
        Ok(built)
    }

    /// The rules that may build the node, by the outlines of their daughters. Metarules make
    /// thousands of rules from a few dozen outlines, so each outline is compared with the children
    /// only once.
    fn candidates(&self, node: &RequestNode) -> Vec<u32> {
        let table = self.trees.table();
        let outlines = |&child: &usize| -> Vec<Outline> {
            self.found[child]
                .iter()
                .map(|&(cat, _)| Outline::of(self.trees.category(cat)))
                .collect()
        };
        let children: Vec<Vec<Outline>> = node.children.iter().map(outlines).collect();
        let mut fillers: FxHashMap<Symbol, FixedBitSet> = FxHashMap::default();
        let mut placed = FixedBitSet::with_capacity(children.len());
        self.trees.rules_among(&node.category, |index| {
            let daughters = &self.trees.rules[index as usize].daughters;
            placed.clear();
            for (&symbol, daughter) in table.daughters(RuleId(index)).iter().zip(daughters) {
                let fillers = fillers.entry(symbol).or_insert_with(|| {
                    let wanted = &table.symbols[symbol.index()];
                    let fits =
                        |&child: &usize| children[child].iter().any(|it| it.is_compatible(wanted));
                    (0..children.len()).filter(fits).collect()
                });
                if fillers.is_clear() && self.is_needed(daughter) {
                    return false;
                }
                placed.union_with(fillers);
            }
            placed.is_full()
        })
    }

    fn is_needed(&self, daughter: &Daughter) -> bool {
        !daughter.starred && self.trees.model.terminal(&daughter.category).is_none()
    }

    pub fn may_fill(&self, child: usize, daughter: &Daughter) -> bool {
        self.found[child]
            .iter()
            .any(|&(cat, _)| self.trees.may_be(cat, &daughter.category))
    }

    /// The daughters that need a child. The words that stand in a rule are supplied.
    pub fn needed<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Daughter> {
        rule.daughters.iter().filter(|it| self.is_needed(it))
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
    fn apply(
        &mut self,
        rule: u32,
        children: &[Child],
        order: &LpOrder,
        built: &mut Packing<Cat>,
    ) -> Result<()> {
        let mut layer: Packing<(State, FixedBitSet)> = Packing::default();
        layer.insert(
            (
                self.trees.start(rule),
                FixedBitSet::with_capacity(children.len()),
            ),
            vec![Way::Start],
        );
        // For each partial tree, by its index in `ways`: the least disorder among its daughters.
        let mut disorders: FxHashMap<usize, u64> = FxHashMap::default();
        while !layer.is_empty() {
            for ((state, used), sisters) in self.store(std::mem::take(&mut layer)) {
                let disorder = self.ways[sisters].iter().map(|way| match *way {
                    Way::Daughter {
                        sisters, passed, ..
                    } => disorders[&sisters] + u64::from(passed),
                    _ => 0,
                });
                let disorder = disorder.min().expect("a partial tree has a way");
                disorders.insert(sisters, disorder);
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
                    let Child { node, equal } = &children[next];
                    let is_early = |other: usize| other != next && order.must_precede(other, next);
                    if equal.is_some_and(|equal| !used[equal]) || used.zeroes().any(is_early) {
                        continue;
                    } else if disorder + passed as u64 > self.most_disorder {
                        self.is_pruned = true;
                        break;
                    }
                    let mut used = used.clone();
                    used.insert(next);
                    for step in self.trees.moves(state) {
                        for &(cat, subtree) in &self.found[*node] {
                            if let Some(next) = self.trees.fill(state, step, cat)? {
                                self.trees.spend(16)?;
                                let way = Way::Daughter {
                                    sisters,
                                    subtree,
                                    fills: self.trees.daughter(step) as u32,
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
        for step in self.trees.moves(state) {
            let fills = self.trees.daughter(step);
            let word = self
                .trees
                .model
                .terminal(&self.trees.rule(state).daughters[fills].category);
            if let Some(entry) = word.and_then(|word| self.words.terminal(word))
                && let Some(cat) = self.trees.word(entry)?
                && let Some(next) = self.trees.fill(state, step, cat)?
                && self.trees.needed(next).count() < self.trees.needed(state).count()
            {
                let way = Way::Daughter {
                    sisters,
                    subtree: self.ways.len(),
                    fills: fills as u32,
                    passed: 0,
                };
                self.ways.push(vec![Way::Word { entry, place: 0 }]);
                layer.entry((next, used.clone())).or_default().push(way);
            }
        }
        Ok(())
    }
}
