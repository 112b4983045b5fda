//! The notations, their meaning, and the parsers.

mod agreement;
mod forests;
mod meaning;
mod notation;
mod piles;
mod random_grammar;
mod reference;
mod reference_rules;
mod relations;
mod words;

use gpsg::{Engine, Grammar, Parser};

const ENGINES: [Engine; 2] = [Engine::Datalog, Engine::Procedural];

fn grammar(text: &str) -> Grammar {
    Grammar::from_text("test", text).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks lines `N: sentence` with both engines.
#[track_caller]
fn check(grammar: &Grammar, suite: &str) {
    for engine in ENGINES {
        let mut parser = Parser::new(grammar).engine(engine);
        for case in gpsg::Suite::from_text("test.suite", suite).unwrap().cases() {
            let forest = parser
                .parse(&case.sentence)
                .unwrap_or_else(|error| panic!("{error}"));
            let (wanted, found) = (&case.expectation, forest.count());
            assert!(
                wanted.is_met_by(found),
                "{engine:?}: expected {wanted}, found {found}: {}",
                case.sentence
            );
        }
    }
}

fn brackets(grammar: &Grammar, sentence: &str) -> Vec<String> {
    Parser::new(grammar)
        .parse(sentence)
        .unwrap()
        .trees()
        .map(|tree| tree.unwrap().to_brackets())
        .collect()
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots/parsing", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}
