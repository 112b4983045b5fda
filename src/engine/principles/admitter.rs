//! The parsers' built-ins: local trees over interned ids. `None` is a rejection, and an error is a
//! limit.

use super::copies::{Folding, SharedSteps};
use super::{EarlierSisters, Failure, Filled, Violation, Workspace};
use crate::base::diagnostic::Place;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::category::{
    Atom, Bindings, Category, FrameId, Frames, Heap, Outline, Ref, Variable,
};
use crate::model::grammar::{EntryId, Model, Origin, Progress, Rule};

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
    shared: SharedSteps,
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
            sums_up: model.precedence.sides.iter().all(|side| side.tag.is_none()),
            shared: SharedSteps::default(),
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
        (daughter, progress): (usize, &Progress),
        subtree: FrameId,
        keep_all: bool,
    ) -> Result<Option<FrameId>> {
        let next = (daughter, progress);
        let Some(folding) = self.folding(rule) else {
            let result = self.try_fill((rule, None), partial, next, subtree, keep_all);
            return self.answer_for(rule, result);
        };
        debug_assert!(!keep_all, "twins are ordered rules");
        let step = self.shared.fill((rule, &folding), partial, next, subtree);
        if let Some(&known) = self.shared.results.get(&step) {
            return Ok(known);
        }
        let result = self.try_fill((rule, Some(&folding)), partial, next, subtree, false);
        let answer = self.answer_for(rule, result)?;
        self.shared.results.insert(step, answer);
        Ok(answer)
    }

    fn folding(&self, rule: &Rule) -> Option<Folding> {
        if self.sums_up {
            Folding::of(rule)
        } else {
            None
        }
    }

    fn try_fill(
        &mut self,
        (rule, folding): (&Rule, Option<&Folding>),
        partial: Option<FrameId>,
        (daughter, progress): (usize, &Progress),
        subtree: FrameId,
        keep_all: bool,
    ) -> Result<FrameId, Failure> {
        let mut bindings = self.thaw_partial(rule, folding, partial);
        let next = Filled::new(daughter, self.thaw_category(subtree));
        let written = &rule.daughters[daughter].category;
        if self.is_plain && written.tag.is_none() {
            self.workspace
                .heap
                .bind_against(next.category, written, &mut bindings)?;
        } else {
            self.workspace
                .fill(rule, &mut bindings, &self.daughters, next)?;
            self.daughters.extend(self.workspace.retire(
                rule,
                next,
                progress.open(rule).next().is_none(),
            ));
        }
        self.values.clear();
        self.values.resize(rule.variables as usize, Ref::UNDEFINED);
        if rule.variables > 0 {
            let mut keep = |variable: Variable| {
                let value = &mut self.values[variable.0 as usize];
                if *value == Ref::UNDEFINED {
                    *value = bindings
                        .get(variable)
                        .unwrap_or_else(|| self.workspace.heap.variable());
                }
            };
            if keep_all {
                for variable in 0..rule.variables {
                    keep(Variable(variable));
                }
            } else {
                rule.mother.each_variable(&mut keep);
                for index in progress.open(rule) {
                    rule.daughters[index].category.each_variable(&mut keep);
                }
            }
        }
        self.values.append(&mut self.cargo);
        let roots = self.values.len();
        // This comes first in any case, because it gives values to what is loose.
        self.workspace.pack(&mut self.values, &self.daughters)?;
        let is_pile = folding.is_some()
            || self.workspace.is_summed_up
            || (self.sums_up
                && rule.daughters[daughter].starred
                && self.workspace.is_pile(&self.daughters));
        if is_pile {
            let open: Vec<usize> = progress.open(rule).collect();
            let variables = &self.values[..rule.variables as usize];
            self.workspace
                .sum_up((rule, variables), &open, &mut self.daughters)?;
            if let Some(folding) = folding {
                for filled in &mut self.daughters {
                    filled.daughter = folding.fold(filled.daughter);
                }
            }
            self.values.truncate(roots);
            self.workspace.pack(&mut self.values, &self.daughters)?;
        }
        Ok(self
            .frames
            .freeze(&self.workspace.heap, &self.values, &self.workspace.limits)?)
    }

    /// The mother of a partial tree that wants no more daughters.
    pub fn finish(&mut self, rule: &Rule, partial: Option<FrameId>) -> Result<Option<FrameId>> {
        let Some(folding) = self.folding(rule) else {
            return self.build_mother(rule, None, partial);
        };
        let step = self.shared.finish((rule, &folding), partial);
        if let Some(&known) = self.shared.results.get(&step) {
            return Ok(known);
        }
        let answer = self.build_mother(rule, Some(&folding), partial)?;
        self.shared.results.insert(step, answer);
        Ok(answer)
    }

    fn build_mother(
        &mut self,
        rule: &Rule,
        folding: Option<&Folding>,
        partial: Option<FrameId>,
    ) -> Result<Option<FrameId>> {
        let mut bindings = self.thaw_partial(rule, folding, partial);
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
        let mut bindings = self.thaw_partial(rule, None, partial);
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
        self.thaw_partial(rule, None, Some(partial));
        self.workspace.earlier_sisters(&self.daughters)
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
    fn thaw_partial(
        &mut self,
        rule: &Rule,
        folding: Option<&Folding>,
        partial: Option<FrameId>,
    ) -> Bindings {
        self.workspace.clear();
        self.daughters.clear();
        self.cargo.clear();
        let Some(partial) = partial else {
            return Bindings::default();
        };
        self.values.clear();
        self.frames
            .thaw(partial, &mut self.workspace.heap, &mut self.values);
        let (variables, items) = self.values.split_at(rule.variables as usize);
        self.workspace
            .unpack(unload(items, &mut self.cargo), &mut self.daughters);
        if let Some(folding) = folding {
            for filled in &mut self.daughters {
                filled.daughter = folding.unfold(filled.daughter);
            }
        }
        variables.iter().copied().collect()
    }

    fn freeze_category(&mut self, category: Ref) -> Result<FrameId, Failure> {
        self.values.clear();
        self.values.push(category);
        self.values.append(&mut self.cargo);
        self.workspace.pack(&mut self.values, &[])?;
        Ok(self
            .frames
            .freeze(&self.workspace.heap, &self.values, &self.workspace.limits)?)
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
