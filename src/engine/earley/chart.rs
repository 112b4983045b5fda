//! The scanner, the predictor and the completer. They work through the sentence by the position
//! where edges end.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{DaughterOutline, RuleIndex, START};
use super::lookahead::{Lookahead, LookaheadRows};
use super::states::{BuiltMother, EdgeState, FillId, MoveId, States};
use crate::base::error::Result;
use crate::model::category::FrameId;
use crate::model::grammar::EntryId;
use crate::model::text::{Reading, Sentence};

/// Edges are known by their numbers.
pub(super) struct EarleyEdge<Content, Way> {
    pub start: u32,
    pub end: u32,
    pub content: Content,
    pub ways: SmallVec<[Way; 1]>,
}

/// One way to an active edge: a shorter one, and then a constituent.
#[derive(Clone, Copy)]
pub(super) struct EarleyLink {
    pub sisters: u32,
    pub subtree: u32,
    pub fill: FillId,
}

/// One way to an inactive edge.
#[derive(Clone, Copy)]
pub(super) enum InactiveWay {
    Word(EntryId),
    /// An item of an active edge.
    Phrase(u32, u32),
}

#[derive(Default)]
pub(super) struct EarleyChart {
    pub active: Vec<EarleyEdge<EdgeState, EarleyLink>>,
    pub inactive: Vec<EarleyEdge<FrameId, InactiveWay>>,
    pub end: u32,
}

enum AgendaEdge {
    Active(u32),
    Inactive(u32),
}

struct ChartBuilder<'a, 'm> {
    index: &'a RuleIndex,
    states: &'a mut States<'m>,
    lookahead: Lookahead<'a>,
    chart: EarleyChart,
    agenda: VecDeque<AgendaEdge>,
    /// The active edges that end at a position and want a symbol there.
    waiting: FxHashMap<(u32, DaughterOutline), Vec<(u32, MoveId)>>,
    /// For each position, the groups that are predicted there and whose metarules no constituent
    /// has called for yet.
    dormant: Vec<Vec<usize>>,
    /// For each group, one more than the last position at which it was predicted.
    predicted: Vec<u32>,
    has_predictions: bool,
    /// The edges that end at the present position, by their start and content.
    active: FxHashMap<(u32, EdgeState), u32>,
    inactive: FxHashMap<(u32, FrameId), u32>,
    /// The empty constituents at the present position that the completer has seen, by the symbols
    /// that they fit.
    empty: FxHashMap<DaughterOutline, Vec<u32>>,
}

impl EarleyChart {
    pub fn new(
        index: &RuleIndex,
        states: &mut States,
        rows: &mut LookaheadRows,
        sentence: &Sentence,
    ) -> Result<EarleyChart> {
        let lookahead = Lookahead::new(index, rows, states, sentence)?;
        let mut parse = ChartBuilder {
            index,
            states,
            lookahead,
            chart: EarleyChart::default(),
            agenda: VecDeque::new(),
            waiting: FxHashMap::default(),
            dormant: Vec::new(),
            predicted: vec![0; index.groups.len()],
            has_predictions: false,
            active: FxHashMap::default(),
            inactive: FxHashMap::default(),
            empty: FxHashMap::default(),
        };
        let mut readings = &sentence.readings[..];
        for position in 0..=sentence.end() {
            let (ending, later) =
                readings.split_at(readings.partition_point(|reading| reading.end == position));
            parse.advance_to(position, ending)?;
            readings = later;
        }
        Ok(parse.chart)
    }

    /// The edges that hold something. Those that only say where a rule may start are the
    /// predictor's notes.
    pub fn edges(&self) -> usize {
        self.inactive.len()
            + self
                .active
                .iter()
                .filter(|edge| !edge.ways.is_empty())
                .count()
    }
}

impl ChartBuilder<'_, '_> {
    fn advance_to(&mut self, position: u32, readings: &[Reading]) -> Result<()> {
        self.chart.end = position;
        self.lookahead.next_position();
        self.dormant.push(Vec::new());
        self.active = FxHashMap::default();
        self.inactive = FxHashMap::default();
        self.empty = FxHashMap::default();
        self.has_predictions = position == 0 && self.lookahead.predict(START);
        for reading in readings {
            if let Some(category) = self.states.word(reading.entry)? {
                self.add_inactive(reading.start, category, InactiveWay::Word(reading.entry));
            }
        }
        loop {
            match self.agenda.pop_front() {
                Some(AgendaEdge::Active(edge)) => {
                    self.finish(edge)?;
                    self.wait(edge)?;
                }
                Some(AgendaEdge::Inactive(edge)) => self.complete(edge)?,
                None if std::mem::take(&mut self.has_predictions) => self.predict()?,
                None => return Ok(()),
            }
        }
    }

    /// The predictor: starts the basic rules whose mothers are wanted here, and that the words to
    /// come allow.
    fn predict(&mut self) -> Result<()> {
        let here = self.chart.end;
        for (number, group) in self.index.groups.iter().enumerate() {
            let lookahead = &self.lookahead;
            let is_due = self.predicted[number] <= here
                && lookahead.is_predicted(&group.mothers, here)
                && (group.may_start_empty
                    || group
                        .first
                        .iter()
                        .any(|&symbol| lookahead.can_begin(symbol, here)))
                && group.family.as_ref().is_none_or(|family| {
                    family
                        .needs
                        .iter()
                        .any(|all| lookahead.are_to_come(all, here))
                });
            if !is_due {
                continue;
            }
            self.predicted[number] = here + 1;
            if group.family.is_some() && !group.may_start_empty {
                self.dormant[here as usize].push(number);
            } else {
                let edge = self.start(number, here)?;
                self.agenda.push_back(AgendaEdge::Active(edge));
            }
        }
        Ok(())
    }

    fn start(&mut self, group: usize, position: u32) -> Result<u32> {
        let content = self.states.start(self.index, group)?;
        self.chart.active.push(EarleyEdge {
            start: position,
            end: position,
            content,
            ways: SmallVec::new(),
        });
        Ok(self.chart.active.len() as u32 - 1)
    }

    /// The completer: gives a constituent to the edges that wait for it.
    fn complete(&mut self, subtree: u32) -> Result<()> {
        let EarleyEdge {
            start,
            end,
            content,
            ..
        } = self.chart.inactive[subtree as usize];
        let symbols = self.states.fits(self.index, content);
        // A basic rule that this constituent could begin has the metarules applied to it now.
        let is_begun = |group: &mut usize| {
            self.index.groups[*group]
                .first
                .iter()
                .any(|first| symbols.binary_search(first).is_ok())
        };
        for group in self.dormant[start as usize]
            .extract_if(.., is_begun)
            .collect::<Vec<_>>()
        {
            let edge = self.start(group, start)?;
            self.wait(edge)?;
        }
        for &symbol in symbols.iter() {
            if start == end {
                self.empty.entry(symbol).or_default().push(subtree);
            }
            let Some(waiting) = self.waiting.get_mut(&(start, symbol)).map(std::mem::take) else {
                continue;
            };
            for &(edge, step) in &waiting {
                self.extend(edge, step, subtree)?;
            }
            self.waiting.insert((start, symbol), waiting);
        }
        Ok(())
    }

    /// Files an active edge under each symbol that it can take next.
    fn wait(&mut self, edge: u32) -> Result<()> {
        let EarleyEdge {
            start,
            end,
            content,
            ..
        } = self.chart.active[edge as usize];
        for step in self.states.moves(content) {
            let symbol = self.states[step].symbol;
            // What an edge without words wants is predicted already, and more may yet be predicted
            // where it starts.
            if !self.lookahead.can_begin(symbol, end)
                || (start < self.chart.end
                    && !self
                        .lookahead
                        .is_predicted(&self.states[step].mothers, start))
            {
                continue;
            }
            self.has_predictions |= start < end && self.lookahead.predict(symbol);
            self.waiting
                .entry((end, symbol))
                .or_default()
                .push((edge, step));
            self.states.spend(1)?;
            if end == self.chart.end {
                // The completer has already passed the empty constituents at this position.
                for index in 0..self.empty.get(&symbol).map_or(0, Vec::len) {
                    self.extend(edge, step, self.empty[&symbol][index])?;
                }
            }
        }
        Ok(())
    }

    /// The fundamental rule.
    #[inline]
    fn extend(&mut self, sisters: u32, step: MoveId, subtree: u32) -> Result<()> {
        let EarleyEdge {
            start, end: middle, ..
        } = self.chart.active[sisters as usize];
        let end = self.chart.end;
        if !self.lookahead.is_viable(&self.states[step], end)
            || (start == middle
                && start < end
                && !self
                    .lookahead
                    .is_predicted(&self.states[step].mothers, start))
        {
            return Ok(());
        }
        self.states.spend(1)?;
        let Some(fill) = self
            .states
            .fill(step, self.chart.inactive[subtree as usize].content)?
        else {
            return Ok(());
        };
        let content = self.states.target(fill);
        let edges = &mut self.chart.active;
        let edge = *self.active.entry((start, content)).or_insert_with(|| {
            self.agenda
                .push_back(AgendaEdge::Active(edges.len() as u32));
            edges.push(EarleyEdge {
                start,
                end,
                content,
                ways: SmallVec::new(),
            });
            edges.len() as u32 - 1
        });
        edges[edge as usize].ways.push(EarleyLink {
            sisters,
            subtree,
            fill,
        });
        Ok(())
    }

    /// Makes a constituent by each rule of the edge, basic or derived, that wants no more
    /// daughters.
    fn finish(&mut self, edge: u32) -> Result<()> {
        let EarleyEdge {
            start,
            end,
            content,
            ..
        } = self.chart.active[edge as usize];
        let built: SmallVec<[BuiltMother; 8]> = self.states.finish(content)?.into();
        for BuiltMother {
            item,
            mother,
            category,
        } in built
        {
            if self.lookahead.can_end(mother, end)
                && (start == end || self.lookahead.is_predicted(&[mother], start))
            {
                self.add_inactive(start, category, InactiveWay::Phrase(edge, item));
            }
        }
        Ok(())
    }

    fn add_inactive(&mut self, start: u32, content: FrameId, origin: InactiveWay) {
        let end = self.chart.end;
        let edges = &mut self.chart.inactive;
        let edge = *self.inactive.entry((start, content)).or_insert_with(|| {
            self.agenda
                .push_back(AgendaEdge::Inactive(edges.len() as u32));
            edges.push(EarleyEdge {
                start,
                end,
                content,
                ways: SmallVec::new(),
            });
            edges.len() as u32 - 1
        });
        edges[edge as usize].ways.push(origin);
    }
}
