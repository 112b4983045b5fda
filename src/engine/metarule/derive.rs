//! Metarules applied to schemas. Both parsers get their derived rules from these steps.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::apply::{Applied, InputRule, TooManyMatches, apply};
use super::limit::exceeded;
use super::proof::Proof;
use super::schema::{HistoryLink, Repeat, Schema};
use super::transform::Transform;
use crate::base::clock;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limit, Limits};
use crate::model::category::{Category, Heap};
use crate::model::grammar::{Daughter, Model, Rule};

pub(crate) struct Deriver<'m> {
    model: &'m Model,
    proof: &'m Proof,
    limits: Limits,
    heap: Heap,
}

/// A step on a schema for which some copies of its repeats were spelt out.
struct SchemaStep {
    outcome: Applied,
    /// The repeats, by index, that were copied.
    copied: Vec<usize>,
    /// Whether it changes nothing but those copies, and each of them. Then it can be made any
    /// number of times.
    can_repeat: bool,
}

/// Schemas with repeats, by their mother and repeats. One that another covers has nothing to add.
#[derive(Default)]
pub(super) struct Cover(FxHashMap<u64, Vec<Arc<Schema>>>);

impl Cover {
    /// Whether no schema so far covers this one, which is then remembered.
    pub fn admits(&mut self, schema: &Arc<Schema>) -> bool {
        if schema.repeats.is_empty() {
            return true;
        }
        let key = (&schema.rule.mother, &schema.repeats);
        let alike = self.0.entry(FxBuildHasher.hash_one(key)).or_default();
        let is_new = !alike
            .iter()
            .any(|known| known.covers(schema) && (&known.rule.mother, &known.repeats) == key);
        if is_new {
            alike.push(Arc::clone(schema));
        }
        is_new
    }
}

/// A quick test, true of every daughter that extends the pattern once the mothers are unified.
fn may_match(daughter: &Daughter, pattern: &Category) -> bool {
    let category = &daughter.category;
    if daughter.starred {
        false
    } else if category.has_variables() {
        category.is_compatible(pattern)
    } else {
        category.has_values_of(pattern)
    }
}

/// Whether a transform is worth trying on a schema.
pub(super) fn may_apply(transform: &Transform, schema: &Schema) -> bool {
    let daughters = || {
        schema
            .rule
            .daughters
            .iter()
            .chain(schema.repeats.iter().flat_map(|repeat| &repeat.daughters))
    };
    !schema.spent.contains(&transform.metarule)
        && schema
            .rule
            .mother
            .is_compatible(&transform.mapping.input_mother)
        && transform
            .inputs()
            .all(|pattern| daughters().any(|daughter| may_match(daughter, pattern)))
}

impl<'m> Deriver<'m> {
    pub fn new(model: &'m Model, proof: &'m Proof, limits: &Limits) -> Self {
        Deriver {
            model,
            proof,
            limits: limits.clone(),
            heap: Heap::new(&model.vocabulary),
        }
    }

    /// The schemas that metarules derive from one basic ID rule, its own first and the nearest
    /// next.
    pub fn family(&mut self, rule: &Rule, deadline: Deadline) -> Result<Vec<Arc<Schema>>> {
        let mut family = Vec::new();
        let mut seen = FxHashSet::default();
        let mut cover = Cover::default();
        let mut found = vec![self.basic(rule)?];
        while !found.is_empty() {
            let known = family.len();
            for schema in found.drain(..).map(Arc::new) {
                let identity = (
                    schema.rule.clone(),
                    schema.repeats.clone(),
                    schema.spent.clone(),
                );
                if seen.insert(identity) && cover.admits(&schema) {
                    self.check_count(family.len(), &schema)?;
                    family.push(schema);
                }
            }
            // In the order of the e-graph's rewrites, so that both parsers record the same
            // derivation.
            for metarule in self
                .proof
                .transforms
                .chunk_by(|a, b| a.metarule == b.metarule)
            {
                for schema in &family[known..] {
                    deadline.check()?;
                    for transform in metarule {
                        if may_apply(transform, schema) {
                            found.extend(self.successors(transform, schema)?);
                        }
                    }
                }
            }
        }
        Ok(family)
    }

    pub(super) fn basic(&mut self, rule: &Rule) -> Result<Schema> {
        self.with_repeats(Schema::basic(rule))
    }

    /// What one step makes of the rules of a schema, as far as they are not its rules already.
    pub(super) fn successors(
        &mut self,
        transform: &Transform,
        schema: &Schema,
    ) -> Result<Vec<Schema>> {
        let mut successors = Vec::new();
        for step in self.steps(transform, schema)? {
            if step.can_repeat {
                continue;
            }
            let Applied {
                mother,
                daughters,
                carried,
                ..
            } = step.outcome;
            let mut repeats = if transform.keeps_rest() {
                schema.repeats.clone()
            } else {
                Vec::new()
            };
            let places = repeats.iter_mut().flat_map(|repeat| &mut repeat.daughters);
            for (daughter, category) in places.zip(carried) {
                daughter.category = category;
            }
            let daughters: Vec<Daughter> = daughters
                .into_iter()
                .map(|(daughter, _)| daughter)
                .collect();
            let is_too_deep = |category: &Category| category.depth() > self.limits.nesting;
            if is_too_deep(&mother) || daughters.iter().any(|d| is_too_deep(&d.category)) {
                return Err(self.exceeded(
                    Limit::Nesting,
                    "nests a category too deeply",
                    transform.metarule,
                ));
            }
            let mut next = schema.changed(self.model, mother, daughters, repeats);
            next.history
                .push(link(transform, schema, &step.copied, false));
            if self.model.finite_closure {
                let at = next
                    .spent
                    .partition_point(|&other| other < transform.metarule);
                next.spent.insert(at, transform.metarule);
            }
            successors.push(self.with_repeats(next)?);
        }
        Ok(successors)
    }

    /// The schema with a repeat for each step that can be made again and again.
    fn with_repeats(&mut self, mut schema: Schema) -> Result<Schema> {
        let proof = self.proof;
        loop {
            let mut repeats = Vec::new();
            for transform in &proof.transforms {
                if !proof.may_repeat(transform) || !may_apply(transform, &schema) {
                    continue;
                }
                for step in self.steps(transform, &schema)? {
                    if !step.can_repeat {
                        continue;
                    }
                    let added = step.outcome.daughters.into_iter();
                    let added = added.filter(|(_, from)| {
                        from.is_none_or(|from| from >= schema.rule.daughters.len())
                    });
                    let added = added.map(|(daughter, _)| daughter).collect();
                    let repeat = Repeat::new(added, schema.rule.variables, schema.history.len());
                    let is_known = schema
                        .repeats
                        .iter()
                        .chain(&repeats)
                        .any(|known| known.is_like(&repeat));
                    if !is_known && !repeat.daughters.is_empty() {
                        schema
                            .history
                            .push(link(transform, &schema, &step.copied, true));
                        repeats.push(repeat);
                    }
                }
            }
            if repeats.is_empty() {
                return Ok(schema);
            }
            repeats.extend(schema.repeats.iter().cloned());
            self.check_count(repeats.len() * repeats.len(), &schema)?;
            schema = schema.changed(
                self.model,
                schema.rule.mother.clone(),
                schema.rule.daughters.clone(),
                repeats,
            );
        }
    }

    fn steps(&mut self, transform: &Transform, schema: &Schema) -> Result<Vec<SchemaStep>> {
        let Schema { rule, repeats, .. } = schema;
        let carried: Vec<&Category> = repeats
            .iter()
            .flat_map(|repeat| &repeat.daughters)
            .map(|d| &d.category)
            .collect();
        let mut steps = Vec::new();
        for copied in self.choices_of_copies(transform, schema)? {
            clock::check()?;
            let mut daughters = std::borrow::Cow::from(&rule.daughters);
            let mut variables = rule.variables;
            let mut copies = Vec::new();
            for &repeat in &copied {
                let first = daughters.len();
                daughters
                    .to_mut()
                    .extend(repeats[repeat].copy(&mut variables));
                copies.push(first..daughters.len());
            }
            let alike = rule.daughters.len();
            let subject = InputRule {
                mother: &rule.mother,
                daughters: &daughters,
                alike,
                carried: &carried,
                variables,
            };
            let outcomes = apply(
                self.model,
                &mut self.heap,
                transform,
                &subject,
                self.limits.steps,
            )
            .map_err(|TooManyMatches| self.too_many_matches(transform))?;
            for outcome in outcomes {
                if !copies
                    .iter()
                    .all(|copy| outcome.matched.iter().any(|index| copy.contains(index)))
                {
                    continue;
                }
                let stays = |index: usize| {
                    outcome
                        .daughters
                        .iter()
                        .any(|(new, from)| *from == Some(index) && *new == daughters[index])
                };
                let can_repeat = self.proof.may_repeat(transform)
                    && outcome.mother == rule.mother
                    && (0..alike).all(stays)
                    && outcome.carried.iter().eq(carried.iter().copied())
                    && copies.iter().all(|copy| !copy.clone().all(stays));
                steps.push(SchemaStep {
                    outcome,
                    copied: copied.clone(),
                    can_repeat,
                });
            }
        }
        Ok(steps)
    }

    /// The multisets of repeats to spell out: none or one copy for each input daughter.
    fn choices_of_copies(&self, transform: &Transform, schema: &Schema) -> Result<Vec<Vec<usize>>> {
        let mut choices = vec![Vec::new()];
        for pattern in transform.inputs() {
            let known = choices.len();
            for (index, repeat) in schema.repeats.iter().enumerate() {
                if repeat
                    .daughters
                    .iter()
                    .any(|daughter| may_match(daughter, pattern))
                {
                    choices.extend_from_within(..known);
                    let new = choices.len() - known;
                    for choice in &mut choices[new..] {
                        choice.insert(choice.partition_point(|&other| other < index), index);
                    }
                }
            }
            choices.sort_unstable();
            choices.dedup();
            if choices.len() > self.limits.steps {
                return Err(self.too_many_matches(transform));
            }
        }
        Ok(choices)
    }

    /// An error if `count` schemas, of which `latest` is one, are too many.
    pub(super) fn check_count(&self, count: usize, latest: &Schema) -> Result<()> {
        match latest.history.last() {
            Some(link) if count >= self.limits.derived_rules => {
                Err(self.exceeded(Limit::DerivedRules, "derives too many rules", link.metarule))
            }
            _ => Ok(()),
        }
    }

    fn too_many_matches(&self, transform: &Transform) -> Error {
        self.exceeded(
            Limit::Steps,
            "has too many ways to match a rule",
            transform.metarule,
        )
    }

    fn exceeded(&self, limit: Limit, fault: &str, metarule: usize) -> Error {
        exceeded(self.model, &self.limits, limit, fault, metarule)
    }
}

fn link(transform: &Transform, schema: &Schema, copied: &[usize], repeats: bool) -> HistoryLink {
    HistoryLink {
        metarule: transform.metarule,
        repeats,
        uses: copied
            .iter()
            .map(|&index| schema.repeats[index].link)
            .collect(),
    }
}
