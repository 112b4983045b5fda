//! Rewrite systems, through the library and the command.

mod alternatives;
mod cheapest_first;
mod command;
mod errors;
mod in_place;
mod levels;
mod naive;
mod naive_grammar;
mod notation;
mod paper;
mod properties;
mod random;
mod reverse;
mod scale;
mod stuck;
mod tables;
mod termination;

use gpsg::Limits;
use gpsg::rewriting::{Results, System, Term};

fn system(rules: &str) -> System {
    let text = format!("from de to en.\n{rules}");
    System::parse("test.trs", &text, &Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn rewrite(system: &System, term: &str) -> Results {
    let limits = Limits::default();
    let results = Term::parse(term, &limits).and_then(|term| system.rewrite(&term, &limits));
    results.unwrap_or_else(|error| panic!("{error}"))
}

fn results(rules: &str, term: &str) -> Vec<String> {
    rewrite(&system(rules), term)
        .iter()
        .map(|result| result.to_string())
        .collect()
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots/rewriting",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}
