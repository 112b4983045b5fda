//! Rules that lead from a category back to itself over the same words.
//!
//! The fillers of daughters show where a cycle may be. The rules there are then really applied,
//! with all principles.

use indexmap::IndexSet;
use petgraph::Graph;
use petgraph::algo::kosaraju_scc;
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::{Findings, WarningKind};
use super::usage::{RuleUse, Usage};
use crate::base::clock;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::principles::Admitter;
use crate::model::category::{Feature, FrameId};
use crate::model::grammar::{EntryId, Progress, Rule};

/// The daughters that one search may try to fill. What it has not found by then gets no warning.
const STEPS: usize = 200_000;

/// An edge of a graph in which cycles are sought.
struct GraphEdge {
    from: usize,
    to: usize,
    /// The rule that it stands for, if any.
    rule: Option<usize>,
}

/// For each cycle or knot of cycles in a graph, the rules on its edges.
fn knots(edges: &[GraphEdge]) -> Vec<Vec<usize>> {
    let graph: Graph<(), ()> =
        Graph::from_edges(edges.iter().map(|edge| (edge.from as u32, edge.to as u32)));
    let mut knot = vec![0; graph.node_count()];
    for (index, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        for member in members {
            knot[member.index()] = index;
        }
    }
    let mut rules = Vec::new();
    for edge in edges {
        if let Some(rule) = edge.rule
            && knot[edge.from] == knot[edge.to]
        {
            rules.push((knot[edge.from], rule));
        }
    }
    rules.sort_unstable();
    rules.dedup();
    rules
        .chunk_by(|a, b| a.0 == b.0)
        .map(|knot| knot.iter().map(|&(_, rule)| rule).collect())
        .collect()
}

/// Groups of rules that may form a cycle: each can be built from another, with empty sisters or
/// none.
fn suspects(usage: &Usage, can_be_empty: &[bool]) -> Vec<Vec<usize>> {
    // The nodes are the offers, and after them the wants.
    let first_want = usage.offers.len();
    let mut edges = Vec::new();
    let mut is_passed = vec![false; usage.wants.len()];
    for (index, used) in usage.rules.iter().enumerate() {
        if !usage.is_useful(used) {
            continue;
        }
        let solid: Vec<usize> = used.needs().filter(|&want| !can_be_empty[want]).collect();
        let wants = match solid.len() {
            0 => &used.wants,
            1 => &solid,
            _ => continue,
        };
        for &want in wants {
            let node = first_want + want;
            edges.push(GraphEdge {
                from: node,
                to: used.offer,
                rule: Some(index),
            });
            if !std::mem::replace(&mut is_passed[want], true) {
                for &offer in &usage.fillers[want] {
                    edges.push(GraphEdge {
                        from: offer,
                        to: node,
                        rule: None,
                    });
                }
            }
        }
    }
    knots(&edges)
}

struct CycleSearch<'u> {
    usage: &'u Usage<'u>,
    admitter: Admitter<'u>,
    /// Categories that cover no word.
    empty: IndexSet<FrameId>,
    steps: usize,
    /// For each offer, its first entry with that one's place among the words, and its legal rules.
    entries: FxHashMap<usize, (usize, EntryId)>,
    builders: FxHashMap<usize, Vec<usize>>,
}

impl CycleSearch<'_> {
    /// The mothers that a rule builds over `subtree`, if there is one, and empty subtrees.
    fn mothers(&mut self, rule: &Rule, subtree: Option<FrameId>) -> Result<Vec<FrameId>> {
        let mut mothers = Vec::new();
        let mut seen = FxHashSet::default();
        let mut agenda = vec![(Progress::start(rule), None, subtree)];
        while let Some((progress, partial, subtree)) = agenda.pop()
            && self.steps > 0
        {
            clock::check()?;
            if subtree.is_none() && progress.is_complete(rule) {
                mothers.extend(self.admitter.finish(rule, partial)?);
            }
            for (daughter, next) in progress.next(rule) {
                // Each filler, with the subtree that is then still to be placed.
                let mut fillers = Vec::new();
                if let Some(own) = subtree {
                    fillers.push((own, None));
                }
                if !rule.daughters[daughter].starred {
                    fillers.extend(self.empty.iter().map(|&empty| (empty, subtree)));
                }
                for (filler, left) in fillers {
                    self.steps = self.steps.saturating_sub(1);
                    let filled =
                        self.admitter
                            .fill(rule, partial, (daughter, &next), filler, false)?;
                    if filled.is_some() && seen.insert((next.clone(), filled, left)) {
                        agenda.push((next.clone(), filled, left));
                    }
                }
            }
        }
        Ok(mothers)
    }

    fn find_empty(&mut self, can_be_empty: &[bool]) -> Result<()> {
        loop {
            let known = self.empty.len();
            for used in &self.usage.rules {
                if used.needs().all(|want| can_be_empty[want]) {
                    let mothers = self.mothers(used.rule, None)?;
                    self.empty.extend(mothers);
                }
            }
            if self.empty.len() == known {
                return Ok(());
            }
        }
    }

    /// The categories that fit a daughter of the rules: words, and mothers as they are written.
    fn seeds(&mut self, rules: &[usize]) -> Result<IndexSet<FrameId>> {
        let usage = self.usage;
        let wants = rules.iter().flat_map(|&rule| &usage.rules[rule].wants);
        let mut left: FxHashSet<usize> = wants
            .flat_map(|&want| &usage.fillers[want])
            .copied()
            .collect();
        let mut seeds = IndexSet::new();
        let mut entries: Vec<(usize, EntryId)> = left
            .iter()
            .filter_map(|offer| self.entries.get(offer))
            .copied()
            .collect();
        entries.sort_unstable_by_key(|&(word, _)| word);
        for (word, entry) in entries {
            left.remove(&usage.words[word].offer);
            seeds.extend(self.admitter.word(entry)?);
        }
        let mut builders: Vec<usize> = left
            .iter()
            .filter_map(|offer| self.builders.get(offer))
            .flatten()
            .copied()
            .collect();
        builders.sort_unstable();
        // A rule of the group is a way into it only if it has more daughters than one.
        let is_way_in = |index: usize, rule: &Rule| {
            rules.binary_search(&index).is_err() || rule.daughters.len() > 1
        };
        for index in builders {
            let used = &usage.rules[index];
            if is_way_in(index, used.rule) && left.remove(&used.offer) {
                let mother = usage.offers[used.offer].clone();
                let bare = Rule::new(mother, Vec::new(), false, used.rule.origin.clone(), |_| {
                    false
                });
                seeds.extend(self.admitter.finish(&bare, None)?);
            }
        }
        Ok(seeds)
    }

    /// The rules of each cycle among `rules`.
    fn cycles(&mut self, rules: &[usize]) -> Result<Vec<Vec<usize>>> {
        let mut categories = self.seeds(rules)?;
        let mut edges = Vec::new();
        // Depth first, so that a category that keeps growing soon reaches a limit.
        let mut agenda: Vec<FrameId> = categories.iter().copied().collect();
        while let Some(category) = agenda.pop() {
            for &rule in rules.iter().rev() {
                for mother in self.mothers(self.usage.rules[rule].rule, Some(category))? {
                    edges.push(GraphEdge {
                        from: category.0 as usize,
                        to: mother.0 as usize,
                        rule: Some(rule),
                    });
                    if categories.insert(mother) {
                        agenda.push(mother);
                    }
                }
            }
        }
        Ok(knots(&edges))
    }

    /// A starred daughter that an empty subtree can fill any number of times.
    fn empty_star(&mut self, used: &RuleUse, can_be_empty: &[bool]) -> Result<Option<usize>> {
        for (index, daughter) in used.rule.daughters.iter().enumerate() {
            if !daughter.starred || !can_be_empty[used.wants[index]] {
                continue;
            }
            let start = Progress::start(used.rule);
            for &empty in &self.empty {
                let filled = self
                    .admitter
                    .fill(used.rule, None, (index, &start), empty, false)?;
                if filled.is_some() {
                    return Ok(Some(index));
                }
            }
        }
        Ok(None)
    }
}

fn cycle_warning(usage: &Usage, rules: &[usize], message: &str, effect: &str) -> Diagnostic {
    let mut rules: Vec<&Rule> = rules.iter().map(|&rule| usage.rules[rule].rule).collect();
    rules.dedup_by_key(|rule| {
        (
            rule.origin.place.source.name(),
            rule.origin.place.span.start,
        )
    });
    let name = if rules[0].mother.mentions(Feature::CAT) {
        format!("`{}`", usage.model.name_of(&rules[0].mother).0)
    } else {
        "a category".to_owned()
    };
    let mut warning = Diagnostic::warning(format!("unary cycle: {name} {message}"));
    for rule in rules.iter().take(6) {
        let mut label = format!("`{}`", usage.model.rule_text(rule));
        if !rule.metarules.is_empty() {
            label.insert_str(0, "by metarules, ");
        }
        if rule.daughters.len() > 1 {
            label.push_str(", with one daughter that covers words");
        }
        warning = warning.label(rule.origin.place.clone(), label);
    }
    warning
        .note(effect)
        .help("let a feature tell the mother from the daughter, or make a sister obligatory")
}

pub(super) fn check(usage: &Usage, limits: &Limits, findings: &mut Findings) {
    let can_be_empty = usage.satisfiable(std::iter::empty());
    let admitter = Admitter::new(usage.model, limits);
    let mut search = CycleSearch {
        usage,
        admitter,
        empty: IndexSet::new(),
        steps: STEPS,
        entries: FxHashMap::default(),
        builders: FxHashMap::default(),
    };
    for (index, (entry, _)) in usage.model.lexicon.entries().enumerate() {
        search
            .entries
            .entry(usage.words[index].offer)
            .or_insert((index, entry));
    }
    for (index, used) in usage.rules.iter().enumerate() {
        if used.is_legal {
            search.builders.entry(used.offer).or_default().push(index);
        }
    }
    // Empty categories that grow to a limit are on a cycle, and are met again there.
    _ = search.find_empty(&can_be_empty);
    for rules in suspects(usage, &can_be_empty) {
        if clock::check().is_err() {
            return;
        }
        search.steps = STEPS;
        let (cycles, message, effect) = match search.cycles(&rules) {
            Ok(cycles) => (
                cycles,
                "can be built from itself alone",
                "a sentence with it has infinitely many analyses",
            ),
            Err(_) => (
                vec![rules],
                "grows each time it is built from itself",
                "a sentence with it reaches a limit",
            ),
        };
        for cycle in cycles {
            let places: Vec<_> = cycle
                .iter()
                .map(|&rule| &usage.rules[rule].rule.origin.place)
                .collect();
            findings.add(
                WarningKind::Cycle,
                places[0],
                cycle_warning(usage, &cycle, message, effect),
            );
            for place in places {
                findings.claim(place);
            }
        }
    }
    for used in usage.rules.iter().filter(|used| used.is_legal) {
        let Ok(Some(daughter)) = search.empty_star(used, &can_be_empty) else {
            continue;
        };
        let text = usage.model.daughter_text(&used.rule.daughters[daughter]);
        let place = &used.rule.origin.place;
        let warning = Diagnostic::warning(format!("the starred daughter `{text}` can be empty"))
            .at(place.clone());
        let warning = warning.note("so this rule gives infinitely many analyses");
        findings.add(
            WarningKind::Cycle,
            place,
            warning.help("give it a value that the empty category lacks, such as `~SLASH`"),
        );
    }
}
