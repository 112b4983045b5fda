//! The FCR and LP violations that are decided before any unification, as relations over the
//! categories of the chart. They do not depend on positions, so they serve later sentences too.

use datafrog::Relation;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::relations::illegal;
use crate::engine::dotted::{Cat, State, Strict, Symbol, TreeMemo};
use crate::engine::principles::EarlierSisters;
use crate::model::category::{Category, FrameId};
use crate::model::grammar::Model;

/// The outline that a daughter has once a constituent fills it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Joint(pub u32);

/// What the LP statements can see of the daughters that a state has found.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sisters(pub u32);

impl Sisters {
    /// They bar nothing.
    pub const NONE: Sisters = Sisters(0);
}

#[derive(Default)]
pub(super) struct JointFacts {
    /// The first FCR that makes it illegal.
    pub illegal_by: Option<usize>,
    /// The sides of LP statements that it extends.
    pub extends: FixedBitSet,
}

pub(super) struct Violations<'m> {
    model: &'m Model,
    /// lp(A, B), by B.
    leaders: Relation<(u32, u32)>,
    /// The first has no values. It is the only one where a grammar has nothing to violate.
    pub joints: IndexMap<Category, JointFacts, FxBuildHasher>,
    /// Each with the sides that are barred after them.
    pub barred: IndexMap<EarlierSisters, FixedBitSet, FxBuildHasher>,
    known_joints: FxHashMap<(Cat, Symbol), Joint>,
    /// By partial tree, and the number of variables that it starts with.
    known_sisters: FxHashMap<(FrameId, u32), Sisters>,
}

impl<'m> Violations<'m> {
    pub fn new(model: &'m Model) -> Self {
        let pairs = model.precedence.pairs.iter();
        Violations {
            model,
            leaders: pairs
                .map(|pair| (pair.after as u32, pair.before as u32))
                .collect(),
            joints: IndexMap::from_iter([Default::default()]),
            barred: IndexMap::from_iter([Default::default()]),
            known_joints: FxHashMap::default(),
            known_sisters: FxHashMap::default(),
        }
    }

    /// In words of four bytes.
    pub fn size(&self) -> usize {
        64 * (self.joints.len() + self.barred.len())
            + 4 * (self.known_joints.len() + self.known_sisters.len())
    }

    // 20. outline(X) :- fitting(_, _, Symbol, Cat), joint(Cat, Symbol, X).
    #[inline]
    pub fn joint(&mut self, trees: &mut TreeMemo<Strict>, cat: Cat, symbol: Symbol) -> Joint {
        if self.model.fcrs.is_empty() && self.model.lps.is_empty() {
            return Joint(0);
        }
        *self.known_joints.entry((cat, symbol)).or_insert_with(|| {
            let entry = self.joints.entry(joint_outline(trees, cat, symbol));
            let joint = Joint(entry.index() as u32);
            entry.or_insert_with_key(|outline| {
                let sides = self.model.precedence.sides.iter().enumerate();
                let extended =
                    sides.filter(|(_, side)| outline.has_values_of(side) && !side.has_variables());
                JointFacts {
                    illegal_by: illegal(self.model, std::slice::from_ref(outline))
                        .first()
                        .map(|&(_, fcr)| fcr),
                    extends: extended.map(|(side, _)| side).collect(),
                }
            });
            joint
        })
    }

    #[inline]
    pub fn is_illegal(&self, joint: Joint) -> bool {
        self.joints[joint.0 as usize].illegal_by.is_some()
    }

    /// sisters(State, Sisters). Rules that share a state share only what holds for them all.
    pub fn sisters(&mut self, trees: &mut TreeMemo<Strict>, state: State) -> Sisters {
        if self.model.lps.is_empty() {
            return Sisters::NONE;
        }
        let mut common = None;
        for index in 0..trees.partials(state).len() {
            let (rule, partial) = trees.partials(state)[index];
            let rule = trees.dots.table.rule(rule);
            let key = (partial, rule.variables);
            let own = match self.known_sisters.get(&key) {
                Some(&known) => known,
                None => self.derive_barred(trees.admitter.earlier_sisters(rule, partial)),
            };
            self.known_sisters.insert(key, own);
            common = match common {
                Some(others) if others != own => {
                    let [others, own] = [others, own].map(|sisters: Sisters| self.earlier(sisters));
                    Some(self.derive_barred(others.common(own)))
                }
                _ => Some(own),
            };
        }
        common.unwrap_or(Sisters::NONE)
    }

    pub fn earlier(&self, sisters: Sisters) -> &EarlierSisters {
        self.barred
            .get_index(sisters.0 as usize)
            .expect("sisters are kept")
            .0
    }

    fn derive_barred(&mut self, earlier: EarlierSisters) -> Sisters {
        let entry = self.barred.entry(earlier);
        let sisters = Sisters(entry.index() as u32);
        entry.or_insert_with_key(|earlier| {
            // 21. barred(Sisters, A) :- waiting(_, _, State, _), sisters(State, Sisters),
            //     passed(Sisters, B), lp(A, B).
            let passed: Relation<(u32, ())> = earlier.passed.iter().map(|&b| (b, ())).collect();
            let barred = Relation::from_join(&passed, &self.leaders, |_, (), &a| a);
            // 22. barred(Sisters, A) :- waiting(_, _, State, _), sisters(State, Sisters),
            //     summed_up(Sisters, A).
            barred
                .iter()
                .chain(&earlier.barred)
                .map(|&a| a as usize)
                .collect()
        });
        sisters
    }

    // 23. misordered(Sisters, X) :- barred(Sisters, A), outline(X), extends(X, A).
    #[inline]
    pub fn is_misordered(&self, sisters: Sisters, joint: Joint) -> bool {
        sisters != Sisters::NONE
            && !self.barred[sisters.0 as usize].is_disjoint(&self.joints[joint.0 as usize].extends)
    }
}

/// joint(Cat, Symbol, X), for a category that fits the symbol.
pub(super) fn joint_outline(trees: &mut TreeMemo<Strict>, cat: Cat, symbol: Symbol) -> Category {
    let mut joint = trees.admitter.outline(cat).to_category();
    for (feature, value) in trees.table().symbols[symbol.index()].to_category().features {
        joint.set(feature, value);
    }
    joint
}
