//! NLTK's grammar formats, through the library and the command.

mod errors;
mod format;
mod limits;
mod relatives;
mod semantics;

use gpsg::{Grammar, Parser, Tree};

fn grammar(name: &str, text: &str) -> Grammar {
    Grammar::from_text(name, text).unwrap_or_else(|error| panic!("{error}"))
}

fn trees(grammar: &Grammar, sentence: &str) -> Vec<Tree> {
    let forest = Parser::new(grammar).parse(sentence);
    forest
        .and_then(|forest| forest.trees().collect())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The SEM value of each root.
fn meanings(text: &str, sentence: &str) -> Vec<String> {
    let trees = trees(
        &grammar("test.fcfg", &format!("% start S\n{text}")),
        sentence,
    );
    trees
        .iter()
        .map(|tree| tree.root().feature("SEM").unwrap_or_default())
        .collect()
}

/// A value as it prints after it has been read.
fn printed(value: &str) -> String {
    meanings(&format!("S[SEM={value}] -> 'w'"), "w").concat()
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots/nltk",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}
