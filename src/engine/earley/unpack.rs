//! Reads the packed forest off the chart. There an edge falls apart into the rules that the
//! analyses use.

use std::hash::BuildHasher;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chart::{EarleyChart, InactiveWay};
use super::rules::MetRule;
use super::states::{EarleyItem, States};
use crate::base::error::Result;
use crate::engine::forest::{ForestStep, Packed};
use crate::model::grammar::Rule;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ChartPart {
    Inactive(u32),
    /// An item of an active edge.
    Active(u32, u32),
}

struct Unpacker<'a, 'm> {
    chart: &'a EarleyChart,
    states: &'a States<'m>,
    /// The rules that the forest uses, by their rank.
    rules: IndexMap<(usize, usize), Arc<Rule>, FxBuildHasher>,
}

pub(super) fn forest(chart: &EarleyChart, states: &mut States) -> Result<Packed> {
    let mut roots = Vec::new();
    for (number, edge) in (0..).zip(&chart.inactive) {
        if edge.start == 0 && edge.end == chart.end && states.is_root(edge.content)? {
            roots.push(ChartPart::Inactive(number));
        }
    }
    let mut reader = Unpacker {
        chart,
        states,
        rules: IndexMap::default(),
    };
    roots.sort_by_key(|&root| reader.key(root));
    let mut packed = Packed::collect(Arc::default(), roots, chart.edges(), |node, steps| {
        let (start, end) = match node {
            ChartPart::Inactive(edge) => reader.constituent(edge, steps),
            ChartPart::Active(edge, item) => reader.daughters(edge, item, steps),
        };
        if start == end { 0..0 } else { start..end }
    })?;
    packed.rules = reader.rules.into_values().collect();
    Ok(packed)
}

/// Of the derivations of one rule, the least is the one that the closure records.
fn derivation_order(known: &MetRule) -> impl Ord + use<> {
    let latest_first: Vec<usize> = known.rule.metarules.iter().rev().copied().collect();
    (latest_first.len(), latest_first, known.rank)
}

impl<'a> Unpacker<'a, '_> {
    fn item(&self, edge: u32, item: u32) -> EarleyItem {
        self.states.items(self.chart.active[edge as usize].content)[item as usize]
    }

    fn rule(&self, edge: u32, item: u32) -> &'a MetRule {
        self.states.rules.get(self.item(edge, item).0).0
    }

    /// `None` before the first daughter.
    fn node(&self, edge: u32, item: u32) -> Option<ChartPart> {
        self.item(edge, item)
            .1
            .map(|_| ChartPart::Active(edge, item))
    }

    /// Orders nodes of one span. Their numbers would not do, since those depend on the sentences
    /// before.
    fn key(&self, node: ChartPart) -> [u64; 2] {
        let frames = &self.states.admitter.frames;
        let item_key = |&(dot, partial): &EarleyItem| {
            let (known, progress) = self.states.rules.get(dot);
            FxBuildHasher.hash_one((
                known.rank,
                progress,
                partial.map(|partial| frames.fingerprint(partial)),
            ))
        };
        match node {
            ChartPart::Inactive(edge) => [
                frames.fingerprint(self.chart.inactive[edge as usize].content),
                0,
            ],
            ChartPart::Active(edge, item) => {
                let items = self.states.items(self.chart.active[edge as usize].content);
                [
                    item_key(&items[item as usize]),
                    items.iter().map(item_key).fold(0, u64::wrapping_add),
                ]
            }
        }
    }

    fn constituent(&mut self, edge: u32, steps: &mut Vec<ForestStep<ChartPart>>) -> (u32, u32) {
        let edge = &self.chart.inactive[edge as usize];
        let mut phrases: Vec<(&MetRule, Option<ChartPart>)> = Vec::new();
        for &origin in &edge.ways {
            match origin {
                InactiveWay::Word(entry) => steps.push(ForestStep::Word(entry)),
                InactiveWay::Phrase(edge, item) => {
                    phrases.push((self.rule(edge, item), self.node(edge, item)))
                }
            }
        }
        // Several basic rules can lead to one rule. It counts once, and its edges under any of them
        // say it all.
        if phrases.len() > 1
            && phrases
                .iter()
                .any(|(known, _)| !known.rule.metarules.is_empty())
        {
            phrases.sort_by_cached_key(|(known, _)| derivation_order(known));
            let mut first: FxHashMap<&Rule, (usize, usize)> = FxHashMap::default();
            phrases
                .retain(|(known, _)| *first.entry(&known.rule).or_insert(known.rank) == known.rank);
        }
        phrases.sort_by_key(|(known, _)| (known.rank.1 > 0, known.rank));
        for tied in phrases
            .chunk_by_mut(|a, b| a.0.rank == b.0.rank)
            .filter(|tied| tied.len() > 1)
        {
            tied.sort_by_cached_key(|(_, node)| node.map(|node| self.key(node)));
        }
        for (known, daughters) in phrases {
            let rule = self.rules.entry(known.rank);
            steps.push(ForestStep::Phrase {
                rule: rule.index() as u32,
                daughters,
            });
            rule.or_insert_with(|| Arc::clone(&known.rule));
        }
        (edge.start, edge.end)
    }

    fn daughters(
        &self,
        edge: u32,
        item: u32,
        steps: &mut Vec<ForestStep<ChartPart>>,
    ) -> (u32, u32) {
        let edge = &self.chart.active[edge as usize];
        let mut found = Vec::with_capacity(edge.ways.len());
        for link in &edge.ways {
            let length = edge.end - self.chart.inactive[link.subtree as usize].start;
            for source in self.states.sources(link.fill, item) {
                found.push((
                    (length, source.daughter),
                    self.node(link.sisters, source.from),
                    ChartPart::Inactive(link.subtree),
                ));
            }
        }
        found.sort_unstable_by_key(|&(place, ..)| place);
        for tied in found
            .chunk_by_mut(|a, b| a.0 == b.0)
            .filter(|tied| tied.len() > 1)
        {
            tied.sort_by_cached_key(|&(_, sisters, subtree)| {
                (self.key(subtree), sisters.map(|node| self.key(node)))
            });
        }
        steps.extend(found.into_iter().map(|((_, index), sisters, subtree)| {
            ForestStep::Daughter {
                index,
                sisters,
                subtree,
            }
        }));
        (edge.start, edge.end)
    }
}
