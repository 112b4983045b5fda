//! Matches left sides against a node, as it is now and as steps below it could make it.

use std::sync::Arc;

use super::index::{Candidates, RuleId, WordsBelow};
use super::machine::Machine;
use super::matched::{Binding, Match, Repetition, TakenNode, When};
use super::store::{Children, TermId, TermPath, TermShape};
use crate::base::limits::Limit;
use crate::model::term::Constant;
use crate::model::term::pattern::{
    Condition, NodePattern, Pattern, RewriteRule, ValuePattern, Var,
};

/// What to do with each way that a part matches.
type OnMatch<'t, 'a> = &'t mut dyn FnMut(&mut LeftSide<'a>);

struct LeftSide<'a> {
    machine: &'a mut Machine,
    id: RuleId,
    rule: &'a RewriteRule,
    bindings: Vec<Option<Binding>>,
    visits: Vec<TakenNode>,
    repetitions: Vec<Repetition>,
    found: &'a mut Vec<Match>,
    steps: usize,
}

impl Machine {
    /// Every match at the root of `term`, now or later.
    pub fn matches(&mut self, term: TermId) -> Arc<[Match]> {
        if let Some(known) = self.matches.get(&term) {
            return known.clone();
        }
        let mut found = Vec::new();
        let rules = self.rules.clone();
        for id in self.candidates(term) {
            let rule = &rules.definition.rules[id];
            let Some(root) = rule.left.node() else {
                continue;
            };
            if !self
                .store
                .head(term)
                .is_some_and(|head| root.may_fit(self.store.label(head.label)))
            {
                continue;
            }
            let mut matcher = LeftSide {
                machine: self,
                id,
                rule,
                bindings: vec![None; rule.variables.len()],
                visits: Vec::new(),
                repetitions: Vec::new(),
                found: &mut found,
                steps: 0,
            };
            matcher.node(
                root,
                term,
                term,
                &TermPath::new(),
                &[],
                &mut LeftSide::conclude,
            );
        }
        let found: Arc<[Match]> = found.into();
        self.matches.insert(term, found.clone());
        found
    }

    fn candidates(&mut self, term: TermId) -> Candidates {
        if self.store.is_finished(term) {
            return Candidates::new();
        }
        let Some(head) = self.store.head(term) else {
            return Candidates::new();
        };
        let label = self.store.label(head.label).clone();
        let Some(level) = label.level else {
            return Candidates::new();
        };
        let mut words = WordsBelow::new();
        let mut layer = vec![term];
        for depth in 1..=self.rules.index.deepest_word(level, label.name) {
            let children: Vec<TermId> = layer
                .iter()
                .flat_map(|&node| self.store.children(node).clone())
                .collect();
            layer.clear();
            for child in children {
                layer.extend_from_slice(&self.forms(child));
            }
            layer.sort_unstable();
            layer.dedup();
            let labels = layer
                .iter()
                .filter_map(|&form| Some(self.store.label(self.store.head(form)?.label)));
            words.extend(
                labels
                    .filter(|label| label.level.is_none())
                    .map(|label| (depth, label.name)),
            );
        }
        self.rules.index.candidates(
            level,
            Some(label.name),
            label.features.iter().copied(),
            &words,
        )
    }
}

fn below(path: &TermPath, index: usize) -> TermPath {
    path.iter().copied().chain([index as u32]).collect()
}

impl<'a> LeftSide<'a> {
    fn bind(&mut self, var: Var, binding: Binding, then: OnMatch<'_, 'a>) {
        match (&self.bindings[var], &binding) {
            (Some(Binding::Value(a)), Binding::Value(b)) if a == b => then(self),
            (Some(Binding::Terms(a)), Binding::Terms(b)) if a.len() == b.len() => {
                let before = self.repetitions.len();
                self.repetitions
                    .extend(a.iter().zip(b).map(|(&first, &again)| Repetition {
                        var,
                        first,
                        again,
                    }));
                then(self);
                self.repetitions.truncate(before);
            }
            (Some(_), _) => {}
            (None, _) => {
                self.bindings[var] = Some(binding);
                then(self);
                self.bindings[var] = None;
            }
        }
    }

    fn values(&mut self, pairs: &[(Var, Constant)], then: OnMatch<'_, 'a>) {
        match pairs.split_first() {
            None => then(self),
            Some((&(var, value), rest)) => {
                self.bind(var, Binding::Value(value), &mut |it| it.values(rest, then))
            }
        }
    }

    fn visit(&mut self, visit: TakenNode, then: OnMatch<'_, 'a>) {
        self.visits.push(visit);
        then(self);
        self.visits.pop();
    }

    /// Runs `inner` unless a limit forbids it.
    fn step(&mut self, inner: impl FnOnce(&mut Self)) {
        self.steps += 1;
        if self.steps > self.machine.limits.steps {
            self.machine.exceed(
                Limit::Steps,
                &format!("rule `{}` can match in too many ways", self.rule.name),
            );
        }
        if self.machine.enter() {
            inner(self);
            self.machine.leave();
        }
    }

    /// Whether a part of the left side matches only terms that have no source node.
    fn is_finished_part(&self, pattern: &NodePattern) -> bool {
        let system = &self.machine.rules;
        let is_finished = |child: &Pattern| match child {
            Pattern::Word(_) => true,
            Pattern::Child(var) | Pattern::Run(var) => system.plans[self.id].finished.contains(var),
            Pattern::Node(node) => self.is_finished_part(node),
        };
        !system.definition.is_source(pattern.level)
            && pattern.chain.is_none()
            && pattern.children.iter().all(is_finished)
    }

    /// `links` are the links of this chain that lie above.
    fn node(
        &mut self,
        pattern: &'a NodePattern,
        term: TermId,
        form: TermId,
        path: &TermPath,
        links: &[(TermId, usize)],
        then: OnMatch<'_, 'a>,
    ) {
        let store = &self.machine.store;
        let Some(head) = store
            .head(form)
            .filter(|head| pattern.may_fit(store.label(head.label)))
        else {
            return;
        };
        let label = store.label(head.label);
        let features = pattern
            .features
            .iter()
            .filter_map(|&(feature, slot)| slot.var().zip(label.get(feature)));
        let values: smallvec::SmallVec<[_; 4]> = features
            .chain(pattern.name.var().zip(Some(label.name)))
            .filter(|&(var, _)| !self.rule.variables[var].per_link)
            .collect();
        let children = store.children(form).clone();
        let only_finished = self.is_finished_part(pattern);
        let visit = |part| TakenNode {
            part: Some(part),
            path: path.clone(),
            term,
            form,
            only_finished,
        };
        self.values(&values, &mut |it| {
            let mut last = |it: &mut Self| match pattern.carried.first() {
                Some(&var) => it.bind(var, Binding::Features(head.label), &mut |it| {
                    it.children(pattern, &children, path, then);
                }),
                None => it.children(pattern, &children, path, then),
            };
            let Some(chain) = pattern.chain else {
                return it.visit(visit(pattern.part), &mut last);
            };
            let with = |index| [links, &[(form, index)]].concat();
            it.visit(visit(pattern.part), &mut |it| {
                it.bind(chain, Binding::Chain(with(0)), &mut last)
            });
            it.visit(visit(pattern.part + 1), &mut |it| {
                for (index, &child) in children.iter().enumerate() {
                    for &lower in it.machine.forms(child).iter() {
                        it.step(|it| {
                            it.node(
                                pattern,
                                child,
                                lower,
                                &below(path, index),
                                &with(index),
                                then,
                            )
                        });
                    }
                }
            });
        });
    }

    fn children(
        &mut self,
        pattern: &'a NodePattern,
        children: &[TermId],
        path: &TermPath,
        then: OnMatch<'_, 'a>,
    ) {
        let (fixed, open) = pattern.arity();
        if children.len() < fixed || (children.len() > fixed && !open) {
        } else if pattern.unordered {
            self.unordered(pattern, 0, children, &[], path, then);
        } else {
            self.ordered(&pattern.children, children, 0, path, then);
        }
    }

    fn child(
        &mut self,
        pattern: &'a Pattern,
        term: TermId,
        path: &TermPath,
        index: usize,
        then: OnMatch<'_, 'a>,
    ) {
        self.step(|it| match pattern {
            &Pattern::Child(var) | &Pattern::Run(var) => {
                it.bind(var, Binding::Terms(smallvec::smallvec![term]), then)
            }
            Pattern::Node(node) => {
                let path = below(path, index);
                for &form in it.machine.forms(term).iter() {
                    it.node(node, term, form, &path, &[], then);
                }
            }
            &Pattern::Word(slot) => {
                for &form in it.machine.forms(term).iter() {
                    let store = &it.machine.store;
                    let label = store.head(form).map(|head| store.label(head.label));
                    let Some(word) = label
                        .filter(|label| label.level.is_none())
                        .map(|label| label.name)
                    else {
                        continue;
                    };
                    if slot.value().is_none_or(|wanted| wanted == word) {
                        let visit = TakenNode {
                            part: None,
                            path: below(path, index),
                            term,
                            form,
                            only_finished: true,
                        };
                        it.visit(visit, &mut |it| {
                            it.values(slot.var().zip(Some(word)).as_slice(), then)
                        });
                    }
                }
            }
        });
    }

    fn ordered(
        &mut self,
        patterns: &'a [Pattern],
        children: &[TermId],
        at: usize,
        path: &TermPath,
        then: OnMatch<'_, 'a>,
    ) {
        match patterns {
            [] => then(self),
            &[Pattern::Run(var), ref rest @ ..] => {
                let fixed = rest.iter().filter(|pattern| !pattern.is_run()).count();
                let last = children.len() - fixed;
                for end in if fixed == rest.len() {
                    last..=last
                } else {
                    at..=last
                } {
                    let run = Binding::Terms(Children::from_slice(&children[at..end]));
                    self.step(|it| {
                        it.bind(var, run, &mut |it| {
                            it.ordered(rest, children, end, path, then)
                        })
                    });
                }
            }
            [first, rest @ ..] => {
                self.child(first, children[at], path, at, &mut |it| {
                    it.ordered(rest, children, at + 1, path, then)
                });
            }
        }
    }

    fn unordered(
        &mut self,
        pattern: &'a NodePattern,
        next: usize,
        children: &[TermId],
        taken: &[usize],
        path: &TermPath,
        then: OnMatch<'_, 'a>,
    ) {
        let free = (0..children.len()).filter(|index| !taken.contains(index));
        match pattern.children.get(next) {
            Some(Pattern::Run(_)) => self.unordered(pattern, next + 1, children, taken, path, then),
            Some(item) => free.for_each(|index| {
                self.child(item, children[index], path, index, &mut |it| {
                    it.unordered(
                        pattern,
                        next + 1,
                        children,
                        &[taken, &[index]].concat(),
                        path,
                        then,
                    );
                });
            }),
            None => {
                let mut bind_run =
                    |it: &mut Self| match pattern.children.iter().find(|item| item.is_run()) {
                        Some(&Pattern::Run(var)) => it.bind(
                            var,
                            Binding::Terms(free.clone().map(|at| children[at]).collect()),
                            then,
                        ),
                        _ => then(it),
                    };
                match &pattern.layout {
                    Some(layout) => {
                        self.bind(layout.var, Binding::Layout(taken.to_vec()), &mut bind_run)
                    }
                    None => bind_run(self),
                }
            }
        }
    }

    fn value(&self, operand: ValuePattern) -> Option<Constant> {
        match operand.var().map(|var| &self.bindings[var]) {
            Some(&Some(Binding::Value(value))) => Some(value),
            _ => operand.value(),
        }
    }

    /// A condition on a variable that each link of a chain gives a value must hold at each link.
    fn holds_at_each_link(&self, condition: &Condition) -> bool {
        let is_per_link = |var: &Var| self.rule.variables[*var].per_link;
        let Some(var) = condition
            .slots()
            .iter()
            .filter_map(|it| it.var())
            .find(is_per_link)
        else {
            return false;
        };
        let chain = self.rule.chain_with(var);
        let Some(Some(Binding::Chain(links))) = chain.chain.map(|var| &self.bindings[var]) else {
            unreachable!("a whole match binds its chains")
        };
        links.iter().all(|&(link, _)| {
            let store = &self.machine.store;
            let own = chain.value_in(var, store.label(store.node_head(link).label));
            condition.holds(&|it| {
                if it.var() == Some(var) {
                    own
                } else {
                    self.value(it)
                }
            })
        })
    }

    /// Tests the conditions, and records the match with when it holds.
    fn conclude(&mut self) {
        let has_links = self.rule.variables.iter().any(|variable| variable.per_link);
        let holds = |condition: &Condition| {
            condition.holds(&|it| self.value(it))
                || (has_links && self.holds_at_each_link(condition))
        };
        if !self.rule.conditions.iter().all(holds) {
            return;
        }
        let store = &self.machine.store;
        let mut later = false;
        let mut awaits_finish = false;
        let mut compared = Vec::new();
        let mut opened = Vec::new();
        // The terms that are finished only in some of their alternatives.
        let mut undecided = Vec::new();
        for &Repetition {
            first: a, again: b, ..
        } in &self.repetitions
        {
            let settled = |term| store.is_finished(term) && !store.facts(term).is_forecast;
            compared.extend([a, b].into_iter().filter(|&term| !settled(term)));
            if store.facts(a).has_choice || store.facts(b).has_choice {
                opened.extend([a, b]);
            } else if !store.look_alike(a, b) {
                if settled(a) && settled(b) {
                    return;
                }
                later = true;
            }
        }
        for &var in &self.machine.rules.plans[self.id].finished {
            let Some(Binding::Terms(terms)) = &self.bindings[var] else {
                continue;
            };
            let copied = self.machine.rules.plans[self.id].copied.contains(&var);
            for &term in terms {
                let unfinished = !store.is_finished(term);
                awaits_finish |= unfinished;
                later |= store.facts(term).always_unfinished;
                if copied {
                    opened.push(term);
                } else if unfinished {
                    undecided.push(term);
                }
            }
        }
        opened.retain(|&term| store.facts(term).has_choice);
        let mut choice = None;
        for visit in self.visits.iter().filter(|visit| visit.form != visit.term) {
            later |= store.shape(visit.term) != TermShape::Choice
                || !store.children(visit.term).contains(&visit.form);
            choice.get_or_insert_with(|| visit.path.clone());
        }
        if !later
            && choice.is_none()
            && let Some(&term) = opened.first().or(undecided.first())
        {
            let matters = |choice| !opened.is_empty() || !store.is_finished(choice);
            let inner = store
                .find_choice(term, &matters)
                .map(|path| store.at(term, &path));
            choice = store.find_choice(self.visits[0].term, &|it| Some(it) == inner);
            later = choice.is_none();
        }
        self.found.push(Match {
            rule: self.id,
            when: if later {
                When::Later
            } else {
                choice.map_or(When::Now, When::AfterChoice)
            },
            bindings: self.bindings.clone(),
            visits: self.visits.clone(),
            repetitions: self.repetitions.clone(),
            compared,
            awaits_finish,
            opens_choice: !opened.is_empty(),
        });
        let held = self.bindings.iter().map(|binding| match binding {
            Some(Binding::Terms(terms)) => terms.len(),
            _ => 1,
        });
        let paths = self.visits.iter().map(|visit| 8 + visit.path.len());
        self.machine.extra_size += 1 + held.chain(paths).sum::<usize>() / 16;
        self.machine.is_stopped();
    }
}
