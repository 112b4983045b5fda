//! Runs a program for its first results only. They are those of `level_by_level`, in its order.
//!
//! Each level stays packed: a queue holds sets of terms, by the least that a result from them can
//! cost. Costs only grow from stage to stage, so a result that comes to the front is the next.
//!
//! The first term of the front set is tried alone, which mostly gives a result at that cost. If it
//! does not, the set is *surveyed*: it goes through the remaining stages packed, to learn the least
//! cost that it can really reach. It then moves back in the queue, or is halved to find the term.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Forest;
use super::forest_term::too_many;
use super::stage_worker::{RunRecord, RunSettings, StageWorker, why_unparsed};
use super::translation::{Content, Item};
use super::tree_term::tree_term;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::engine::generate::{Realised, WantedSentences};
use crate::engine::rewrite::{TermId, TermPool};
use crate::model::term::Term;

/// So many terms are tried one by one more quickly than they are surveyed.
const FEW_TERMS: u64 = 4;

/// Whether the stages are such that the first results can be found without the others.
pub(super) fn applies(workers: &[StageWorker]) -> bool {
    workers
        .iter()
        .enumerate()
        .all(|(index, worker)| match worker {
            // Probabilities order whole trees, which a packed term does not keep.
            StageWorker::Parse(parser, _) => {
                index == 0 && !parser.grammar().model().is_probabilistic()
            }
            StageWorker::Rewrite(_) => true,
            StageWorker::Generate(..) => index + 1 == workers.len(),
        })
}

/// The items that lead to something, one for each stage so far.
#[derive(Clone, Default)]
struct Trail {
    terms: Vec<Term>,
    costs: Vec<u64>,
}

impl Trail {
    fn cost(&self) -> u64 {
        self.costs.last().copied().unwrap_or(0)
    }

    fn and(&self, term: Term, cost: u64) -> Trail {
        let mut trail = self.clone();
        trail.terms.push(term);
        trail.costs.push(cost);
        trail
    }
}

enum Awaiting {
    /// The results of the trail's last term, with their `cost` features still on them.
    Results(TermId),
    /// Terms of one cost, of which the trail's last is the first.
    Terms {
        set: TermId,
        /// A set that includes this one, and whose survey may be partly known.
        scope: TermId,
        /// How many results there were when a term before these was tried, if one was.
        tried_at: Option<usize>,
    },
    /// With its place among the sentences of its term. Its disorder is counted from the first's.
    Sentence(Box<Realised>, usize),
}

struct Queued {
    /// No result from it costs less.
    bound: u64,
    trail: Trail,
    awaiting: Awaiting,
}

impl Queued {
    fn key(&self) -> (u64, u64, &[Term], usize) {
        match &self.awaiting {
            Awaiting::Sentence(sentence, place) => {
                (self.bound, sentence.disorder, &self.trail.terms, *place)
            }
            _ => (self.bound, 0, &self.trail.terms, 0),
        }
    }
}

/// In reverse, since a heap gives its greatest.
impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key().cmp(&self.key())
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

/// A term that a stage made nothing of.
struct DeadEnd {
    trail: Trail,
    /// How many of its nodes the generator did not build.
    unbuilt: usize,
}

pub(super) struct CheapestFirst<'a, 'p> {
    workers: &'a mut [StageWorker<'p>],
    settings: RunSettings<'a>,
    record: &'a mut RunRecord,
    input: &'a Content,
    forest: Option<Forest>,
    pool: TermPool,
    queue: BinaryHeap<Queued>,
    /// What each stage makes of a set. `None` if a signature refuses some of it.
    rewritten: FxHashMap<(usize, TermId), Option<Rc<[TermId]>>>,
    realisable: FxHashMap<TermId, bool>,
    /// For each stage and term, the best trail by which it has come to that stage.
    passed: FxHashMap<(usize, TermId), Trail>,
    texts: FxHashSet<String>,
    found: Vec<(Trail, Option<Box<Realised>>)>,
    dead_end: Option<DeadEnd>,
    /// The last stage that any term has come to, also within a survey.
    furthest: usize,
}

impl<'a, 'p> CheapestFirst<'a, 'p> {
    pub fn new(
        workers: &'a mut [StageWorker<'p>],
        input: &'a Content,
        settings: RunSettings<'a>,
        record: &'a mut RunRecord,
    ) -> Self {
        CheapestFirst {
            workers,
            settings,
            record,
            input,
            forest: None,
            pool: TermPool::new(),
            queue: BinaryHeap::new(),
            rewritten: FxHashMap::default(),
            realisable: FxHashMap::default(),
            passed: FxHashMap::default(),
            texts: FxHashSet::default(),
            found: Vec::new(),
            dead_end: None,
            furthest: 0,
        }
    }

    pub fn run(mut self, most: usize) -> Result<()> {
        self.begin(most)?;
        while self.found.len() < most
            && let Some(front) = self.queue.pop()
        {
            self.take(front, most)?;
        }
        self.record.is_cut = !self.queue.is_empty();
        if self.found.is_empty() {
            return self.record_failure();
        }
        for (trail, sentence) in std::mem::take(&mut self.found) {
            self.record_result(&trail, sentence)?;
        }
        Ok(())
    }

    fn begin(&mut self, most: usize) -> Result<()> {
        let (StageWorker::Parse(parser, level), Content::Text(sentence)) =
            (&mut self.workers[0], self.input)
        else {
            let term = self.term_after(&Trail::default());
            // Only a term within the nesting limit is safe to recurse into.
            self.settings.check_depth(&term)?;
            let set = self.pool.add(&term);
            return self.advance(Trail::default(), set, 0, most);
        };
        let forest = parser.parse(sentence)?;
        if let Some(term) = forest.to_term(level)? {
            self.settings.check_depth(&term)?;
            let set = self.pool.add(&term);
            self.push_terms(&Trail::default(), 0, 0, set);
        }
        self.forest = Some(forest);
        Ok(())
    }

    /// What the stage after a trail is given.
    fn term_after(&self, trail: &Trail) -> Term {
        match (trail.terms.last(), self.input) {
            (Some(term), _) | (None, Content::Term(term)) => term.clone(),
            (None, Content::Text(_)) => unreachable!("a sentence is parsed first"),
        }
    }

    fn push_terms(&mut self, before: &Trail, cost: u64, bound: u64, set: TermId) {
        let trail = before.and(self.pool.first(set), cost);
        self.queue.push(Queued {
            bound,
            trail,
            awaiting: Awaiting::Terms {
                set,
                scope: set,
                tried_at: None,
            },
        });
    }

    fn take(
        &mut self,
        Queued {
            bound,
            mut trail,
            awaiting,
        }: Queued,
        most: usize,
    ) -> Result<()> {
        self.check_size()?;
        match awaiting {
            Awaiting::Sentence(sentence, _) => {
                if self.texts.insert(sentence.text.clone()) {
                    self.found.push((trail, Some(sentence)));
                }
            }
            Awaiting::Results(results) => {
                let cheapest = self.pool.cheapest(results);
                let cost = trail.cost().saturating_add(cheapest.cost);
                self.push_terms(&trail, cost, bound.max(cost), cheapest.terms);
                if let Some(dearer) = cheapest.dearer {
                    let bound = bound.max(cost.saturating_add(1));
                    self.queue.push(Queued {
                        bound,
                        trail,
                        awaiting: Awaiting::Results(dearer),
                    });
                }
            }
            Awaiting::Terms {
                set,
                scope,
                tried_at,
            } if tried_at == Some(self.found.len()) && self.pool.most_terms(set) > FEW_TERMS => {
                let cost = trail.cost();
                let Some(least) = self.survey(trail.terms.len(), scope, bound - cost)? else {
                    return Ok(());
                };
                if least > bound - cost {
                    let awaiting = Awaiting::Terms {
                        set,
                        scope,
                        tried_at: None,
                    };
                    self.queue.push(Queued {
                        bound: cost.saturating_add(least),
                        trail,
                        awaiting,
                    });
                } else {
                    trail.terms.pop();
                    trail.costs.pop();
                    for half in self.pool.halve(set) {
                        self.push_terms(&trail, cost, bound, half);
                    }
                }
            }
            Awaiting::Terms { set, scope, .. } => {
                let (first, others) = self.pool.split_first(set);
                if let Some(set) = others {
                    let mut trail = trail.clone();
                    trail.terms.pop();
                    trail.terms.push(self.pool.first(set));
                    let awaiting = Awaiting::Terms {
                        set,
                        scope,
                        tried_at: Some(self.found.len()),
                    };
                    self.queue.push(Queued {
                        bound,
                        trail,
                        awaiting,
                    });
                }
                self.advance(trail, first, bound, most)?;
            }
        }
        Ok(())
    }

    fn check_size(&self) -> Result<()> {
        let limits = self.settings.limits;
        if self.pool.size() > limits.rewrite_size {
            let cause = "too many terms have to be tried for the first results";
            return Err(limits.exceeded(Limit::RewriteSize, cause));
        }
        self.settings.deadline.check()
    }

    /// Takes the trail's last term through the next stage.
    fn advance(&mut self, trail: Trail, term: TermId, bound: u64, most: usize) -> Result<()> {
        let stage = trail.terms.len();
        let is_better = |known: &Trail| (trail.cost(), &trail.terms) < (known.cost(), &known.terms);
        if !self.passed.get(&(stage, term)).is_none_or(is_better) {
            return Ok(());
        }
        self.passed.insert((stage, term), trail.clone());
        let mut unbuilt = 0;
        let queued = self.queue.len();
        match self.workers.get_mut(stage) {
            None => {
                self.found.push((trail, None));
                return Ok(());
            }
            Some(StageWorker::Generate(realiser, _)) => {
                self.record.stage = stage;
                let wanted = WantedSentences::First(most);
                let realisations = realiser.realise(
                    &self.pool.term(term),
                    wanted,
                    self.settings.deadline,
                    false,
                )?;
                unbuilt = realisations.unbuilt;
                let least = realisations
                    .sentences
                    .first()
                    .map_or(0, |best| best.disorder);
                for (place, mut sentence) in realisations.sentences.into_iter().enumerate() {
                    sentence.disorder -= least;
                    sentence.cost = sentence.cost.saturating_add(trail.cost());
                    let bound = sentence.cost;
                    let awaiting = Awaiting::Sentence(Box::new(sentence), place);
                    self.queue.push(Queued {
                        bound,
                        trail: trail.clone(),
                        awaiting,
                    });
                }
            }
            Some(_) => {
                for &results in self.rewrite(stage, term)?.as_deref().unwrap_or_default() {
                    self.queue.push(Queued {
                        bound,
                        trail: trail.clone(),
                        awaiting: Awaiting::Results(results),
                    });
                }
            }
        }
        let is_nearer =
            |known: &DeadEnd| (known.trail.terms.len(), unbuilt) < (stage, known.unbuilt);
        if self.queue.len() == queued && self.dead_end.as_ref().is_none_or(is_nearer) {
            self.dead_end = Some(DeadEnd { trail, unbuilt });
        }
        Ok(())
    }

    fn rewrite(&mut self, stage: usize, set: TermId) -> Result<Option<Rc<[TermId]>>> {
        if let Some(known) = self.rewritten.get(&(stage, set)) {
            return Ok(known.clone());
        }
        let StageWorker::Rewrite(system) = self.workers[stage] else {
            unreachable!("only the first stage parses, and only the last generates")
        };
        self.record.stage = stage;
        let rewritten = self.settings.rewrite(system, &self.pool.term(set))?.ok();
        let results =
            rewritten.map(|it| it.packed().iter().map(|term| self.pool.add(term)).collect());
        self.rewritten.insert((stage, set), results.clone());
        Ok(results)
    }

    /// The least that the stages from `stage` on add to the cost of a term of `set`, or `None` if
    /// they give nothing. Above `allowed` it is only a lower bound, and within it any that is met.
    fn survey(&mut self, stage: usize, set: TermId, allowed: u64) -> Result<Option<u64>> {
        self.check_size()?;
        self.furthest = self.furthest.max(stage);
        let all = match self.workers.get(stage) {
            None => return Ok(Some(0)),
            Some(StageWorker::Generate(..)) => {
                return Ok(if self.is_realisable(set)? {
                    Some(0)
                } else {
                    None
                });
            }
            Some(_) => self.rewrite(stage, set)?,
        };
        let all = match all {
            Some(all) => all,
            None if self.pool.is_single(set) => return Ok(None),
            // The signature may refuse only some of the terms, so nothing is learnt.
            None => return Ok(Some(0)),
        };
        let mut least: Option<u64> = None;
        for &results in all.iter() {
            let mut rest = Some(results);
            while let Some(results) = rest {
                let cheapest = self.pool.cheapest(results);
                let more = match allowed.checked_sub(cheapest.cost) {
                    Some(left) => self.survey(stage + 1, cheapest.terms, left)?,
                    None => Some(0),
                };
                if let Some(cost) = more.map(|more| more.saturating_add(cheapest.cost)) {
                    if cost <= allowed {
                        return Ok(Some(cost));
                    }
                    least = Some(least.map_or(cost, |least| least.min(cost)));
                }
                rest = if cheapest.cost > allowed {
                    None
                } else {
                    cheapest.dearer
                };
            }
        }
        Ok(least)
    }

    fn is_realisable(&mut self, set: TermId) -> Result<bool> {
        if let Some(&known) = self.realisable.get(&set) {
            return Ok(known);
        }
        self.record.stage = self.workers.len() - 1;
        let Some(StageWorker::Generate(realiser, _)) = self.workers.last_mut() else {
            unreachable!("only the last stage generates")
        };
        let mut has_any = |term: Term| -> Result<bool> {
            Ok(realiser
                .realise(&term, WantedSentences::Any, self.settings.deadline, false)?
                .has_any)
        };
        let is_realisable = has_any(self.pool.first(set))?
            || (!self.pool.is_single(set) && has_any(self.pool.term(set))?);
        self.realisable.insert(set, is_realisable);
        Ok(is_realisable)
    }

    /// Adds a result to the levels, with those of the items on its way that are not there yet.
    fn record_result(&mut self, trail: &Trail, sentence: Option<Box<Realised>>) -> Result<()> {
        let levels = trail.terms.len() + usize::from(sentence.is_some());
        self.record.levels.resize_with(levels, Vec::new);
        let mut origin = 0;
        for (stage, (term, &cost)) in trail.terms.iter().zip(&trail.costs).enumerate() {
            let known = self.record.levels[stage]
                .iter()
                .position(|item| item.term() == Some(term));
            if known.is_none() {
                self.record.stage = stage;
                let most = self.settings.limits.rewrite_size as u64;
                if term.size_up_to(most) > most {
                    return Err(too_many(self.settings.limits, &Count::ONE));
                }
                let mut item = Item::new(Content::Term(term.clone()), origin, cost);
                if self.settings.trace {
                    self.trace(&mut item, trail, stage)?;
                }
                self.record.levels[stage].push(item);
            }
            origin = known.unwrap_or(self.record.levels[stage].len() - 1);
        }
        if let (Some(sentence), Some(StageWorker::Generate(_, grammar))) =
            (sentence, self.workers.last())
        {
            let mut item = Item::new(Content::Text(sentence.text), origin, sentence.cost);
            if self.settings.trace {
                self.settings
                    .replay(&mut item, grammar, sentence.derivation)?;
            }
            self.record.levels[levels - 1].push(item);
        }
        Ok(())
    }

    /// Finds the tree or the rules that gave the trail's term at a stage.
    fn trace(&mut self, item: &mut Item, trail: &Trail, stage: usize) -> Result<()> {
        let term = &trail.terms[stage];
        match (&self.workers[stage], &self.forest) {
            (&StageWorker::Parse(_, level), Some(forest)) => {
                for tree in forest.trees() {
                    let tree = tree?;
                    if tree_term(&tree, level) == *term {
                        item.set_tree(tree);
                        break;
                    }
                }
            }
            (&StageWorker::Rewrite(system), _) => {
                let input = match stage {
                    0 => self.term_after(&Trail::default()),
                    _ => trail.terms[stage - 1].clone(),
                };
                let plain = self.pool.add(term);
                let before = self.pool.add(&input);
                let all = self.rewrite(stage, before)?.expect("the term has results");
                let priced = all
                    .iter()
                    .filter_map(|&results| self.pool.priced(results, plain))
                    .min();
                let (_, result) = priced.expect("the trail's term is among them");
                self.settings
                    .derive(item, system, &input, &self.pool.term(result))?;
            }
            _ => unreachable!("a sentence is on no trail"),
        }
        Ok(())
    }

    /// Records the way to the furthest stage, and why that gave nothing.
    fn record_failure(mut self) -> Result<()> {
        let Some(DeadEnd { mut trail, .. }) = self.dead_end.take() else {
            if let (Some(forest), Content::Text(sentence)) = (&self.forest, self.input) {
                self.record.objections = why_unparsed(forest, sentence);
            }
            self.record.levels.push(Vec::new());
            return Ok(());
        };
        if self.furthest > trail.terms.len() {
            // Only a survey came so far, and it keeps no trails.
            let workers = &mut self.workers[..self.furthest];
            CheapestFirst::new(workers, self.input, self.settings, self.record).run(1)?;
            let items = self.record.levels.iter().map(|items| &items[0]);
            trail.terms = items.filter_map(|item| item.term().cloned()).collect();
            self.record.is_cut = false;
        } else {
            self.record_result(&trail, None)?;
        }
        let term = self.term_after(&trail);
        self.record.stage = trail.terms.len();
        self.record.objections = match &mut self.workers[trail.terms.len()] {
            StageWorker::Rewrite(system) => self.settings.why_stuck(system, &term)?,
            StageWorker::Generate(realiser, _) => {
                let realisations =
                    realiser.realise(&term, WantedSentences::Any, self.settings.deadline, true)?;
                realisations.objection.into_iter().collect()
            }
            StageWorker::Parse(..) => unreachable!("a term is not parsed"),
        };
        self.record.levels.push(Vec::new());
        Ok(())
    }
}
