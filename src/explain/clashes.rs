//! Tells of two values that do not unify, and of where each comes from.

use std::ops::Range;

use super::cause::{Cause, Edit, Kind};
use super::costs::is_shared;
use super::draft::Source;
use super::replay::{Giver, Moment, Replay};
use crate::category::{Atom, Category, Feature, Ref, Shape, Value};
use crate::principles::Demand;

/// One of the two values.
struct Side {
    value: String,
    /// Who gave it, if that is known.
    giver: Option<Giver>,
    /// The words that gave it, or the one node that has it.
    nodes: Vec<usize>,
}

/// A clash in the making.
struct Clash<'p> {
    path: &'p [Feature],
    feature: String,
    values: [Ref; 2],
    /// The node that has the first value.
    node: usize,
    moment: Moment,
}

impl Replay<'_> {
    pub(super) fn span(&self, node: usize) -> Range<u32> {
        self.draft.nodes[node].span.clone()
    }

    /// The name of a node's category.
    pub(super) fn name(&self, node: usize) -> String {
        match (self.categories.get(node), self.draft.rule(node)) {
            (Some(&category), _) => self.text.name(&self.heap().write(&[category])[0]),
            (None, rule) => rule.map(|rule| self.text.name(&rule.mother)).unwrap_or_default(),
        }
    }

    /// A node as a message names it: by its words, if it has any.
    pub(super) fn subject(&self, node: usize) -> String {
        self.text.quoted(self.span(node), || match self.draft.nodes[node].source {
            Source::Absent => format!("the missing {}", self.name(node)),
            Source::Word(_) => format!("the unwritten {}", self.name(node)),
            Source::Phrase(_) => format!("the empty {}", self.name(node)),
        })
    }

    pub(super) fn underline(&self, cause: &mut Cause, node: usize, label: impl Into<String>) {
        cause.underline(self.text.sentence.place(self.span(node)), label);
    }

    pub(super) fn cite_rule(&self, cause: &mut Cause, node: usize, label: impl Into<String>) {
        match &self.draft.nodes[node].source {
            Source::Phrase(rule) => self.text.cite_rule(cause, rule, label),
            Source::Word(entry) => cause.cite(&self.text.model.lexicon[*entry].place, label),
            Source::Absent => {}
        }
    }

    pub(super) fn rule_name(&self, node: usize) -> String {
        self.draft.rule(node).map_or_else(|| "its entry".to_owned(), |rule| self.text.statement("rule", &rule.origin))
    }

    fn side(&self, value: Ref, otherwise: usize) -> Side {
        let (giver, nodes) = self.givers(value).map_or((None, vec![otherwise]), |(giver, nodes)| (Some(giver), nodes));
        Side { value: self.text.value(self.heap(), value), giver, nodes }
    }

    /// Underlines where a value comes from, and returns those words. Of scattered ones, it returns the nearest to `near`.
    fn show(&self, cause: &mut Cause, side: &Side, path: &[Feature], near: usize) -> String {
        let label = format!("{}={}", self.text.path(path), side.value);
        let runs = side.nodes.chunk_by(|&a, &b| self.span(a).end == self.span(b).start);
        let runs: Vec<(usize, Range<u32>)> =
            runs.map(|run| (run[0], self.span(run[0]).start..self.span(run[run.len() - 1]).end)).collect();
        runs.iter().for_each(|(_, span)| cause.underline(self.text.sentence.place(span.clone()), &label));
        for &node in &side.nodes {
            let (tokens, source) = (self.text.sentence.tokens_in(self.span(node)), &self.draft.nodes[node]);
            match (side.giver, &source.source, source.above) {
                (Some(Giver::Daughter), _, Some((above, _))) => self.cite_rule(cause, above, format!("gives {label}")),
                (Some(Giver::Mother), ..) => self.cite_rule(cause, node, format!("gives {label}")),
                (_, Source::Word(entry), _) if tokens.len() == 1 => {
                    cause.edits.push(Edit::Inflect(tokens.start, *entry, path[path.len() - 1]));
                }
                _ => {}
            }
        }
        let nearest = runs.into_iter().min_by_key(|(_, span)| span.start.abs_diff(self.span(near).start));
        nearest.map(|(node, span)| self.text.quoted(span, || self.subject(node))).unwrap_or_default()
    }

    pub(super) fn clash(
        &self,
        demand: Demand,
        category: Ref,
        path: &[Feature],
        values: [Ref; 2],
        moment: Moment,
    ) -> Cause {
        let node = match (demand, moment) {
            (Demand::Daughter, Moment::Filling(node)) => node,
            _ => self.node_of(category).unwrap_or(self.local_tree(moment)),
        };
        let clash = Clash { path, feature: self.text.path(path), values, node, moment };
        let is_foot = |feature| self.text.model.slash == Some(feature) || self.text.model.foot.contains(&feature);
        let [has, wanted] = values.map(|value| self.heap().shape(value) == Shape::Category);
        let is_gap = path.len() == 1 && is_foot(path[0]) && has != wanted;
        let mut cause = match demand {
            Demand::Agreement => self.disagreement(&clash),
            Demand::Fcr(fcr) => self.illegal(&clash, fcr, category),
            Demand::Foot | Demand::ClosedFoot => self.blocked(&clash, demand),
            Demand::RootFoot => self.unfilled(&clash),
            Demand::Start if is_gap && has => self.unfilled(&clash),
            Demand::Start => self.wrong_root(&clash),
            Demand::Daughter if is_gap && self.text.model.slash == Some(path[0]) => self.wrong_gap(&clash, has),
            Demand::Daughter => self.misfit(&clash),
        };
        cause.clash.get_or_insert((clash.feature, values.map(|value| self.text.value(self.heap(), value))));
        cause
    }

    /// "`a` and `b` VERB F: x against y", with the sides in the order of the sentence.
    fn between(&self, kind: Kind, verb: &str, clash: &Clash, mut sides: [Side; 2]) -> Cause {
        sides.sort_by_key(|side| self.span(side.nodes[0]).start);
        let mut cause = Cause::new(kind, String::new());
        let [a, b] = [0, 1].map(|side| self.show(&mut cause, &sides[side], clash.path, sides[1 - side].nodes[0]));
        let [x, y] = sides.map(|side| side.value);
        cause.message = format!("{a} and {b} {verb} {}: {x} against {y}", clash.feature);
        cause.clash = Some((clash.feature.clone(), [x, y]));
        cause
    }

    fn disagreement(&self, clash: &Clash) -> Cause {
        let (model, mother) = (self.text.model, self.local_tree(clash.moment));
        let sides = [self.side(clash.values[0], mother), self.side(clash.values[1], clash.node)];
        let mut cause = self.between(Kind::Agreement, "do not agree in", clash, sides);
        self.cite_rule(&mut cause, mother, "the Agreement Principle holds in this local tree");
        for &child in &self.draft.nodes[mother].children {
            let category = &self.heap().write(&[self.categories[child]])[0];
            let is_marked =
                self.draft.role(child).is_some_and(|(_, daughter)| daughter.category.mentions(Feature::AGR));
            let marking = model.fcrs.iter().filter(|fcr| fcr.consequence.mentions(Feature::AGR) && !is_marked);
            if let Some(fcr) = marking.into_iter().find(|fcr| category.has_values_of(&fcr.condition))
                && fcr.consequence.get(Feature::AGR) != Some(&Value::Atom(Atom::UNDEFINED))
            {
                cause.cite(&fcr.origin.place, format!("marks {} for agreement", self.subject(child)));
            }
        }
        cause
    }

    fn misfit(&self, clash: &Clash) -> Cause {
        let (mother, feature) = (self.local_tree(clash.moment), &clash.feature);
        let [found, wanted] = [self.side(clash.values[0], clash.node), self.side(clash.values[1], mother)];
        let written = self.draft.role(clash.node).map(|(_, daughter)| &daughter.category);
        if wanted.giver.is_some() && written.is_some_and(|written| is_shared(written, clash.path)) {
            let mut cause = self.between(Kind::Clash, "clash in", clash, [found, wanted]);
            self.cite_rule(&mut cause, mother, format!("this rule gives both the same {feature}"));
            return cause;
        }
        let mut cause = Cause::new(Kind::Clash, String::new());
        let words = self.show(&mut cause, &found, clash.path, clash.node);
        let (rule, place) = (self.rule_name(mother), self.subject(clash.node));
        cause.message = format!("{words} has {feature}={}, but {rule} wants {feature}={}", found.value, wanted.value);
        // The sister that chose the rule says why the value is wanted.
        let is_head = |&&sister: &&usize| self.draft.role(sister).is_some_and(|(_, daughter)| daughter.head);
        if let Some(&head) = self.draft.nodes[mother].children.iter().find(is_head).filter(|&&head| head != clash.node)
        {
            self.underline(&mut cause, head, "the head");
        }
        let daughter = written.map(|written| self.text.category(written)).unwrap_or_default();
        self.cite_rule(&mut cause, mother, format!("{place} would be its {daughter}"));
        cause
    }

    fn illegal(&self, clash: &Clash, fcr: u32, category: Ref) -> Cause {
        let fcr = &self.text.model.fcrs[fcr as usize];
        let (found, wanted) = (self.side(clash.values[0], clash.node), self.text.value(self.heap(), clash.values[1]));
        let [condition, consequence] =
            [&fcr.condition, &fcr.consequence].map(|side| self.text.model.category_text(side));
        let (subject, feature) = (self.subject(clash.node), &clash.feature);
        let name = fcr.origin.name.as_ref().map_or("the FCR".to_owned(), |name| format!("FCR `{name}`,"));
        let message =
            format!("{subject} violates {name} {condition} => {consequence}: it has {feature}={}", found.value);
        let mut cause = Cause::new(Kind::Fcr, message);
        self.underline(&mut cause, clash.node, self.name(clash.node));
        cause.cite(&fcr.origin.place, format!("asks for {feature}={wanted}"));
        self.show(&mut cause, &found, clash.path, clash.node);
        self.show_triggers(&mut cause, category, &fcr.condition, clash.node);
        self.note_delay(&mut cause, "FCR", clash.node, clash.moment);
        cause
    }

    /// Shows where the values come from by which a category extends one side of a statement.
    pub(super) fn show_triggers(&self, cause: &mut Cause, category: Ref, side: &Category, node: usize) {
        for &(feature, _) in &side.features {
            let Some(value) = self.heap().lookup(category, feature) else { continue };
            let side = self.side(value, node);
            let is_inside = |&giver: &usize| giver <= node && self.span(giver).start >= self.span(node).start;
            let is_evident =
                cause.kind == Kind::Lp && side.giver != Some(Giver::Daughter) && side.nodes.iter().any(is_inside);
            if side.giver.is_some() && !is_evident {
                self.show(cause, &side, &[feature], node);
            }
        }
    }

    /// Says so if a constraint on `node` was decided only above the local tree that `node` is a daughter of.
    pub(super) fn note_delay(&self, cause: &mut Cause, kind: &str, node: usize, moment: Moment) {
        let (decider, own) = (self.local_tree(moment), self.draft.nodes[node].above.map_or(node, |(above, _)| above));
        match moment {
            Moment::Root if own != node => cause.notes.push(format!("the {kind} was pending, and failed at the root")),
            _ if decider > own => {
                let (phrase, rule) = (self.subject(own), self.rule_name(decider));
                cause.notes.push(format!(
                    "the {kind} was pending when {phrase} was built, and failed higher up, under {rule}"
                ));
            }
            _ => {}
        }
    }

    fn wrong_root(&self, clash: &Clash) -> Cause {
        let (model, feature) = (self.text.model, &clash.feature);
        let (found, wanted) = (self.side(clash.values[0], clash.node), self.text.value(self.heap(), clash.values[1]));
        let mut cause = Cause::new(Kind::Start, String::new());
        cause.message = if clash.path == [Feature::CAT] {
            self.underline(&mut cause, clash.node, &found.value);
            format!("the words make up {}, but the start category is {wanted}", found.value)
        } else {
            let words = self.show(&mut cause, &found, clash.path, clash.node);
            format!("{words} has {feature}={}, but the start category wants {feature}={wanted}", found.value)
        };
        model.start_place.iter().for_each(|place| cause.cite(place, "the start category"));
        cause
    }

    /// Underlines where a FOOT value arises, and names it.
    fn foot_value(&self, cause: &mut Cause, clash: &Clash, value: Ref) -> String {
        let side = self.side(value, clash.node);
        if self.text.model.slash != Some(clash.path[0]) || self.heap().shape(value) != Shape::Category {
            let words = self.show(cause, &side, clash.path, clash.node);
            return format!("{}={} of {words}", clash.feature, side.value);
        }
        let node = side.nodes[0];
        let gap = self.text.name(&self.heap().write(&[value])[0]);
        self.underline(cause, node, format!("lacks {}", side.value));
        self.cite_rule(cause, node, "makes the gap");
        let mut above = std::iter::successors(Some(node), |&node| self.draft.nodes[node].above.map(|(above, _)| above));
        let phrase = above.find(|&node| !self.text.words(self.span(node)).is_empty()).unwrap_or(node);
        format!("the {gap} gap in {}", self.subject(phrase))
    }

    fn unfilled(&self, clash: &Clash) -> Cause {
        let is_slash = self.text.model.slash == Some(clash.path[0]);
        let mut cause = Cause::new(if is_slash { Kind::Gap } else { Kind::Ffp }, String::new());
        let value = self.foot_value(&mut cause, clash, clash.values[0]);
        cause.message = match is_slash {
            true => format!("nothing fills {value}"),
            false => format!("{value} rises to the root by the FFP, since no rule takes it up"),
        };
        let label = format!("the start category has no {}", clash.feature);
        self.text.model.start_place.iter().for_each(|place| cause.cite(place, &label));
        cause
    }

    fn blocked(&self, clash: &Clash, demand: Demand) -> Cause {
        let (mother, feature) = (self.local_tree(clash.moment), &clash.feature);
        let mut cause = Cause::new(Kind::Ffp, String::new());
        let (first, phrase) = (self.foot_value(&mut cause, clash, clash.values[0]), self.subject(mother));
        if demand == Demand::ClosedFoot {
            cause.message = format!("the FFP does not let {first} rise out of {phrase}");
            self.cite_rule(&mut cause, mother, format!("this rule sets the mother's {feature} itself"));
        } else {
            let second = self.foot_value(&mut cause, clash, clash.values[1]);
            cause.message = format!("the FFP cannot pass up both {second} and {first}");
            self.cite_rule(&mut cause, mother, format!("its mother has only one {feature}"));
        }
        cause
    }

    /// A daughter has a gap where none may be, or none where one is wanted.
    fn wrong_gap(&self, clash: &Clash, has_gap: bool) -> Cause {
        let (mother, phrase) = (self.local_tree(clash.moment), self.subject(clash.node));
        let (mut cause, rule) = (Cause::new(Kind::Gap, String::new()), self.rule_name(mother));
        if has_gap {
            let gap = self.foot_value(&mut cause, clash, clash.values[0]);
            cause.message = format!("{gap} cannot be filled: {rule} allows no gap in {phrase}");
            self.cite_rule(&mut cause, mother, format!("wants {phrase} without a gap"));
            return cause;
        }
        let gap = self.text.value(self.heap(), clash.values[1]);
        self.underline(&mut cause, clash.node, "has no gap");
        let sisters = self.draft.nodes[mother].children.iter().copied().filter(|&sister| sister != clash.node);
        let is_filler =
            |&sister: &usize| self.draft.role(sister).is_some_and(|(_, daughter)| daughter.category.tag.is_some());
        cause.message = match sisters.into_iter().find(is_filler) {
            Some(filler) => {
                self.underline(&mut cause, filler, "the filler");
                format!("{phrase} has no gap for {}", self.subject(filler))
            }
            None => format!("{phrase} has no gap, but {rule} wants one for {gap}"),
        };
        self.cite_rule(&mut cause, mother, format!("wants a gap for {gap}"));
        cause
    }
}
