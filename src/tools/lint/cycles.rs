//! Rules that lead from a category back to itself over the same words.
//!
//! The fillers of daughters show where a cycle may be. The rules there are then really applied,
//! with all principles.

use indexmap::IndexSet;
use petgraph::Graph;
use petgraph::algo::kosaraju_scc;
use rustc_hash::FxHashSet;

use super::findings::{Findings, Kind};
use super::usage::{RuleUse, Usage};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::principles::Admitter;
use crate::model::category::{Feature, FrameId};
use crate::model::grammar::{Progress, Rule};

/// The daughters that one search may try to fill. What it has not found by then gets no warning.
const STEPS: usize = 200_000;

/// For each cycle or knot of cycles in a graph, the rules on its edges.
fn knots(edges: &[(usize, usize, Option<usize>)]) -> Vec<Vec<usize>> {
    let graph: Graph<(), ()> =
        Graph::from_edges(edges.iter().map(|&(from, to, _)| (from as u32, to as u32)));
    let mut knot = vec![0; graph.node_count()];
    for (index, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members
            .into_iter()
            .for_each(|member| knot[member.index()] = index);
    }
    let inner = edges
        .iter()
        .filter(|&&(from, to, _)| knot[from] == knot[to]);
    let mut rules: Vec<(usize, usize)> = inner
        .filter_map(|&(from, _, rule)| Some((knot[from], rule?)))
        .collect();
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
    let (mut edges, mut is_passed, first_want) = (
        Vec::new(),
        vec![false; usage.wants.len()],
        usage.offers.len(),
    );
    for (index, used) in usage
        .rules
        .iter()
        .enumerate()
        .filter(|(_, used)| usage.is_useful(used))
    {
        let wants = match used
            .needs()
            .filter(|&want| !can_be_empty[want])
            .collect::<Vec<_>>()[..]
        {
            [] => used.wants.clone(),
            [only] => vec![only],
            _ => continue,
        };
        for want in wants {
            edges.push((first_want + want, used.offer, Some(index)));
            if !std::mem::replace(&mut is_passed[want], true) {
                edges.extend(
                    usage.fillers[want]
                        .iter()
                        .map(|&offer| (offer, first_want + want, None)),
                );
            }
        }
    }
    knots(&edges)
}

struct Search<'u> {
    usage: &'u Usage<'u>,
    admitter: Admitter<'u>,
    /// Categories that cover no word.
    empty: IndexSet<FrameId>,
    steps: usize,
}

impl Search<'_> {
    /// The mothers that a rule builds over `subtree`, if there is one, and empty subtrees.
    fn mothers(&mut self, rule: &Rule, subtree: Option<FrameId>) -> Result<Vec<FrameId>> {
        let (mut mothers, mut seen) = (Vec::new(), FxHashSet::default());
        let mut agenda = vec![(Progress::start(rule), None, subtree)];
        while let Some((progress, partial, subtree)) = agenda.pop().filter(|_| self.steps > 0) {
            if subtree.is_none() && progress.is_complete(rule) {
                mothers.extend(self.admitter.finish(rule, partial)?);
            }
            for (daughter, next) in progress.next(rule) {
                let empty = self
                    .empty
                    .iter()
                    .filter(|_| !rule.daughters[daughter].starred);
                for (filler, left) in subtree
                    .map(|own| (own, None))
                    .into_iter()
                    .chain(empty.map(|&e| (e, subtree)))
                {
                    self.steps = self.steps.saturating_sub(1);
                    let filled =
                        self.admitter
                            .fill(rule, partial, (daughter, &next), filler, false)?;
                    agenda.extend(
                        filled
                            .map(|_| (next.clone(), filled, left))
                            .filter(|state| seen.insert(state.clone())),
                    );
                }
            }
        }
        Ok(mothers)
    }

    fn find_empty(&mut self, can_be_empty: &[bool]) -> Result<()> {
        let mut known = None;
        while known.replace(self.empty.len()) != Some(self.empty.len()) {
            for used in self
                .usage
                .rules
                .iter()
                .filter(|used| used.needs().all(|want| can_be_empty[want]))
            {
                let mothers = self.mothers(used.rule, None)?;
                self.empty.extend(mothers);
            }
        }
        Ok(())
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
        for ((entry, _), _) in usage
            .model
            .lexicon
            .entries()
            .zip(&usage.words)
            .filter(|(_, w)| left.remove(&w.offer))
        {
            seeds.extend(self.admitter.word(entry)?);
        }
        // A rule of the group is a way into it only if it has more daughters than one.
        let is_way_in = |index: usize, rule: &Rule| {
            rules.binary_search(&index).is_err() || rule.daughters.len() > 1
        };
        for (index, used) in usage.rules.iter().enumerate() {
            if used.is_legal && is_way_in(index, used.rule) && left.remove(&used.offer) {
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
        let (mut categories, mut edges) = (self.seeds(rules)?, Vec::new());
        // Depth first, so that a category that keeps growing soon reaches a limit.
        let mut agenda: Vec<FrameId> = categories.iter().copied().collect();
        while let Some(category) = agenda.pop() {
            for &rule in rules.iter().rev() {
                for mother in self.mothers(self.usage.rules[rule].rule, Some(category))? {
                    edges.push((category.0 as usize, mother.0 as usize, Some(rule)));
                    agenda.extend(categories.insert(mother).then_some(mother));
                }
            }
        }
        Ok(knots(&edges))
    }

    /// A starred daughter that an empty subtree can fill any number of times.
    fn empty_star(&mut self, used: &RuleUse, can_be_empty: &[bool]) -> Result<Option<usize>> {
        for (index, daughter) in used.rule.daughters.iter().enumerate() {
            for &empty in self
                .empty
                .iter()
                .filter(|_| daughter.starred && can_be_empty[used.wants[index]])
            {
                if self
                    .admitter
                    .fill(
                        used.rule,
                        None,
                        (index, &Progress::start(used.rule)),
                        empty,
                        false,
                    )?
                    .is_some()
                {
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
    let name = rules[0]
        .mother
        .get(Feature::CAT)
        .map_or("a category".to_owned(), |_| {
            format!("`{}`", usage.model.name_of(&rules[0].mother).0)
        });
    let warning = rules.iter().take(6).fold(
        Diagnostic::warning(format!("unary cycle: {name} {message}")),
        |warning, rule| {
            let derived = if rule.metarules.is_empty() {
                ""
            } else {
                "by metarules, "
            };
            let sisters = if rule.daughters.len() > 1 {
                ", with one daughter that covers words"
            } else {
                ""
            };
            warning.label(
                rule.origin.place.clone(),
                format!("{derived}`{}`{sisters}", usage.model.rule_text(rule)),
            )
        },
    );
    warning
        .note(effect)
        .help("let a feature tell the mother from the daughter, or make a sister obligatory")
}

pub(super) fn check(usage: &Usage, limits: &Limits, findings: &mut Findings) {
    let can_be_empty = usage.satisfiable(std::iter::empty());
    let admitter = Admitter::new(usage.model, limits);
    let mut search = Search {
        usage,
        admitter,
        empty: IndexSet::new(),
        steps: STEPS,
    };
    // Empty categories that grow to a limit are on a cycle, and are met again there.
    _ = search.find_empty(&can_be_empty);
    for rules in suspects(usage, &can_be_empty) {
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
                Kind::Cycle,
                places[0],
                cycle_warning(usage, &cycle, message, effect),
            );
            places
                .into_iter()
                .for_each(|place| _ = findings.claim(place));
        }
    }
    for used in usage.rules.iter().filter(|used| used.is_legal) {
        let Ok(Some(daughter)) = search.empty_star(used, &can_be_empty) else {
            continue;
        };
        let (text, place) = (
            usage.model.daughter_text(&used.rule.daughters[daughter]),
            &used.rule.origin.place,
        );
        let warning = Diagnostic::warning(format!("the starred daughter `{text}` can be empty"))
            .at(place.clone());
        let warning = warning.note("so this rule gives infinitely many analyses");
        findings.add(
            Kind::Cycle,
            place,
            warning.help("give it a value that the empty category lacks, such as `~SLASH`"),
        );
    }
}
