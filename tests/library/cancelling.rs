use std::time::Duration;

use gpsg::generation::OwnedGenerator;
use gpsg::program::{OwnedRunner, Program};
use gpsg::{Cancellation, Engine, ErrorKind, Grammar, OwnedParser, OwnedTrees};

#[test]
fn another_thread_stops_either_engine_and_the_parser_goes_on() {
    for engine in [Engine::Datalog, Engine::Procedural] {
        // The long sentence is to be stopped by nothing else first.
        let mut limits = gpsg::Limits::default();
        limits.chart_size = usize::MAX;
        let grammar = Grammar::from_text_with("a.cfg", "S -> S S | 'a'", &limits).unwrap();
        let mut parser = OwnedParser::new(grammar, |parser| Ok(parser.engine(engine))).unwrap();
        let cancellation = Cancellation::new();
        let signal = cancellation.clone();
        let worker = std::thread::spawn(move || {
            let stopped = signal.watch(|| parser.parse(&"a ".repeat(5000)));
            (
                stopped.unwrap_err().kind(),
                parser.parse("a a a a").unwrap(),
            )
        });
        std::thread::sleep(Duration::from_millis(20));
        cancellation.cancel();
        let (kind, next) = worker.join().unwrap();
        assert_eq!(kind, ErrorKind::Cancelled);
        assert_eq!(OwnedTrees::new(next).map(Result::unwrap).count(), 5);
    }
}

#[test]
fn owned_handles_move_to_another_thread() {
    let grammar = Grammar::bundled("tiny").unwrap();
    let mut generator = OwnedGenerator::new(grammar, |it| Ok(it.max_words(2))).unwrap();
    let program = Program::bundled("de-en").unwrap();
    let mut runner = OwnedRunner::new(program, |runner| runner.until("syntax")).unwrap();
    let worker = std::thread::spawn(move || {
        let sentences: Vec<String> =
            generator.with(|it| it.sentences().map(Result::unwrap).collect());
        assert!(sentences.contains(&"she sleeps".to_owned()));
        assert_eq!(runner.run("Er schläft.").unwrap().levels().len(), 1);
    });
    worker.join().unwrap();
}
