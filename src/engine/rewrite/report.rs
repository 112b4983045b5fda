//! What `gpsg check` says about a system.

use std::fmt::Write;

use super::compiled::CompiledSystem;
use super::index::RuleId;
use super::order::{FeedingOrder, alternatives};
use super::superpose::Patterns;
use super::{termination, validate};
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::model::term::level::Definition;
use crate::model::term::pattern::NodePattern;
use crate::model::term::{Symbol, Term};

const WIDTH: usize = 100;

/// `head`, then the items, wrapped.
fn paragraph(out: &mut String, head: &str, items: &[&str]) {
    let mut line = format!("  {head}");
    for (index, item) in items.iter().enumerate() {
        if index > 0 && line.chars().count() + item.chars().count() > WIDTH {
            *out += &format!("{},\n", std::mem::replace(&mut line, "      ".into()));
        } else if index > 0 {
            line += ", ";
        }
        line += item;
    }
    *out += &line;
    out.push('\n');
}

impl CompiledSystem {
    pub(super) fn names(&self, rules: &[RuleId]) -> Vec<&str> {
        let mut names: Vec<&str> = rules
            .iter()
            .map(|&rule| self.definition.rules[rule].name.as_str())
            .collect();
        // So that line 9 of a file comes before line 10.
        names.sort_by_key(|name| {
            name.rsplit_once(':')
                .map_or((*name, 0), |(file, line)| (file, line.parse().unwrap_or(0)))
        });
        // The rules that a table makes have one name.
        names.dedup();
        names
    }

    /// Each rule's stage: it feeds only rules of later stages, and of its own cycle.
    fn stages(&self, order: &FeedingOrder) -> Vec<Vec<RuleId>> {
        let mut earliest = vec![0; self.plans.len()];
        let mut stages: Vec<Vec<RuleId>> = Vec::new();
        for group in &order.groups {
            let stage = group.iter().map(|&rule| earliest[rule]).max().unwrap_or(0);
            for &fed in group.iter().flat_map(|&rule| &order.feeds[rule]) {
                earliest[fed] = earliest[fed].max(stage + 1);
            }
            stages.resize(stages.len().max(stage + 1), Vec::new());
            stages[stage].extend(group);
        }
        stages
    }

    fn write_proof(&self, out: &mut String) {
        let source = if self.definition.via.is_empty() {
            self.definition.from.as_str()
        } else {
            "source"
        };
        let [ranks @ .., _] = &self.precedence.ranks[..] else {
            unreachable!("the last rank has all source nodes")
        };
        if ranks.is_empty() {
            let _ = writeln!(
                out,
                "terminates: every rule leaves fewer {source} nodes than it finds, and copies none"
            );
            return;
        }
        let _ = writeln!(
            out,
            "terminates: every rule replaces a {source} node by lesser ones, and copies none"
        );
        out.push_str("precedence (greater > lesser):\n");
        let mut ranks: Vec<String> = ranks.iter().map(|rank| termination::show(rank)).collect();
        ranks.push(format!("any other {source} node"));
        let ranks: Vec<&str> = ranks
            .iter()
            .flat_map(|rank| rank.split_inclusive(" = "))
            .collect();
        let mut line = String::from("  ");
        for (index, rank) in ranks.iter().enumerate() {
            if line.len() > 2 && line.chars().count() + rank.chars().count() > WIDTH {
                let _ = writeln!(
                    out,
                    "{}",
                    std::mem::replace(&mut line, "  ".into()).trim_end()
                );
            }
            line += rank;
            if index + 1 < ranks.len() && !rank.ends_with(" = ") {
                line += " > ";
            }
        }
        let _ = writeln!(out, "{line}");
    }

    pub fn report(&self) -> String {
        let definition = &self.definition;
        let Definition { from, to, .. } = *definition;
        let count = definition.rules.len();
        let via: Vec<&str> = definition.via.iter().map(|level| level.as_str()).collect();
        let via = if via.is_empty() {
            String::new()
        } else {
            format!(" via {}", via.join(", "))
        };
        let mut out = format!(
            "from {from}{via} to {to}: {count} {}\n",
            if count == 1 { "rule" } else { "rules" }
        );
        let mut signed: Vec<&str> = definition
            .signatures
            .keys()
            .map(|level| level.as_str())
            .collect();
        signed.sort_unstable();
        if !signed.is_empty() {
            let _ = writeln!(
                out,
                "signatures: the rules fit those of {}",
                signed.join(", ")
            );
        }
        if definition.grammars.contains_key(&to) {
            let _ = writeln!(
                out,
                "target grammar: every result must be a tree of the grammar of {to}"
            );
        }
        self.write_proof(&mut out);
        let mut section = |title: &str, lines: Vec<(String, Vec<&str>)>| {
            let _ = writeln!(
                out,
                "{title}:{}",
                if lines.is_empty() { " none" } else { "" }
            );
            for (head, items) in &lines {
                paragraph(&mut out, head, items);
            }
        };
        let classes = |groups: Vec<&Vec<RuleId>>| {
            let mut lines: Vec<_> = groups
                .into_iter()
                .map(|group| (String::new(), self.names(group)))
                .collect();
            lines.sort();
            lines.dedup();
            lines
        };
        let order = FeedingOrder::new(&definition.rules, |_| true);
        let stages = self.stages(&order).into_iter().enumerate();
        section(
            "application order",
            stages
                .map(|(at, rules)| (format!("{}. ", at + 1), self.names(&rules)))
                .collect(),
        );
        section(
            "cycles",
            classes(
                order
                    .groups
                    .iter()
                    .filter(|group| order.is_cycle(group))
                    .collect(),
            ),
        );
        // Only the links of the chains: what follows from two of them is left out.
        let defaults: Vec<Vec<RuleId>> = self
            .defaults
            .iter()
            .map(|defaults| defaults.all())
            .collect();
        let mut links = Vec::new();
        for (rule, all) in definition.rules.iter().zip(&defaults) {
            let is_direct = |default: &RuleId| {
                !all.iter()
                    .any(|&between| defaults[between].binary_search(default).is_ok())
            };
            let direct: Vec<RuleId> = all.iter().copied().filter(is_direct).collect();
            if !direct.is_empty() {
                links.push((format!("{} > ", rule.name), self.names(&direct)));
            }
        }
        links.sort();
        links.dedup();
        section("defaults (specific > default)", links);
        section(
            "alternatives",
            classes(
                alternatives(&definition.rules, &self.defaults)
                    .iter()
                    .collect(),
            ),
        );
        out
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let definition = &self.definition;
        let mut lefts = Patterns::default();
        for (id, rule) in definition.rules.iter().enumerate() {
            for node in rule.left.nodes() {
                lefts.insert(id, node);
            }
        }
        let is_known = |level| self.knows(level);
        let mut warnings = Vec::new();
        for rule in &definition.rules {
            if let Some(node) = rule
                .left
                .nodes()
                .chain(rule.right.nodes())
                .find(|node| !is_known(node.level))
            {
                let message = format!(
                    "the level {} is neither the source nor the target",
                    node.level
                );
                let warning = Diagnostic::warning(message).at(node.place.clone());
                warnings.push(warning.suggest(
                    node.level.as_str(),
                    [definition.from.as_str(), definition.to.as_str()],
                ));
            }
            // Its children may yet change, so only the label counts.
            let is_dead_end =
                |node: &&NodePattern| definition.is_source(node.level) && !lefts.has_name_of(node);
            if let Some(node) = rule.right.nodes().find(is_dead_end) {
                let message = format!(
                    "rule `{}` makes a source node that no left side has",
                    rule.name
                );
                warnings.push(Diagnostic::warning(message).at(node.place.clone()));
            }
        }
        validate::once_each(warnings)
    }

    fn knows(&self, level: Symbol) -> bool {
        let definition = &self.definition;
        definition.is_source(level)
            || level == definition.to
            || definition.signatures.contains_key(&level)
    }

    /// A node of an input term whose level looks like a misspelt source level.
    pub fn term_warning(&self, term: &Term) -> Option<Diagnostic> {
        let levels = term
            .distinct_subterms()
            .into_iter()
            .filter_map(|node| node.label().level);
        levels
            .filter(|&level| !self.knows(level))
            .find_map(|level| {
                let sources = self
                    .definition
                    .source_levels()
                    .map(|source| source.as_str());
                let meant = *nearest(level.as_str(), sources).first()?;
                let message = format!(
                    "the term's level {level} is not the source, so its nodes stay as they are"
                );
                Some(Diagnostic::warning(message).help(format!("did you mean `{meant}`?")))
            })
    }
}
