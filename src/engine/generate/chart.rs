//! A chart without positions: all that the grammar can build, the parts of the shortest sentences
//! first.
//!
//! It is Earley's algorithm with no input. Goals are predicted top-down, and answered by trees that
//! the principles admit bottom-up. What comes of it is a context-free grammar, whose symbols are
//! the edges and the answers.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::shortest::{NEVER, Shortest, sum};
use super::{LocalTrees, Words, goals};
use crate::base::error::Result;
use crate::engine::dotted::{Cat, Move, State};
use crate::model::category::Category;
use crate::model::grammar::EntryId;

/// A symbol of the context-free grammar.
pub(super) type Nonterminal = u32;

/// The symbol of the sentences.
pub(super) const SENTENCE: Nonterminal = 0;

#[derive(Clone, Copy)]
pub(super) enum BinaryProduction<'w> {
    Empty,
    /// Any of these.
    Word(&'w [EntryId]),
    Unit(Nonterminal),
    Pair(Nonterminal, Nonterminal),
}

/// An edge or an answer, with the length of its shortest tree.
#[derive(Clone, Copy)]
struct Measured {
    symbol: Nonterminal,
    length: usize,
}

struct GoalAnswers {
    /// The fewest words that a sentence can have around it.
    outside: usize,
    /// The shortest first.
    answers: IndexMap<Cat, Measured, FxBuildHasher>,
    /// The edges that have tried every answer so far.
    idle: Vec<Waiting>,
}

/// An edge that wants a daughter.
#[derive(Clone, Copy)]
struct Waiting {
    goal: u32,
    state: State,
    edge: Measured,
    step: Move,
    /// The fewest words that a sentence can have around the daughter.
    outside: usize,
    /// What the rule's variables say about the daughter, if its goal does not.
    filter: Option<u32>,
}

enum AgendaTask {
    Words {
        goal: u32,
    },
    Start {
        goal: u32,
        rule: u32,
    },
    Predict(Waiting),
    Combine {
        waiting: Waiting,
        wanted: u32,
        answer: u32,
    },
}

pub(super) struct GoalChart<'w, 'm> {
    pub trees: LocalTrees<'m>,
    words: &'w Words<'m>,
    start: &'w Category,
    shortest: Shortest,
    depth: usize,
    /// Goals take the values of variables. That makes many more of them, but keeps categories from
    /// growing in vain.
    pub is_precise: bool,
    /// Goals are not precise, and a category has grown too deep for that to be wise.
    pub wants_precision: bool,
    filters: IndexSet<Category, FxBuildHasher>,
    /// By category and least length. The first is the root's.
    goals: IndexMap<(Category, usize), GoalAnswers, FxBuildHasher>,
    edges: FxHashMap<(u32, State), Nonterminal>,
    /// By the length of the shortest sentence that a task can be part of.
    agenda: BTreeMap<usize, Vec<AgendaTask>>,
    pub productions: Vec<Vec<BinaryProduction<'w>>>,
}

impl<'w, 'm> GoalChart<'w, 'm> {
    pub fn new(
        trees: LocalTrees<'m>,
        words: &'w Words<'m>,
        start: &'w Category,
        is_precise: bool,
    ) -> Self {
        let model = trees.model;
        let mut chart = GoalChart {
            shortest: Shortest::new(&trees, words),
            trees,
            words,
            start,
            depth: goals::depth(model, start),
            is_precise,
            wants_precision: false,
            filters: IndexSet::default(),
            goals: IndexMap::default(),
            edges: FxHashMap::default(),
            agenda: BTreeMap::new(),
            productions: vec![Vec::new()],
        };
        chart.goal(goals::of_root(model, start), 0, 0);
        chart
    }

    /// The chart has every tree of the sentences that are shorter than this. `None` if it has all.
    pub fn frontier(&self) -> Option<usize> {
        self.agenda.keys().next().copied()
    }

    /// Does one task at the frontier.
    pub fn step(&mut self) -> Result<()> {
        let Some(mut tasks) = self.agenda.first_entry() else {
            return Ok(());
        };
        let task = tasks.get_mut().pop();
        if tasks.get().is_empty() {
            tasks.remove();
        }
        match task {
            Some(AgendaTask::Words { goal }) => self.insert_words(goal),
            Some(AgendaTask::Start { goal, rule }) => {
                let state = self.trees.start(rule);
                self.edge(goal, state, 0, BinaryProduction::Empty)
            }
            Some(AgendaTask::Predict(waiting)) => self.predict(waiting),
            Some(AgendaTask::Combine {
                waiting,
                wanted,
                answer,
            }) => self.combine(waiting, wanted, answer),
            None => Ok(()),
        }
    }

    fn schedule(&mut self, length: usize, task: AgendaTask) {
        if length != NEVER {
            self.agenda.entry(length).or_default().push(task);
        }
    }

    fn category(&self, goal: u32) -> &Category {
        let ((category, _), _) = self.goals.get_index(goal as usize).expect("goals are kept");
        category
    }

    fn goal(&mut self, category: Category, least: usize, outside: usize) -> u32 {
        let entry = self.goals.entry((category, least));
        let goal = entry.index() as u32;
        if let indexmap::map::Entry::Vacant(entry) = entry {
            entry.insert(GoalAnswers {
                outside,
                answers: IndexMap::default(),
                idle: Vec::new(),
            });
            self.schedule(sum([outside, 1]), AgendaTask::Words { goal });
            for rule in self.trees.rules_for(self.category(goal)) {
                self.schedule(
                    sum([outside, self.shortest.rule(rule)]),
                    AgendaTask::Start { goal, rule },
                );
            }
        }
        goal
    }

    fn insert_words(&mut self, goal: u32) -> Result<()> {
        for class in self.words.classes(self.category(goal)) {
            if let Some(cat) = self.trees.word(class[0])? {
                self.answer(goal, cat, 1, BinaryProduction::Word(class))?;
            }
        }
        Ok(())
    }

    fn predict(&mut self, waiting: Waiting) -> Result<()> {
        let Waiting {
            goal,
            state,
            step,
            outside,
            ..
        } = waiting;
        let mother = self.category(goal).clone();
        let daughter = self.trees.daughter(step);
        let Some(mut category) = self.trees.goal(state, daughter, &mother, self.depth) else {
            return Ok(());
        };
        let mut filter = None;
        if !self.is_precise {
            let written = (self.trees.rule(state), daughter);
            let coarse = goals::of_daughter(self.trees.model, written, &mother);
            if category != coarse {
                filter = Some(self.filters.insert_full(category).0 as u32);
            }
            category = coarse;
        }
        let known = self.goals.len();
        let size = category.features.len();
        let least = self.shortest.daughter(self.trees.rule_of(state), daughter);
        let wanted = self.goal(category, least, outside);
        let is_new = self.goals.len() > known;
        self.trees.spend(if is_new { 64 + 8 * size } else { 12 })?;
        self.wait(Waiting { filter, ..waiting }, wanted, 0);
        Ok(())
    }

    /// Lets the edge try the next answer from `first` on, when there is one and its length has its
    /// turn.
    fn wait(&mut self, waiting: Waiting, wanted: u32, first: u32) {
        let goal = &mut self.goals[wanted as usize];
        let filter = waiting.filter.map(|it| &self.filters[it as usize]);
        let mut answers = (first..).zip(&goal.answers[first as usize..]);
        match answers
            .find(|&(_, (&cat, _))| filter.is_none_or(|filter| self.trees.may_be(cat, filter)))
        {
            Some((answer, (_, &Measured { length, .. }))) => {
                self.schedule(
                    sum([waiting.outside, length]),
                    AgendaTask::Combine {
                        waiting,
                        wanted,
                        answer,
                    },
                );
            }
            None => goal.idle.push(waiting),
        }
    }

    fn combine(&mut self, waiting: Waiting, wanted: u32, answer: u32) -> Result<()> {
        self.wait(waiting, wanted, answer + 1);
        let Waiting {
            goal,
            state,
            edge,
            step,
            ..
        } = waiting;
        if let Some((&cat, &subtree)) = self.goals[wanted as usize]
            .answers
            .get_index(answer as usize)
            && let Some(next) = self.trees.fill(state, step, cat)?
        {
            self.edge(
                goal,
                next,
                sum([edge.length, subtree.length]),
                BinaryProduction::Pair(edge.symbol, subtree.symbol),
            )?;
        }
        Ok(())
    }

    /// Adds a production, and says whether its symbol is new.
    fn produce(&mut self, symbol: Nonterminal, production: BinaryProduction<'w>) -> Result<bool> {
        let is_new = symbol as usize == self.productions.len();
        if is_new {
            self.productions.push(Vec::new());
        }
        self.productions[symbol as usize].push(production);
        self.trees.spend(if is_new { 16 } else { 4 })?;
        Ok(is_new)
    }

    fn edge(
        &mut self,
        goal: u32,
        state: State,
        length: usize,
        production: BinaryProduction<'w>,
    ) -> Result<()> {
        let symbol = *self
            .edges
            .entry((goal, state))
            .or_insert(self.productions.len() as Nonterminal);
        if !self.produce(symbol, production)? {
            return Ok(());
        }
        if let Some(mother) = self.trees.finish(state)? {
            self.answer(goal, mother, length, BinaryProduction::Unit(symbol))?;
        }
        let rule = self.trees.rule_of(state);
        let edge = Measured { symbol, length };
        for step in self.trees.moves(state) {
            let later = sum(self
                .trees
                .needed_after(step)
                .map(|sister| self.shortest.daughter(rule, sister)));
            let outside = sum([self.goals[goal as usize].outside, length, later]);
            let least = self.shortest.daughter(rule, self.trees.daughter(step));
            self.schedule(
                sum([outside, least]),
                AgendaTask::Predict(Waiting {
                    goal,
                    state,
                    edge,
                    step,
                    outside,
                    filter: None,
                }),
            );
        }
        Ok(())
    }

    fn answer(
        &mut self,
        goal: u32,
        cat: Cat,
        length: usize,
        production: BinaryProduction<'w>,
    ) -> Result<()> {
        if !self.trees.may_be(cat, self.category(goal)) {
            return Ok(());
        }
        let new = Measured {
            symbol: self.productions.len() as Nonterminal,
            length,
        };
        let symbol = self.goals[goal as usize]
            .answers
            .entry(cat)
            .or_insert(new)
            .symbol;
        if !self.produce(symbol, production)? {
            return Ok(());
        }
        self.wants_precision |= !self.is_precise && self.trees.category(cat).depth() > self.depth;
        if goal == 0 && self.trees.is_root(cat, self.start)? {
            self.productions[SENTENCE as usize].push(BinaryProduction::Unit(symbol));
        }
        let GoalAnswers { answers, idle, .. } = &mut self.goals[goal as usize];
        let answer = answers.len() as u32 - 1;
        for waiting in std::mem::take(idle) {
            self.wait(waiting, goal, answer);
        }
        Ok(())
    }
}
