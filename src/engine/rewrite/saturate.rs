//! The interpreter, on egg.
//!
//! An e-class is a *set* of terms, never a term, and a union only ever says that two descriptions
//! are of one set:
//!
//! ```text
//! (forms t)      = (either (by r1 t) (by r2 t) …)       the rules that may go first at t
//! (by r t)       = (after (forms t1) (forms t2) …)      r's rewrite: its steps give t1, t2, …
//! (forms f(a b)) = (node f (forms a) (forms b))         if no rule can ever match at f
//! (forms f(a b)) = (then (node f (forms a) (forms b)))  otherwise: the children, then f again
//! ```
//!
//! So `a => c` and `b => c` give `a` and `b` a member in common, and nothing more.

use std::sync::Arc;

use egg::{
    Analysis, Applier, DidMerge, Id, PatternAst, Rewrite, RewriteScheduler, SearchMatches,
    Searcher, Subst, Symbol, Var,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::forecast::{Dependence, Forecast};
use super::index::RuleId;
use super::machine::Machine;
use super::matched::When;
use super::steps::{Decision, Redex};
use super::store::{TermId, TermPath, TermShape};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::egraph::{ENode, unlimited_runner};

type SetGraph = egg::EGraph<SetNode, Interpreter>;
type RuleRewrite = Rewrite<SetNode, Interpreter>;

/// A term to take as far as it can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct TermGoal {
    term: TermId,
    /// An index into [`Interpreter::forecasts`]: all that is known of the context.
    forecast: usize,
    /// If the context can depend on its steps, only those are taken that the context cannot affect.
    dependence: Dependence,
    /// Whether the children are already as far as they go under this forecast.
    children_done: bool,
}

impl TermGoal {
    fn with(self, term: TermId) -> TermGoal {
        TermGoal {
            term,
            children_done: false,
            ..self
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum SetOperator {
    Forms(TermGoal),
    By(TermGoal, Box<Redex>),
    /// The set that a packed term stands for.
    Just(TermId),
    Either,
    /// The same union, reached by a step.
    After,
    /// The root of this term over the children's sets.
    Node(TermId),
    Then(TermGoal),
}

/// An e-node: one description of a set of terms.
type SetNode = ENode<SetOperator>;

#[derive(Debug, Default)]
struct SetData {
    members: Option<Members>,
    /// The `then` nodes that go on once the members are known.
    waiting: Vec<(Id, TermGoal)>,
}

/// The members of an e-class, once all are known.
#[derive(Clone, Copy, Debug)]
struct Members {
    packed: TermId,
    stepped: bool,
}

/// The e-class analysis. It packs each set, and notes the e-nodes that are ready to be unfolded.
struct Interpreter {
    machine: Machine,
    /// Each with the term that it was made for.
    forecasts: Vec<(TermId, Arc<Forecast>)>,
    /// `forms` and `then` nodes to unfold.
    agenda: Vec<(Id, TermGoal)>,

    /// The `by` nodes that await each rule's rewrite.
    open: FxHashMap<RuleId, Vec<Id>>,
    unfolding: bool,
}

impl Analysis<SetNode> for Interpreter {
    type Data = SetData;

    fn make(egraph: &mut SetGraph, node: &SetNode, _: Id) -> SetData {
        SetData {
            members: members(egraph, node),
            waiting: Vec::new(),
        }
    }

    fn merge(&mut self, a: &mut SetData, b: SetData) -> DidMerge {
        a.waiting.extend(b.waiting);
        // Two packings of one set: either will do.
        egg::merge_option(&mut a.members, b.members, |_, _| DidMerge(false, false))
    }

    fn modify(egraph: &mut SetGraph, id: Id) {
        if let Some(members) = egraph[id].data.members {
            for (then, goal) in std::mem::take(&mut egraph[id].data.waiting) {
                resume(egraph, then, goal, members);
            }
        }
        unfold_agenda(egraph);
    }
}

/// The members of an e-node, if those of its children are known.
fn members(egraph: &mut SetGraph, ENode(operator, children): &SetNode) -> Option<Members> {
    if matches!(
        operator,
        SetOperator::Forms(_) | SetOperator::By(..) | SetOperator::Then(_)
    ) {
        return None;
    }
    let children: SmallVec<[Members; 4]> = children
        .iter()
        .map(|&child| egraph[child].data.members)
        .collect::<Option<_>>()?;
    let stepped = *operator == SetOperator::After || children.iter().any(|child| child.stepped);
    let store = &mut egraph.analysis.machine.store;
    let children = children.iter().map(|child| child.packed);
    let packed = match *operator {
        SetOperator::Just(term) => term,
        SetOperator::Node(term) => store.add(store.shape(term), children.collect()),
        _ => store.pack(children),
    };
    Some(Members { packed, stepped })
}

fn add(egraph: &mut SetGraph, operator: SetOperator, children: impl IntoIterator<Item = Id>) -> Id {
    egraph.add(ENode(operator, children.into_iter().collect()))
}

/// Adds a leaf, and says whether it is new.
fn add_leaf(egraph: &mut SetGraph, operator: SetOperator) -> (Id, bool) {
    let before = egraph.nodes().len();
    let id = add(egraph, operator, []);
    (id, egraph.nodes().len() > before)
}

fn forms(egraph: &mut SetGraph, goal: TermGoal) -> Id {
    if egraph.analysis.machine.store.is_finished(goal.term) {
        return add(egraph, SetOperator::Just(goal.term), []);
    }
    let (id, is_new) = add_leaf(egraph, SetOperator::Forms(goal));
    if is_new {
        egraph.analysis.agenda.push((id, goal));
    }
    id
}

/// Goes on with a `then` node whose children are done.
fn resume(egraph: &mut SetGraph, then: Id, mut goal: TermGoal, members: Members) {
    goal.children_done = true;
    if members.stepped {
        goal.term = members.packed;
    }
    let mut next = forms(egraph, goal);
    if members.stepped {
        next = add(egraph, SetOperator::After, [next]);
    }
    egraph.union(then, next);
}

/// Unfolds goals until only rules' rewrites are left to do. Adding nodes calls this again, which
/// must not recurse.
fn unfold_agenda(egraph: &mut SetGraph) {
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

fn unfold(egraph: &mut SetGraph, mut goal: TermGoal) -> Id {
    let Interpreter {
        machine, forecasts, ..
    } = &mut egraph.analysis;
    let (forecast_of, forecast) = forecasts[goal.forecast].clone();
    let TermShape::Node(head) = machine.store.shape(goal.term) else {
        return split(egraph, goal, &TermPath::new());
    };
    if goal.dependence != Dependence::None {
        goal.dependence = goal
            .dependence
            .min(machine.dependence(goal.term, &forecast));
    }
    let is_independent = goal.dependence != Dependence::OnSteps;
    let is_frozen = is_independent
        && !machine.store.facts(goal.term).is_tied
        && machine.matches(goal.term).is_empty();
    let mut decision = Decision::Undecided;
    if !is_frozen && (is_independent || (head.share == 0 && forecast.watchers(head).is_empty())) {
        decision = machine.decide_root(goal.term, &forecast);
    }
    if matches!(decision, Decision::Undecided) && goal.children_done && is_independent && !is_frozen
    {
        if forecast_of != goal.term {
            let mut own = machine.forecast(goal.term);
            own.awaits_finish |= goal.dependence == Dependence::OnOutcome;
            forecasts.push((goal.term, Arc::new(own)));
            let sharper = TermGoal {
                forecast: forecasts.len() - 1,
                ..goal.with(goal.term)
            };
            return forms(egraph, sharper);
        }
        decision = machine.decide_exactly(goal.term, &forecast, goal.dependence);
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
                add(egraph, SetOperator::Either, by)
            }
        }
        Decision::Undecided if goal.children_done && !is_frozen => {
            add(egraph, SetOperator::Just(goal.term), [])
        }
        Decision::Undecided => {
            let children = machine.store.children(goal.term).clone();
            let child = |term| TermGoal {
                dependence: if is_frozen {
                    goal.dependence
                } else {
                    Dependence::OnSteps
                },
                ..goal.with(term)
            };
            let children: Vec<Id> = children
                .into_iter()
                .map(|term| forms(egraph, child(term)))
                .collect();
            let node = add(egraph, SetOperator::Node(goal.term), children);
            if is_frozen {
                return node;
            }
            let before = egraph.nodes().len();
            let then = add(egraph, SetOperator::Then(goal), [node]);
            if egraph.nodes().len() > before {
                match egraph[node].data.members {
                    Some(members) => resume(egraph, then, goal, members),
                    None => egraph[node].data.waiting.push((then, goal)),
                }
            }
            then
        }
    }
}

fn by(egraph: &mut SetGraph, goal: TermGoal, redex: Redex) -> Id {
    let rule = redex.rule;
    let (id, is_new) = add_leaf(egraph, SetOperator::By(goal, Box::new(redex)));
    if is_new {
        egraph.analysis.open.entry(rule).or_default().push(id);
    }
    id
}

fn split(egraph: &mut SetGraph, goal: TermGoal, path: &TermPath) -> Id {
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
    add(egraph, SetOperator::Either, cases)
}

/// A rule as both sides of an egg rewrite. A substitution names one of the rule's matches at the
/// redex.
#[derive(Clone, Copy)]
struct RuleStep {
    rule: RuleId,
    found: Var,
}

fn rewrite(rule: RuleId) -> RuleRewrite {
    let step = RuleStep {
        rule,
        found: Var::from_u32(0),
    };
    Rewrite::new(rule.to_string(), step, step).expect("the applier has no variables of its own")
}

impl Searcher<SetNode, Interpreter> for RuleStep {
    fn search_eclass_with_limit(
        &self,
        egraph: &SetGraph,
        by: Id,
        limit: usize,
    ) -> Option<SearchMatches<'_, SetNode>> {
        let SetOperator::By(goal, redex) = &egraph.id_to_node(by).0 else {
            return None;
        };
        let machine = &egraph.analysis.machine;
        let matches = machine
            .matches
            .get(&machine.store.at(goal.term, &redex.path))?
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

impl Applier<SetNode, Interpreter> for RuleStep {
    /// A `by` node equals the union over all its matches, and not any one of them.
    fn apply_matches(
        &self,
        egraph: &mut SetGraph,
        matches: &[SearchMatches<SetNode>],
        name: Symbol,
    ) -> Vec<Id> {
        for SearchMatches { eclass, substs, .. } in matches {
            let steps: Vec<Id> = substs
                .iter()
                .flat_map(|it| self.apply_one(egraph, *eclass, it, None, name))
                .collect();
            let after = add(egraph, SetOperator::After, steps);
            egraph.union(*eclass, after);
        }
        matches.iter().map(|found| found.eclass).collect()
    }

    fn apply_one(
        &self,
        egraph: &mut SetGraph,
        by: Id,
        subst: &Subst,
        _: Option<&PatternAst<SetNode>>,
        _: Symbol,
    ) -> Vec<Id> {
        let SetOperator::By(goal, redex) = egraph.id_to_node(by).0.clone() else {
            unreachable!("the searcher finds only `by` nodes");
        };
        let machine = &mut egraph.analysis.machine;
        let matches = machine.matches(machine.store.at(goal.term, &redex.path));
        let term = machine.step(
            goal.term,
            &redex.path,
            &matches[usize::from(subst[self.found])],
        );
        vec![forms(egraph, goal.with(term))]
    }
}

/// Runs the rewrites in application order, each on the redexes that await it. Searching only when a
/// rule's turn comes lets it see, within one iteration, what the rules that feed it have just made.
struct ApplicationOrder(FxHashMap<Symbol, RuleId>);

impl RewriteScheduler<SetNode, Interpreter> for ApplicationOrder {
    fn search_rewrite<'a>(
        &mut self,
        _: usize,
        _: &SetGraph,
        _: &'a RuleRewrite,
    ) -> Vec<SearchMatches<'a, SetNode>> {
        Vec::new()
    }

    fn apply_rewrite(
        &mut self,
        _: usize,
        egraph: &mut SetGraph,
        rewrite: &RuleRewrite,
        _: Vec<SearchMatches<SetNode>>,
    ) -> usize {
        let mut applied = 0;
        while !egraph.analysis.machine.is_stopped()
            && let Some(open) = egraph.analysis.open.remove(&self.0[&rewrite.name])
        {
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

        open: FxHashMap::default(),
        unfolding: false,
    };
    let rewrites: Vec<RuleRewrite> = live.iter().map(|&rule| rewrite(rule)).collect();
    let order = ApplicationOrder(rewrites.iter().map(|it| it.name).zip(live).collect());
    let mut runner = unlimited_runner(interpreter).with_scheduler(order);
    let root = forms(
        &mut runner.egraph,
        TermGoal {
            term,
            forecast: 0,
            dependence: Dependence::None,
            children_done: false,
        },
    );
    unfold_agenda(&mut runner.egraph);
    let egraph = runner.run(&rewrites).egraph;
    let members = egraph[root].data.members;
    let mut machine = egraph.analysis.machine;
    machine.check()?;
    let members = members
        .ok_or_else(|| Diagnostic::error("rewriting stopped short of saturation: this is a bug"))?;
    Ok((machine, members.packed))
}
