//! Precedences that the prover finds.

use crate::{results, system};

fn precedence(rules: &str) -> String {
    let report = system(rules).report();
    let mut lines = report
        .lines()
        .skip_while(|line| !line.starts_with("precedence"));
    lines
        .nth(1)
        .unwrap_or("none")
        .trim()
        .replace(" > any other de node", "")
}

#[test]
fn a_node_may_become_any_number_of_lesser_ones() {
    let rules =
        "rule de:a => de:b(de:b, de:c). rule de:c => de:b. rule de:b(?x...) => en:c(?x...).";
    assert_eq!(results(rules, "de:a"), ["en:c(en:c, en:c)"]);
    assert_eq!(precedence(rules), "de:a > de:c > de:b");
    assert_eq!(
        precedence("rule de:a => de:b. rule de:b => en:c."),
        "de:a > de:b"
    );
    assert_eq!(
        precedence("rule de:a(de:a) => de:b. rule de:b(de:b) => de:a."),
        "none"
    );
}

#[test]
fn nodes_of_one_name_are_ordered_by_a_feature() {
    for (rules, wanted) in [
        (
            "rule de:s[k=2 => k=3]. rule de:s[k=1 => k=2].",
            "de:s[k!=3] > de:s[k!=2]",
        ),
        ("rule de:s[~done => done=+](...).", "de:s[done!=+]"),
        (
            "rule de:s[gap=?g => ~gap](nothing => de:t, ...).",
            "de:s[gap=?_] > de:t",
        ),
        ("rule de:?c[k=1|2 => k=3].", "de:?_[k!=3]"),
    ] {
        assert_eq!(precedence(rules), wanted, "{rules}");
    }
}

#[test]
fn names_that_make_each_other_share_a_rank() {
    let rules = "rule de:a(de:a) => de:b(de:x, de:x). rule de:b(de:b) => de:a(de:x, de:x).";
    assert_eq!(precedence(rules), "de:a = de:b > de:x");
}

#[test]
fn the_order_of_the_rules_does_not_show_in_the_proof() {
    let mut rules = [
        "rule de:b => de:x.",
        "rule de:a => de:y.",
        "rule de:y => de:x(de:x).",
    ];
    let first = precedence(&rules.concat());
    rules.reverse();
    assert_eq!(precedence(&rules.concat()), first);
}
