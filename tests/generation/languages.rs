//! Round trips through the grammars that ship with the crate.

use std::path::{Path, PathBuf};

use gpsg::generation::Generator;
use gpsg::program::Runner;
use gpsg::{Count, Grammar, Parser, Suite};

use crate::{first, parses, parsing_program, terms};

fn path(name: &str, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("grammars")
        .join(name)
        .with_extension(extension)
}

fn what_is_generated_parses(name: &str) {
    let grammar = Grammar::load(path(name, "gpsg")).unwrap();
    let (generator, mut parser) = (Generator::new(&grammar), Parser::new(&grammar));
    let sentences = [
        first(generator.sentences(), 20),
        first(generator.random(1), 30),
    ]
    .concat();
    assert_eq!(sentences.len(), 50);
    sentences
        .iter()
        .for_each(|sentence| assert!(parses(&mut parser, sentence), "{sentence}"));
}

/// A suite may leave out the capital, the final mark or a comma that is understood.
fn bare(text: &str) -> String {
    text.to_lowercase()
        .replace([',', '.', '?', '!'], " ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

fn each_parse_realises_its_sentence(name: &str) {
    let (grammar, program) = (
        Grammar::load(path(name, "gpsg")).unwrap(),
        parsing_program(&path(name, "gpsg")),
    );
    let (mut runner, mut generator) = (Runner::new(&program), Generator::new(&grammar));
    let suite = Suite::load(path(name, "suite")).unwrap();
    let good = suite
        .cases()
        .iter()
        .filter(|case| !case.expectation.is_met_by(&Count::from(0)));
    let mut checked = 0;
    for sentence in good.map(|case| &case.sentence) {
        for term in terms(&mut runner, sentence) {
            let wording = generator.realise(&term).unwrap();
            assert!(
                wording
                    .sentences
                    .iter()
                    .any(|text| bare(text) == bare(sentence)),
                "{sentence}\n{term}\n{wording:?}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 5);
}

#[test]
fn tiny() {
    what_is_generated_parses("tiny");
    each_parse_realises_its_sentence("tiny");
}

#[test]
fn generated_english_parses() {
    what_is_generated_parses("english");
}

#[test]
fn each_english_parse_realises_its_sentence() {
    each_parse_realises_its_sentence("english");
}

#[test]
fn generated_german_parses() {
    what_is_generated_parses("german");
}

#[test]
fn each_german_parse_realises_its_sentence() {
    each_parse_realises_its_sentence("german");
}
