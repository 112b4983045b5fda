//! Tells of two values that do not unify, and of where each comes from.

use super::cause::{Cause, CauseKind, ClashSite, Parties};
use super::costs::is_shared;
use super::replay::{Giver, Moment, Replay};
use super::witnesses::Side;
use crate::engine::principles::Demand;
use crate::model::category::{Atom, Category, Feature, Ref, Shape, Value};

/// A clash, while its cause is put into words.
pub(super) struct Conflict<'p> {
    pub path: &'p [Feature],
    pub feature: String,
    pub values: [Ref; 2],
    /// The node that has the first value.
    pub node: usize,
    pub moment: Moment,
}

impl Replay<'_> {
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
        let clash = Conflict {
            path,
            feature: self.text.path(path),
            values,
            node,
            moment,
        };
        let is_foot = |feature| {
            self.text.model.slash == Some(feature) || self.text.model.foot.contains(&feature)
        };
        let [has, wanted] = values.map(|value| self.heap().shape(value) == Shape::Category);
        let is_gap = path.len() == 1 && is_foot(path[0]) && has != wanted;
        let mut cause = match demand {
            Demand::Agreement => self.disagreement(&clash),
            Demand::Fcr(fcr) => self.illegal(&clash, fcr, category),
            Demand::Foot | Demand::ClosedFoot => self.blocked(&clash, demand),
            Demand::RootFoot => self.unfilled(&clash),
            Demand::Start if is_gap && has => self.unfilled(&clash),
            Demand::Start => self.wrong_root(&clash),
            Demand::Daughter if is_gap && self.text.model.slash == Some(path[0]) => {
                self.wrong_gap(&clash, has)
            }
            Demand::Daughter => match self.filler(node) {
                Some(filler) if filler < node && self.text.model.slash == Some(path[0]) => {
                    self.wrong_filler(&clash, filler)
                }
                _ => self.misfit(&clash),
            },
        };
        cause.found = Some(ClashSite {
            node: self.local_tree(moment),
            feature: path[path.len() - 1],
        });
        cause.clash.get_or_insert((
            clash.feature,
            values.map(|value| self.text.value(self.heap(), value)),
        ));
        cause
    }

    /// "`a` and `b` VERB F: x against y", with the sides in the order of the sentence.
    fn between(
        &self,
        kind: CauseKind,
        verb: &str,
        clash: &Conflict,
        mut sides: [Side; 2],
    ) -> Cause {
        sides.sort_by_key(|side| self.span(side.nodes[0]).start);
        let mut cause = Cause::new(kind, String::new());
        let [a, b] = [0, 1].map(|side| {
            self.show(
                &mut cause,
                &sides[side],
                clash.path,
                Some(&sides[1 - side].value),
                sides[1 - side].nodes[0],
            )
        });
        let [x, y] = sides.map(|side| side.value);
        cause.message = format!("{a} and {b} {verb} {}: {x} against {y}", clash.feature);
        cause.clash = Some((clash.feature.clone(), [x, y]));
        cause.parties = Parties::Sisters;
        cause
    }

    fn disagreement(&self, clash: &Conflict) -> Cause {
        let model = self.text.model;
        let mother = self.local_tree(clash.moment);
        let sides = [
            self.side(clash.values[0], mother),
            self.side(clash.values[1], clash.node),
        ];
        let mut cause = self.between(CauseKind::Agreement, "do not agree in", clash, sides);
        self.cite_rule(
            &mut cause,
            mother,
            "the Agreement Principle holds in this local tree",
        );
        for &child in &self.draft.nodes[mother].children {
            let category = &self.heap().write(&[self.categories[child]])[0];
            let is_marked = self
                .draft
                .role(child)
                .is_some_and(|(_, daughter)| daughter.category.mentions(Feature::AGR));
            let mut marking = model
                .fcrs
                .iter()
                .filter(|fcr| fcr.consequence.mentions(Feature::AGR));
            if !is_marked
                && let Some(fcr) = marking.find(|fcr| category.has_values_of(&fcr.condition))
                && fcr.consequence.get(Feature::AGR) != Some(&Value::Atom(Atom::UNDEFINED))
            {
                cause.cite(
                    &fcr.origin.place,
                    format!("marks {} for agreement", self.subject(child)),
                );
            }
        }
        cause
    }

    fn misfit(&self, clash: &Conflict) -> Cause {
        let mother = self.local_tree(clash.moment);
        let feature = &clash.feature;
        let [found, wanted] = [
            self.side(clash.values[0], clash.node),
            self.side(clash.values[1], mother),
        ];
        let written = self
            .draft
            .role(clash.node)
            .map(|(_, daughter)| &daughter.category);
        if wanted.giver.is_some() && written.is_some_and(|written| is_shared(written, clash.path)) {
            let mut cause = self.between(CauseKind::Clash, "clash in", clash, [found, wanted]);
            self.cite_rule(
                &mut cause,
                mother,
                format!("this rule gives both the same {feature}"),
            );
            return cause;
        }
        let mut cause = Cause::new(CauseKind::Clash, String::new());
        let words = self.show(
            &mut cause,
            &found,
            clash.path,
            Some(&wanted.value),
            clash.node,
        );
        let rule = self.rule_name(mother);
        let place = self.subject(clash.node);
        cause.message = format!(
            "{words} has {feature}={}, but {rule} wants {feature}={}",
            found.value, wanted.value
        );
        // The sister that chose the rule says why the value is wanted.
        let is_head = |&&sister: &&usize| {
            self.draft
                .role(sister)
                .is_some_and(|(_, daughter)| daughter.head)
        };
        match self.draft.nodes[mother].children.iter().find(is_head) {
            Some(&head) if head == clash.node && !self.is_ever_shared(clash.path) => {
                cause.parties = Parties::HeadAndRule
            }
            Some(&head) if head == clash.node => {}
            Some(&head) => self.underline(&mut cause, head, "the head"),
            None => {}
        }
        let daughter = written
            .map(|written| self.text.category(written))
            .unwrap_or_default();
        self.cite_rule(
            &mut cause,
            mother,
            format!("{place} would be its {daughter}"),
        );
        cause
    }

    /// Whether some rule has a variable there. If none has, the values of the feature name rules.
    fn is_ever_shared(&self, path: &[Feature]) -> bool {
        let mut daughters = self
            .text
            .model
            .rules
            .iter()
            .flat_map(|rule| &rule.daughters);
        daughters.any(|daughter| {
            daughter.category.mentions(path[0]) && is_shared(&daughter.category, path)
        })
    }

    fn illegal(&self, clash: &Conflict, fcr: u32, category: Ref) -> Cause {
        let fcr = &self.text.model.fcrs[fcr as usize];
        let found = self.side(clash.values[0], clash.node);
        let wanted = self.text.value(self.heap(), clash.values[1]);
        let [condition, consequence] =
            [&fcr.condition, &fcr.consequence].map(|side| self.text.model.category_text(side));
        let subject = self.subject(clash.node);
        let feature = &clash.feature;
        let name = fcr
            .origin
            .name
            .as_ref()
            .map_or("the FCR".to_owned(), |name| format!("FCR `{name}`,"));
        let message = format!(
            "{subject} violates {name} {condition} => {consequence}: it has {feature}={}",
            found.value
        );
        let mut cause = Cause::new(CauseKind::Fcr, message);
        self.underline(&mut cause, clash.node, self.name(clash.node));
        cause.cite(&fcr.origin.place, format!("asks for {feature}={wanted}"));
        self.show(&mut cause, &found, clash.path, Some(&wanted), clash.node);
        self.show_triggers(&mut cause, category, &fcr.condition, clash.node);
        self.note_delay(&mut cause, "FCR", clash.node, clash.moment);
        cause
    }

    /// Shows where the values come from by which a category extends one side of a statement.
    pub(super) fn show_triggers(
        &self,
        cause: &mut Cause,
        category: Ref,
        side: &Category,
        node: usize,
    ) {
        for &(feature, _) in &side.features {
            let Some(value) = self.heap().lookup(category, feature) else {
                continue;
            };
            let side = self.side(value, node);
            let is_inside =
                |&giver: &usize| giver <= node && self.span(giver).start >= self.span(node).start;
            let is_evident = cause.kind == CauseKind::Lp
                && side.giver != Some(Giver::Daughter)
                && side.nodes.iter().any(is_inside);
            if side.giver.is_some() && !is_evident {
                self.show(cause, &side, &[feature], None, node);
            }
        }
    }

    /// Says so if a constraint on `node` was decided only above the local tree that `node` is a
    /// daughter of.
    pub(super) fn note_delay(&self, cause: &mut Cause, kind: &str, node: usize, moment: Moment) {
        let decider = self.local_tree(moment);
        let own = self.draft.nodes[node]
            .above
            .map_or(node, |(above, _)| above);
        match moment {
            Moment::Root if own != node => cause
                .notes
                .push(format!("the {kind} was pending, and failed at the root")),
            _ if decider > own => {
                let phrase = self.subject(own);
                let rule = self.rule_name(decider);
                cause.notes.push(format!(
                    "the {kind} was pending when {phrase} was built, \
                     and failed higher up, under {rule}"
                ));
            }
            _ => {}
        }
    }

    fn wrong_root(&self, clash: &Conflict) -> Cause {
        let model = self.text.model;
        let feature = &clash.feature;
        let found = self.side(clash.values[0], clash.node);
        let wanted = self.text.value(self.heap(), clash.values[1]);
        let mut cause = Cause::new(CauseKind::Start, String::new());
        cause.message = if clash.path == [Feature::CAT] {
            self.underline(&mut cause, clash.node, &found.value);
            format!(
                "the words make up {}, but the start category is {wanted}",
                found.value
            )
        } else {
            let words = self.show(&mut cause, &found, clash.path, Some(&wanted), clash.node);
            format!(
                "{words} has {feature}={}, but the start category wants {feature}={wanted}",
                found.value
            )
        };
        if let Some(place) = &model.start_place {
            cause.cite(place, "the start category");
        }
        cause
    }
}
