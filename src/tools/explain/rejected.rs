//! Why a sentence does not parse: its near misses, in order, and the constituents that it has.

use super::cause::{Cause, Mend};
use super::costs::Cost;
use super::draft::{self, Draft, DraftContent};
use super::edges::{EdgeContent, EdgeSpan, Edges};
use super::fragments::{Constituent, Fragments};
use super::mending::Mender;
use super::outlook::Outlook;
use super::phrasing::Phrasing;
use super::ranking::{self, Doubt};
use super::replay::Replay;
use super::search::{FaultSearch, SLACK};
use super::tables::NearMissTables;
use crate::api::{Grammar, Parser};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::engine::forest::Rules;

/// The search starts again with each of these in turn, since a low ceiling spares it most of the
/// work.
const CEILINGS: [Cost; 10] = [12, 16, 18, 21, 24, 28, 32, 40, 56, 72];
/// At an effort of 1: the work of the search, and the chart edges of all the changed sentences
/// together.
const SEARCH_BUDGET: u64 = 10_000_000;
const MENDING_BUDGET: usize = 150_000;
/// So many trees are replayed, so many of those with different causes are compared, and so many are
/// reported.
const REPLAYED: usize = 80;
const COMPARED: usize = 20;
const REPORTED: usize = 3;
/// A miss with this much more doubt than the nearest is still told.
const WORTH_REPORTING: Doubt = 50;

/// A tree that the sentence nearly has.
#[derive(Clone)]
pub(super) struct Miss {
    pub causes: Vec<Cause>,
    /// In labelled brackets.
    pub tree: Option<String>,
    /// A sentence that parses, and differs only where the causes are.
    pub mend: Option<Mend>,
    doubt: Doubt,
}

#[derive(Clone, Default)]
pub(super) struct Rejected {
    /// The nearest first.
    pub misses: Vec<Miss>,
    pub constituents: Vec<Constituent>,
    /// Whether the search ran out of its budget.
    pub is_cut_short: bool,
}

impl Rejected {
    pub fn new(
        grammar: &Grammar,
        text: Phrasing,
        parser: &mut Parser,
        effort: u32,
    ) -> Result<Rejected> {
        let Phrasing { model, sentence } = text;
        if !sentence.is_readable() || sentence.length() == 0 {
            return Ok(Rejected::default());
        }
        let limits = grammar.limits();
        let deadline = grammar.limits().deadline();
        let mut tables = NearMissTables::new(
            model,
            grammar.rules_within(&grammar.bound(sentence))?,
            limits,
        );
        let budget = SEARCH_BUDGET * u64::from(effort);
        let mut search = FaultSearch::new(&mut tables, sentence, None, 0);
        let mut is_whole = search.run(budget, deadline)?;
        let sound = search.edges;
        let fragments = Fragments::new(&sound, &tables.memo.admitter.frames, model);
        let mender = Mender::new(text, parser, MENDING_BUDGET.saturating_mul(effort as usize));
        let mut judge = MissCollector {
            text,
            limits,
            fragments: &fragments,
            mender,
            has_moved: false,
        };
        let mut misses = Vec::new();
        if is_whole {
            let outlook = Outlook::new(&sound, &mut tables, sentence.end());
            let mut next = CEILINGS
                .into_iter()
                .find(|&ceiling| ceiling >= tables.costs().least);
            while is_whole && let Some(ceiling) = next {
                let mut search = FaultSearch::new(&mut tables, sentence, Some(&outlook), ceiling);
                is_whole = search.run(budget, deadline)?;
                let edges = search.edges;
                judge.add(&edges, &tables.rules, &mut misses)?;
                if ranking::rivals(ranking::of_move(1, 2)) <= ceiling {
                    judge.try_moves(&mut misses);
                }
                next = match misses.first().map(|nearest| ranking::rivals(nearest.doubt)) {
                    Some(rivals) if rivals > ceiling => Some(rivals),
                    Some(_) => None,
                    None => CEILINGS.into_iter().find(|&higher| higher > ceiling),
                };
            }
        }
        judge.try_moves(&mut misses);
        // A mend that ran out of time was taken for none.
        deadline.check()?;
        let faults = misses.first().map_or(0, |nearest| nearest.causes.len());
        let is_brief = |miss: &Miss| miss.causes.len() <= faults;
        let furthest = misses
            .first()
            .map_or(0, |nearest| nearest.doubt + WORTH_REPORTING);
        let misses = misses
            .into_iter()
            .take_while(|miss| miss.doubt <= furthest)
            .filter(is_brief)
            .take(REPORTED)
            .collect();
        Ok(Rejected {
            misses,
            constituents: fragments.largest(text),
            is_cut_short: !is_whole || judge.mender.is_cut_short,
        })
    }
}

/// Turns the trees of a chart into misses.
struct MissCollector<'a, 'g> {
    text: Phrasing<'a>,
    limits: &'a Limits,
    fragments: &'a Fragments,
    mender: Mender<'a, 'g>,
    has_moved: bool,
}

impl MissCollector<'_, '_> {
    /// Adds the cheapest trees whose causes are new, and puts the nearest miss first.
    fn add(&mut self, edges: &Edges, rules: &Rules, misses: &mut Vec<Miss>) -> Result<()> {
        let Some(root) = edges.find(
            EdgeSpan {
                start: 0,
                end: self.text.sentence.end(),
            },
            EdgeContent::Root,
        ) else {
            return Ok(());
        };
        let most = misses.len() + COMPARED;
        let ceiling = edges.get(root).2.cost + SLACK;
        for draft in draft::drafts(edges, rules, root, ceiling, self.limits).take(REPLAYED) {
            let draft = draft?;
            let findings = Replay::findings(self.text, &draft, self.fragments, self.limits);
            let Some(findings) = findings else { continue };
            let is_same = |miss: &Miss| {
                miss.causes
                    .iter()
                    .map(|c| &c.message)
                    .eq(findings.causes.iter().map(|c| &c.message))
            };
            let known = misses.iter().position(is_same);
            if known.is_some() || misses.len() < most {
                let mend = self.mender.mend(&findings.causes);
                let doubt = ranking::of_tree(draft.cost, &findings, mend.as_ref());
                let miss = Miss {
                    causes: findings.causes,
                    tree: Some(brackets(&draft, self.text)),
                    mend,
                    doubt,
                };
                match known {
                    Some(known) if doubt < misses[known].doubt => misses[known] = miss,
                    Some(_) => {}
                    None => misses.push(miss),
                }
            }
        }
        misses.sort_by_key(|miss| (miss.doubt, ranking::tie_break(&miss.causes[0])));
        Ok(())
    }

    /// Looks once for words that only stand in the wrong place.
    fn try_moves(&mut self, misses: &mut Vec<Miss>) {
        let rival = misses.first().map_or(Doubt::MAX, |nearest| nearest.doubt);
        if !std::mem::replace(&mut self.has_moved, true)
            && let Some((cause, mend, doubt)) = self.mender.misplaced(self.fragments, rival)
        {
            misses.insert(
                0,
                Miss {
                    causes: vec![cause],
                    tree: None,
                    mend: Some(mend),
                    doubt,
                },
            );
        }
    }
}

/// The phrases of a tree by their names, with `_` for a missing daughter. A phrase of one daughter
/// is left out.
fn brackets(draft: &Draft, text: Phrasing) -> String {
    let mut open: Vec<String> = Vec::new();
    for (index, node) in draft.nodes.iter().enumerate() {
        let mut daughters = open.split_off(open.len() - node.children.len());
        daughters.retain(|daughter| !daughter.is_empty());
        open.push(match &node.source {
            DraftContent::Word(_)
                if text.words(node.span.clone()).is_empty()
                    && node.span.end == text.sentence.end() =>
            {
                String::new()
            }
            DraftContent::Word(entry) => text.model.lexicon[*entry].word.to_string(),
            DraftContent::Absent => {
                let words = text.words(node.span.clone());
                let word = if words.is_empty() { "_" } else { &words };
                match draft.role(index).map(|(_, daughter)| &daughter.category) {
                    Some(written) if text.model.terminal(written).is_none() => {
                        format!("[{} {word}]", text.name(written))
                    }
                    _ => word.to_owned(),
                }
            }
            DraftContent::Phrase(_) if daughters.len() == 1 && node.above.is_some() => {
                daughters.concat()
            }
            DraftContent::Phrase(rule) => format!(
                "[{}]",
                [vec![text.name(&rule.mother)], daughters]
                    .concat()
                    .join(" ")
            ),
        });
    }
    open.concat()
}
