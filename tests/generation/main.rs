//! Listing, sampling, realising and writing, through the library and the command.

mod command;
mod languages;
mod listing;
mod marks;
mod properties;
mod random;
mod realising;
mod sampling;
mod writing;

use std::path::Path;

use gpsg::generation::{Generator, Wording};
use gpsg::program::{Program, Runner};
use gpsg::rewriting::Term;
use gpsg::{Grammar, Limits, Parser};

fn grammar(text: &str) -> Grammar {
    Grammar::from_text("test", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn first(
    sentences: impl Iterator<Item = Result<String, gpsg::Error>>,
    count: usize,
) -> Vec<String> {
    sentences
        .take(count)
        .map(|sentence| sentence.unwrap_or_else(|error| panic!("{error}")))
        .collect()
}

/// The whole language, or its first thousand sentences.
fn language(text: &str) -> Vec<String> {
    first(Generator::new(&grammar(text)).sentences(), 1000)
}

fn parses(parser: &mut Parser, sentence: &str) -> bool {
    !parser
        .parse(sentence)
        .unwrap_or_else(|error| panic!("{sentence}: {error}"))
        .count()
        .is_zero()
}

fn term(text: &str) -> Term {
    Term::parse(text, &Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn realise(grammar: &Grammar, text: &str) -> Wording {
    Generator::new(grammar)
        .realise(&term(text))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// A program that only parses, and so gives each tree as a term.
fn parsing_program(grammar: &Path) -> Program {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("parse.toml");
    std::fs::write(
        &path,
        format!("[[stage]]\nname = \"syntax\"\nparse = {grammar:?}\n"),
    )
    .unwrap();
    Program::load(path).unwrap_or_else(|error| panic!("{error}"))
}

fn terms(runner: &mut Runner, sentence: &str) -> Vec<Term> {
    let translation = runner
        .run(sentence)
        .unwrap_or_else(|error| panic!("{sentence}: {error}"));
    translation.results().map(|text| term(&text)).collect()
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots/generation",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}
