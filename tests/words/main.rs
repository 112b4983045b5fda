//! Words and text: open classes, suffixes, compounds, clitics, scripts without spaces, and tables.

mod command;
mod morphology;
mod properties;
mod tables;
mod text;
mod unknown;

use gpsg::generation::Generator;
use gpsg::rewriting::Term;
use gpsg::{Engine, Grammar, Limits, Parser, Suite};

const ENGINES: [Engine; 2] = [Engine::Datalog, Engine::Procedural];

#[track_caller]
fn grammar(text: &str) -> Grammar {
    Grammar::from_text("test.gpsg", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn error(text: &str) -> String {
    Grammar::from_text("test.gpsg", text)
        .unwrap_err()
        .to_string()
}

/// Checks the lines of a suite with both engines.
#[track_caller]
fn check(grammar: &Grammar, suite: &str) {
    for engine in ENGINES {
        let mut parser = Parser::new(grammar).engine(engine);
        for case in Suite::from_text("test.suite", suite).unwrap().cases() {
            let forest = parser
                .parse(&case.sentence)
                .unwrap_or_else(|error| panic!("{error}"));
            let (wanted, found) = (&case.expectation, forest.count());
            assert!(
                wanted.is_met_by(found),
                "{engine}: expected {wanted}, found {found}: {}",
                case.sentence
            );
        }
    }
}

/// The sentences of a term, in alphabetical order.
#[track_caller]
fn realise(grammar: &Grammar, start: &str, term: &str) -> Vec<String> {
    let term = Term::parse(term, &Limits::default()).unwrap();
    let mut generator = Generator::new(grammar).start(start).unwrap();
    let mut sentences = generator.realise(&term).unwrap().sentences;
    sentences.sort();
    sentences
}

fn language(grammar: &Grammar) -> Vec<String> {
    Generator::new(grammar)
        .sentences()
        .take(1000)
        .map(Result::unwrap)
        .collect()
}

/// The stem of each analysis of a word.
fn stems(grammar: &Grammar, word: &str) -> Vec<String> {
    let forest = Parser::new(grammar).parse(word).unwrap();
    let stem = |tree: gpsg::Tree| tree.root().stem().unwrap().to_owned();
    forest.trees().map(|tree| stem(tree.unwrap())).collect()
}

fn message(grammar: &Grammar, sentence: &str) -> String {
    let forest = Parser::new(grammar).parse(sentence).unwrap();
    forest.diagnostics()[0].message().to_owned()
}

#[test]
fn the_teaching_grammars_pass_their_suites_and_so_do_their_expansions() {
    for name in ["turkish", "french", "japanese"] {
        let bundled = Grammar::bundled(name).unwrap();
        let suite = std::fs::read_to_string(format!("grammars/{name}.suite")).unwrap();
        check(&bundled, &suite);
        check(&grammar(&bundled.expand(2).unwrap().to_string()), &suite);
        let warnings = bundled.warnings().unwrap();
        assert!(warnings.is_empty(), "{}", warnings[0]);
    }
}
