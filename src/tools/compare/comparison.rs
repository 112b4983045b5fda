//! One sentence, parsed by both engines.

use std::fmt;
use std::time::{Duration, Instant};

use super::differences::differences;
use crate::api::{Engine, Forest, Grammar, Parser};
use crate::base::error::Result;
use crate::engine::forest::Tree;
use crate::tools::render;

const ENGINES: [Engine; 2] = [Engine::Datalog, Engine::Procedural];

/// Parses with both engines. It gets faster as it goes, so keep it; each thread needs its own.
///
/// ```
/// let grammar = gpsg::Grammar::bundled("tiny")?;
/// let comparison = gpsg::compare::Comparer::new(&grammar).compare("she sees the dog")?;
/// assert!(comparison.engines_agree());
/// assert!(comparison.runs().iter().all(|run| run.forest.count().to_u64() == Some(1)));
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Debug)]
pub struct Comparer<'g> {
    parsers: [Parser<'g>; 2],
}

impl<'g> Comparer<'g> {
    /// A comparer of the Datalog engine and the procedural one.
    pub fn new(grammar: &'g Grammar) -> Self {
        Comparer {
            parsers: ENGINES.map(|engine| Parser::new(grammar).engine(engine)),
        }
    }

    /// Lets a word match entries that differ from it only in case.
    #[must_use]
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Comparer {
            parsers: self.parsers.map(|parser| parser.ignore_case(ignore_case)),
        }
    }

    /// Parses the sentence twice, and compares the analyses without listing them.
    ///
    /// # Errors
    /// If an engine, or the comparison itself, reaches one of the [`Limits`](crate::Limits).
    pub fn compare(&mut self, sentence: &str) -> Result<Comparison> {
        let mut run = |side: usize| -> Result<Run> {
            let engine = ENGINES[side];
            let start = Instant::now();
            let parsed = self.parsers[side].parse(sentence);
            let forest = parsed.map_err(|error| error.note(format!("with the {engine} engine")))?;
            Ok(Run {
                engine,
                forest,
                time: start.elapsed(),
                own_tree: None,
            })
        };
        Comparison::new([run(0)?, run(1)?])
    }
}

/// What one engine made of a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The engine.
    pub engine: Engine,
    /// Its analyses.
    pub forest: Forest,
    /// How long it parsed.
    pub time: Duration,
    /// An analysis that the other engine lacks. Such a tree may well be inadmissible, and then this
    /// says why.
    pub own_tree: Option<Result<Tree>>,
}

/// Whether the engines found the same analyses. Its `Display` is what `gpsg compare` prints.
#[derive(Clone, Debug)]
pub struct Comparison {
    runs: [Run; 2],
}

impl Comparison {
    pub(super) fn new(mut runs: [Run; 2]) -> Result<Self> {
        let grammar = runs[0].forest.grammar();
        let forests = [runs[0].forest.packed(), runs[1].forest.packed()];
        let own = differences(forests, grammar.model(), grammar.limits())?;
        for (run, derivation) in runs.iter_mut().zip(own) {
            run.own_tree = derivation.map(|derivation| run.forest.tree(derivation));
        }
        Ok(Comparison { runs })
    }

    /// Whether both have the same trees, each as often.
    pub fn engines_agree(&self) -> bool {
        self.have_the_same_trees() && self.runs[0].forest.count() == self.runs[1].forest.count()
    }

    /// The Datalog engine's, and then the procedural one's.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    fn have_the_same_trees(&self) -> bool {
        self.runs.iter().all(|run| run.own_tree.is_none())
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.engines_agree() {
            "same"
        } else {
            "DIFFERENT"
        };
        writeln!(f, "{verdict}: {}", self.runs[0].forest.sentence())?;
        for Run { engine, forest, .. } in &self.runs {
            let analyses = render::analyses(forest.count());
            writeln!(f, "  {engine:10}  {analyses}, {} edges", forest.edges())?;
        }
        if self.have_the_same_trees() && !self.engines_agree() {
            writeln!(
                f,
                "the trees are the same, but one forest holds some of them more than once"
            )?;
        }
        for run in &self.runs {
            match &run.own_tree {
                Some(Ok(tree)) => write!(f, "only {} has:\n{tree}", run.engine)?,
                Some(Err(error)) => writeln!(f, "only {} has:\n{error}", run.engine)?,
                None => {}
            }
        }
        Ok(())
    }
}
