//! The parsers' built-ins: local trees over interned ids. `None` is a rejection, and an error is a
//! limit.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::copies::Folding;
use super::plan::{FillPlan, each_needed_variable};
use super::{EarlierSisters, Failure, Filled, Restriction, Violation, Workspace};
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::category::{
    Atom, Bindings, Category, FrameId, Frames, Heap, Outline, Ref, Variable,
};
use crate::model::grammar::{Daughter, EntryId, Model, Origin, Progress, Rule};

/// Ahead of a frame's daughters and constraints, this marks the next two values as cargo: they
/// travel up with the tree, so that the realiser can see what becomes of them.
pub(crate) const CARGO: Ref = Ref::atom(Atom((1 << 30) - 1));

/// Moves the cargo off the front of a frame's items.
fn unload<'a>(mut items: &'a [Ref], cargo: &mut Vec<Ref>) -> &'a [Ref] {
    while let [CARGO, _, _, rest @ ..] = items {
        cargo.extend_from_slice(&items[..3]);
        items = rest;
    }
    items
}

/// A frame is either a category with its pending constraints, or a partial tree: the values of a
/// rule's variables, what matters of the daughters found so far, and their pending constraints.
pub(crate) struct Admitter<'m> {
    pub frames: Frames,
    workspace: Workspace<'m>,
    values: Vec<Ref>,
    daughters: Vec<Filled>,
    cargo: Vec<Ref>,
    /// No principle looks at a daughter once it is unified.
    is_plain: bool,
    /// Whether piles of daughters are summed up. A lenient admitter has to tell which sister is
    /// out of order, and an LP statement with a tag compares whole sisters.
    sums_up: bool,
    plans: IndexSet<FillPlan, FxBuildHasher>,
    /// By the numbers that the caller has for a step.
    plan_numbers: FxHashMap<(u32, u32), u32>,
    /// By plan, partial tree and subtree.
    fills: FxHashMap<(u32, Option<FrameId>, FrameId), Option<FrameId>>,
    /// Rules with a pile of copies, less those beyond the pile.
    folded: IndexSet<(Category, Vec<Daughter>), FxBuildHasher>,
    /// By such a rule and its partial tree.
    mothers: FxHashMap<(usize, Option<FrameId>), Option<FrameId>>,
    /// The rule that built the largest mother so far, and its size.
    builder: Option<(Origin, usize)>,
}

impl<'m> Admitter<'m> {
    pub fn new(model: &'m Model, limits: &Limits) -> Self {
        Admitter {
            frames: Frames::default(),
            workspace: Workspace::new(model, limits),
            values: Vec::new(),
            daughters: Vec::new(),
            cargo: Vec::new(),
            is_plain: !model.has_principles(),
            sums_up: model.has_principles()
                && model.precedence.sides.iter().all(|side| side.tag.is_none()),
            plans: IndexSet::default(),
            plan_numbers: FxHashMap::default(),
            fills: FxHashMap::default(),
            folded: IndexSet::default(),
            mothers: FxHashMap::default(),
            builder: None,
        }
    }

    /// One that admits trees in spite of what they violate.
    pub fn lenient(model: &'m Model, limits: &Limits) -> Self {
        let mut admitter = Admitter::new(model, limits);
        admitter.workspace.violations = Some(Vec::new());
        Admitter {
            is_plain: false,
            sums_up: false,
            ..admitter
        }
    }

    /// Of the frames and the memos, in words of four bytes.
    pub fn size(&self) -> usize {
        let memos = self.plan_numbers.len() + self.fills.len() + self.mothers.len();
        self.frames.size() + 100 * (self.plans.len() + self.folded.len()) + 6 * memos
    }

    /// What the last call let pass, and the heap that it is on.
    pub fn violations(&self) -> (&[Violation], &Heap) {
        (
            self.workspace.violations.as_deref().unwrap_or_default(),
            &self.workspace.heap,
        )
    }

    /// The category that a word would have, if this were its entry.
    pub fn stand_in(&mut self, rule: &Rule, entry: &Category) -> Result<Option<FrameId>> {
        let result = self.try_word(entry);
        self.answer_for(rule, result)
    }

    /// The category of a word.
    pub fn word(&mut self, entry: EntryId) -> Result<Option<FrameId>> {
        let entry = &self.workspace.model.lexicon[entry];
        let result = self.try_word(&entry.category);
        self.answer(result, || {
            (
                format!("the entry for `{}`", entry.word),
                Some(entry.place.clone()),
            )
        })
    }

    fn try_word(&mut self, entry: &Category) -> Result<FrameId, Failure> {
        self.workspace.clear();
        self.cargo.clear();
        self.workspace
            .word(entry)
            .and_then(|word| self.freeze_category(word))
    }

    /// The partial tree in which `subtree` fills one more daughter, so that the rule comes to
    /// `progress`. With `keep_all`, variables stay also when no daughter to come needs them, as
    /// `instance` requires.
    pub fn fill(
        &mut self,
        rule: &Rule,
        partial: Option<FrameId>,
        next: (usize, &Progress),
        subtree: FrameId,
        keep_all: bool,
    ) -> Result<Option<FrameId>> {
        let result = if self.is_plain && rule.daughters[next.0].category.tag.is_none() {
            self.fill_plain(rule, partial, next, subtree, keep_all)
        } else {
            let plan = FillPlan::new(self.model(), rule, next, keep_all, self.sums_up);
            self.fill_by(&plan, partial, subtree)
        };
        self.answer_for(rule, result)
    }

    /// The same, but done once for all rules that have the same plan. `step` is any pair of numbers
    /// that the caller gives to this rule and this `next` alone.
    pub fn fill_shared(
        &mut self,
        (step, rule): ((u32, u32), &Rule),
        partial: Option<FrameId>,
        next: (usize, &Progress),
        subtree: FrameId,
        keep_all: bool,
    ) -> Result<Option<FrameId>> {
        // Plain unification takes no longer than a plan, and violations are not remembered.
        if self.is_plain || self.workspace.violations.is_some() {
            return self.fill(rule, partial, next, subtree, keep_all);
        }
        let plan = *self.plan_numbers.entry(step).or_insert_with(|| {
            let plan = FillPlan::new(self.workspace.model, rule, next, keep_all, self.sums_up);
            self.plans.insert_full(plan).0 as u32
        });
        if let Some(&known) = self.fills.get(&(plan, partial, subtree)) {
            return Ok(known);
        }
        let plans = std::mem::take(&mut self.plans);
        let result = self.fill_by(&plans[plan as usize], partial, subtree);
        self.plans = plans;
        let answer = self.answer_for(rule, result)?;
        self.fills.insert((plan, partial, subtree), answer);
        Ok(answer)
    }

    /// Where there are no principles, a partial tree is the values of the rule's variables.
    fn fill_plain(
        &mut self,
        rule: &Rule,
        partial: Option<FrameId>,
        (daughter, progress): (usize, &Progress),
        subtree: FrameId,
        keep_all: bool,
    ) -> Result<FrameId, Failure> {
        let mut bindings = self.thaw_partial(rule.variables as usize, partial);
        let category = self.thaw_category(subtree);
        let heap = &mut self.workspace.heap;
        heap.bind_against(category, &rule.daughters[daughter].category, &mut bindings)?;
        self.values.clear();
        self.values.resize(rule.variables as usize, Ref::UNDEFINED);
        let mut keep = |variable: Variable| {
            let value = &mut self.values[variable.0 as usize];
            if *value == Ref::UNDEFINED {
                *value = bindings.get(variable).unwrap_or_else(|| heap.variable());
            }
        };
        if keep_all {
            for variable in 0..rule.variables {
                keep(Variable(variable));
            }
        } else if rule.variables > 0 {
            each_needed_variable(rule, progress, &mut keep);
        }
        self.values.append(&mut self.cargo);
        self.workspace.pack(&mut self.values, &self.daughters)?;
        self.freeze_values()
    }

    fn fill_by(
        &mut self,
        plan: &FillPlan,
        partial: Option<FrameId>,
        subtree: FrameId,
    ) -> Result<FrameId, Failure> {
        let mut bindings = self.thaw_partial(plan.kept.len(), partial);
        let next = Filled::new(plan.label, self.thaw_category(subtree));
        let workspace = &mut self.workspace;
        workspace.fill_written(&plan.written.category, &mut bindings, &self.daughters, next)?;
        self.daughters
            .extend(workspace.retire(&plan.written, next, plan.is_last));
        self.values.clear();
        for (variable, &is_kept) in (0..).map(Variable).zip(&plan.kept) {
            self.values.push(match bindings.get(variable) {
                _ if !is_kept => Ref::UNDEFINED,
                Some(value) => value,
                None => workspace.heap.variable(),
            });
        }
        self.values.append(&mut self.cargo);
        let roots = self.values.len();
        // A pile needs this too, because it gives values to what is loose.
        workspace.pack(&mut self.values, &self.daughters)?;
        if let Some(pile) = &plan.pile
            && (pile.is_certain
                || workspace.is_summed_up
                || (plan.written.starred && workspace.is_pile(&self.daughters)))
        {
            self.values.truncate(roots);
            workspace.sum_up(pile, &self.values[..plan.kept.len()], &mut self.daughters)?;
            workspace.pack(&mut self.values, &self.daughters)?;
        }
        self.freeze_values()
    }

    fn freeze_values(&mut self) -> Result<FrameId, Failure> {
        Ok(self
            .frames
            .freeze(&self.workspace.heap, &self.values, &self.workspace.limits)?)
    }

    /// The mother of a partial tree that wants no more daughters.
    pub fn finish(&mut self, rule: &Rule, partial: Option<FrameId>) -> Result<Option<FrameId>> {
        let folding = if self.sums_up {
            Folding::of(rule)
        } else {
            None
        };
        let Some(folding) = folding else {
            return self.build_mother(rule, None, partial);
        };
        let folded = (
            rule.mother.clone(),
            folding.daughters(rule).cloned().collect(),
        );
        let key = (self.folded.insert_full(folded).0, partial);
        if let Some(&known) = self.mothers.get(&key) {
            return Ok(known);
        }
        let answer = self.build_mother(rule, Some(&folding), partial)?;
        self.mothers.insert(key, answer);
        Ok(answer)
    }

    fn build_mother(
        &mut self,
        rule: &Rule,
        folding: Option<&Folding>,
        partial: Option<FrameId>,
    ) -> Result<Option<FrameId>> {
        let mut bindings = self.thaw_partial(rule.variables as usize, partial);
        if let Some(folding) = folding {
            for filled in &mut self.daughters {
                filled.daughter = folding.unfold(filled.daughter);
            }
        }
        self.workspace.forget_pile();
        self.daughters.sort_by_key(|filled| filled.daughter);
        let before = self.frames.size();
        let result = self
            .workspace
            .finish(rule, &mut bindings, &self.daughters)
            .and_then(|mother| self.freeze_category(mother));
        let room = self.frames.size() - before;
        if room > self.builder.as_ref().map_or(0, |&(_, most)| most) {
            self.builder = Some((rule.origin.clone(), room));
        }
        self.answer_for(rule, result)
    }

    /// The whole rule with its variables bound. Twins with the same instance are one analysis.
    pub fn instance(&mut self, rule: &Rule, partial: Option<FrameId>) -> Result<Option<FrameId>> {
        let mut bindings = self.thaw_partial(rule.variables as usize, partial);
        let written = std::iter::once(&rule.mother)
            .chain(rule.daughters.iter().map(|daughter| &daughter.category));
        let built: Result<Vec<Ref>, Failure> = written
            .map(|category| self.workspace.instantiate(category, &mut bindings))
            .collect();
        let result = built.and_then(|built| {
            Ok(self
                .frames
                .freeze(&self.workspace.heap, &built, &self.workspace.limits)?)
        });
        self.answer_for(rule, result)
    }

    /// Whether a category can be the root of a whole tree: it unifies with `start`, and its
    /// constraints can be met.
    pub fn is_root(&mut self, category: FrameId, start: &Category) -> Result<bool> {
        Ok(self.root(category, start)?.is_some())
    }

    /// The category itself, if it can be the root.
    pub fn root(&mut self, category: FrameId, start: &Category) -> Result<Option<FrameId>> {
        self.workspace.clear();
        let root = self.thaw_category(category);
        let result = self
            .workspace
            .root(root, start)
            .and_then(|()| self.workspace.settle_all());
        let place = &self.workspace.model.start_place;
        self.answer(result.map(|()| category), || {
            ("the start category".to_owned(), place.clone())
        })
    }

    pub(super) fn model(&self) -> &Model {
        self.workspace.model
    }

    /// Where categories grow without end, this rule is at the front.
    pub fn largest_builder(&self) -> Option<&Origin> {
        self.builder.as_ref().map(|(origin, _)| origin)
    }

    /// What the LP statements are sure to find among the daughters of a partial tree.
    pub fn earlier_sisters(&mut self, rule: &Rule, partial: FrameId) -> EarlierSisters {
        self.thaw_partial(rule.variables as usize, Some(partial));
        self.workspace.earlier_sisters(&self.daughters)
    }

    /// The statements that are pending on a category, or on what is hidden below it.
    pub fn pending(&mut self, category: FrameId) -> Vec<Restriction> {
        self.workspace.clear();
        self.thaw_category(category);
        // This brings back the FCRs on what is visible. It has passed before, so it passes again.
        let _ = self.workspace.propagate();
        let mut pending: Vec<Restriction> = self
            .workspace
            .pending
            .iter()
            .map(|it| it.statement)
            .collect();
        pending.sort_unstable();
        pending.dedup();
        pending
    }

    pub fn written(&mut self, category: FrameId) -> Category {
        self.workspace.clear();
        let category = self.thaw_category(category);
        self.workspace.heap.write(&[category]).swap_remove(0)
    }

    pub fn outline(&mut self, category: FrameId) -> Outline {
        self.workspace.clear();
        let category = self.thaw_category(category);
        Outline::on_heap(&self.workspace.heap, category)
    }

    fn thaw_category(&mut self, category: FrameId) -> Ref {
        self.values.clear();
        self.frames
            .thaw(category, &mut self.workspace.heap, &mut self.values);
        self.workspace.unpack(
            unload(&self.values[1..], &mut self.cargo),
            &mut self.daughters,
        );
        self.values[0]
    }

    /// Starts afresh from a partial tree. `None` is the one with no daughter yet.
    fn thaw_partial(&mut self, variables: usize, partial: Option<FrameId>) -> Bindings {
        self.workspace.clear();
        self.daughters.clear();
        self.cargo.clear();
        let Some(partial) = partial else {
            return Bindings::default();
        };
        self.values.clear();
        self.frames
            .thaw(partial, &mut self.workspace.heap, &mut self.values);
        let (variables, items) = self.values.split_at(variables);
        self.workspace
            .unpack(unload(items, &mut self.cargo), &mut self.daughters);
        variables.iter().copied().collect()
    }

    fn freeze_category(&mut self, category: Ref) -> Result<FrameId, Failure> {
        self.values.clear();
        self.values.push(category);
        self.values.append(&mut self.cargo);
        self.workspace.pack(&mut self.values, &[])?;
        self.freeze_values()
    }

    fn answer_for<T>(&self, rule: &Rule, result: Result<T, Failure>) -> Result<Option<T>> {
        self.answer(result, || {
            (
                rule.origin.describe("rule"),
                Some(rule.origin.place.clone()),
            )
        })
    }

    fn answer<T>(
        &self,
        result: Result<T, Failure>,
        culprit: impl FnOnce() -> (String, Option<Place>),
    ) -> Result<Option<T>> {
        result.map(Some).or_else(|failure| {
            failure.into_answer(self.workspace.model, &self.workspace.limits, culprit)
        })
    }
}
