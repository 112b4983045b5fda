//! Builds the right side of a rule from a match.

use super::machine::Machine;
use super::matching::{Binding, Match};
use super::store::{Children, Head, LabelId, Shape, TermId};
use crate::term::pattern::{NodePattern, Pattern, Rule, Slot};
use crate::term::{Label, Value};

struct Builder<'a> {
    machine: &'a mut Machine,
    rule: &'a Rule,
    found: &'a Match,
    /// Of the first source node that the step takes up. No other step of a derivation takes up that node.
    origin: u32,
}

impl Machine {
    /// What the step puts in place of the match.
    pub fn build(&mut self, found: &Match) -> TermId {
        let rules = self.rules.clone();
        let rule = &rules.definition.rules[found.rule];
        let mut heads = found.visits.iter().filter_map(|visit| self.store.head(visit.form));
        let share = heads.clone().next().map_or(0, |root| root.share);
        let origin = heads.find(|head| head.origin > 0).map_or(0, |head| head.origin);
        let mut builder = Builder { machine: self, rule, found, origin };
        match &rule.right {
            Pattern::Node(node) => builder.node(node, share),
            other => builder.terms(other)[0],
        }
    }
}

impl Builder<'_> {
    fn value(&mut self, slot: Slot) -> Value {
        let var = match slot {
            Slot::Is(value) => return value,
            Slot::Var(var) => var,
        };
        match (&self.found.bindings[var], self.rule.variables[var].fresh) {
            (&Some(Binding::Value(value)), _) => value,
            (_, Some(text)) => {
                Value { text, fresh: self.machine.name(self.origin, self.found.rule, self.rule.parts + var) }
            }
            _ => unreachable!("a checked rule binds every value that it uses"),
        }
    }

    fn terms(&mut self, pattern: &Pattern) -> Children {
        match pattern {
            Pattern::Node(node) => smallvec::smallvec![self.node(node, 0)],
            &Pattern::Word(slot) => {
                let word = Label::word(self.value(slot));
                let head = Head { label: self.machine.store.intern(&word), origin: 0, share: 0, marked: false };
                smallvec::smallvec![self.machine.store.node(head, Children::new())]
            }
            &Pattern::Child(var) | &Pattern::Run(var) => {
                let Some(Binding::Terms(terms)) = &self.found.bindings[var] else {
                    unreachable!("a checked rule binds every child that it uses")
                };
                let awaited =
                    self.found.awaits_finish && self.machine.rules.plans[self.found.rule].finished.contains(&var);
                terms.iter().map(|&term| if awaited { self.machine.once_finished(term) } else { term }).collect()
            }
        }
    }

    /// `link` is the link of a chain that the node replaces.
    fn head(&mut self, pattern: &NodePattern, link: Option<Head>, share: u32) -> Head {
        let mut features = Vec::new();
        for &var in &pattern.carried {
            let owner = self.rule.left.nodes().find(|node| node.carried.contains(&var));
            let (Some(owner), &Some(Binding::Features(bound))) = (owner, &self.found.bindings[var]) else { continue };
            let label: LabelId = link.filter(|_| owner.chain == pattern.chain).map_or(bound, |link| link.label);
            let others = self.machine.store.label(label).features.iter();
            features.extend(others.filter(|&&(it, _)| owner.get(it).is_none() && !pattern.absent.contains(&it)));
        }
        for &(feature, slot) in &pattern.features {
            features.push((feature, self.value(slot)));
        }
        let label = Label::node(pattern.level, self.value(pattern.name), features);
        let label = self.machine.store.intern(&label);
        let base = link.map(|link| link.origin).filter(|&origin| origin > 0).unwrap_or(self.origin);
        // New origins keep fresh constants apart. Old ones let two orders of the same steps meet again.
        let own =
            if self.machine.rules.makes_names { self.machine.name(base, self.found.rule, pattern.part) } else { base };
        let origin = if self.machine.store.is_source(label) { own } else { 0 };
        Head { label, origin, share: if pattern.shared && link.is_none() { own } else { share }, marked: false }
    }

    fn node(&mut self, pattern: &NodePattern, share: u32) -> TermId {
        let mut children: Children = pattern.children.iter().flat_map(|child| self.terms(child)).collect();
        let Some(Some(Binding::Chain(links))) = pattern.chain.map(|var| &self.found.bindings[var]) else {
            let head = self.head(pattern, None, share);
            return self.machine.store.node(head, children);
        };
        let mut built = None;
        for &(link, index) in links.iter().rev() {
            if let Some(lower) = built {
                children = self.machine.store.children(link).clone();
                children[index] = lower;
            }
            let old = self.machine.store.head(link);
            let head = self.head(pattern, old, old.map_or(0, |old| old.share));
            built = Some(self.machine.store.add(Shape::Node(head), std::mem::take(&mut children)));
        }
        built.expect("a chain has a link")
    }
}
