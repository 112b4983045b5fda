//! What holds for any sentence.

use gpsg::Parser;

use super::*;

/// Each string of the words, up to a length.
fn strings(words: &[&str], length: u32) -> Vec<String> {
    let string = |length: u32, number: usize| {
        (0..length)
            .map(|place| words[number / words.len().pow(place) % words.len()])
            .collect::<Vec<_>>()
            .join(" ")
    };
    (1..=length)
        .flat_map(|length| (0..words.len().pow(length)).map(move |number| string(length, number)))
        .collect()
}

fn check(grammar: &Grammar, sentences: Vec<String>) {
    let mut parser = Parser::new(grammar);
    let mut parses = |sentence: &str| !parser.parse(sentence).unwrap().count().is_zero();
    for sentence in sentences {
        let explanation = json(grammar, &sentence);
        let misses = explanation["misses"]
            .as_array()
            .map_or(&[][..], |misses| misses);
        assert_eq!(explanation["accepted"], parses(&sentence), "{sentence}");
        assert_eq!(misses.is_empty(), parses(&sentence), "{sentence}");
        for miss in misses {
            assert!(
                miss["mend"].as_str().is_none_or(&mut parses),
                "{sentence}: {miss}"
            );
            for cause in miss["causes"].as_array().unwrap() {
                assert!(
                    cause["words"][0].is_object() && cause["statements"][0].is_object(),
                    "{sentence}: {cause}"
                );
            }
        }
    }
}

#[test]
fn each_short_string_has_an_analysis_or_a_cause_that_cites_the_grammar() {
    check(&load(CLAUSES), strings(&["her", "this", "dogs", "sees"], 3));
    check(&load(CASES), strings(&["den", "Hund", "sieht"], 3));
    check(
        &load("grammars/examples/delayed-constraints.gpsg"),
        strings(&["d", "e", "cm", "cp"], 3),
    );
}
