//! Builds the right side of a rule from a match.

use super::machine::Machine;
use super::matched::{Binding, Match, Repetition};
use super::store::{Children, Head, TermId};
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule, ValuePattern, Var};
use crate::model::term::{Constant, Label};

struct RightSide<'a> {
    machine: &'a mut Machine,
    rule: &'a RewriteRule,
    found: &'a Match,
    /// The first origin among the nodes that the step takes up. No other step of a derivation has
    /// it.
    origin: u32,
    /// The repetitions that are not yet on the right side.
    repetitions: Vec<Repetition>,
    /// The variables that are on the right side already.
    placed: Vec<Var>,
}

impl Machine {
    /// What the step puts in place of the match.
    pub fn build(&mut self, found: &Match) -> TermId {
        let rules = self.rules.clone();
        let rule = &rules.definition.rules[found.rule];
        let mut heads = found
            .visits
            .iter()
            .filter_map(|visit| self.store.head(visit.form));
        let share = heads.clone().next().map_or(0, |root| root.share);
        let origin = heads
            .find(|head| head.origin > 0)
            .map_or(0, |head| head.origin);

        let mut builder = RightSide {
            machine: self,
            rule,
            found,
            origin,
            repetitions: found.repetitions.clone(),
            placed: Vec::new(),
        };
        match &rule.right {
            Pattern::Node(node) => builder.node(node, share > 0, share),
            other => builder.terms(other, false)[0],
        }
    }
}

impl RightSide<'_> {
    fn value(&mut self, slot: ValuePattern) -> Constant {
        let var = match slot {
            ValuePattern::Is(value) => return value,
            ValuePattern::Var(var) => var,
        };
        match (&self.found.bindings[var], self.rule.variables[var].fresh) {
            (&Some(Binding::Value(value)), _) => value,
            (_, Some(text)) => Constant {
                text,
                fresh: self
                    .machine
                    .name(self.origin, self.found.rule, self.rule.parts + var),
            },
            _ => unreachable!("a checked rule binds every value that it uses"),
        }
    }

    /// A rule that rewrites in place keeps the values in which the links of a chain differ.
    fn value_at(&mut self, slot: ValuePattern, link: Option<(Head, usize)>) -> Constant {
        match (slot.var(), link) {
            (Some(var), Some((link, _))) if self.rule.variables[var].per_link => {
                let own = self
                    .rule
                    .chain_with(var)
                    .value_in(var, self.machine.store.label(link.label));
                own.expect("every link has the chain's features")
            }
            _ => self.value(slot),
        }
    }

    fn children(&mut self, pattern: &NodePattern, shared: bool) -> Children {
        let Some(layout) = &pattern.layout else {
            return pattern
                .children
                .iter()
                .flat_map(|child| self.terms(child, shared))
                .collect();
        };
        let Some(Binding::Layout(taken)) = &self.found.bindings[layout.var] else {
            unreachable!("a checked rule binds the layout that it keeps")
        };
        let is_own =
            |node: &NodePattern| node.layout.as_ref().is_some_and(|it| it.var == layout.var);
        let before = &self
            .rule
            .left
            .find_node(&is_own)
            .expect("the left side binds it")
            .children;
        let mut placed: Vec<(usize, TermId)> = Vec::new();
        for (child, &place) in pattern.children.iter().zip(&layout.places) {
            let terms = self.terms(child, shared);
            match place {
                Some(run) if before[run].is_run() => {
                    placed.extend((0..).filter(|at| !taken.contains(at)).zip(terms));
                }
                Some(item) => {
                    let at = taken[before[..item].iter().filter(|it| !it.is_run()).count()];
                    placed.extend(terms.into_iter().map(|term| (at, term)));
                }
                None => placed.extend(terms.into_iter().map(|term| (usize::MAX, term))),
            }
        }
        placed.sort_by_key(|&(at, _)| at);
        placed.into_iter().map(|(_, term)| term).collect()
    }

    /// A variable that is repeated on both sides gives each of its terms once, for they differ in
    /// their origins.
    fn next_repetition(&mut self, var: Var, term: TermId) -> TermId {
        let waiting = self
            .repetitions
            .iter()
            .position(|it| it.var == var && it.first == term);
        match waiting {
            Some(at) if self.placed.contains(&var) => self.repetitions.remove(at).again,
            _ => term,
        }
    }

    fn terms(&mut self, pattern: &Pattern, shared: bool) -> Children {
        match pattern {
            Pattern::Node(node) => smallvec::smallvec![self.node(node, shared, 0)],
            &Pattern::Word(slot) => {
                let word = Label::word(self.value(slot));
                let head = Head {
                    label: self.machine.store.intern(&word),
                    origin: 0,
                    share: 0,
                    marked: false,
                };
                smallvec::smallvec![self.machine.store.node(head, Children::new())]
            }
            &Pattern::Child(var) | &Pattern::Run(var) => {
                let Some(Binding::Terms(terms)) = &self.found.bindings[var] else {
                    unreachable!("a checked rule binds every child that it uses")
                };
                let awaited = self.found.awaits_finish
                    && self.machine.rules.plans[self.found.rule]
                        .finished
                        .contains(&var);
                let place = |&term| {
                    let term = self.next_repetition(var, term);
                    if awaited {
                        self.machine.once_finished(term)
                    } else {
                        term
                    }
                };
                let terms = terms.iter().map(place).collect();
                self.placed.push(var);
                terms
            }
        }
    }

    /// `link` is the link of a chain that the node replaces, with its depth in the chain.
    fn head(&mut self, pattern: &NodePattern, link: Option<(Head, usize)>, shared: bool) -> Head {
        let mut features = Vec::new();
        for &var in &pattern.carried {
            let owner = self.rule.owner(var);
            let (Some(owner), &Some(Binding::Features(bound))) = (owner, &self.found.bindings[var])
            else {
                unreachable!("a checked rule binds the features that it carries over");
            };
            // Each link of a chain carries its own features over.
            let label = match link {
                Some((link, _)) if owner.chain == pattern.chain => link.label,
                _ => bound,
            };
            features.extend(pattern.carried_from(owner, self.machine.store.label(label)));
        }
        for &(feature, slot) in &pattern.features {
            features.push((feature, self.value_at(slot, link)));
        }
        let label = Label::node(pattern.level, self.value_at(pattern.name, link), features);
        let label = self.machine.store.intern(&label);
        // New origins keep fresh constants apart. Old ones let two orders of the same steps meet
        // again.
        let own = match link {
            _ if self.machine.makes_names() => {
                let node = self
                    .machine
                    .name(self.origin, self.found.rule, pattern.part);
                link.map_or(node, |(_, depth)| {
                    self.machine.name(node, usize::MAX, depth)
                })
            }
            Some((link, _)) if link.origin > 0 => link.origin,
            _ => self.origin,
        };
        let origin = if self.machine.needs_origin(label) {
            own
        } else {
            0
        };
        Head {
            label,
            origin,
            share: if shared { own } else { 0 },
            marked: false,
        }
    }

    /// All that a shared node dominates is shared. `inherited` is the number of the shared node
    /// that this replaces.
    fn node(&mut self, pattern: &NodePattern, shared: bool, inherited: u32) -> TermId {
        let shared = shared || pattern.shared;
        let mut children = self.children(pattern, shared);
        let links = match pattern.chain.map(|var| &self.found.bindings[var]) {
            Some(Some(Binding::Chain(links))) => &links[..],
            _ => &[],
        };
        let old =
            |it: &Self, depth: usize| Some((it.machine.store.head(links.get(depth)?.0)?, depth));
        for depth in (1..links.len()).rev() {
            let head = self.head(pattern, old(self, depth), shared);
            let lower = self.machine.store.node(head, children);
            let (link, index) = links[depth - 1];
            children = self.machine.store.children(link).clone();
            children[index] = lower;
        }
        let mut head = self.head(pattern, old(self, 0), shared);
        if inherited > 0 {
            head.share = inherited;
        }
        self.machine.store.node(head, children)
    }
}
