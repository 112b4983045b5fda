//! Tells of daughters that are out of order, missing or surplus, and of constraints that cannot all
//! hold.

use std::ops::Range;

use super::cause::{Cause, CauseKind, Disorder, Edit};
use super::fragments::Fragments;
use super::replay::{Moment, Replay};
use crate::engine::principles::Restriction;
use crate::model::category::{Feature, Ref};
use crate::model::grammar::Rule;

impl Replay<'_> {
    pub(super) fn disorder(&self, pair: u32, sisters: [Ref; 2], moment: Moment) -> Option<Cause> {
        let model = self.text.model;
        let pair = &model.precedence.pairs[pair as usize];
        let [earlier, later] = [self.node_of(sisters[0])?, self.node_of(sisters[1])?];
        let sides = [pair.after, pair.before].map(|side| &model.precedence.sides[side]);
        let [after, before] = sides.map(|side| model.category_text(side));
        let first = &model.lps[pair.statements[0]].origin;
        let is_chain = pair
            .statements
            .iter()
            .any(|&lp| model.lps[lp].origin.place.span != first.place.span);
        let by = match &first.name {
            _ if is_chain => "the LP statements give".to_owned(),
            Some(name) => format!("LP statement `{name}` says"),
            None => "the LP statement says".to_owned(),
        };
        let message = format!(
            "{} must come before {}: {by} {before} < {after}",
            self.subject(later),
            self.subject(earlier)
        );
        let mut cause = Cause::new(CauseKind::Lp, message);
        self.underline(&mut cause, later, before);
        self.underline(&mut cause, earlier, after);
        for lp in pair.statements.iter().map(|&lp| &model.lps[lp]) {
            let [before, after] = [&lp.before, &lp.after].map(|side| model.category_text(side));
            cause.cite(&lp.origin.place, format!("{before} < {after}"));
        }
        let (mother, _) = self.draft.nodes[later].above?;
        self.cite_rule(&mut cause, mother, "they are sisters by this rule");
        self.show_triggers(&mut cause, sisters[0], sides[0], earlier);
        self.show_triggers(&mut cause, sisters[1], sides[1], later);
        self.note_delay(&mut cause, "LP statement", later, moment);
        let [a, b] = [earlier, later].map(|node| self.text.sentence.tokens_in(self.span(node)));
        cause.edits = vec![
            Edit::Swap([a.start, b.start, b.end]),
            Edit::Swap([a.start, a.end, b.end]),
        ];
        cause.disorder = Some(Disorder {
            node: mother,
            rank: (a.start as isize - b.end as isize, pair.statements.len()),
        });
        Some(cause)
    }

    pub(super) fn unsettled(
        &self,
        statements: &[Restriction],
        variables: &[(Ref, Feature)],
    ) -> Cause {
        let model = self.text.model;
        let heap = self.heap();
        let mut cause = Cause::new(CauseKind::Unsatisfiable, String::new());
        let mut features = Vec::new();
        let mut subjects = Vec::new();
        for &(variable, feature) in variables {
            let has_it = |&category: &Ref| {
                heap.lookup(category, feature).map(|value| heap.find(value)) == Some(variable)
            };
            let name = self.text.path(&[feature]);
            if let Some(node) = self.categories.iter().position(has_it) {
                self.underline(&mut cause, node, format!("{name} is open"));
                subjects.push(self.subject(node));
            }
            if model.vocabulary.is_total(feature) && !features.contains(&name) {
                cause
                    .notes
                    .push(format!("{name} is total, so it cannot stay undefined"));
            }
            features.push(name);
        }
        let mut kinds = Vec::new();
        for &statement in statements {
            let (kind, origins) = match statement {
                Restriction::Fcr(fcr) => ("FCRs", vec![&model.fcrs[fcr as usize].origin]),
                Restriction::Lp(pair) => {
                    let chain = &model.precedence.pairs[pair as usize].statements;
                    (
                        "LP statements",
                        chain.iter().map(|&lp| &model.lps[lp].origin).collect(),
                    )
                }
            };
            for origin in origins {
                cause.cite(&origin.place, "pending");
            }
            kinds.push(kind.to_owned());
        }
        let [features, subjects, kinds] = [features, subjects, kinds].map(|mut names| {
            names.sort();
            names.dedup();
            names.join(" and ")
        });
        let subjects = if subjects.is_empty() {
            subjects
        } else {
            format!(" on {subjects}")
        };
        cause.message = format!("no value of {features}{subjects} satisfies the pending {kinds}");
        cause
    }

    /// A daughter that is missing, or in whose place there is a word of another category.
    pub(super) fn absence(&self, node: usize, sound: &Fragments) -> Option<Cause> {
        let (rule, daughter) = self.draft.role(node)?;
        let (mother, _) = self.draft.nodes[node].above?;
        let sentence = self.text.sentence;
        let span = self.span(node);
        let wanted = self.text.category(&daughter.category);
        let tokens = sentence.tokens_in(span.clone());
        let mut cause = if tokens.is_empty() {
            // It is told by a neighbour within its own phrase.
            let opens = sentence.tokens_in(self.span(mother)).start == tokens.start;
            let (side, neighbour) = if opens && tokens.start < sentence.length() {
                ("before", tokens.start)
            } else {
                ("after", tokens.start.checked_sub(1)?)
            };
            let mut cause = Cause::new(
                CauseKind::Missing,
                format!("{wanted} is missing {side} `{}`", sentence.token(neighbour)),
            );
            cause.underline(
                sentence.token_place(neighbour..neighbour + 1),
                format!("expected {wanted} {side} this"),
            );
            cause
        } else {
            let found: Vec<String> = sound
                .words(span.clone())
                .map(|category| self.text.name(category))
                .collect();
            let word = self.subject(node);
            let rule = self.rule_name(mother);
            let mut cause = Cause::new(
                CauseKind::Category,
                format!("{word} stands where {rule} wants {wanted}"),
            );
            self.underline(&mut cause, node, found.join(" or "));
            cause
        };
        self.text
            .cite_rule(&mut cause, rule, format!("this rule needs {wanted}"));
        if let Some(word) = self.text.model.terminal(&daughter.category) {
            cause
                .edits
                .push(Edit::Replace(tokens, Some(word.to_owned())));
        }
        Some(cause)
    }

    pub(super) fn surplus(&self, span: Range<u32>, sound: &Fragments) -> Cause {
        let sentence = self.text.sentence;
        let model = self.text.model;
        let words = self.text.quoted(span.clone(), String::new);
        let mut cause = Cause::new(
            CauseKind::Surplus,
            format!("{words} is surplus: no rule has a place for it here"),
        );
        let categories: Vec<_> = sound.categories(span.clone()).collect();
        let name = categories
            .first()
            .map(|category| self.text.name(category))
            .unwrap_or_default();
        cause.underline(sentence.place(span.clone()), &name);
        // The rule to blame is the lowest beside it that another rule for the same mother shows
        // could have had it.
        let places = |rule: &Rule| {
            let fitting = rule.daughters.iter().map(|daughter| &daughter.category);
            fitting
                .filter(|daughter| {
                    categories
                        .iter()
                        .any(|category| category.is_compatible(daughter))
                })
                .count()
        };
        let has_rival = |rule: &Rule| {
            let same =
                |other: &Rule| other.mother.get(Feature::CAT) == rule.mother.get(Feature::CAT);
            model
                .rules
                .iter()
                .any(|other| same(other) && places(other) > places(rule))
        };
        let surrounds =
            |node: usize| self.span(node).start < span.start && span.end < self.span(node).end;
        let touches =
            |node: usize| self.span(node).end == span.start || self.span(node).start == span.end;
        let is_blamed = |&node: &usize| {
            surrounds(node) || (touches(node) && self.draft.rule(node).is_some_and(has_rival))
        };
        let root = self.draft.nodes.len() - 1;
        self.cite_rule(
            &mut cause,
            (0..root).find(is_blamed).unwrap_or(root),
            format!("this is complete without {words}"),
        );
        cause
            .edits
            .push(Edit::Replace(sentence.tokens_in(span), None));
        cause
    }
}
