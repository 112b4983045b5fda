//! Takes an input through the stages of a program.

use std::fmt;

use super::cheapest_first::{self, CheapestFirst};
use super::generator::Realiser;
use super::stage_worker::{RunRecord, RunSettings, StageWorker};
use super::translation::{Content, Item, Level, Translation};
use super::{Action, Engine, Parser, Program, Stage, level_by_level};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{ErrorKind, Result};
use crate::model::term::Term;
use crate::notation::decode;

/// Runs a [`Program`]. It gets faster as it goes, so keep it; each thread needs its own.
pub struct Runner<'p> {
    program: &'p Program,
    workers: Vec<StageWorker<'p>>,
    trace: bool,
    most: usize,
    counts: bool,
}

impl<'p> Runner<'p> {
    /// A runner of all the stages.
    pub fn new(program: &'p Program) -> Self {
        let workers = program
            .stages
            .iter()
            .enumerate()
            .map(|(index, stage)| match &stage.action {
                Action::Parse(grammar) => {
                    let level = match program.stages.get(index + 1).map(|next| &next.action) {
                        Some(Action::Rewrite(system)) => system.source_level(),
                        _ => &stage.name,
                    };
                    StageWorker::Parse(Box::new(Parser::new(grammar)), level)
                }
                Action::Rewrite(system) => StageWorker::Rewrite(system),
                Action::Generate(grammar) => {
                    StageWorker::Generate(Box::new(Realiser::new(grammar)), grammar)
                }
            });
        Runner {
            program,
            workers: workers.collect(),
            trace: false,
            most: usize::MAX,
            counts: false,
        }
    }

    /// Stops after the stage with this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn until(mut self, stage: &str) -> Result<Self> {
        let names: Vec<&str> = self.program.stage_names().collect();
        let Some(last) = names.iter().position(|&name| name == stage) else {
            let diagnostic = Diagnostic::error(format!("the program has no stage `{stage}`"))
                .suggest(stage, names.clone());
            return Err(diagnostic
                .note(format!("its stages are {}", names.join(", ")))
                .into());
        };
        self.workers.truncate(last + 1);
        Ok(self)
    }

    /// Keeps the trees, and finds the rules that lead to each item. That takes more time.
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Runner { trace, ..self }
    }

    /// Gives only the first `most` results, and at least one.
    ///
    /// A program of version 2 then keeps its levels packed, and does only the work that those
    /// results need. Its levels have just the items that lead to them, and
    /// [`Translation::count`] may be unknown.
    #[must_use]
    pub fn max(self, most: usize) -> Self {
        Runner {
            most: most.max(1),
            ..self
        }
    }

    /// With [`max`](Runner::max), goes on to list all results, so that their count is known. If
    /// only that reaches a limit, the first results are given without a count.
    #[must_use]
    pub fn counting(self, counts: bool) -> Self {
        Runner { counts, ..self }
    }

    /// Sets the engine and the matching of words, as on a [`Parser`].
    #[must_use]
    pub fn parsing(self, engine: Engine, ignore_case: bool) -> Self {
        let workers = self.workers.into_iter().map(|worker| match worker {
            StageWorker::Parse(parser, level) => StageWorker::Parse(
                Box::new(parser.engine(engine).ignore_case(ignore_case)),
                level,
            ),
            other => other,
        });
        Runner {
            workers: workers.collect(),
            ..self
        }
    }

    /// Runs the stages on a sentence, or on the text of a term if the first stage does not parse.
    /// A stage that gives nothing is no error: the [`Translation`] says why.
    ///
    /// # Errors
    /// If a term is malformed, or a limit is reached. The runner can still be used.
    pub fn run(&mut self, input: &str) -> Result<Translation> {
        self.program.limits.timed(|| {
            if self.counts && !self.is_lazy(self.most) {
                return self.run_for(input, usize::MAX);
            }
            let first = self.run_for(input, self.most)?;
            if !self.counts || first.count.is_some() {
                return Ok(first);
            }
            match self.run_for(input, usize::MAX) {
                Err(error) if error.kind() == ErrorKind::Limit => Ok(first),
                all => all,
            }
        })
    }

    fn is_lazy(&self, most: usize) -> bool {
        self.program.version() > 1 && most < usize::MAX && cheapest_first::applies(&self.workers)
    }

    fn run_for(&mut self, input: &str, most: usize) -> Result<Translation> {
        let limits = &self.program.limits;
        let input = decode::clean(input.trim());
        let first = match self.workers.first() {
            Some(StageWorker::Parse(..)) => {
                Content::Text(input.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            _ => {
                let term = Term::parse(&input, limits)?;
                term.check_printable(limits)?;
                Content::Term(term)
            }
        };
        let input = Item::new(first.clone(), 0, 0).to_string();
        let banks_costs = self.program.version() > 1;
        let settings = RunSettings {
            limits,
            deadline: limits.deadline(),
            trace: self.trace,
            banks_costs,
        };
        let mut record = RunRecord::default();
        let outcome = if self.is_lazy(most) {
            CheapestFirst::new(&mut self.workers, &first, settings, &mut record).run(most)
        } else {
            level_by_level::run(&mut self.workers, first, settings, &mut record)
        };
        let stages = &self.program.stages;
        let in_stage =
            |it: Diagnostic| it.within(format_args!("stage `{}`", stages[record.stage].name));
        outcome.map_err(|error| error.map(in_stage))?;
        let results = record.levels.last_mut().expect("a program has a stage");
        let count = if record.is_cut {
            None
        } else {
            Some(results.len())
        };
        results.truncate(most);
        let level = |(items, stage): (Vec<Item>, &Stage)| Level {
            stage: stage.name.clone(),
            items,
        };
        Ok(Translation {
            input,
            levels: record.levels.into_iter().zip(stages).map(level).collect(),
            diagnostics: record.objections.into_iter().map(in_stage).collect(),
            count,
        })
    }
}

impl fmt::Debug for Runner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner")
            .field("program", self.program)
            .field("trace", &self.trace)
            .finish_non_exhaustive()
    }
}
