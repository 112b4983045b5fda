//! Derivations, and where analyses differ.

use super::*;

#[test]
fn derivations() {
    let sentences = ["Her the dog sees.", "She sees the dog with her."];
    let entries = read(
        "g.fcfg",
        "S -> N V \n N[NUM=sg, PER=3] -> 'sheep' \n N[NUM=pl, PER=3] -> 'sheep' \n V -> 'slept'",
    );
    snapshot(
        "accepted",
        &[(&load(CLAUSES), &sentences), (&entries, &["sheep slept"])],
    );
}

#[test]
fn differences_come_from_the_packed_forest() {
    let explanation = json(&read("g.cfg", "E -> E '+' E | 'n'"), &["n"; 41].join(" + "));
    assert_eq!(explanation["count"], "2622127042276492108820");
    assert_eq!(explanation["differences"][0]["text"], "n + n + n");
    assert_eq!(
        explanation["differences"][0]["readings"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    assert_eq!(explanation["more_differences"], true);
}

#[test]
fn a_cycle_is_a_difference() {
    let explanation = json(&read("g.cfg", "S -> S E | 'a' \n E ->"), "a");
    assert_eq!(explanation["count"], "infinite");
    assert_eq!(explanation["differences"][0]["text"], "a");
}
