//! Guesses what the next daughter of a local tree has to be, for the sampler.
//!
//! The principles run on the daughters found so far, with blanks for the others, and the mother is
//! unified with its goal. What the blank then holds is only a guess, since the principles act on
//! values as they stand.

use super::goals;
use crate::base::limits::Limits;
use crate::engine::principles::{Failure, Filled, Workspace};
use crate::model::category::{Atom, Bindings, Category, Feature, Ref, Value};
use crate::model::grammar::{Model, Rule};

/// A daughter of a local tree in the making.
pub(super) struct GuidedDaughter<'a> {
    pub daughter: usize,
    /// `None` while it is blank.
    pub found: Option<&'a Category>,
    /// The FOOT features that it is not to carry.
    pub closed: &'a [Feature],
}

pub(super) struct Guide<'m> {
    workspace: Workspace<'m>,
    depth: usize,
}

impl<'m> Guide<'m> {
    pub fn new(model: &'m Model, start: &Category, limits: &Limits) -> Self {
        Guide {
            workspace: Workspace::new(model, limits),
            depth: goals::depth(model, start),
        }
    }

    /// The goal for one of the slots, which are sorted by daughter. `None` if those that are filled
    /// seem not to fit.
    pub fn goal(
        &mut self,
        rule: &Rule,
        mother: &Category,
        slots: &[GuidedDaughter],
        next: usize,
    ) -> Option<Category> {
        let blank = self.local_tree(rule, mother, slots).ok()?[next].category;
        let mut goal = goals::on_heap(&self.workspace.heap, blank, self.depth);
        // `~` takes no part in agreement, so one that has spread to the blank says nothing.
        let model = self.workspace.model;
        let written = &rule.daughters[slots[next].daughter];
        goal.features.retain(|(feature, value)| {
            *value != Value::Atom(Atom::UNDEFINED)
                || !model.agreement.contains(feature)
                || written.head
                || written.category.mentions(*feature)
        });
        Some(goal)
    }

    fn local_tree(
        &mut self,
        rule: &Rule,
        goal: &Category,
        slots: &[GuidedDaughter],
    ) -> Result<Vec<Filled>, Failure> {
        let workspace = &mut self.workspace;
        let mut bindings = Bindings::default();
        workspace.clear();
        let mut daughters = Vec::with_capacity(slots.len());
        for slot in slots {
            let heap = &mut workspace.heap;
            let category = heap.build(&rule.daughters[slot.daughter].category, &mut bindings)?;
            if let Some(found) = slot.found {
                let found = heap.build(found, &mut Bindings::default())?;
                heap.unify(category, found)?;
            }
            for &feature in slot.closed {
                let value = heap.value(category, feature);
                heap.try_unify(&[value, Ref::UNDEFINED]);
            }
            daughters.push(Filled::new(slot.daughter, category));
        }
        let mother = workspace.finish(rule, &mut bindings, &daughters)?;
        let wanted = workspace.heap.build(goal, &mut Bindings::default())?;
        workspace.heap.unify(mother, wanted)?;
        workspace.propagate().map(|()| daughters)
    }
}
