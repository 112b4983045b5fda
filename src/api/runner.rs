//! Takes an input through the stages of a program.

use std::collections::BTreeSet;
use std::fmt;

use super::generator::Realiser;
use super::translation::{Content, Item, Level, Translation};
use super::tree_term::tree_term;
use super::{Action, Engine, Grammar, Parser, Program, System};
use crate::base::count::Count;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::{Deadline, Limit, Limits};
use crate::engine::forest::Tree;
use crate::model::term::Term;
use crate::notation::{bundled, decode};

enum StageWorker<'p> {
    /// With the level of its terms.
    Parse(Box<Parser<'p>>, &'p str),
    Rewrite(&'p System),
    Generate(Box<Realiser<'p>>, &'p Grammar),
}

/// Runs a [`Program`]. It gets faster as it goes, so keep it; each thread needs its own.
pub struct Runner<'p> {
    program: &'p Program,
    workers: Vec<StageWorker<'p>>,
    trace: bool,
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
        let limits = &self.program.limits;
        let input = decode::clean(input.trim());
        let first = match self.workers.first() {
            Some(StageWorker::Parse(..)) => {
                Content::Text(input.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            _ => Content::Term(Term::parse(&input, limits)?),
        };
        let deadline = limits.deadline();
        let first = [Item::new(first, 0)];
        let mut translation = Translation {
            input: first[0].to_string(),
            levels: Vec::new(),
            diagnostics: Vec::new(),
        };
        for (worker, stage) in self.workers.iter_mut().zip(&self.program.stages) {
            let in_stage =
                |diagnostic: Diagnostic| diagnostic.within(format_args!("stage `{}`", stage.name));
            let mut pass = Pass {
                limits,
                deadline,
                trace: self.trace,
                items: Vec::new(),
                seen: BTreeSet::new(),
                size: 0,
                objections: Vec::new(),
            };
            let before = translation
                .levels
                .last()
                .map_or(&first[..], |level| &level.items);
            pass.run(worker, before)
                .map_err(|error| error.map(in_stage))?;
            let failed = pass.items.is_empty();
            translation.levels.push(Level {
                stage: stage.name.clone(),
                items: pass.items,
            });
            if failed {
                translation.diagnostics = pass.objections.into_iter().map(in_stage).collect();
                break;
            }
        }
        Ok(translation)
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

/// One stage, on all the items of the level before it.
struct Pass<'a> {
    limits: &'a Limits,
    deadline: Deadline,
    trace: bool,
    items: Vec<Item>,
    seen: BTreeSet<Term>,
    /// The nodes of all the items.
    size: usize,
    /// Why the first item that gave nothing did so.
    objections: Vec<Diagnostic>,
}

impl Pass<'_> {
    fn run(&mut self, worker: &mut StageWorker, before: &[Item]) -> Result<()> {
        let mut terms = before
            .iter()
            .enumerate()
            .filter_map(|(origin, item)| Some((origin, item.term()?)));
        match worker {
            StageWorker::Parse(parser, level) => {
                before.iter().enumerate().try_for_each(|(origin, item)| {
                    self.parse(parser, level, origin, &item.to_string())
                })
            }
            StageWorker::Rewrite(system) => {
                terms.try_for_each(|(origin, term)| self.rewrite(system, origin, term))
            }
            StageWorker::Generate(realiser, grammar) => self.generate(realiser, grammar, terms),
        }
    }

    fn object(&mut self, objections: impl FnOnce() -> Vec<Diagnostic>) {
        if self.objections.is_empty() && self.items.is_empty() {
            self.objections = objections();
        }
    }

    fn too_many(&self, count: &Count) -> Error {
        self.limits.exceeded(
            Limit::RewriteSize,
            format_args!("there are too many results to pass on ({count})"),
        )
    }

    /// Keeps a term if it is new. `count` is the number that came with it, whose size it is a fair
    /// sample of.
    fn keep(&mut self, term: &Term, origin: usize, count: &Count) -> Result<Option<&mut Item>> {
        self.deadline.check()?;
        let size = term.descendants().count();
        self.size += size;
        if self.size > self.limits.rewrite_size
            || count.times(&Count::from(size as u64))
                > Count::from(2 * self.limits.rewrite_size as u64)
        {
            return Err(self.too_many(count));
        }
        if !self.seen.insert(term.clone()) {
            return Ok(None);
        }
        self.items
            .push(Item::new(Content::Term(term.clone()), origin));
        Ok(if self.trace {
            self.items.last_mut()
        } else {
            None
        })
    }

    fn parse(
        &mut self,
        parser: &mut Parser,
        level: &str,
        origin: usize,
        sentence: &str,
    ) -> Result<()> {
        let forest = parser.parse(sentence)?;
        for tree in forest.trees() {
            let tree = tree?;
            if let Some(item) = self.keep(&tree_term(&tree, level), origin, forest.count())? {
                (item.rules, item.tree) = (rules(&tree), Some(tree));
            }
        }
        self.object(|| match forest.diagnostics() {
            unreadable if !unreadable.is_empty() => unreadable,
            _ => vec![
                Diagnostic::error(format!("no analysis: {sentence}")).help(format!(
                    "`gpsg explain {}` says why",
                    bundled::short_name(parser.grammar().name())
                )),
            ],
        });
        Ok(())
    }

    fn rewrite(&mut self, system: &System, origin: usize, term: &Term) -> Result<()> {
        let results = match system.rewrite(term, self.limits) {
            // A term that the signature refuses is one dead end among others.
            Err(error) if error.kind() == ErrorKind::Invalid => {
                self.object(|| error.diagnostics().to_vec());
                return Ok(());
            }
            results => results?,
        };
        for result in results.iter() {
            if let Some(item) = self.keep(&result, origin, results.count())? {
                item.rules = results
                    .derivation(&result)?
                    .into_iter()
                    .map(|step| step.rule)
                    .collect();
            }
        }
        self.object(|| results.why_none().into_iter().collect());
        self.deadline.check()
    }

    fn generate<'t>(
        &mut self,
        realiser: &mut Realiser,
        grammar: &Grammar,
        terms: impl Iterator<Item = (usize, &'t Term)>,
    ) -> Result<()> {
        let mut sentences = Vec::new();
        let mut tried = Vec::new();
        for (origin, term) in terms {
            let realisations = realiser.realise(term, self.deadline, false)?;
            tried.push((realisations.unbuilt, term));
            self.size += realisations
                .sentences
                .iter()
                .map(|sentence| sentence.derivation.len())
                .sum::<usize>();
            sentences.extend(
                realisations
                    .sentences
                    .into_iter()
                    .map(|sentence| (origin, sentence)),
            );
            if self.size > self.limits.rewrite_size {
                return Err(self.too_many(&Count::from(sentences.len() as u64)));
            }
        }
        // Of several shapes, the one that came nearest to its root is most likely the one that was
        // meant.
        if let Some(&(_, term)) = tried
            .iter()
            .min_by_key(|(unbuilt, _)| unbuilt)
            .filter(|_| sentences.is_empty())
        {
            self.objections
                .extend(realiser.realise(term, self.deadline, true)?.objection);
        }
        sentences.sort_by_key(|(_, sentence)| (sentence.cost, sentence.disorder));
        let mut seen = BTreeSet::new();
        for (origin, sentence) in sentences
            .into_iter()
            .filter(|(_, sentence)| seen.insert(sentence.text.clone()))
        {
            let mut item = Item::new(Content::Text(sentence.text), origin);
            if self.trace {
                let tree = Tree::replay(
                    grammar.model(),
                    sentence.derivation,
                    &grammar.model().start,
                    self.limits,
                )?;
                (item.rules, item.tree) = (rules(&tree), Some(tree));
            }
            self.items.push(item);
        }
        Ok(())
    }
}

/// Each with its metarules, from the root down.
fn rules(tree: &Tree) -> Vec<String> {
    tree.nodes()
        .filter_map(|node| Some([vec![node.rule()?], node.metarules()].concat().join(" + ")))
        .collect()
}
