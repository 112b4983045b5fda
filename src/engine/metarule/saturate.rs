//! The closure, on egg.
//!
//! A metarule is directed, so the rule that it gives is not *equal* to the rule that it takes. What
//! is equal are sets of rules: if metarule `m` takes `r` to `s`, the closure of `r` is no larger
//! for having that of `s` added.
//!
//! ```text
//! (closure r) = (with m (closure r) (closure s))
//! r           = (rule mother daughter …)        the daughters as a sorted multiset
//! ```
//!
//! Each metarule is one rewrite of this form. Two derivations of one rule meet in one e-class, so
//! it is matched once.

use std::cell::RefCell;
use std::sync::Arc;

use egg::{
    Analysis, Applier, DidMerge, Id, PatternAst, Rewrite, SearchMatches, Searcher, SimpleScheduler,
    StopReason, Subst, Symbol, Var,
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::derive::{Cover, Deriver, may_apply};
use super::proof::Proof;
use super::schema::{Repeat, Schema};
use super::transform::Transform;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::engine::egraph::{ENode, unlimited_runner};
use crate::model::category::Category;
use crate::model::grammar::{Daughter, Model};

type ClosureGraph<'m> = egg::EGraph<ClosureNode, Schemas<'m>>;

/// The leaves are numbers in the tables of [`Schemas`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum ClosureOperator {
    Mother(usize),
    Daughter(usize),
    Repeat(usize),
    Rule,
    /// Under Finite Closure, without the metarules that are spent.
    Closure(Vec<usize>),
    With(usize),
}

type ClosureNode = ENode<ClosureOperator>;

/// The e-class analysis. The class of a closure knows the schema that it starts from, as it was
/// first derived.
struct Schemas<'m> {
    deriver: Deriver<'m>,
    cover: Cover,
    mothers: IndexSet<Category, FxBuildHasher>,
    daughters: IndexSet<Daughter, FxBuildHasher>,
    repeats: IndexSet<Repeat, FxBuildHasher>,
    /// The closures in the order of their making, and for each metarule how many of them it has
    /// searched.
    closures: Vec<Id>,
    searched: RefCell<Vec<usize>>,
    failure: Option<Error>,
}

impl Analysis<ClosureNode> for Schemas<'_> {
    type Data = Option<Arc<Schema>>;

    fn make(_: &mut egg::EGraph<ClosureNode, Self>, _: &ClosureNode, _: Id) -> Self::Data {
        None
    }

    fn merge(&mut self, a: &mut Self::Data, b: Self::Data) -> DidMerge {
        egg::merge_option(a, b, |_, _| DidMerge(false, false))
    }
}

fn intern<T: Clone + Eq + std::hash::Hash>(
    table: &mut IndexSet<T, FxBuildHasher>,
    item: &T,
) -> usize {
    table
        .get_index_of(item)
        .unwrap_or_else(|| table.insert_full(item.clone()).0)
}

/// The class of a schema's closure. `None` if another schema covers it.
fn add_closure(egraph: &mut ClosureGraph, schema: Schema) -> Result<Option<Id>> {
    let tables = &mut egraph.analysis;
    let mother = intern(&mut tables.mothers, &schema.rule.mother);
    let mut leaves = vec![ClosureOperator::Mother(mother)];
    for daughter in &schema.rule.daughters {
        leaves.push(ClosureOperator::Daughter(intern(
            &mut tables.daughters,
            daughter,
        )));
    }
    for repeat in &schema.repeats {
        leaves.push(ClosureOperator::Repeat(intern(&mut tables.repeats, repeat)));
    }
    let parts = leaves
        .into_iter()
        .map(|leaf| egraph.add(ENode(leaf, SmallVec::new())))
        .collect();
    let mut closure = ENode(
        ClosureOperator::Closure(schema.spent.clone()),
        smallvec![egraph.add(ENode(ClosureOperator::Rule, parts))],
    );
    if let Some(known) = egraph.lookup(&mut closure) {
        return Ok(Some(known));
    }
    let schema = Arc::new(schema);
    if !egraph.analysis.cover.admits(&schema) {
        return Ok(None);
    }
    egraph
        .analysis
        .deriver
        .check_count(egraph.analysis.closures.len(), &schema)?;
    let class = egraph.add(closure);
    egraph[class].data = Some(schema);
    egraph.analysis.closures.push(class);
    Ok(Some(class))
}

/// Both sides of a metarule's rewrite.
#[derive(Clone)]
struct MetaruleRewrite {
    index: usize,
    transforms: Vec<Transform>,
}

impl<'m> Searcher<ClosureNode, Schemas<'m>> for MetaruleRewrite {
    fn search_eclass_with_limit(
        &self,
        egraph: &ClosureGraph<'m>,
        class: Id,
        _: usize,
    ) -> Option<SearchMatches<'_, ClosureNode>> {
        let schema = egraph[class].data.as_ref()?;
        if !self
            .transforms
            .iter()
            .any(|transform| may_apply(transform, schema))
        {
            return None;
        }
        Some(SearchMatches {
            eclass: class,
            substs: vec![Subst::default()],
            ast: None,
        })
    }

    /// A rule never changes, so only the new closures are searched.
    fn search_with_limit(
        &self,
        egraph: &ClosureGraph<'m>,
        limit: usize,
    ) -> Vec<SearchMatches<'_, ClosureNode>> {
        let Schemas {
            closures, searched, ..
        } = &egraph.analysis;
        let first_new = std::mem::replace(&mut searched.borrow_mut()[self.index], closures.len());
        closures[first_new..]
            .iter()
            .filter_map(|&class| self.search_eclass_with_limit(egraph, class, limit))
            .collect()
    }

    fn search(&self, egraph: &ClosureGraph<'m>) -> Vec<SearchMatches<'_, ClosureNode>> {
        self.search_with_limit(egraph, usize::MAX)
    }

    fn vars(&self) -> Vec<Var> {
        Vec::new()
    }
}

impl<'m> Applier<ClosureNode, Schemas<'m>> for MetaruleRewrite {
    fn apply_one(
        &self,
        egraph: &mut ClosureGraph<'m>,
        class: Id,
        _: &Subst,
        _: Option<&PatternAst<ClosureNode>>,
        _: Symbol,
    ) -> Vec<Id> {
        let mut changed = Vec::new();
        if egraph.analysis.failure.is_none() {
            egraph.analysis.failure = self.extend(egraph, class, &mut changed).err();
        }
        changed
    }
}

impl MetaruleRewrite {
    fn extend(&self, egraph: &mut ClosureGraph, class: Id, changed: &mut Vec<Id>) -> Result<()> {
        let schema = egraph[class]
            .data
            .clone()
            .expect("only the class of a closure matches");
        for transform in &self.transforms {
            if !may_apply(transform, &schema) {
                continue;
            }
            for successor in egraph.analysis.deriver.successors(transform, &schema)? {
                if let Some(derived) = add_closure(egraph, successor)? {
                    let both = egraph.add(ENode(
                        ClosureOperator::With(self.index),
                        smallvec![class, derived],
                    ));
                    if egraph.union(class, both) {
                        changed.push(class);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The schemas of the closure, those that take fewer steps first.
pub(super) fn schemas(model: &Model, proof: &Proof, limits: &Limits) -> Result<Vec<Arc<Schema>>> {
    let mut runner = unlimited_runner(Schemas {
        deriver: Deriver::new(model, proof, limits),
        cover: Cover::default(),
        mothers: IndexSet::default(),
        daughters: IndexSet::default(),
        repeats: IndexSet::default(),
        closures: Vec::new(),
        searched: RefCell::new(vec![0; model.metarules.len()]),
        failure: None,
    });
    for rule in model.rules.iter().filter(|rule| !rule.ordered) {
        let schema = runner.egraph.analysis.deriver.basic(rule)?;
        add_closure(&mut runner.egraph, schema)?;
    }
    let mut rewrites = Vec::new();
    for transforms in proof.transforms.chunk_by(|a, b| a.metarule == b.metarule) {
        let metarule = MetaruleRewrite {
            index: transforms[0].metarule,
            transforms: transforms.to_vec(),
        };
        rewrites.push(
            Rewrite::new(metarule.index.to_string(), metarule.clone(), metarule)
                .map_err(Diagnostic::error)?,
        );
    }
    let runner = runner.with_scheduler(SimpleScheduler).run(&rewrites);
    let egraph = &runner.egraph;
    match (&egraph.analysis.failure, &runner.stop_reason) {
        (Some(failure), _) => Err(failure.clone()),
        (None, Some(StopReason::Saturated)) => Ok(egraph
            .analysis
            .closures
            .iter()
            .filter_map(|&class| egraph[class].data.clone())
            .collect()),
        (None, reason) => {
            Err(Diagnostic::error(format!("the metarule closure stopped short: {reason:?}")).into())
        }
    }
}
