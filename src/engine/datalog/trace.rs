//! The tuples that one sentence derives, as text, with those that kept an edge out of the chart.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::builtins::Builtins;
use super::chart::{Blocked, Chart, Obstacle};
use super::unpack;
use super::violations::{Joint, Sisters, Violations};
use crate::base::error::Result;
use crate::engine::dotted::{Cat, Move, RuleId, State};
use crate::engine::principles::Restriction;
use crate::model::category::Category;
use crate::model::grammar::{Model, quote};

pub(super) struct Trace<'a, 'm> {
    pub model: &'a Model,
    pub chart: &'a Chart,
    pub builtins: &'a mut Builtins<'m>,
    pub violations: &'a Violations<'m>,
}

/// Appends the facts of a relation under its schema, if there are any. What follows the bracket in
/// the schema is a comment.
pub(super) fn section(text: &mut String, schema: &str, rows: impl IntoIterator<Item = String>) {
    let name = schema.split('(').next().unwrap_or_default();
    let mut facts = String::new();
    for row in rows {
        let _ = writeln!(facts, "{name}({row}).");
    }
    if !facts.is_empty() {
        let _ = writeln!(text, "% {schema}\n{facts}");
    }
}

impl Trace<'_, '_> {
    pub fn text(mut self, blocked: Vec<Blocked>) -> Result<String> {
        let blocked: BTreeSet<Blocked> = blocked.into_iter().collect();
        let mut text = String::new();
        self.names(&mut text, &blocked);
        self.edges(&mut text);
        self.judgements(&mut text);
        self.blocked(&mut text, &blocked);
        let roots = unpack::roots(self.chart, self.builtins)?;
        let roots = roots
            .into_iter()
            .map(|edge| format!("c{}", self.chart.passive[edge].cat.0));
        section(&mut text, "analysis(Cat)", roots);
        Ok(text)
    }

    fn shown(&self, category: &Category) -> String {
        quote(&self.model.category_text(category))
    }

    fn statement(&self, statement: Restriction) -> String {
        let model = self.model;
        let (left, sign, right) = match statement {
            Restriction::Fcr(index) => {
                let fcr = &model.fcrs[index as usize];
                (&fcr.condition, "=>", &fcr.consequence)
            }
            Restriction::Lp(index) => {
                let pair = &model.precedence.pairs[index as usize];
                (
                    &model.precedence.sides[pair.before],
                    "<",
                    &model.precedence.sides[pair.after],
                )
            }
        };
        quote(&format!(
            "{} {sign} {}",
            model.category_text(left),
            model.category_text(right)
        ))
    }

    /// Some daughters of a rule, by index.
    fn daughters(&self, rule: RuleId, indices: impl Iterator<Item = usize>) -> String {
        let daughters = &self.builtins.trees.table().rule(rule).daughters;
        let texts = indices.map(|index| self.model.category_text(&daughters[index].category));
        quote(&texts.collect::<Vec<_>>().join(", "))
    }

    fn daughter(&self, step: Move) -> String {
        let dots = &self.builtins.trees.dots;
        self.daughters(
            dots[dots[step].target].rules[0],
            [dots[step].daughter as usize].into_iter(),
        )
    }

    /// What the ids of categories, states and rules stand for.
    fn names(&mut self, text: &mut String, blocked: &BTreeSet<Blocked>) {
        let cats: BTreeSet<Cat> = self.chart.passive.iter().map(|edge| edge.cat).collect();
        let mut categories = Vec::new();
        let mut pending = Vec::new();
        for cat in cats {
            let written = self.builtins.trees.admitter.written(cat);
            categories.push(format!("c{}, {}", cat.0, self.shown(&written)));
            for statement in self.builtins.trees.admitter.pending(cat) {
                pending.push(format!("c{}, {}", cat.0, self.statement(statement)));
            }
        }
        section(text, "category(Cat, Category)", categories);
        section(text, "pending(Cat, Statement), not decided yet", pending);

        let active = self.chart.columns.iter().flat_map(|column| &column.active);
        let mut states: BTreeSet<State> = active.map(|bundle| bundle.content).collect();
        for blocked in blocked {
            if let Obstacle::Fill(state, _) = blocked.by {
                states.insert(state);
            }
        }
        let trees = &self.builtins.trees;
        let mut rules = BTreeSet::new();
        let mut rows = Vec::new();
        for state in states {
            for &(rule, _) in trees.partials(state) {
                rules.insert(rule);
                let progress = trees.dots.progress(trees.dot(state), rule);
                let needed = self.daughters(rule, progress.needed(trees.table().rule(rule)));
                rows.push(format!("q{}, r{}, {needed}", state.0, rule.0));
            }
        }
        let rules = rules.into_iter().map(|rule| {
            format!(
                "r{}, {}",
                rule.0,
                quote(&self.model.rule_text(trees.table().rule(rule)))
            )
        });
        section(text, "rule(Rule, Text)", rules);
        section(
            text,
            "state(State, Rule, StillNeeded), for those with a daughter",
            rows,
        );
    }

    fn edges(&self, text: &mut String) {
        let mut words = Vec::new();
        let mut passive = Vec::new();
        let mut active = Vec::new();
        for (k, column) in (1..).zip(&self.chart.columns) {
            for &(i, cat, entry) in column.words.iter() {
                words.push(format!(
                    "{i}, {k}, {}, c{}",
                    quote(&self.model.lexicon[entry].word),
                    cat.0
                ));
            }
            for edge in &self.chart.passive[column.passive.clone()] {
                passive.push(format!("{}, {k}, c{}", edge.start, edge.cat.0));
            }
            for bundle in &column.active {
                let starts = bundle.starts.positions();
                active.extend(starts.map(|i| format!("{i}, {k}, q{}", bundle.content.0)));
            }
        }
        let void = self.chart.passive.iter().take_while(|edge| edge.end == 0);
        section(text, "read(I, K, Word, Cat)", words);
        section(
            text,
            "void(Cat)",
            void.map(|edge| format!("c{}", edge.cat.0)),
        );
        section(text, "passive(I, K, Cat)", passive);
        section(text, "active(I, K, State)", active);
    }

    /// The relations that the FCRs and LP statements derive.
    fn judgements(&self, text: &mut String) {
        let side = |side: usize| self.shown(&self.model.precedence.sides[side]);
        let mut outlines = Vec::new();
        let mut illegal = Vec::new();
        let mut extends = Vec::new();
        for (x, (outline, facts)) in self.violations.joints.iter().enumerate().skip(1) {
            outlines.push(format!("x{x}, {}", self.shown(outline)));
            if facts.illegal_by.is_some() {
                illegal.push(format!("x{x}"));
            }
            extends.extend(facts.extends.ones().map(|a| format!("x{x}, {}", side(a))));
        }
        let mut passed = Vec::new();
        let mut barred = Vec::new();
        for (p, (earlier, sides)) in self.violations.barred.iter().enumerate() {
            passed.extend(
                earlier
                    .passed
                    .iter()
                    .map(|&b| format!("p{p}, {}", side(b as usize))),
            );
            barred.extend(sides.ones().map(|a| format!("p{p}, {}", side(a))));
        }
        section(
            text,
            "outline(X, Category), of a daughter with its constituent",
            outlines,
        );
        section(text, "illegal(X)", illegal);
        section(
            text,
            "extends(X, A), for the sides of LP statements",
            extends,
        );
        section(text, "passed(Sisters, B)", passed);
        section(text, "barred(Sisters, A)", barred);
    }

    /// The LP statement by which sisters bar an outline. A pile no longer knows which sister it was.
    fn broken_order(&self, sisters: Sisters, joint: Joint) -> Restriction {
        let earlier = self.violations.earlier(sisters);
        let extends = &self.violations.joints[joint.0 as usize].extends;
        let pair = self.model.precedence.pairs.iter().position(|pair| {
            extends.contains(pair.before)
                && (earlier.passed.contains(&(pair.after as u32))
                    || earlier.barred.contains(&(pair.before as u32)))
        });
        Restriction::Lp(pair.expect("a side is barred by a statement") as u32)
    }

    fn blocked(&self, text: &mut String, blocked: &BTreeSet<Blocked>) {
        let [mut by_fcr, mut by_lp, mut by_fill] = [const { Vec::new() }; 3];
        for &Blocked { j, k, cat, by } in blocked {
            let edge = format!("{j}, {k}, c{}", cat.0);
            match by {
                Obstacle::Illegal(symbol, joint) => {
                    let fcr = self.violations.joints[joint.0 as usize].illegal_by;
                    let fcr = Restriction::Fcr(fcr.expect("an FCR makes it illegal") as u32);
                    let daughter = self
                        .shown(&self.builtins.trees.table().symbols[symbol.index()].to_category());
                    by_fcr.push(format!(
                        "{edge}, {daughter}, x{}, {}",
                        joint.0,
                        self.statement(fcr)
                    ));
                }
                Obstacle::Misordered(state, sisters, joint) => {
                    let lp = self.statement(self.broken_order(sisters, joint));
                    by_lp.push(format!(
                        "{edge}, q{}, p{}, x{}, {lp}",
                        state.0, sisters.0, joint.0
                    ));
                }
                Obstacle::Fill(state, step) => {
                    by_fill.push(format!("{edge}, q{}, {}", state.0, self.daughter(step)))
                }
            }
        }
        section(
            text,
            "blocked_by_fcr(J, K, Cat, Daughter, X, Statement), since illegal(X)",
            by_fcr,
        );
        section(
            text,
            "blocked_by_lp(J, K, Cat, State, Sisters, X, Statement), since misordered(Sisters, X)",
            by_lp,
        );
        section(
            text,
            "blocked_by_fill(J, K, Cat, State, Daughter), by unification or what it decides",
            by_fill,
        );
    }
}
