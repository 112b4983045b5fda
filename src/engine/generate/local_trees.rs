//! The generator's local trees: the memoised steps of `dotted`, with each category written out
//! again so that it can be compared with goals, and with the values that a term still asks for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::asked::{AskedValues, FrameKind};
use super::goals;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limit, Limits};
use crate::engine::dotted::{Cat, Move, Purpose, RuleId, RuleTable, State, TreeMemo};
use crate::engine::forest::Rules;
use crate::engine::principles::{Admitter, Meter};
use crate::model::category::{Bindings, Category, FrameId, Heap, Outline, OutlineIndex, Ref};
use crate::model::grammar::{EntryId, Model, Rule};

pub(crate) struct LocalTrees<'m> {
    pub(super) model: &'m Model,
    pub(super) rules: Rules,
    /// The mother of each rule.
    mothers: OutlineIndex,
    memo: TreeMemo<'m, AskedValues<'m>>,
    meter: Meter,
    deadline: Deadline,
    heap: Heap,
    /// Every category that was given out.
    written: FxHashMap<Cat, Category>,
    /// The feature values in `written`.
    values: usize,
}

impl<'m> LocalTrees<'m> {
    pub fn new(model: &'m Model, rules: Rules, limits: &Limits) -> Self {
        let mothers: Vec<Outline> = rules.iter().map(|rule| Outline::of(&rule.mother)).collect();
        let table = RuleTable::new(model, Arc::clone(&rules), Purpose::Generating);
        let admitter = Admitter::new(model, limits);
        LocalTrees {
            model,
            rules,
            mothers: OutlineIndex::new(&mothers),
            memo: TreeMemo::new(Arc::new(table), admitter, AskedValues::new(model, limits)),
            meter: Meter::new(limits, limits.deadline(), 0),
            deadline: limits.deadline(),
            heap: Heap::new(&model.vocabulary),
            written: FxHashMap::default(),
            values: 0,
        }
    }

    /// Of all the tables, in words of four bytes.
    pub fn size(&self) -> usize {
        self.memo.size() + 16 * self.written.len() + 6 * self.values
    }

    pub(super) fn table(&self) -> &RuleTable {
        self.memo.table()
    }

    /// Starts to count the work for a new sentence.
    pub fn begin(&mut self, deadline: Deadline) {
        self.meter = Meter::new(self.meter.limits(), deadline, self.size());
        self.deadline = deadline;
    }

    /// Counts work or memory towards the limits.
    pub(super) fn spend(&mut self, amount: usize) -> Result<()> {
        if self.meter.spend(amount) {
            self.meter.check(self.size(), &self.memo.admitter)?;
        }
        Ok(())
    }

    /// The same, where a size that passes the limit has a better cause than the chart.
    pub(super) fn spend_on(&mut self, amount: usize, cause: &str) -> Result<()> {
        self.spend(amount).or_else(|_| {
            self.deadline.check()?;
            Err(self.meter.limits().exceeded(Limit::ChartSize, cause))
        })
    }

    /// The same as `rules_for`, where only a few of thousands pass a test that is quicker.
    pub(super) fn rules_among(
        &self,
        category: &Category,
        mut is_wanted: impl FnMut(u32) -> bool,
    ) -> Vec<u32> {
        let mut rules = self
            .mothers
            .compatible(&Outline::of(category), &self.model.vocabulary);
        rules.retain(|&rule| {
            is_wanted(rule) && self.rules[rule as usize].mother.is_compatible(category)
        });
        rules
    }

    /// The rules whose mother could be such a category, by index.
    pub(super) fn rules_for(&self, category: &Category) -> Vec<u32> {
        self.rules_among(category, |_| true)
    }

    pub(super) fn category(&self, cat: Cat) -> &Category {
        &self.written[&cat]
    }

    /// The quick check. A word that stands in a rule fits only itself.
    pub(super) fn may_be(&self, cat: Cat, wanted: &Category) -> bool {
        let found = self.category(cat);
        wanted.is_compatible(found)
            && self.model.terminal(wanted).is_some() == self.model.terminal(found).is_some()
    }

    /// Writes a category out, unless that is done, so that it can be given out.
    fn write(&mut self, cat: Cat) -> Cat {
        if !self.written.contains_key(&cat) {
            let values = self.thaw(cat);
            let written = self.heap.write(&values[..1]).swap_remove(0);
            self.values += self.heap.size() + written.features.len();
            self.written.insert(cat, written);
        }
        cat
    }

    fn thaw(&mut self, frame: FrameId) -> Vec<Ref> {
        let mut values = Vec::new();
        self.heap.clear();
        self.memo
            .admitter
            .frames
            .thaw(frame, &mut self.heap, &mut values);
        values
    }

    /// The state's rule, by index.
    pub(super) fn rule_of(&self, state: State) -> u32 {
        self.memo.dots[self.memo.dot(state)].rules[0].0
    }

    pub(super) fn rule(&self, state: State) -> &Rule {
        &self.rules[self.rule_of(state) as usize]
    }

    /// The daughter that a move fills, by index.
    pub(super) fn daughter(&self, step: Move) -> usize {
        self.memo.dots[step].daughter as usize
    }

    /// The daughters that have yet to be found.
    pub(super) fn needed(&self, state: State) -> impl Iterator<Item = usize> {
        self.memo.dots.needed(self.memo.dot(state))
    }

    pub(super) fn needed_after(&self, step: Move) -> impl Iterator<Item = usize> {
        self.memo.dots.needed(self.memo.dots[step].target)
    }

    /// What a daughter must be, by its earlier sisters and the goal of its mother. `None` if those
    /// two clash.
    pub(super) fn goal(
        &mut self,
        state: State,
        daughter: usize,
        mother: &Category,
        depth: usize,
    ) -> Option<Category> {
        let rule = Arc::clone(&self.rules[self.rule_of(state) as usize]);
        let written = &rule.daughters[daughter].category;
        let mut goal = if rule.variables == 0 {
            written.clone()
        } else {
            self.heap.clear();
            let values = match self.memo.partials(state) {
                &[(_, partial)] => self.thaw(partial),
                _ => Vec::new(),
            };
            let mut bindings: Bindings = values.into_iter().take(rule.variables as usize).collect();
            let own = self.heap.build(&rule.mother, &mut bindings).ok()?;
            let wanted = self.heap.build(mother, &mut Bindings::default()).ok()?;
            self.heap.unify(own, wanted).ok()?;
            let goal = self.heap.build(written, &mut bindings).ok()?;
            goals::on_heap(&self.heap, goal, depth)
        };
        goals::close_feet(self.model, (&rule, daughter), mother, &mut goal);
        Some(goal)
    }

    pub(super) fn start(&mut self, rule: u32) -> State {
        self.memo.start(RuleId(rule))
    }

    pub(super) fn moves(&mut self, state: State) -> impl Iterator<Item = Move> + Clone + use<> {
        self.memo.dots.moves(self.memo.dot(state))
    }

    pub(super) fn word(&mut self, entry: EntryId) -> Result<Option<Cat>> {
        Ok(self.memo.word(entry)?.map(|(cat, ())| self.write(cat)))
    }

    pub(super) fn fill(&mut self, state: State, step: Move, cat: Cat) -> Result<Option<State>> {
        self.spend(1)?;
        if !self.may_be(
            cat,
            &self.rule(state).daughters[self.daughter(step)].category,
        ) {
            return Ok(None);
        }
        Ok(self.memo.fill(state, step, cat)?.map(|(next, ())| next))
    }

    /// The mother, if the rule needs no more daughters and the principles admit the tree.
    pub(super) fn finish(&mut self, state: State) -> Result<Option<Cat>> {
        let mother = self.memo.finish(state)?.first().map(|built| built.cat);
        Ok(mother.map(|cat| self.write(cat)))
    }

    /// The category, with the demand that it end up with the values that a node of a term asks for.
    pub(super) fn ask(&mut self, cat: Cat, node: usize, asked: &Category) -> Result<Option<Cat>> {
        if !self.may_be(cat, asked) {
            return Ok(None);
        }
        if self.category(cat).has_values_of(asked) {
            return Ok(Some(cat));
        }
        let frames = &mut self.memo.admitter.frames;
        let reviewed = self
            .memo
            .judge
            .review(frames, cat, FrameKind::Asked(node, asked))?;
        Ok(reviewed.map(|cat| self.write(cat)))
    }

    pub(super) fn is_root(&mut self, mut cat: Cat, start: &Category) -> Result<bool> {
        if !self.may_be(cat, start) {
            return Ok(false);
        }
        if self.memo.judge.has_cargo(cat) {
            let frames = &mut self.memo.admitter.frames;
            match self.memo.judge.review(frames, cat, FrameKind::Root)? {
                Some(reviewed) => cat = reviewed,
                None => return Ok(false),
            }
        }
        self.memo.admitter.is_root(cat, start)
    }
}
