//! `gpsg expand` and `gpsg compare`, as a user runs them.

use crate::{GERMAN, counts, gpsg, grammar, snapshot};

const TEACHING: &str = include_str!("../../grammars/metarules.gpsg");

#[test]
fn expand_shows_each_rule_with_its_derivation() {
    snapshot("german-expanded", &gpsg("expand", GERMAN, &[], 0).0);
    let (out, err) = gpsg("expand", TEACHING, &[], 0);
    assert!(err.contains("the closure has no end"), "{err}");
    snapshot("teaching-expanded", &out);
}

#[test]
fn trees_show_the_same_derivations_with_both_engines() {
    let sentences = [
        "ihn hat er gesehen",
        "wird-gesehen von ihr er",
        "er behauptet ihn gesehen zu-haben",
    ];
    let trees = |engine| {
        gpsg(
            "parse",
            GERMAN,
            &[&sentences[..], &["--engine", engine]].concat(),
            0,
        )
        .0
    };
    assert_eq!(trees("datalog"), trees("procedural"));
    snapshot("german-trees", &trees("datalog"));
}

#[test]
fn the_teaching_grammar_passes_its_suite() {
    let suite = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/metarules.suite");
    for engine in ["datalog", "procedural"] {
        gpsg("test", TEACHING, &[suite, "--engine", engine], 0);
    }
}

#[test]
fn an_expansion_keeps_stems_aliases_and_orthography() {
    let text = r#"
        category S, V, N, P. feature NUM: sg, pl. feature X: bool. alias Pl = N[pl]. total NUM. start S.
        rule S -> V, N, P*. rule P -> "in" N. rule P -> "," "a" .
        metarule S -> V, W, N => S -> V, W.
        stem "fish", "fisch": N; "fish": [sg|pl].
        word "swim": V. word ".": P. word "the": N[+X].
        text capital. text attach ".", ",". text final ".". text absorb ",".
        contraction preferred "inthe": "in", "the" N. variant "an" of "a" before "f" except "fo"."#;
    let sentences = [
        "Swim fish.",
        "swim inthe",
        "swim, an fish",
        "swim, a fish",
        "fish",
    ];
    let expected = counts(&grammar(text), &sentences);
    // Two stems in two numbers. A full stop that is not written may be supplied as one more P, or
    // not.
    assert_eq!(expected, ["4", "2", "8", "0", "0"]);
    assert_eq!(
        counts(&grammar(&gpsg("expand", text, &[], 0).0), &sentences),
        expected
    );
}

#[test]
fn expand_says_that_an_nltk_grammar_has_no_metarules() {
    assert!(
        gpsg("expand", "S -> 'a' S | 'a'", &[], 2)
            .1
            .contains("no metarules")
    );
}

#[test]
fn compare_keeps_times_out_of_its_results() {
    let sentences = ["Lee was seen yesterday by Kim", "Kim saw", "Kim snored"];
    let (out, err) = gpsg("compare", TEACHING, &sentences, 0);
    assert_eq!(out.matches("same: ").count(), 3, "{out}");
    assert!(
        out.contains("procedural  1 analysis, ") && out.contains("total: 3 same, 0 different"),
        "{out}"
    );
    assert!(
        !out.contains(" ms") && err.matches("time: datalog ").count() == 4,
        "{out}{err}"
    );
    assert!(err.contains("unknown word `snored`"), "{err}");
    assert_eq!(
        gpsg(
            "compare",
            TEACHING,
            &[&sentences[..], &["--jobs", "1"]].concat(),
            0
        )
        .0,
        out
    );
    assert!(
        gpsg("compare", TEACHING, &["--quiet", "Kim slept"], 0)
            .0
            .starts_with("total: 1 same")
    );
}

#[test]
fn compare_names_the_engine_that_reaches_a_limit() {
    let (_, err) = gpsg(
        "compare",
        TEACHING,
        &["Lee was seen by Kim", "--limit-chart-size", "3"],
        2,
    );
    assert!(
        err.contains("chart-size") && err.contains("with the datalog engine"),
        "{err}"
    );
}
