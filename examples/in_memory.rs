//! Loads a grammar and its includes from memory, compares the engines and checks a snapshot.
//!
//! `cargo run --example in_memory`

use gpsg::compare::Comparer;
use gpsg::files::Memory;
use gpsg::snapshot::{Changes, Record, Snapshot};
use gpsg::{Error, Loader};

const GRAMMAR: &str = r#"
category S, NP, V.
feature NUM: sg, pl.
start S.
rule clause: S -> NP[NUM=?n] V[NUM=?n].
include "lexicon/words.gpsg".
"#;

const WORDS: &str = r#"
word "she": NP[sg].
word "they": NP[pl].
word "sings": V[sg].
word "sing": V[pl].
"#;

const SUITE: &str = "she sings\n*they sings";

const SNAPSHOT: &str = r#"gpsg snapshot 1

> she sings
= 1
* S (clause)
    NP[sg] "she"
    V[sg] "sings"

> they sings
= 0
"#;

/// Panics if the engines differ, or the snapshot does.
pub fn main() -> Result<(), Error> {
    let files = Memory::new()
        .with("grammar.gpsg", GRAMMAR)
        .with("lexicon/words.gpsg", WORDS)
        .with("grammar.suite", SUITE)
        .with("grammar.snapshot", SNAPSHOT);
    let loader = Loader::new(files);
    let grammar = loader.grammar("grammar.gpsg")?;
    let suite = loader.suite("grammar.suite")?;

    let mut comparer = Comparer::new(&grammar);
    let mut records = Vec::new();
    for case in suite.cases() {
        let comparison = comparer.compare(&case.sentence)?;
        print!("{comparison}");
        assert!(comparison.engines_agree());
        let forest = &comparison.runs()[0].forest;
        records.push((&case.sentence, Record::of_forest(forest, 100)?));
    }

    let old = Snapshot::read(&loader.source("grammar.snapshot")?)?;
    let new = Snapshot::from_iter(records);
    let changes = Changes::between(&old, &new);
    print!("{changes}");
    assert!(changes.is_empty());
    Ok(())
}
