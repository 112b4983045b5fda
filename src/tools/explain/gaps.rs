//! Tells of gaps and other FOOT values that end up in the wrong place.

use super::cause::{Cause, CauseKind, Parties};
use super::clashes::Conflict;
use super::replay::{Giver, Replay};
use crate::engine::principles::Demand;
use crate::model::category::{Ref, Shape, Value};

impl Replay<'_> {
    /// Underlines where a FOOT value arises, and names it.
    fn foot_value(&self, cause: &mut Cause, clash: &Conflict, value: Ref) -> String {
        let side = self.side(value, clash.node);
        if self.text.model.slash != Some(clash.path[0])
            || self.heap().shape(value) != Shape::Category
        {
            let words = self.show(cause, &side, clash.path, None, clash.node);
            return format!("{}={} of {words}", clash.feature, side.value);
        }
        let node = side.nodes[0];
        let gap = self.text.name(&self.heap().write(&[value])[0]);
        self.underline(cause, node, format!("lacks {}", side.value));
        self.cite_rule(cause, node, "makes the gap");
        let mut above = std::iter::successors(Some(node), |&node| {
            self.draft.nodes[node].above.map(|(above, _)| above)
        });
        let phrase = above
            .find(|&node| !self.text.words(self.span(node)).is_empty())
            .unwrap_or(node);
        format!("the {gap} gap in {}", self.subject(phrase))
    }

    pub(super) fn unfilled(&self, clash: &Conflict) -> Cause {
        let is_slash = self.text.model.slash == Some(clash.path[0]);
        let mut cause = Cause::new(
            if is_slash {
                CauseKind::Gap
            } else {
                CauseKind::Ffp
            },
            String::new(),
        );
        let value = self.foot_value(&mut cause, clash, clash.values[0]);
        cause.message = if is_slash {
            format!("nothing fills {value}")
        } else {
            format!("{value} rises to the root by the FFP, since no rule takes it up")
        };
        let label = format!("the start category has no {}", clash.feature);
        if let Some(place) = &self.text.model.start_place {
            cause.cite(place, &label);
        }
        cause
    }

    pub(super) fn blocked(&self, clash: &Conflict, demand: Demand) -> Cause {
        let mother = self.local_tree(clash.moment);
        let feature = &clash.feature;
        let mut cause = Cause::new(CauseKind::Ffp, String::new());
        let first = self.foot_value(&mut cause, clash, clash.values[0]);
        let phrase = self.subject(mother);
        if demand == Demand::ClosedFoot {
            cause.message = format!("the FFP does not let {first} rise out of {phrase}");
            self.cite_rule(
                &mut cause,
                mother,
                format!("this rule sets the mother's {feature} itself"),
            );
        } else {
            let second = self.foot_value(&mut cause, clash, clash.values[1]);
            cause.message = format!("the FFP cannot pass up both {second} and {first}");
            self.cite_rule(
                &mut cause,
                mother,
                format!("its mother has only one {feature}"),
            );
        }
        cause
    }

    /// A daughter has a gap where none may be, or none where one is wanted.
    pub(super) fn wrong_gap(&self, clash: &Conflict, has_gap: bool) -> Cause {
        let mother = self.local_tree(clash.moment);
        let phrase = self.subject(clash.node);
        let mut cause = Cause::new(CauseKind::Gap, String::new());
        let rule = self.rule_name(mother);
        if has_gap {
            let gap = self.foot_value(&mut cause, clash, clash.values[0]);
            cause.message = format!("{gap} cannot be filled: {rule} allows none there");
            self.cite_rule(&mut cause, mother, format!("wants {phrase} without a gap"));
            return cause;
        }
        let gap = self.text.value(self.heap(), clash.values[1]);
        self.underline(&mut cause, clash.node, "has no gap");
        cause.message = match self.filler(clash.node) {
            Some(filler) => {
                self.underline(&mut cause, filler, "the filler");
                format!("{phrase} has no gap for {}", self.subject(filler))
            }
            None => format!("{phrase} has no gap, but {rule} wants one for {gap}"),
        };
        self.cite_rule(&mut cause, mother, format!("wants a gap for {gap}"));
        cause
    }

    /// A gap is there, but its filler does not fit it.
    pub(super) fn wrong_filler(&self, clash: &Conflict, filler: usize) -> Cause {
        let mut cause = Cause::new(CauseKind::Gap, String::new());
        let mother = self.local_tree(clash.moment);
        let inner = &clash.path[1..];
        let wanted = self.side(clash.values[0], clash.node);
        let found = self.side(clash.values[1], filler);
        if inner.is_empty() {
            let gap = self.foot_value(&mut cause, clash, clash.values[0]);
            let name = self.name(filler);
            self.underline(&mut cause, filler, &name);
            cause.message = format!("{} is {name}, and cannot fill {gap}", self.subject(filler));
        } else {
            let words = self.show(&mut cause, &found, inner, Some(&wanted.value), filler);
            let source = self.show(&mut cause, &wanted, inner, Some(&found.value), filler);
            let feature = self.text.path(inner);
            let has = found.value;
            let wants = wanted.value;
            cause.message = match wanted.giver {
                Some(Giver::Word) => {
                    format!("{words} and {source} clash in {feature}: {has} against {wants}")
                }
                _ => format!(
                    "{words} has {feature}={has}, but the gap in {source} wants {feature}={wants}"
                ),
            };
            cause.kind = CauseKind::Clash;
            cause.clash = Some((feature, [has, wants]));
            cause.parties = if wanted.giver == Some(Giver::Word) {
                Parties::Sisters
            } else {
                Parties::FillerAndGap
            };
        }
        self.cite_rule(
            &mut cause,
            mother,
            format!("fills the gap with {}", self.subject(filler)),
        );
        cause
    }

    /// The sister that the rule puts in the gap of a node.
    pub(super) fn filler(&self, node: usize) -> Option<usize> {
        let tag = match self
            .draft
            .role(node)?
            .1
            .category
            .get(self.text.model.slash?)?
        {
            Value::Variable(tag) => *tag,
            Value::Category(gap) => gap.tag?,
            Value::Atom(_) => return None,
        };
        let mut sisters = self.draft.nodes[self.draft.nodes[node].above?.0]
            .children
            .iter()
            .copied();
        sisters.find(|&sister| {
            self.draft
                .role(sister)
                .is_some_and(|(_, daughter)| daughter.category.tag == Some(tag))
        })
    }
}
