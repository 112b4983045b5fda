//! Capitals, marks, contractions and variants.

use fastrand::Rng;
use gpsg::Parser;

use crate::{grammar, language, parses};

const DECLARATIONS: &str = r#"
    category S, P, Det, N. feature KIND: article, relative. start S.
    text capital. text attach ",", ".", "?", "...". text final ".", "?". text absorb ",".
    contraction "im": "in" P, "dem" Det[article].
    contraction preferred "zum": "zu", "dem".
    variant "an" of "a" before "a", "e", "i" except "eu".
    word "in", "zu": P. word "dem": Det[article]. word "dem": Det[relative]. word "a": Det.
    word "egg", "euro", "ßa", "etc", "etc.", "Hof", ",", ".", "?", "...": N.
"#;

fn only_sentence(daughters: &str) -> String {
    format!("{DECLARATIONS} rule S -> {daughters}.")
}

/// The ways to write these words.
fn written(words: &str) -> Vec<String> {
    let quoted: Vec<String> = words.split(' ').map(|word| format!("\"{word}\"")).collect();
    language(&only_sentence(&quoted.join(" ")))
}

#[test]
fn the_first_word_gets_a_capital_that_leads_back_to_it() {
    assert_eq!(written("egg egg ."), ["Egg egg."]);
    assert_eq!(written("ßa ."), ["ßa."]);
}

#[test]
fn a_mark_stays_apart_where_it_would_not_come_off_again() {
    assert_eq!(written("etc ."), ["Etc ."]);
    assert_eq!(written("egg . . ."), ["Egg.. ."]);
}

#[test]
fn the_absorbed_mark_is_dropped_where_it_is_understood() {
    assert_eq!(written(", egg , , egg , ."), ["Egg, egg."]);
    assert_eq!(written("egg ,"), ["Egg"]);
    assert_eq!(written("egg , , ."), ["Egg,."]);
    assert_eq!(written("egg . ,"), ["Egg.,"]);
}

#[test]
fn a_variant_follows_the_next_word_as_it_is_written() {
    assert_eq!(written("a egg a euro a"), ["An egg a euro a"]);
    assert_eq!(written("a zu dem egg"), ["A zum egg", "A zu dem egg"]);
}

#[test]
fn a_contraction_needs_entries_that_fit() {
    let both = language(&only_sentence(r#"P Det[article] "Hof""#));
    let with = |word: &str| {
        both.iter()
            .filter(|text| text.contains(word))
            .cloned()
            .collect::<Vec<_>>()
    };
    assert_eq!(with("I"), ["In a Hof", "In dem Hof", "Im Hof"]);
    assert!(!language(&only_sentence(r#"P Det[relative] "Hof""#)).contains(&"Im Hof".to_owned()));
}

#[test]
fn what_is_written_reads_back() {
    let words = [
        "zu", "dem", "a", "egg", "euro", "ßa", "etc", "etc.", "Hof", ",", ",", ",", ",", ".", "?",
        "...",
    ];
    let random = &mut Rng::with_seed(0);
    for _ in 0..400 {
        let daughters: Vec<String> = (0..random.u8(1..8))
            .map(|_| format!("\"{}\"", words[usize::from(random.u8(..16))]))
            .collect();
        let text = only_sentence(&daughters.join(" "));
        let (grammar, sentences) = (grammar(&text), language(&text));
        assert!(!sentences.is_empty());
        assert!(
            sentences
                .iter()
                .all(|it| parses(&mut Parser::new(&grammar), it)),
            "{daughters:?} as {sentences:?}"
        );
    }
}
