//! A bottom-up chart parser that lets trees have faults, and builds the cheapest first (Knuth's
//! algorithm).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::costs::{self, Cost};
use super::edges::{Active, EdgeContent, EdgeId, EdgeSpan, EdgeStep, Edges, Filler, Score};
use super::outlook::Outlook;
use super::tables::NearMissTables;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::engine::dotted::{Move, State, Symbol};
use crate::model::category::FrameId;
use crate::model::text::Sentence;

/// Trees that cost this much more than the cheapest can still be ranked before it.
pub(super) const SLACK: Cost = 8;

/// An active edge with its cost, and a daughter that it can take next.
#[derive(Clone, Copy)]
struct WaitingEdge {
    cost: Cost,
    edge: EdgeId,
    step: Move,
}

/// One pass over a sentence, for the trees that cost no more than a ceiling.
pub(super) struct FaultSearch<'a, 'm> {
    tables: &'a mut NearMissTables<'m>,
    sentence: &'a Sentence,
    /// The first pass, which allows no fault, has none.
    outlook: Option<&'a Outlook>,
    ceiling: Cost,
    pub edges: Edges,
    /// Passive edges by their start and a symbol that they come near, with the least that using
    /// them costs.
    offers: FxHashMap<(u32, Symbol), Vec<(Cost, EdgeId)>>,
    /// The same by symbol alone, for the rules that have no word yet.
    all_offers: Vec<Vec<(Cost, EdgeId)>>,
    /// Active edges by their end and a symbol that they want, cheapest first.
    waiting: FxHashMap<(u32, Symbol), Vec<WaitingEdge>>,
    /// The same by symbol alone, for the empty constituents.
    all_waiting: Vec<Vec<WaitingEdge>>,
    /// Each stretch of the lattice that is one word of the text.
    words: Vec<EdgeSpan>,
}

impl<'a, 'm> FaultSearch<'a, 'm> {
    pub fn new(
        tables: &'a mut NearMissTables<'m>,
        sentence: &'a Sentence,
        outlook: Option<&'a Outlook>,
        ceiling: Cost,
    ) -> Self {
        let words = sentence.readings.iter().map(|reading| EdgeSpan {
            start: reading.start,
            end: reading.end,
        });
        let mut words: Vec<EdgeSpan> = words
            .filter(|span| !sentence.tokens_in(span.range()).is_empty())
            .collect();
        words.sort_unstable_by_key(|span| (span.start, span.end));
        words.dedup();
        FaultSearch {
            all_offers: vec![Vec::new(); tables.symbol_count()],
            all_waiting: vec![Vec::new(); tables.symbol_count()],
            tables,
            sentence,
            outlook,
            ceiling,
            edges: Edges::default(),
            offers: FxHashMap::default(),
            waiting: FxHashMap::default(),
            words,
        }
    }

    /// Says whether it came to the end before the tables' work reached `budget`.
    pub fn run(&mut self, budget: u64, deadline: Deadline) -> Result<bool> {
        for reading in &self.sentence.readings {
            if let Some((cat, price)) = self.tables.word(reading.entry)
                && price.cost <= self.ceiling
            {
                let span = EdgeSpan {
                    start: reading.start,
                    end: reading.end,
                };
                let score = Score::fault(price.cost, (price.faults, span)) + Score::nodes(1);
                self.edges.add(
                    span,
                    EdgeContent::Passive(cat),
                    score,
                    EdgeStep::Word(reading.entry),
                );
            }
        }
        for rule in self.tables.memo.table().ids() {
            let state = self.tables.memo.start(rule);
            let active = Active {
                state,
                is_disordered: false,
                has_clashed: false,
            };
            self.edges.add(
                EdgeSpan::ANYWHERE,
                EdgeContent::Active(active),
                Score::default(),
                EdgeStep::Begin,
            );
        }
        while let Some(edge) = self.edges.pop() {
            self.tables.spent += 12;
            match self.edges.get(edge) {
                (.., score) if score.cost > self.ceiling => break,
                _ if self.tables.work() > budget => return Ok(false),
                (span, EdgeContent::Passive(frame), score) => self.offer(edge, span, frame, score),
                (span, EdgeContent::Active(active), score) => self.go_on(edge, span, active, score),
                (_, EdgeContent::Root, _) => {}
            }
            if edge % 256 == 0 {
                deadline.check()?;
            }
        }
        Ok(true)
    }

    /// Gives a constituent to the edges that wait for something like it.
    fn offer(&mut self, edge: EdgeId, span: EdgeSpan, frame: FrameId, score: Score) {
        self.try_root(edge, span, frame, score);
        for &(least, symbol) in self.tables.near(frame).iter() {
            let least = least + score.cost;
            if least > self.ceiling {
                break;
            }
            self.tables.spent += 2;
            self.offers
                .entry((span.start, symbol))
                .or_default()
                .push((least, edge));
            self.all_offers[symbol.index()].push((least, edge));
            let lists = match span {
                EdgeSpan::ANYWHERE => [self.all_waiting.get(symbol.index()), None],
                _ => {
                    [span.start, EdgeSpan::ANYWHERE.end].map(|end| self.waiting.get(&(end, symbol)))
                }
            };
            let mut takers: Vec<WaitingEdge> = Vec::new();
            for list in lists.into_iter().flatten() {
                takers.extend(
                    list.iter()
                        .take_while(|taker| taker.cost + least <= self.ceiling),
                );
            }
            for taker in takers {
                self.fill(taker.edge, taker.step, Filler::Subtree(edge), least);
            }
        }
    }

    /// Takes an active edge to its mother, over each daughter that can come next, and past words
    /// that are surplus.
    fn go_on(&mut self, edge: EdgeId, span: EdgeSpan, active: Active, score: Score) {
        let dot = self.tables.memo.dot(active.state);
        let moves = self.tables.memo.dots.moves(dot);
        if !self.tables.memo.dots[dot].complete.is_empty() {
            self.finish(edge, span, active, score);
        }
        let can_afford_fault = score.cost + self.tables.costs().least <= self.ceiling;
        for step in moves.clone() {
            self.wait(edge, span, step, score.cost);
            if can_afford_fault {
                self.do_without(edge, span, active.state, step, score.cost);
            }
        }
        if let Some(outlook) = self.outlook
            && can_afford_fault
            && span != EdgeSpan::ANYWHERE
            && moves.count() > 0
        {
            for &end in &outlook.ends[span.end as usize] {
                let Some(surplus) = self.surplus(span.end, end) else {
                    continue;
                };
                let span = EdgeSpan { end, ..span };
                let score = score + surplus;
                if score.cost + outlook.least(self.tables, dot, span) <= self.ceiling {
                    self.edges.add(
                        span,
                        EdgeContent::Active(active),
                        score,
                        EdgeStep::Skip { sisters: edge },
                    );
                }
            }
        }
    }

    fn finish(&mut self, edge: EdgeId, span: EdgeSpan, active: Active, score: Score) {
        let Some(mother) = self.tables.finish(active.state) else {
            return;
        };
        let price = mother.note;
        let mut fault = Score::fault(price.with_order(), (price.faults, span));
        if active.has_clashed && price.only_disagrees {
            // After a clash of a daughter, what the AP finds is mostly the same fault, so it only
            // breaks ties.
            fault.size = fault.cost;
            fault.cost = 0;
        }
        let metarules = self.tables.rules[mother.rule.index()].metarules.len();
        let score = score + fault + Score::nodes(1 + metarules);
        // A phrase that is nothing but faults is better told as one missing daughter.
        let ceiling = if span == EdgeSpan::ANYWHERE {
            0
        } else {
            self.ceiling
        };
        if score.cost <= ceiling {
            let step = EdgeStep::Phrase {
                rule: mother.rule.0,
                daughters: edge,
            };
            self.edges
                .add(span, EdgeContent::Passive(mother.cat), score, step);
        }
    }

    /// Files an active edge under the daughter of a move, and gives it the constituents so far.
    fn wait(&mut self, edge: EdgeId, span: EdgeSpan, step: Move, cost: Cost) {
        self.tables.spent += 2;
        let symbol = self.tables.memo.dots[step].symbol;
        let want = WaitingEdge { cost, edge, step };
        self.waiting
            .entry((span.end, symbol))
            .or_default()
            .push(want);
        self.all_waiting[symbol.index()].push(want);
        let lists = match span {
            EdgeSpan::ANYWHERE => [self.all_offers.get(symbol.index()), None],
            _ => {
                [span.end, EdgeSpan::ANYWHERE.start].map(|start| self.offers.get(&(start, symbol)))
            }
        };
        let offers = lists.into_iter().flatten().flatten();
        let affordable = offers.filter(|(least, _)| cost + least <= self.ceiling);
        for (least, subtree) in affordable.copied().collect::<Vec<_>>() {
            self.fill(edge, step, Filler::Subtree(subtree), least);
        }
    }

    /// Moves an active edge over a daughter that is missing, or in whose place there is a word of
    /// another category.
    fn do_without(&mut self, edge: EdgeId, span: EdgeSpan, state: State, step: Move, cost: Cost) {
        let memo = &self.tables.memo;
        let rule = Arc::clone(&self.tables.rules[memo.dots[memo.dot(state)].rules[0].index()]);
        let daughter = &rule.daughters[memo.dots[step].daughter as usize];
        if daughter.starred {
            return;
        }
        let missing = self.tables.costs().missing(&rule, daughter);
        self.fill(edge, step, Filler::Absent(EdgeSpan::ANYWHERE), missing);
        if cost + self.tables.costs().instead(daughter, "") > self.ceiling {
            return;
        }
        let first = match span {
            EdgeSpan::ANYWHERE => 0,
            _ => self.words.partition_point(|word| word.start < span.end),
        };
        for index in first..self.words.partition_point(|word| word.start <= span.end) {
            let word = self.words[index];
            let cost = self
                .tables
                .costs()
                .instead(daughter, self.sentence.place(word.range()).text());
            self.fill(edge, step, Filler::Absent(word), cost);
        }
    }

    /// Moves an active edge over a daughter. `least` is all that an absent one costs, and a bound
    /// for a subtree.
    fn fill(&mut self, sisters: EdgeId, step: Move, filler: Filler, least: Cost) {
        let (before, EdgeContent::Active(active), so_far) = self.edges.get(sisters) else {
            unreachable!("only active edges wait")
        };
        let data = self.tables.memo.dots[step];
        let (place, frame, score) = match filler {
            Filler::Subtree(edge) => match self.edges.get(edge) {
                (span, EdgeContent::Passive(frame), score) => (span, Some(frame), score),
                _ => unreachable!("only passive edges are offered"),
            },
            Filler::Absent(span) => {
                let fault = Score::fault(least, (data.symbol, before.end, span));
                (span, None, fault + Score::nodes(1))
            }
        };
        self.tables.spent += 1;
        let span = before.followed_by(place);
        let ahead = self
            .outlook
            .map_or(0, |outlook| outlook.least(self.tables, data.target, span));
        if so_far.cost + least + ahead > self.ceiling {
            return;
        }
        let Some((state, price)) = self.tables.fill(active.state, step, frame) else {
            return;
        };
        let order = match (price.breaks_order, active.is_disordered) {
            (false, _) => 0,
            // A missing daughter can be missing wherever LP wants it.
            _ if frame.is_none() => return,
            (true, false) => costs::ORDER,
            (true, true) => costs::FURTHER_ORDER,
        };
        let score = so_far + score + Score::fault(price.cost + order, (price.faults, place));
        if score.cost + ahead <= self.ceiling {
            let next = Active {
                state,
                is_disordered: active.is_disordered || price.breaks_order,
                has_clashed: active.has_clashed || price.cost > 0,
            };
            self.tables.spent += 10;
            let step = EdgeStep::Daughter {
                sisters,
                daughter: data.daughter,
                filler,
            };
            self.edges.add(span, EdgeContent::Active(next), score, step);
        }
    }

    /// Of leaving out the words between two positions, if they are one sound constituent.
    fn surplus(&self, start: u32, end: u32) -> Option<Score> {
        let words = self.sentence.tokens_in(start..end);
        let is_constituent = self.outlook?.ends[start as usize]
            .binary_search(&end)
            .is_ok();
        if !is_constituent || words.is_empty() {
            return None;
        }
        Some(Score::fault(costs::surplus(words.len()), words))
    }

    fn try_root(&mut self, edge: EdgeId, span: EdgeSpan, frame: FrameId, mut score: Score) {
        if span == EdgeSpan::ANYWHERE {
            return;
        }
        let whole = EdgeSpan {
            start: 0,
            end: self.sentence.end(),
        };
        for (start, end) in [(0, span.start), (span.end, whole.end)] {
            if start != end {
                let Some(surplus) = self.surplus(start, end) else {
                    return;
                };
                score = score + surplus;
            }
        }
        if score.cost > self.ceiling {
            return;
        }
        let Some(price) = self.tables.root(frame) else {
            return;
        };
        let score = score + Score::fault(price.with_order(), price.faults);
        if score.cost <= self.ceiling {
            self.ceiling = self.ceiling.min(score.cost + SLACK);
            self.edges
                .add(whole, EdgeContent::Root, score, EdgeStep::Root(edge));
        }
    }
}
