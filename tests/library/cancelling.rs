use std::time::Duration;

use gpsg::{Cancellation, Engine, ErrorKind, Grammar, OwnedParser, OwnedTrees};

#[test]
fn another_thread_stops_either_engine_and_the_parser_goes_on() {
    for engine in [Engine::Datalog, Engine::Procedural] {
        let grammar = Grammar::from_text("a.cfg", "S -> S S | 'a'").unwrap();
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
