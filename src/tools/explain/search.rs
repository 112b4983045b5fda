//! A bottom-up chart parser that lets trees have faults, and builds the cheapest first (Knuth's
//! algorithm).

use rustc_hash::FxHashMap;

use super::costs::{self, Cost};
use super::edges::{Active, Content, EdgeId, Edges, Filler, Score, Span, Step};
use super::outlook::Outlook;
use super::tables::{Move, Symbol, Tables};
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::model::category::FrameId;
use crate::model::text::Sentence;

/// Trees that cost this much more than the cheapest can still be ranked before it.
pub(super) const SLACK: Cost = 8;

/// An active edge with its cost, and a daughter that it can take next.
type Want = (Cost, EdgeId, Move);

/// One pass over a sentence, for the trees that cost no more than a ceiling.
pub(super) struct Search<'a, 'm> {
    tables: &'a mut Tables<'m>,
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
    waiting: FxHashMap<(u32, Symbol), Vec<Want>>,
    /// The same by symbol alone, for the empty constituents.
    all_waiting: Vec<Vec<Want>>,
    /// Each stretch of the lattice that is one word of the text.
    words: Vec<Span>,
}

impl<'a, 'm> Search<'a, 'm> {
    pub fn new(
        tables: &'a mut Tables<'m>,
        sentence: &'a Sentence,
        outlook: Option<&'a Outlook>,
        ceiling: Cost,
    ) -> Self {
        let words = sentence.readings.iter().map(|reading| Span {
            start: reading.start,
            end: reading.end,
        });
        let mut words: Vec<Span> = words
            .filter(|span| !sentence.tokens_in(span.range()).is_empty())
            .collect();
        words.sort_unstable_by_key(|span| (span.start, span.end));
        words.dedup();
        Search {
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
            if let Some(word) = self
                .tables
                .word(reading.entry)
                .filter(|word| word.cost <= self.ceiling)
            {
                let span = Span {
                    start: reading.start,
                    end: reading.end,
                };
                let score = Score::fault(word.cost, (word.faults, span)) + Score::nodes(1);
                self.edges.add(
                    span,
                    Content::Passive(word.frame),
                    score,
                    Step::Word(reading.entry),
                );
            }
        }
        for dot in 0..self.tables.rules.len() as u32 {
            let active = Active {
                dot,
                partial: None,
                is_disordered: false,
                has_clashed: false,
            };
            self.edges.add(
                Span::ANYWHERE,
                Content::Active(active),
                Score::default(),
                Step::Begin,
            );
        }
        while let Some(edge) = self.edges.pop() {
            self.tables.work += 12;
            match self.edges.get(edge) {
                (.., score) if score.cost > self.ceiling => break,
                _ if self.tables.work > budget => return Ok(false),
                (span, Content::Passive(frame), score) => self.offer(edge, span, frame, score),
                (span, Content::Active(active), score) => self.go_on(edge, span, active, score),
                (_, Content::Root, _) => {}
            }
            if edge % 256 == 0 {
                deadline.check()?;
            }
        }
        Ok(true)
    }

    fn offer(&mut self, edge: EdgeId, span: Span, frame: FrameId, score: Score) {
        self.try_root(edge, span, frame, score);
        for &(least, symbol) in self.tables.near(frame).iter() {
            let least = least + score.cost;
            if least > self.ceiling {
                break;
            }
            self.tables.work += 2;
            self.offers
                .entry((span.start, symbol))
                .or_default()
                .push((least, edge));
            self.all_offers[symbol as usize].push((least, edge));
            let lists = match span {
                Span::ANYWHERE => [self.all_waiting.get(symbol as usize), None],
                _ => [span.start, Span::ANYWHERE.end].map(|end| self.waiting.get(&(end, symbol))),
            };
            let affordable = |(cost, ..): &&Want| cost + least <= self.ceiling;
            let takers: Vec<_> = lists
                .into_iter()
                .flatten()
                .flat_map(|list| list.iter().take_while(affordable))
                .copied()
                .collect();
            for (_, sisters, step) in takers {
                self.fill(sisters, step, Filler::Subtree(edge), least);
            }
        }
    }

    fn go_on(&mut self, edge: EdgeId, span: Span, active: Active, score: Score) {
        let (moves, rules) = (self.tables.moves(active.dot), self.tables.rules.clone());
        let dot = self.tables.dot(active.dot);
        let (id, rule) = (dot.rule, &rules[dot.rule as usize]);
        if dot.is_complete
            && let Some(mother) = self.tables.finish(id, active.partial)
        {
            let mut fault = Score::fault(
                mother.cost + if mother.breaks_order { costs::ORDER } else { 0 },
                (mother.faults, span),
            );
            if active.has_clashed && mother.only_disagrees {
                // After a clash of a daughter, what the AP finds is mostly the same fault, so it
                // only breaks ties.
                (fault.cost, fault.size) = (0, fault.cost);
            }
            let score = score + fault + Score::nodes(1 + rule.metarules.len());
            // A phrase that is nothing but faults is better told as one missing daughter.
            if score.cost
                <= if span == Span::ANYWHERE {
                    0
                } else {
                    self.ceiling
                }
            {
                self.edges.add(
                    span,
                    Content::Passive(mother.frame),
                    score,
                    Step::Phrase {
                        rule: id,
                        daughters: edge,
                    },
                );
            }
        }
        for &step in moves.iter() {
            self.tables.work += 2;
            self.waiting
                .entry((span.end, step.symbol))
                .or_default()
                .push((score.cost, edge, step));
            self.all_waiting[step.symbol as usize].push((score.cost, edge, step));
            let lists = match span {
                Span::ANYWHERE => [self.all_offers.get(step.symbol as usize), None],
                _ => [span.end, Span::ANYWHERE.start]
                    .map(|start| self.offers.get(&(start, step.symbol))),
            };
            let offers = lists
                .into_iter()
                .flatten()
                .flatten()
                .filter(|(least, _)| score.cost + least <= self.ceiling);
            for (least, subtree) in offers.copied().collect::<Vec<_>>() {
                self.fill(edge, step, Filler::Subtree(subtree), least);
            }
            let daughter = &rule.daughters[step.daughter as usize];
            if daughter.starred || score.cost + self.tables.costs.least > self.ceiling {
                continue;
            }
            self.fill(
                edge,
                step,
                Filler::Absent(Span::ANYWHERE),
                self.tables.costs.missing(rule, daughter),
            );
            if score.cost + self.tables.costs.instead(daughter, "") <= self.ceiling {
                let from = if span == Span::ANYWHERE {
                    0
                } else {
                    self.words.partition_point(|w| w.start < span.end)
                };
                for index in from..self.words.partition_point(|word| word.start <= span.end) {
                    let word = self.words[index];
                    let cost = self
                        .tables
                        .costs
                        .instead(daughter, self.sentence.place(word.range()).text());
                    self.fill(edge, step, Filler::Absent(word), cost);
                }
            }
        }
        if let Some(outlook) = self
            .outlook
            .filter(|_| !moves.is_empty() && score.cost + self.tables.costs.least <= self.ceiling)
        {
            for &end in outlook.ends.get(span.end as usize).into_iter().flatten() {
                let Some(surplus) = self.surplus(span.end, end) else {
                    continue;
                };
                let (span, score) = (Span { end, ..span }, score + surplus);
                if score.cost + outlook.least(self.tables, active.dot, span) <= self.ceiling {
                    self.edges.add(
                        span,
                        Content::Active(active),
                        score,
                        Step::Skip { sisters: edge },
                    );
                }
            }
        }
    }

    /// Moves an active edge over a daughter. `least` is all that an absent one costs, and a bound
    /// for a subtree.
    fn fill(&mut self, sisters: EdgeId, step: Move, filler: Filler, least: Cost) {
        let (before, Content::Active(active), so_far) = self.edges.get(sisters) else {
            return;
        };
        let (place, frame, score) = match filler {
            Filler::Subtree(edge) => match self.edges.get(edge) {
                (span, Content::Passive(frame), score) => (span, Some(frame), score),
                _ => return,
            },
            Filler::Absent(span) => (
                span,
                None,
                Score::fault(least, (step.symbol, before.end, span)) + Score::nodes(1),
            ),
        };
        self.tables.work += 1;
        let span = before.followed_by(place);
        let ahead = self
            .outlook
            .map_or(0, |outlook| outlook.least(self.tables, step.target, span));
        if so_far.cost + least + ahead > self.ceiling {
            return;
        }
        let Some(next) = self.tables.fill(active.partial, step, frame) else {
            return;
        };
        let order = match (next.breaks_order, active.is_disordered) {
            (false, _) => 0,
            // A missing daughter can be missing wherever LP wants it.
            _ if frame.is_none() => return,
            (true, false) => costs::ORDER,
            (true, true) => costs::FURTHER_ORDER,
        };
        let score = so_far + score + Score::fault(next.cost + order, (next.faults, place));
        if score.cost + ahead <= self.ceiling {
            let is_disordered = active.is_disordered || next.breaks_order;
            let content = Content::Active(Active {
                dot: step.target,
                partial: Some(next.frame),
                is_disordered,
                has_clashed: active.has_clashed || next.cost > 0,
            });
            self.tables.work += 10;
            self.edges.add(
                span,
                content,
                score,
                Step::Daughter {
                    sisters,
                    daughter: step.daughter,
                    filler,
                },
            );
        }
    }

    /// Of leaving out the words between two positions, if they are one sound constituent.
    fn surplus(&self, start: u32, end: u32) -> Option<Score> {
        let words = self.sentence.tokens_in(start..end);
        let is_constituent = self.outlook?.ends[start as usize]
            .binary_search(&end)
            .is_ok();
        (is_constituent && !words.is_empty())
            .then(|| Score::fault(costs::surplus(words.len()), words))
    }

    fn try_root(&mut self, edge: EdgeId, span: Span, frame: FrameId, score: Score) -> Option<()> {
        let whole = Span {
            start: 0,
            end: self.sentence.end(),
        };
        let margins = [(0, span.start), (span.end, whole.end)]
            .into_iter()
            .filter(|(start, end)| start != end);
        let mut score = (span != Span::ANYWHERE).then_some(score)?;
        for (start, end) in margins {
            score = score + self.surplus(start, end)?;
        }
        let root = (score.cost <= self.ceiling).then(|| self.tables.root(frame))??;
        let score = score
            + Score::fault(
                root.cost + if root.breaks_order { costs::ORDER } else { 0 },
                root.faults,
            );
        (score.cost <= self.ceiling).then(|| {
            self.ceiling = self.ceiling.min(score.cost + SLACK);
            self.edges
                .add(whole, Content::Root, score, Step::Root(edge));
        })
    }
}
