//! The interpreter, on egg.
//!
//! An e-class is a *set* of terms, never a term, and a union only ever says that two descriptions
//! are of one set:
//!
//! ```text
//! (forms t)     = (either (by r1 t) (by r2 t) …)    the rules that may go first at t
//! (by r t)      = (after (forms t1) (forms t2) …)   the rewrite of rule r: t1, t2, … are what its steps give
//! (forms f(a b)) = (node f (forms a) (forms b))     if no rule can ever match at f
//! (forms f(a b)) = (then (node f (forms a) (forms b)))   otherwise: the children first, then f again
//! ```
//!
//! So `a => c` and `b => c` give `a` and `b` a member in common, and nothing more.

use std::sync::Arc;

use egg::{
    Analysis, Applier, DidMerge, Id, PatternAst, Rewrite, RewriteScheduler, SearchMatches,
    Searcher, Subst, Symbol, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::forecast::Forecast;
use super::index::RuleId;
use super::machine::Machine;
use super::matching::When;
use super::steps::{Decision, Redex};
use super::store::{Path, Shape, TermId};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::egraph::{ENode, unlimited_runner};

type EGraph = egg::EGraph<Set, Interpreter>;
pub(super) type RuleRewrite = Rewrite<Set, Interpreter>;

/// A term to take as far as it can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    term: TermId,
    /// An index into [`Interpreter::forecasts`]: all that is known of the context.
    forecast: usize,
    /// Whether the context cannot matter. If it can, only steps that it cannot affect are taken.
    independent: bool,
    /// Whether the children are already as far as they go under this forecast.
    children_done: bool,
}

impl Goal {
    fn with(self, term: TermId) -> Goal {
        Goal {
            term,
            children_done: false,
            ..self
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operator {
    Forms(Goal),
    By(Goal, Box<Redex>),
    /// The set that a packed term stands for.
    Just(TermId),
    Either,
    /// The same union, reached by a step.
    After,
    /// The root of this term over the children's sets.
    Node(TermId),
    Then(Goal),
}

/// An e-node: one description of a set of terms.
pub(super) type Set = ENode<Operator>;

/// The members of an e-class, once all are known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Members {
    packed: TermId,
    stepped: bool,
}

/// The e-class analysis. It packs each set, and notes the e-nodes that are ready to be unfolded.
pub(super) struct Interpreter {
    machine: Machine,
    /// Each with the term that it was made for.
    forecasts: Vec<(TermId, Arc<Forecast>)>,
    /// `forms` and `then` nodes to unfold.
    agenda: Vec<(Id, Goal)>,
    resumed: FxHashSet<Id>,
    /// The `by` nodes that await each rule's rewrite.
    open: FxHashMap<RuleId, Vec<Id>>,
    unfolding: bool,
}

impl Analysis<Set> for Interpreter {
    type Data = Option<Members>;

    fn make(egraph: &mut EGraph, ENode(operator, children): &Set, _: Id) -> Self::Data {
        if matches!(
            operator,
            Operator::Forms(_) | Operator::By(..) | Operator::Then(_)
        ) {
            return None;
        }
        let children: SmallVec<[Members; 4]> = children
            .iter()
            .map(|&child| egraph[child].data)
            .collect::<Option<_>>()?;
        let stepped = *operator == Operator::After || children.iter().any(|child| child.stepped);
        let store = &mut egraph.analysis.machine.store;
        let children = children.iter().map(|child| child.packed);
        let packed = match *operator {
            Operator::Just(term) => term,
            Operator::Node(term) => store.add(store.shape(term), children.collect()),
            _ => store.pack(children),
        };
        Some(Members { packed, stepped })
    }

    fn merge(&mut self, a: &mut Self::Data, b: Self::Data) -> DidMerge {
        // Two packings of one set: either will do.
        egg::merge_option(a, b, |_, _| DidMerge(false, false))
    }

    fn modify(egraph: &mut EGraph, id: Id) {
        if let Some(members) = egraph[id].data {
            let waiting: Vec<(Id, Goal)> = (egraph[id].parents())
                .filter_map(|parent| match egraph.id_to_node(parent).0 {
                    Operator::Then(goal) => Some((parent, goal)),
                    _ => None,
                })
                .collect();
            waiting
                .into_iter()
                .for_each(|(parent, goal)| resume(egraph, parent, goal, members));
        }
        unfold_agenda(egraph);
    }
}

fn add(egraph: &mut EGraph, operator: Operator, children: impl IntoIterator<Item = Id>) -> Id {
    egraph.add(ENode(operator, children.into_iter().collect()))
}

/// Adds a leaf, and says whether it is new.
fn add_leaf(egraph: &mut EGraph, operator: Operator) -> (Id, bool) {
    let before = egraph.nodes().len();
    let id = add(egraph, operator, []);
    (id, egraph.nodes().len() > before)
}

fn forms(egraph: &mut EGraph, goal: Goal) -> Id {
    if egraph.analysis.machine.store.is_finished(goal.term) {
        return add(egraph, Operator::Just(goal.term), []);
    }
    let (id, is_new) = add_leaf(egraph, Operator::Forms(goal));
    if is_new {
        egraph.analysis.agenda.push((id, goal));
    }
    id
}

/// Goes on with a `then` node whose children are done.
fn resume(egraph: &mut EGraph, then: Id, goal: Goal, members: Members) {
    if egraph.analysis.resumed.insert(then) {
        let term = if members.stepped {
            members.packed
        } else {
            goal.term
        };
        let next = forms(
            egraph,
            Goal {
                term,
                children_done: true,
                ..goal
            },
        );
        let next = if members.stepped {
            add(egraph, Operator::After, [next])
        } else {
            next
        };
        egraph.union(then, next);
    }
}

/// Unfolds goals until only rules' rewrites are left to do. Adding nodes calls this again, which
/// must not recurse.
fn unfold_agenda(egraph: &mut EGraph) {
    if !std::mem::replace(&mut egraph.analysis.unfolding, true) {
        while let Some((id, goal)) = egraph.analysis.agenda.pop() {
            egraph.analysis.machine.extra_size += 2;
            if !egraph.analysis.machine.is_stopped() {
                let unfolded = unfold(egraph, goal);
                egraph.union(id, unfolded);
            }
        }
        egraph.analysis.unfolding = false;
    }
}

fn unfold(egraph: &mut EGraph, mut goal: Goal) -> Id {
    let Interpreter {
        machine, forecasts, ..
    } = &mut egraph.analysis;
    let (forecast_of, forecast) = forecasts[goal.forecast].clone();
    let Shape::Node(head) = machine.store.shape(goal.term) else {
        return split(egraph, goal, &Path::new());
    };
    goal.independent = goal.independent || machine.is_independent(goal.term, &forecast);
    let is_frozen = goal.independent
        && !machine.store.facts(goal.term).is_tied
        && machine.matches(goal.term).is_empty();
    let mut decision = Decision::Undecided;
    if !is_frozen && (goal.independent || (head.share == 0 && forecast.watchers(head).is_empty())) {
        decision = machine.decide_root(goal.term, &forecast);
    }
    if matches!(decision, Decision::Undecided)
        && goal.children_done
        && goal.independent
        && !is_frozen
    {
        if forecast_of != goal.term {
            forecasts.push((goal.term, Arc::new(machine.forecast(goal.term))));
            let sharper = Goal {
                forecast: forecasts.len() - 1,
                ..goal.with(goal.term)
            };
            return forms(egraph, sharper);
        }
        decision = machine.decide_exactly(goal.term, &forecast);
    }
    match decision {
        Decision::Split(path) => split(egraph, goal, &path),
        Decision::Fire(redexes) => {
            let by: Vec<Id> = redexes
                .into_iter()
                .map(|redex| by(egraph, goal.with(goal.term), redex))
                .collect();
            if by.len() == 1 {
                by[0]
            } else {
                add(egraph, Operator::Either, by)
            }
        }
        Decision::Undecided if goal.children_done && !is_frozen => {
            add(egraph, Operator::Just(goal.term), [])
        }
        Decision::Undecided => {
            let children = machine.store.children(goal.term).clone();
            let child = |term| Goal {
                independent: is_frozen,
                ..goal.with(term)
            };
            let children: Vec<Id> = children
                .into_iter()
                .map(|term| forms(egraph, child(term)))
                .collect();
            let node = add(egraph, Operator::Node(goal.term), children);
            if is_frozen {
                return node;
            }
            let before = egraph.nodes().len();
            let then = add(egraph, Operator::Then(goal), [node]);
            if let Some(members) = egraph[node].data.filter(|_| egraph.nodes().len() > before) {
                resume(egraph, then, goal, members);
            }
            then
        }
    }
}

fn by(egraph: &mut EGraph, goal: Goal, redex: Redex) -> Id {
    let rule = redex.1;
    let (id, is_new) = add_leaf(egraph, Operator::By(goal, Box::new(redex)));
    if is_new {
        egraph.analysis.open.entry(rule).or_default().push(id);
    }
    id
}

fn split(egraph: &mut EGraph, goal: Goal, path: &Path) -> Id {
    let store = &mut egraph.analysis.machine.store;
    let members = store.members(store.at(goal.term, path));
    let terms: Vec<TermId> = members
        .into_iter()
        .map(|member| store.replace(goal.term, path, member))
        .collect();
    let cases: Vec<Id> = terms
        .into_iter()
        .map(|term| forms(egraph, goal.with(term)))
        .collect();
    add(egraph, Operator::Either, cases)
}

/// A rule as both sides of an egg rewrite. A substitution names one of the rule's matches at the
/// redex.
#[derive(Clone, Copy)]
struct Step {
    rule: RuleId,
    found: Var,
}

pub(super) fn rewrite(rule: RuleId) -> RuleRewrite {
    let step = Step {
        rule,
        found: Var::from_u32(0),
    };
    Rewrite::new(rule.to_string(), step, step).expect("the applier has no variables of its own")
}

impl Searcher<Set, Interpreter> for Step {
    fn search_eclass_with_limit(
        &self,
        egraph: &EGraph,
        by: Id,
        limit: usize,
    ) -> Option<SearchMatches<'_, Set>> {
        let Operator::By(goal, redex) = &egraph.id_to_node(by).0 else {
            return None;
        };
        let machine = &egraph.analysis.machine;
        let matches = machine
            .matches
            .get(&machine.store.at(goal.term, &redex.0))?
            .iter()
            .enumerate();
        let substitution = |(index, _)| {
            let mut subst = Subst::with_capacity(1);
            subst.insert(self.found, Id::from(index));
            subst
        };
        let own = matches.filter(|(_, found)| found.rule == self.rule && found.when == When::Now);
        Some(SearchMatches {
            eclass: by,
            substs: own.take(limit).map(substitution).collect(),
            ast: None,
        })
    }

    fn vars(&self) -> Vec<Var> {
        vec![self.found]
    }
}

impl Applier<Set, Interpreter> for Step {
    /// A `by` node equals the union over all its matches, and not any one of them.
    fn apply_matches(
        &self,
        egraph: &mut EGraph,
        matches: &[SearchMatches<Set>],
        name: Symbol,
    ) -> Vec<Id> {
        for SearchMatches { eclass, substs, .. } in matches {
            let steps: Vec<Id> = substs
                .iter()
                .flat_map(|it| self.apply_one(egraph, *eclass, it, None, name))
                .collect();
            let after = add(egraph, Operator::After, steps);
            egraph.union(*eclass, after);
        }
        matches.iter().map(|found| found.eclass).collect()
    }

    fn apply_one(
        &self,
        egraph: &mut EGraph,
        by: Id,
        subst: &Subst,
        _: Option<&PatternAst<Set>>,
        _: Symbol,
    ) -> Vec<Id> {
        let Operator::By(goal, redex) = egraph.id_to_node(by).0.clone() else {
            return Vec::new();
        };
        let machine = &mut egraph.analysis.machine;
        let matches = machine.matches(machine.store.at(goal.term, &redex.0));
        let term = machine.step(
            goal.term,
            &redex.0,
            &matches[usize::from(subst[self.found])],
        );
        vec![forms(egraph, goal.with(term))]
    }
}

/// Runs the rewrites in application order, each on the redexes that await it. Searching only when a
/// rule's turn comes lets it see, within one iteration, what the rules that feed it have just made.
struct ApplicationOrder(FxHashMap<Symbol, RuleId>);

impl RewriteScheduler<Set, Interpreter> for ApplicationOrder {
    fn search_rewrite<'a>(
        &mut self,
        _: usize,
        _: &EGraph,
        _: &'a RuleRewrite,
    ) -> Vec<SearchMatches<'a, Set>> {
        Vec::new()
    }

    fn apply_rewrite(
        &mut self,
        _: usize,
        egraph: &mut EGraph,
        rewrite: &RuleRewrite,
        _: Vec<SearchMatches<Set>>,
    ) -> usize {
        let mut applied = 0;
        while let Some(open) = egraph.analysis.open.remove(&self.0[&rewrite.name]) {
            let matches: Vec<_> = open
                .into_iter()
                .filter_map(|by| rewrite.searcher.search_eclass(egraph, by))
                .collect();
            applied += rewrite.apply(egraph, &matches).len();
        }
        applied
    }
}

/// The normal forms of `term`, packed: its results, and the terms in which its other derivations
/// get stuck.
pub(super) fn normal_forms(mut machine: Machine, term: TermId) -> Result<(Machine, TermId)> {
    let forecast = machine.forecast(term);
    let rules = machine.rules.clone();
    let mut live: Vec<RuleId> = forecast.rules.iter().copied().collect();
    live.sort_unstable_by_key(|&rule| rules.plans[rule].rank);
    let interpreter = Interpreter {
        machine,
        forecasts: vec![(term, Arc::new(forecast))],
        agenda: Vec::new(),
        resumed: FxHashSet::default(),
        open: FxHashMap::default(),
        unfolding: false,
    };
    let mut runner = unlimited_runner(interpreter).with_scheduler(ApplicationOrder(
        live.iter()
            .map(|&rule| (rules.plans[rule].rewrite.name, rule))
            .collect(),
    ));
    let root = forms(
        &mut runner.egraph,
        Goal {
            term,
            forecast: 0,
            independent: true,
            children_done: false,
        },
    );
    unfold_agenda(&mut runner.egraph);
    let egraph = runner
        .run(live.iter().map(|&rule| &rules.plans[rule].rewrite))
        .egraph;
    let members = egraph[root].data;
    let mut machine = egraph.analysis.machine;
    machine.check()?;
    let members = members
        .ok_or_else(|| Diagnostic::error("rewriting stopped short of saturation: this is a bug"))?;
    Ok((machine, members.packed))
}
