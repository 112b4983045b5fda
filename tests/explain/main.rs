//! Explanations, through the library and the command.

mod accepted;
mod command;
mod properties;
mod rejected;

use gpsg::{Explanation, Grammar};
use serde_json::Value;

const CLAUSES: &str = "tests/explain/grammars/clauses.gpsg";
const CASES: &str = "tests/explain/grammars/cases.fcfg";

fn load(path: &str) -> Grammar {
    Grammar::load(path).unwrap_or_else(|error| panic!("{error}"))
}

fn read(name: &str, text: &str) -> Grammar {
    Grammar::from_text(name, text).unwrap_or_else(|error| panic!("{error}"))
}

fn explain(grammar: &Grammar, sentence: &str) -> Explanation {
    grammar
        .explain(sentence)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn json(grammar: &Grammar, sentence: &str) -> Value {
    serde_json::from_str(&explain(grammar, sentence).to_json()).unwrap()
}

fn causes(grammar: &Grammar, sentence: &str) -> Vec<String> {
    explain(grammar, sentence)
        .causes()
        .iter()
        .map(|cause| cause.message().to_owned())
        .collect()
}

fn snapshot(name: &str, explanations: &[(&Grammar, &[&str])]) {
    let texts = explanations
        .iter()
        .flat_map(|(grammar, sentences)| sentences.iter().map(|s| explain(grammar, s).to_string()));
    let text = texts
        .collect::<Vec<_>>()
        .join(&format!("\n{}\n\n", "=".repeat(80)));
    insta::with_settings!({
        snapshot_path => "../../snapshots/explain",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}
