//! Random sentences.

use std::collections::BTreeSet;

use gpsg::generation::Generator;

use crate::{first, grammar};

const TINY: &str = include_str!("../../grammars/tiny.gpsg");

fn drawn(text: &str, seed: u64, count: usize) -> Vec<String> {
    first(Generator::new(&grammar(text)).random(seed), count)
}

#[test]
fn the_seed_decides() {
    assert_eq!(drawn(TINY, 1, 20), drawn(TINY, 1, 20));
    assert_ne!(drawn(TINY, 1, 20), drawn(TINY, 2, 20));
}

#[test]
fn sentences_are_varied_and_readable() {
    let sentences = drawn(TINY, 0, 200);
    assert!(sentences.iter().collect::<BTreeSet<_>>().len() > 190);
    let words: BTreeSet<&str> = sentences
        .iter()
        .flat_map(|sentence| sentence.split(' '))
        .collect();
    assert_eq!(words.len(), 22, "every word of the grammar: {words:?}");
    let lengths: BTreeSet<usize> = sentences
        .iter()
        .map(|sentence| sentence.split(' ').count())
        .collect();
    assert!(
        lengths.len() > 8 && lengths.last() <= Some(&16),
        "{lengths:?}"
    );
}

#[test]
fn probabilities_are_followed() {
    let sentences = drawn(
        "S -> A [0.8] | 'c' [0.2] \n A -> 'a' [0.75] | 'b' [0.25]",
        0,
        2000,
    );
    for (word, expected) in [("a", 1200), ("b", 400), ("c", 400)] {
        let count = sentences
            .iter()
            .filter(|sentence| *sentence == word)
            .count();
        assert!(count.abs_diff(expected) < 90, "{count} times {word}");
    }
}

#[test]
fn conjuncts_need_not_have_the_values_of_their_mother() {
    let text = r#"category NP. feature NUM: sg, pl. feature BAR: 0, 1. head NUM. start NP[BAR=1].
        rule NP[pl, BAR=1] -> NP[BAR=0, +head] "and" NP[BAR=0, +head].
        word "she": NP[sg, BAR=0]. word "they": NP[pl, BAR=0]."#;
    assert_eq!(
        drawn(text, 0, 40)
            .into_iter()
            .collect::<BTreeSet<_>>()
            .len(),
        4
    );
}

#[test]
fn a_sentence_that_features_make_long_is_found() {
    let count = format!("{}zero{}", "[S=".repeat(100), "]".repeat(100));
    let text = format!("S -> A[N={count}] \n A[N=[S=?n]] -> 'a' A[N=?n] \n A[N=zero] -> 'a'");
    assert_eq!(drawn(&text, 0, 2), vec![["a"; 101].join(" "); 2]);
}
