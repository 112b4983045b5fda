//! The FCRs and the sides of LP statements that can be about a category, by its name alone.
//!
//! A wide grammar has hundreds, and nearly all of them name another category.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::category::{Atom, Category, Feature, Shape};
use crate::model::grammar::Model;

/// Each list has indices, in order.
pub(super) struct Relevant {
    pub fcrs: Vec<u32>,
    pub sides: Vec<usize>,
    /// Of those sides, the ones that stand after another in some statement.
    pub followers: Vec<usize>,
}

#[derive(Default)]
pub(super) struct RelevantByName(FxHashMap<Option<Atom>, Arc<Relevant>>);

impl RelevantByName {
    pub fn get(&mut self, model: &Model, name: Shape) -> Arc<Relevant> {
        let name = match name {
            Shape::Atom(name) => Some(name),
            _ => None,
        };
        let relevant = self.0.entry(name).or_insert_with(|| {
            let may_match = |pattern: &Category| match (name, pattern.atom(Feature::CAT)) {
                (Some(name), Some(wanted)) => name == wanted,
                _ => true,
            };
            let precedence = &model.precedence;
            let is_side = |&side: &usize| may_match(&precedence.sides[side]);
            let is_fcr = |&fcr: &u32| may_match(&model.fcrs[fcr as usize].condition);
            Arc::new(Relevant {
                fcrs: (0..model.fcrs.len() as u32).filter(is_fcr).collect(),
                sides: (0..precedence.sides.len()).filter(is_side).collect(),
                followers: precedence
                    .followers
                    .iter()
                    .copied()
                    .filter(is_side)
                    .collect(),
            })
        });
        Arc::clone(relevant)
    }
}
