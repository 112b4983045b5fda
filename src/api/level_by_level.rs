//! Runs a program by listing every item of every level.

use std::collections::{BTreeMap, BTreeSet};

use super::forest_term::too_many;
use super::generator::Realiser;
use super::stage_worker::{RunRecord, RunSettings, StageWorker, why_unparsed};
use super::translation::{Content, Item};
use super::tree_term::tree_term;
use super::{Grammar, Parser, System};
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::engine::generate::WantedSentences;
use crate::model::term::Term;

pub(super) fn run(
    workers: &mut [StageWorker],
    input: Content,
    settings: RunSettings,
    record: &mut RunRecord,
) -> Result<()> {
    let input = [Item::new(input, 0, 0)];
    for (stage, worker) in workers.iter_mut().enumerate() {
        record.stage = stage;
        let before = record.levels.last().map_or(&input[..], |items| items);
        let mut pass = StagePass {
            settings,
            items: Vec::new(),
            best: BTreeMap::new(),
            size: 0,
        };
        let objections = match worker {
            StageWorker::Parse(parser, level) => pass.parse(parser, level, before)?,
            StageWorker::Rewrite(system) => pass.rewrite(system, before)?,
            StageWorker::Generate(realiser, grammar) => pass.generate(realiser, grammar, before)?,
        };
        let items: Vec<Item> = pass.items.into_iter().flatten().collect();
        let has_failed = items.is_empty();
        record.levels.push(items);
        if has_failed {
            record.objections = objections;
            break;
        }
    }
    if settings.banks_costs {
        sort_by_cost(&mut record.levels);
    }
    Ok(())
}

/// Ties go by the items that they came from, so the levels are sorted only when all are made.
fn sort_by_cost(levels: &mut [Vec<Item>]) {
    let mut new_places = vec![0];
    for items in levels {
        let mut numbered: Vec<(usize, Item)> = items.drain(..).enumerate().collect();
        numbered.sort_by_key(|(_, item)| item.cost);
        let mut places = vec![0; numbered.len()];
        for (old, mut item) in numbered {
            places[old] = items.len();
            item.origin = new_places[item.origin];
            items.push(item);
        }
        new_places = places;
    }
}

/// One stage, on all the items of the level before it. Each method says why it gave no item, if so.
struct StagePass<'a> {
    settings: RunSettings<'a>,
    /// `None` where a cheaper way to the same term turned up later.
    items: Vec<Option<Item>>,
    /// For each term, its cost and its index in `items`.
    best: BTreeMap<Term, (u64, usize)>,
    /// The nodes of all the items.
    size: u64,
}

fn terms(items: &[Item]) -> impl Iterator<Item = (usize, &Term)> {
    let term = |item| Item::term(item).expect("a checked program gives this stage terms");
    items.iter().map(term).enumerate()
}

impl StagePass<'_> {
    /// Counts a term towards the limit. It is a fair sample of the `count` that come with it.
    fn spend(&mut self, term: &Term, count: &Count) -> Result<()> {
        self.settings.deadline.check()?;
        let most = self.settings.limits.rewrite_size as u64;
        let size = term.size_up_to(most);
        self.size = self.size.saturating_add(size);
        if self.size > most || count.times(&Count::from(size)) > Count::from(most.saturating_mul(2))
        {
            return Err(too_many(self.settings.limits, count));
        }
        Ok(())
    }

    /// Keeps a term if it is new, or cheaper than before. Gives its item if that is to be traced.
    fn keep(&mut self, term: Term, origin: usize, cost: u64) -> Option<&mut Item> {
        if let Some(&(known, index)) = self.best.get(&term) {
            if known <= cost {
                return None;
            }
            self.items[index] = None;
        }
        self.best.insert(term.clone(), (cost, self.items.len()));
        self.items
            .push(Some(Item::new(Content::Term(term), origin, cost)));
        if self.settings.trace {
            self.items.last_mut()?.as_mut()
        } else {
            None
        }
    }

    fn banked(&self, item: &Item) -> u64 {
        if self.settings.banks_costs {
            item.cost
        } else {
            0
        }
    }

    fn parse(
        &mut self,
        parser: &mut Parser,
        level: &str,
        before: &[Item],
    ) -> Result<Vec<Diagnostic>> {
        let mut objections = Vec::new();
        for (origin, item) in before.iter().enumerate() {
            let sentence = item.to_string();
            let forest = parser.parse(&sentence)?;
            let mut analyses = Vec::new();
            for tree in forest.trees() {
                let tree = tree?;
                let term = tree_term(&tree, level);
                self.spend(&term, forest.count())?;
                analyses.push((
                    term,
                    if self.settings.trace {
                        Some(tree)
                    } else {
                        None
                    },
                ));
            }
            if self.settings.banks_costs && !forest.grammar().model().is_probabilistic() {
                analyses.sort_by(|a, b| a.0.cmp(&b.0));
            }
            let cost = self.banked(item);
            for (term, tree) in analyses {
                if let (Some(item), Some(tree)) = (self.keep(term, origin, cost), tree) {
                    item.set_tree(tree);
                }
            }
            if origin == 0 && self.items.is_empty() {
                objections = why_unparsed(&forest, &sentence);
            }
        }
        Ok(objections)
    }

    fn rewrite(&mut self, system: &System, before: &[Item]) -> Result<Vec<Diagnostic>> {
        let settings = self.settings;
        for (origin, term) in terms(before) {
            let Ok(mut rewritten) = settings.rewrite(system, term)? else {
                continue;
            };
            let count = rewritten.count()?;
            let mut results = Vec::new();
            for result in rewritten.iter() {
                self.spend(&result, &count)?;
                let (cost, plain) = if settings.banks_costs {
                    result.split_cost()
                } else {
                    (0, result.clone())
                };
                results.push((plain, cost, result));
            }
            results.sort();
            for (plain, cost, result) in results {
                let cost = cost.saturating_add(self.banked(&before[origin]));
                if let Some(item) = self.keep(plain, origin, cost) {
                    settings.derive(item, system, term, &result)?;
                }
            }
        }
        match terms(before).min_by_key(|&(origin, _)| before[origin].cost) {
            Some((_, term)) if self.items.is_empty() => settings.why_stuck(system, term),
            _ => Ok(Vec::new()),
        }
    }

    fn generate(
        &mut self,
        realiser: &mut Realiser,
        grammar: &Grammar,
        before: &[Item],
    ) -> Result<Vec<Diagnostic>> {
        let RunSettings {
            limits,
            deadline,
            banks_costs,
            ..
        } = self.settings;
        let wanted = if banks_costs {
            WantedSentences::First(usize::MAX)
        } else {
            WantedSentences::All
        };
        let mut sentences = Vec::new();
        let mut tried = Vec::new();
        for (origin, term) in terms(before) {
            let realisations = realiser.realise(term, wanted, deadline, false)?;
            tried.push((realisations.unbuilt, before[origin].cost, term));
            let least = match realisations.sentences.first() {
                Some(best) if banks_costs => best.disorder,
                _ => 0,
            };
            for mut sentence in realisations.sentences {
                self.size += sentence.derivation.len() as u64;
                sentence.cost = sentence.cost.saturating_add(self.banked(&before[origin]));
                sentence.disorder -= least;
                sentences.push((origin, sentence));
            }
            if self.size > limits.rewrite_size as u64 {
                return Err(too_many(limits, &Count::from(sentences.len() as u64)));
            }
        }
        // Of several shapes, the one that came nearest to its root is most likely the one meant.
        if sentences.is_empty()
            && let Some(&(.., term)) = tried
                .iter()
                .min_by_key(|&&(unbuilt, cost, _)| (unbuilt, cost))
        {
            let objection = realiser.realise(term, wanted, deadline, true)?.objection;
            return Ok(objection.into_iter().collect());
        }
        sentences.sort_by_key(|(_, sentence)| (sentence.cost, sentence.disorder));
        let mut seen = BTreeSet::new();
        for (origin, sentence) in sentences {
            if seen.insert(sentence.text.clone()) {
                let mut item = Item::new(Content::Text(sentence.text), origin, sentence.cost);
                if self.settings.trace {
                    self.settings
                        .replay(&mut item, grammar, sentence.derivation)?;
                }
                self.items.push(Some(item));
            }
        }
        Ok(Vec::new())
    }
}
