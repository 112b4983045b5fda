//! What `gpsg check` says about a system.

use std::fmt::Write;

use super::compiled::CompiledSystem;
use super::index::RuleId;
use super::order::alternatives;
use super::superpose::Patterns;
use crate::base::diagnostic::Diagnostic;
use crate::model::term::level::Definition;
use crate::model::term::pattern::NodePattern;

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
    fn names(&self, rules: &[RuleId]) -> Vec<&str> {
        let mut names: Vec<&str> = rules
            .iter()
            .map(|&rule| self.definition.rules[rule].name.as_str())
            .collect();
        // So that line 9 of a file comes before line 10.
        names.sort_by_key(|name| {
            name.rsplit_once(':')
                .map_or((*name, 0), |(file, line)| (file, line.parse().unwrap_or(0)))
        });
        names
    }

    /// Each rule's stage: it feeds only rules of later stages, and of its own cycle.
    fn stages(&self) -> Vec<Vec<RuleId>> {
        let mut earliest = vec![0; self.plans.len()];
        let mut stages: Vec<Vec<RuleId>> = Vec::new();
        for group in &self.order.groups {
            let stage = group.iter().map(|&rule| earliest[rule]).max().unwrap_or(0);
            for &fed in group.iter().flat_map(|&rule| &self.order.feeds[rule]) {
                earliest[fed] = earliest[fed].max(stage + 1);
            }
            stages.resize(stages.len().max(stage + 1), Vec::new());
            stages[stage].extend(group);
        }
        stages
    }

    pub fn report(&self) -> String {
        let definition = &self.definition;
        let Definition { from, to, .. } = *definition;
        let count = definition.rules.len();
        let mut out = format!(
            "from {from} to {to}: {count} {}\n",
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
        let _ = writeln!(
            out,
            "terminates: every rule leaves fewer {from} nodes than it finds, and copies none"
        );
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
            lines
        };
        let stages = self.stages().into_iter().enumerate();
        section(
            "application order",
            stages
                .map(|(at, rules)| (format!("{}. ", at + 1), self.names(&rules)))
                .collect(),
        );
        section(
            "cycles",
            classes(
                self.order
                    .groups
                    .iter()
                    .filter(|group| self.order.is_cycle(group))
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
        let is_known = |level| {
            [definition.from, definition.to].contains(&level)
                || definition.signatures.contains_key(&level)
        };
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
                |node: &&NodePattern| node.level == definition.from && !lefts.has_name_of(node);
            if let Some(node) = rule.right.nodes().find(is_dead_end) {
                let message = format!(
                    "rule `{}` makes a source node that no left side has",
                    rule.name
                );
                warnings.push(Diagnostic::warning(message).at(node.place.clone()));
            }
        }
        warnings
    }
}
