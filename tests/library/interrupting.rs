//! The work of each command is cancelled at random moments, and the next answer is still right.

use std::time::{Duration, Instant};

use gpsg::compare::Comparer;
use gpsg::generation::Generator;
use gpsg::program::{Program, Runner};
use gpsg::rewriting::{System, Term};
use gpsg::snapshot::Record;
use gpsg::{Cancellation, Engine, Error, ErrorKind, Grammar, Limits, Parser};

type Work<'a> = &'a mut dyn FnMut() -> Result<String, Error>;

const ROUNDS: usize = 6;
const SENTENCE: &str = "Kim talked often to Lee here about Sandy yesterday";

/// Gives the work the signal after `delay`, unless it has ended by then.
fn cancel_after(delay: Duration, work: Work) -> Result<String, Error> {
    let cancellation = Cancellation::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(delay);
            cancellation.cancel();
        });
        cancellation.watch(work)
    })
}

/// `afresh` loads everything anew, so that no table is filled yet, and hands over its work.
fn survives(seed: u64, afresh: impl Fn(&mut dyn FnMut(Work))) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut right = String::new();
    let mut duration = Duration::ZERO;
    afresh(&mut |work| {
        let start = Instant::now();
        right = work().unwrap();
        duration = start.elapsed();
    });
    assert!(!right.is_empty());
    afresh(&mut |work| {
        let cancellation = Cancellation::new();
        cancellation.cancel();
        assert_eq!(
            cancellation.watch(&mut *work).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        assert_eq!(work().unwrap(), right);
    });
    for round in 0..ROUNDS {
        afresh(&mut |work| {
            // The second attempt meets whatever the first has left half done.
            for _ in 0..2 {
                match cancel_after(duration.mul_f64(random.f64().powi(2)), work) {
                    Ok(answer) => assert_eq!(answer, right, "round {round}"),
                    Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled, "{error}"),
                }
            }
            assert_eq!(work().unwrap(), right, "round {round}");
        });
    }
}

fn metarules() -> Grammar {
    Grammar::bundled("metarules").unwrap()
}

#[test]
fn parse_test_and_snapshot() {
    for engine in [Engine::Datalog, Engine::Procedural] {
        survives(1, |hand_over| {
            let grammar = metarules();
            let mut parser = Parser::new(&grammar).engine(engine);
            hand_over(&mut || Ok(Record::of_forest(&parser.parse(SENTENCE)?, 10)?.to_string()));
        });
        survives(2, |hand_over| {
            let grammar = Grammar::from_text("g.pcfg", "S -> S S [0.4] | 'a' [0.6]").unwrap();
            let mut parser = Parser::new(&grammar).engine(engine);
            hand_over(&mut || {
                let forest = parser.parse(&"a ".repeat(40))?;
                let trees = forest.trees().take(20).map(|tree| Ok(tree?.to_brackets()));
                let trees = trees.collect::<Result<String, Error>>()?;
                Ok(format!(
                    "{} {:?} {trees}",
                    forest.count(),
                    forest.probability()?
                ))
            });
        });
    }
}

#[test]
fn explain_and_compare() {
    survives(3, |hand_over| {
        let grammar = metarules();
        let mut parser = Parser::new(&grammar);
        hand_over(&mut || Ok(parser.explain("Kim saw yesterday Lee", 1)?.render(false)));
    });
    survives(4, |hand_over| {
        let grammar = metarules();
        let mut comparer = Comparer::new(&grammar);
        hand_over(&mut || Ok(comparer.compare(SENTENCE)?.to_string()));
    });
}

#[test]
fn check_expand_and_relations() {
    survives(5, |hand_over| {
        let grammar = metarules();
        hand_over(&mut || Ok(format!("{:?}", grammar.warnings()?)));
    });
    survives(6, |hand_over| {
        let grammar = metarules();
        hand_over(&mut || Ok(grammar.expand(3)?.to_string() + &grammar.relations(3)?));
    });
}

#[test]
fn generate() {
    survives(7, |hand_over| {
        let grammar = metarules();
        let generator = Generator::new(&grammar);
        hand_over(&mut || {
            generator
                .sentences()
                .take(20)
                .chain(generator.random(1).take(3))
                .collect()
        });
    });
}

#[test]
fn rewrite_and_run() {
    let limits = Limits::default();
    survives(8, |hand_over| {
        let rules = "from a to b. rule a:n(?x) => b:one(?x). rule a:n(?x) => b:two(?x).";
        let system = System::parse("s.trs", rules, &limits).unwrap();
        let term = format!("{}\"x\"{}", "a:n(".repeat(100), ")".repeat(100));
        let term = Term::parse(&term, &limits).unwrap();
        hand_over(&mut || Ok(system.rewrite(&term, &limits)?.count().to_string()));
    });
    survives(9, |hand_over| {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/starter/program.toml");
        let program = Program::load(path).unwrap();
        let mut runner = Runner::new(&program);
        hand_over(&mut || Ok(runner.run("the dog sees a cat")?.results().collect()));
    });
}
