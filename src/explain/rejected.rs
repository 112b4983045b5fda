//! Why a sentence does not parse: its near misses, in order, and the constituents that it has.

use super::cause::{Cause, Edit, Kind};
use super::costs::{self, Cost};
use super::draft::{self, Draft, Source};
use super::edges::{Content, Edges, Span};
use super::fragments::{Constituent, Fragments};
use super::mending::Mender;
use super::outlook::Outlook;
use super::phrasing::Phrasing;
use super::replay::Replay;
use super::search::{SLACK, Search};
use super::tables::Tables;
use crate::error::Result;
use crate::parser::{Grammar, Parser};

/// The search starts again with each of these in turn, since a low ceiling spares it most of the work.
const CEILINGS: [Cost; 7] = [12, 15, 23, 31, 39, 55, 71];
/// At an effort of 1: the work of the search, and the chart edges of all the changed sentences together.
const SEARCH_BUDGET: u64 = 10_000_000;
const MENDING_BUDGET: usize = 150_000;
/// So many trees are replayed, so many of those with different causes are compared, and so many are reported.
const REPLAYED: usize = 60;
const COMPARED: usize = 12;
const REPORTED: usize = 3;

/// A tree that the sentence nearly has.
#[derive(Clone)]
pub(super) struct Miss {
    pub causes: Vec<Cause>,
    /// In labelled brackets.
    pub tree: Option<String>,
    /// A sentence that parses, and differs only where the causes are.
    pub mend: Option<String>,
    cost: Cost,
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
    pub fn new(grammar: &Grammar, text: Phrasing, parser: &mut Parser, effort: u32) -> Result<Rejected> {
        let Phrasing { model, sentence } = text;
        if !sentence.is_readable() || sentence.length() == 0 {
            return Ok(Rejected::default());
        }
        let (limits, deadline) = (grammar.limits(), grammar.limits().deadline());
        let mut tables = Tables::new(model, grammar.rules_within(&grammar.bound(sentence))?, limits);
        let budget = SEARCH_BUDGET * u64::from(effort);
        let mut search = Search::new(&mut tables, sentence, None, 0);
        let (mut is_whole, sound) = (search.run(budget, deadline)?, search.edges);
        let fragments = Fragments::new(&sound, &tables.admitter.frames, model);
        let mut misses = Vec::new();
        if let Some(outlook) = is_whole.then(|| Outlook::new(&sound, &mut tables, sentence.end())) {
            for ceiling in CEILINGS {
                let mut search = Search::new(&mut tables, sentence, Some(&outlook), ceiling);
                is_whole = search.run(budget, deadline)?;
                let edges = search.edges;
                misses = near_misses(&edges, &tables, text, &fragments, grammar);
                if !is_whole || !misses.is_empty() {
                    break;
                }
            }
        }
        let mender = Mender::new(text, parser, MENDING_BUDGET.saturating_mul(effort as usize));
        Ok(Rejected {
            misses: rank(misses, mender, &fragments),
            constituents: fragments.largest(text),
            is_cut_short: !is_whole,
        })
    }
}

/// The cheapest trees of a chart that differ in their causes.
fn near_misses(edges: &Edges, tables: &Tables, text: Phrasing, sound: &Fragments, grammar: &Grammar) -> Vec<Miss> {
    let Some(root) = edges.find(Span { start: 0, end: text.sentence.end() }, Content::Root) else { return Vec::new() };
    let mut misses: Vec<Miss> = Vec::new();
    for draft in draft::drafts(edges, &tables.rules, root, edges.get(root).2.cost + SLACK).take(REPLAYED) {
        let Some(causes) = Replay::causes(text, &draft, sound, grammar.limits()) else { continue };
        let is_known = |miss: &Miss| miss.causes.iter().map(|c| &c.message).eq(causes.iter().map(|c| &c.message));
        if !misses.iter().any(is_known) {
            misses.push(Miss { causes, tree: Some(brackets(&draft, text)), mend: None, cost: draft.cost });
        }
        if misses.len() == COMPARED {
            break;
        }
    }
    misses
}

/// Tries the misses on the parser, and orders them by what that shows.
fn rank(mut misses: Vec<Miss>, mut mender: Mender, sound: &Fragments) -> Vec<Miss> {
    for miss in &mut misses {
        miss.mend = mender.mend(&miss.causes);
        let is_of_form = |cause: &Cause| {
            matches!(cause.kind, Kind::Clash | Kind::Agreement | Kind::Start)
                || cause.edits.iter().any(|edit| matches!(edit, Edit::Swap(_)))
        };
        if miss.mend.is_none() && miss.causes.iter().any(is_of_form) {
            miss.cost += costs::UNMENDED;
        }
    }
    if misses.iter().all(|miss| miss.cost > costs::MISPLACED)
        && let Some((cause, mend)) = mender.misplaced(sound)
    {
        misses.push(Miss { causes: vec![cause], tree: None, mend: Some(mend), cost: costs::MISPLACED });
    }
    misses.sort_by_key(|miss| miss.cost);
    let nearest = misses.first().map_or(0, |miss| miss.cost);
    misses.into_iter().take_while(|miss| miss.cost <= nearest + SLACK).take(REPORTED).collect()
}

/// The phrases of a tree by their names, with `_` for a missing daughter. A phrase of one daughter is left out.
fn brackets(draft: &Draft, text: Phrasing) -> String {
    let mut open: Vec<String> = Vec::new();
    for (index, node) in draft.nodes.iter().enumerate() {
        let mut daughters = open.split_off(open.len() - node.children.len());
        daughters.retain(|daughter| !daughter.is_empty());
        open.push(match &node.source {
            Source::Word(_) if text.words(node.span.clone()).is_empty() && node.span.end == text.sentence.end() => {
                String::new()
            }
            Source::Word(entry) => text.model.lexicon[*entry].word.to_string(),
            Source::Absent => {
                let name = draft.role(index).map(|(_, daughter)| text.name(&daughter.category)).unwrap_or_default();
                format!(
                    "[{name} {}]",
                    Some(text.words(node.span.clone())).filter(|word| !word.is_empty()).as_deref().unwrap_or("_")
                )
            }
            Source::Phrase(_) if daughters.len() == 1 && node.above.is_some() => daughters.concat(),
            Source::Phrase(rule) => format!("[{}]", [vec![text.name(&rule.mother)], daughters].concat().join(" ")),
        });
    }
    open.concat()
}
