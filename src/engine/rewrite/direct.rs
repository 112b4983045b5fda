//! Takes the steps at which no default and no alternative can arise, straight on the input term.
//!
//! Such a step can go first, and nothing else can take its place, so it needs no forecast and no
//! e-class. What is left when there are no more of them goes to `saturate`.
//!
//! A match is such a step if no left side can take up its root from above, and either
//!
//! - all its children are finished, and it overrides every other match at its root, or
//! - its left side overlaps with none.
//!
//! The matcher here knows only left sides that match in one way, and never backtracks. The general
//! one must also foresee steps, which makes it many times as slow.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::index::{LeftSideIndex, RuleId, WordsBelow};
use super::order::Defaults;
use super::superpose::Patterns;
use crate::base::error::Result;
use crate::base::limits::{Deadline, Limit, Limits};
use crate::model::term::level::Definition;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule, ValuePattern, VariableKind};
use crate::model::term::{Constant, Label, Levels, Term};

/// When a match of a rule may be taken directly.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Freedom {
    /// The matcher here cannot even tell whether it matches.
    Unknown,
    Never,
    OverFinishedChildren,
    Always,
}

/// Each part is found when it is first needed, since a term uses few of thousands of rules.
#[derive(Default)]
struct DirectPlan {
    freedom: OnceLock<Freedom>,
    prebuilt: OnceLock<Prebuilt>,
}

/// What a right side has that no match changes.
enum Prebuilt {
    Whole(Term),
    /// By part.
    Labels(Vec<Option<Arc<Label>>>),
}

pub(super) struct DirectPlans {
    roots: Patterns,
    /// The nodes of left sides that can take up a node below their root.
    inner: Patterns,
    rules: Vec<DirectPlan>,
}

impl DirectPlans {
    /// `None` if no step can be taken directly.
    pub fn new(rules: &[RewriteRule]) -> Option<Self> {
        let mut inner = Patterns::default();
        for (id, rule) in rules.iter().enumerate() {
            // A comparison of two terms depends on every step within them.
            let counts = rule.left.occurrences(rule.variables.len());
            if (0..counts.len()).any(|var| counts[var] > 1 && holds_terms(rule, var)) {
                return None;
            }
            for (position, node) in rule.left.nodes().enumerate() {
                if position > 0 || node.chain.is_some() {
                    inner.insert(id, node);
                }
            }
        }
        let plans = rules.iter().map(|_| DirectPlan::default()).collect();
        Some(DirectPlans {
            roots: Patterns::roots(rules),
            inner,
            rules: plans,
        })
    }

    fn freedom(&self, rules: &[RewriteRule], id: RuleId) -> Freedom {
        *self.rules[id].freedom.get_or_init(|| {
            let rule = &rules[id];
            let root = rule.left.node().expect("a checked left side is a node");
            let mut below = rule.left.nodes().skip(1);
            if !is_rigid(rule) {
                Freedom::Unknown
            } else if !is_plain(rule) || self.inner.overlaps(rules, root, None) {
                Freedom::Never
            } else if self.roots.overlaps(rules, root, Some(id))
                || below.any(|node| self.roots.overlaps(rules, node, None))
            {
                Freedom::OverFinishedChildren
            } else {
                Freedom::Always
            }
        })
    }
}

fn holds_terms(rule: &RewriteRule, var: usize) -> bool {
    matches!(
        rule.variables[var].kind,
        VariableKind::Child | VariableKind::Run
    )
}

/// Whether the left side matches in one way at most, and by looking at its own nodes alone.
fn is_rigid(rule: &RewriteRule) -> bool {
    let is_loose = |node: &NodePattern| {
        node.unordered || node.chain.is_some() || node.children.len() > node.arity().0 + 1
    };
    let left = rule.left.occurrences(rule.variables.len());
    let right = rule.right.occurrences(rule.variables.len());
    let awaits =
        |var| holds_terms(rule, var) && (rule.variables[var].finished || right[var] > left[var]);
    rule.left.find_node(&is_loose).is_none() && !(0..left.len()).any(awaits)
}

/// Whether the right side makes nothing that needs a number.
fn is_plain(rule: &RewriteRule) -> bool {
    rule.variables
        .iter()
        .all(|variable| variable.fresh.is_none())
        && rule.right.find_node(&|node| node.shared).is_none()
}

#[derive(Clone, Copy)]
enum Held<'t> {
    Nothing,
    Value(Constant),
    Terms(&'t [Term]),
    Features(&'t Label),
}

type Holdings<'t> = SmallVec<[Held<'t>; 8]>;

pub(super) struct DirectSteps<'a> {
    pub definition: &'a Definition,
    pub index: &'a LeftSideIndex,
    pub defaults: &'a [Defaults],
    pub plans: &'a DirectPlans,
    pub limits: &'a Limits,
    pub deadline: Deadline,
    /// The nodes that were tried so far.
    pub work: usize,
    /// The steps whose right sides are being built.
    pub open_steps: usize,
}

/// Whether the term is known to have no source node.
pub(super) fn is_finished(definition: &Definition, term: &Term) -> bool {
    match term.levels() {
        Levels::None => true,
        Levels::Only(level) => !definition.is_source(level),
        Levels::Several => false,
    }
}

impl DirectSteps<'_> {
    /// The term after all such steps. It has neither alternatives nor shared nodes.
    pub fn take_all(&mut self, term: &Term) -> Result<Term> {
        if is_finished(self.definition, term) {
            return Ok(term.clone());
        } else if self.are_finished(term.children()) {
            let next = self.step(term.label(), term.children())?;
            return Ok(next.unwrap_or_else(|| term.clone()));
        }
        let mut children: SmallVec<[Term; 4]> = SmallVec::new();
        for child in term.children() {
            children.push(self.take_all(child)?);
        }
        Ok(match self.step(term.label(), &children)? {
            Some(next) => next,
            None => Term::new(term.label().clone(), children.into_vec(), 0),
        })
    }

    fn are_finished(&self, terms: &[Term]) -> bool {
        terms.iter().all(|term| is_finished(self.definition, term))
    }

    /// What a node comes to, if it has such a step. Its children have none.
    fn step(&mut self, label: &Label, children: &[Term]) -> Result<Option<Term>> {
        self.work += 1;
        if self.work > self.limits.rewrite_size {
            let cause = "rewriting this term takes too much memory";
            return Err(self.limits.exceeded(Limit::RewriteSize, cause));
        } else if self.work.is_multiple_of(1024) {
            self.deadline.check()?;
        }
        let mut held = Holdings::new();
        // Each step that follows from another takes stack, so a long series is left to `saturate`.
        if self.open_steps > self.limits.nesting / 2 {
            return Ok(None);
        }
        let Some(id) = self.choose(label, children, &mut held) else {
            return Ok(None);
        };
        let rule = &self.definition.rules[id];
        let labels = match self.plans.rules[id]
            .prebuilt
            .get_or_init(|| prebuild(self.definition, rule))
        {
            Prebuilt::Whole(term) => return Ok(Some(term.clone())),
            Prebuilt::Labels(labels) => labels,
        };
        self.open_steps += 1;
        let built = self.build(rule, &rule.right, labels, &held)?;
        self.open_steps -= 1;
        if built.depth() > self.limits.nesting {
            return Err(self
                .limits
                .exceeded(Limit::Nesting, "rewriting nests the term too deeply"));
        }
        Ok(Some(built))
    }

    /// The rule of such a step, with what its variables hold.
    fn choose<'t>(
        &self,
        label: &'t Label,
        children: &'t [Term],
        held: &mut Holdings<'t>,
    ) -> Option<RuleId> {
        let level = label.level?;
        let mut words = WordsBelow::new();
        gather_words(
            children,
            1,
            self.index.deepest_word(level, label.name),
            &mut words,
        );
        let candidates = self.index.candidates(
            level,
            Some(label.name),
            label.features.iter().copied(),
            &words,
        );
        let mut rivals: SmallVec<[RuleId; 4]> = SmallVec::new();
        for id in candidates {
            let rule = &self.definition.rules[id];
            match self.plans.freedom(&self.definition.rules, id) {
                Freedom::Unknown if !rule.left.node()?.may_fit(label) => {}
                Freedom::Unknown => rivals.push(id),
                _ if !matches(rule, label, children, held) => {}
                Freedom::Always => return Some(id),
                _ => rivals.push(id),
            }
        }
        let overrides_all = |&id: &RuleId| {
            let defaults = &self.defaults[id].whole;
            rivals
                .iter()
                .all(|other| *other == id || defaults.binary_search(other).is_ok())
        };
        let winner = rivals.iter().copied().find(overrides_all)?;
        if self.plans.freedom(&self.definition.rules, winner) != Freedom::OverFinishedChildren
            || !self.are_finished(children)
        {
            return None;
        }
        let has_matched = matches(&self.definition.rules[winner], label, children, held);
        debug_assert!(
            has_matched,
            "it matched before the later candidates were tried"
        );
        Some(winner)
    }

    /// Builds from the leaves up, and takes the steps that each new node has.
    fn build(
        &mut self,
        rule: &RewriteRule,
        pattern: &Pattern,
        labels: &[Option<Arc<Label>>],
        held: &[Held],
    ) -> Result<Term> {
        let node = match *pattern {
            Pattern::Node(ref node) => node,
            Pattern::Word(word) => {
                return Ok(Term::new(
                    Arc::new(Label::word(value(word, held))),
                    Vec::new(),
                    0,
                ));
            }
            Pattern::Child(var) | Pattern::Run(var) => return Ok(terms(held[var])[0].clone()),
        };
        let mut children = Vec::with_capacity(node.children.len());
        for child in &node.children {
            match *child {
                Pattern::Child(var) | Pattern::Run(var) => {
                    children.extend_from_slice(terms(held[var]))
                }
                _ => children.push(self.build(rule, child, labels, held)?),
            }
        }
        let label = match &labels[node.part] {
            Some(label) => label.clone(),
            None => Arc::new(new_label(rule, node, held)),
        };
        if (self.definition.is_source(node.level) || !self.are_finished(&children))
            && let Some(next) = self.step(&label, &children)?
        {
            return Ok(next);
        }
        Ok(Term::new(label, children, 0))
    }
}

fn gather_words(terms: &[Term], depth: usize, deepest: usize, words: &mut WordsBelow) {
    if depth > deepest {
        return;
    }
    for term in terms {
        if term.is_word() {
            words.push((depth, term.label().name));
        } else {
            gather_words(term.children(), depth + 1, deepest, words);
        }
    }
}

fn matches<'t>(
    rule: &RewriteRule,
    label: &'t Label,
    children: &'t [Term],
    held: &mut Holdings<'t>,
) -> bool {
    held.clear();
    held.resize(rule.variables.len(), Held::Nothing);
    rule.left
        .node()
        .is_some_and(|root| match_node(root, label, children, held))
        && rule
            .conditions
            .iter()
            .all(|condition| condition.holds(&|it| Some(value(it, held))))
}

fn match_value(pattern: ValuePattern, found: Constant, held: &mut [Held]) -> bool {
    match pattern {
        ValuePattern::Is(wanted) => wanted == found,
        ValuePattern::Var(var) => match std::mem::replace(&mut held[var], Held::Value(found)) {
            Held::Value(first) => first == found,
            _ => true,
        },
    }
}

fn match_node<'t>(
    pattern: &NodePattern,
    label: &'t Label,
    mut children: &'t [Term],
    held: &mut [Held<'t>],
) -> bool {
    if label.level != Some(pattern.level)
        || !match_value(pattern.name, label.name, held)
        || pattern
            .absent
            .iter()
            .any(|&feature| label.get(feature).is_some())
    {
        return false;
    }
    for &(feature, wanted) in &pattern.features {
        if !label
            .get(feature)
            .is_some_and(|found| match_value(wanted, found, held))
        {
            return false;
        }
    }
    if let Some(&var) = pattern.carried.first() {
        held[var] = Held::Features(label);
    }
    for (index, item) in pattern.children.iter().enumerate() {
        let behind = pattern.children.len() - index - 1;
        let length = if item.is_run() {
            children.len().saturating_sub(behind)
        } else {
            1
        };
        let Some((taken, rest)) = children.split_at_checked(length) else {
            return false;
        };
        children = rest;
        let fits = match *item {
            Pattern::Child(var) | Pattern::Run(var) => {
                held[var] = Held::Terms(taken);
                true
            }
            Pattern::Word(word) => {
                taken[0].is_word() && match_value(word, taken[0].label().name, held)
            }
            Pattern::Node(ref node) => {
                match_node(node, taken[0].label(), taken[0].children(), held)
            }
        };
        if !fits {
            return false;
        }
    }
    children.is_empty()
}

fn value(pattern: ValuePattern, held: &[Held]) -> Constant {
    match pattern {
        ValuePattern::Is(value) => value,
        ValuePattern::Var(var) => match held[var] {
            Held::Value(value) => value,
            _ => unreachable!("a checked rule binds every value that it uses"),
        },
    }
}

fn terms(held: Held<'_>) -> &[Term] {
    match held {
        Held::Terms(terms) => terms,
        _ => unreachable!("a checked rule binds every child that it uses"),
    }
}

fn new_label(rule: &RewriteRule, node: &NodePattern, held: &[Held]) -> Label {
    let mut features = Vec::new();
    for &var in &node.carried {
        let (Some(owner), Held::Features(label)) = (rule.owner(var), held[var]) else {
            unreachable!("a checked rule binds the features that it carries over")
        };
        features.extend(node.carried_from(owner, label));
    }
    features.extend(
        node.features
            .iter()
            .map(|&(feature, it)| (feature, value(it, held))),
    );
    Label::node(node.level, value(node.name, held), features)
}

fn prebuild(definition: &Definition, rule: &RewriteRule) -> Prebuilt {
    if let Some(term) = ground(rule, &rule.right)
        && is_finished(definition, &term)
    {
        return Prebuilt::Whole(term);
    }
    let mut labels = vec![None; rule.parts];
    for node in rule.right.nodes() {
        if node.own_variables().next().is_none() {
            labels[node.part] = Some(Arc::new(new_label(rule, node, &[])));
        }
    }
    Prebuilt::Labels(labels)
}

/// The term that a pattern is, if it has no variable.
fn ground(rule: &RewriteRule, pattern: &Pattern) -> Option<Term> {
    match pattern {
        Pattern::Word(word) => Some(Term::new(
            Arc::new(Label::word(word.value()?)),
            Vec::new(),
            0,
        )),
        Pattern::Node(node) if node.own_variables().next().is_none() => {
            let children = node.children.iter().map(|child| ground(rule, child));
            Some(Term::new(
                Arc::new(new_label(rule, node, &[])),
                children.collect::<Option<_>>()?,
                0,
            ))
        }
        _ => None,
    }
}
