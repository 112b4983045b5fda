//! Each part of the notation, and each clause of the meaning, on a case worked out from the manual.

use gpsg::Limits;
use gpsg::rewriting::Term;

use crate::{results, rewrite, system};

const NONE: [&str; 0] = [];

#[test]
fn terms_print_as_they_read() {
    let text = r#"de:V[BAR=3, PAS=-, VFORM=zu-inf, gloss="a \"b\"", neg=+](@1=de:"N'"("ä\\"), de:gap(@1))"#;
    assert_eq!(
        Term::parse(text, &Limits::default()).unwrap().to_string(),
        text
    );
}

#[test]
fn a_shared_translation_does_not_leak() {
    let rules = "rule de:a => en:c. rule de:a => en:d. rule de:b => en:c.";
    assert_eq!(
        results(rules, "en:p(de:a, de:b)"),
        ["en:p(en:c, en:c)", "en:p(en:d, en:c)"]
    );
}

#[test]
fn overlapping_alternatives_count_once() {
    let rules =
        "rule de:p => en:p(en:x, en:y). rule de:q(de:p) => en:p(de:a, en:y). rule de:q(de:p) => en:p(en:x, de:a).
                 rule de:a => en:x. rule de:a => en:y.";
    let results = rewrite(&system(rules), "de:q(de:p)");
    assert_eq!(
        (results.count().to_u64(), results.iter().count()),
        (Some(3), 3)
    );
}

#[test]
fn a_default_waits_for_a_step_above() {
    let rules = "rule de:s(?x, ?y) => en:s(?y, ?x). rule de:v => en:plain. rule en:s(de:v, ?x) => en:special.";
    assert_eq!(results(rules, r#"de:s("w", de:v)"#), ["en:special"]);
    assert_eq!(
        results(rules, r#"de:s(de:v, "w")"#),
        [r#"en:s("w", en:plain)"#]
    );
}

#[test]
fn when_all_wait_the_innermost_fire() {
    let rules = "rule de:s(de:a, en:b) => en:one. rule de:s(en:a, de:b) => en:two.
                 rule de:a => en:a. rule de:b => en:b. rule de:s(?x, ?y) => en:neither.";
    assert_eq!(results(rules, "de:s(de:a, de:b)"), ["en:one", "en:two"]);
}

#[test]
fn features_are_carried_deleted_and_overwritten() {
    let rules =
        "rule de:?c[cas=dat, ~neg, ?f...](de:d[?g...]) => en:?c[?f..., ?g..., ~gen, per=3].";
    assert_eq!(
        results(
            rules,
            "de:np[cas=dat, def=-, gen=m, num=sg, per=1](de:d[def=+])"
        ),
        ["en:np[def=+, num=sg, per=3]"]
    );
    assert_eq!(results(rules, "de:np[cas=dat, neg=+](de:d)"), NONE);
}

#[test]
fn words_and_values_convert() {
    assert_eq!(
        results(
            "rule de:v[t=?t](?w) => en:v[lemma=?w](?t).",
            r#"de:v[t=past]("go on")"#
        ),
        [r#"en:v[lemma="go on"]("past")"#]
    );
    assert_eq!(
        results("rule de:v(?w) => en:v[lemma=?w].", "de:v(en:x)"),
        NONE
    );
}

#[test]
fn numbers_of_any_size_compare_by_size() {
    let rules =
        "rule de:n[a=?a, b=?b] => en:less where ?a < ?b. rule de:n[a=?a, b=?b] => en:other.";
    let (large, larger) = ("9".repeat(50), format!("1{}", "0".repeat(50)));
    for (a, b) in [
        (large.as_str(), larger.as_str()),
        ("-3", "-2"),
        ("007", "7"),
        ("7", "008"),
        ("99", "1_0"),
    ] {
        assert_eq!(
            results(rules, &format!("de:n[a={a:?}, b={b:?}]")),
            ["en:less"],
            "{a} {b}"
        );
        assert_eq!(
            results(rules, &format!("de:n[a={b:?}, b={a:?}]")),
            ["en:other"],
            "{b} {a}"
        );
    }
}

#[test]
fn conditions_compare_and_make_a_rule_specific() {
    let rules = "rule de:n[k=?k] => en:other.
                 rule de:n[k=?k] => en:small where ?k >= 2 and ?k < 10 or ?k = few.
                 rule de:n[k=3|4] => en:tiny.
                 rule de:n[k=?k, m=?m] => en:mixed where ?k ≠ ?m.";
    let cases = [
        ("k=9", "small"),
        ("k=10", "other"),
        ("k=few", "small"),
        ("k=3", "tiny"),
        ("k=1, m=1", "other"),
        ("k=1, m=2", "mixed"),
    ];
    for (features, name) in cases {
        assert_eq!(
            results(rules, &format!("de:n[{features}]")),
            [format!("en:{name}")],
            "{features}"
        );
    }
}

#[test]
fn a_copy_is_of_one_finished_alternative() {
    let rules = "rule de:two(?x) => en:and(?x, ?x) where finished ?x. rule de:a => en:x. rule de:a => en:y.";
    assert_eq!(
        results(rules, "de:two(de:a)"),
        ["en:and(en:x, en:x)", "en:and(en:y, en:y)"]
    );
    let rules = "category de:n(word). rule de:n(?w) => en:n(?w, ?w).";
    assert_eq!(results(rules, r#"de:n("so")"#), [r#"en:n("so", "so")"#]);
}

#[test]
fn a_chain_keeps_each_links_children_and_features() {
    let rules = "rule de:top(de:s[?f...]+(de:gap)) => en:s[?f...]+(en:here). rule de:s(?xs...) => en:plain(?xs...).";
    let term = r#"de:top(de:s[k=1]("a", de:s[k=2](de:s(de:gap), de:s("b"))))"#;
    assert_eq!(
        results(rules, term),
        [r#"en:s[k=1]("a", en:s[k=2](en:s(en:here), en:plain("b")))"#]
    );
    assert_eq!(results(rules, "de:top(de:s(de:gap))"), ["en:s(en:here)"]);
    assert_eq!(results(rules, "de:top(de:s(en:x(de:s(de:gap))))"), NONE);
}

#[test]
fn a_shared_node_is_translated_once() {
    let rules = "rule de:a => en:x. rule de:a => en:y. rule de:s(?xs...) => en:s(?xs...).";
    let both = ["en:s(@1=en:x, en:s(@1))", "en:s(@1=en:y, en:s(@1))"];
    assert_eq!(results(rules, "de:s(@1=de:a, de:s(@1))"), both);
    assert_eq!(
        results(
            &format!("{rules} rule de:t(de:b, de:b) => en:s(@1=de:a, en:s(@1))."),
            "de:t(de:b, de:b)"
        ),
        both
    );
}

#[test]
fn fresh_constants_avoid_those_that_are_there() {
    let rules = "rule de:n => en:n[a=?x, b=?x] where ?x = new uc. rule de:n => en:n[a=?y, b=?y] where ?y = new uc.";
    assert_eq!(
        results(rules, "en:s[r=uc2](de:n, de:n)"),
        ["en:s[r=uc2](en:n[a=uc1, b=uc1], en:n[a=uc3, b=uc3])"]
    );
}

#[test]
fn the_target_grammar_filters_results() {
    let rules = r#"rule de:w => en:det("a"). rule de:w => en:det("an"). rule de:w => en:n[num=sg]("b").
                   start en:np. production en:np -> (en:det), en:n[num=sg]+.
                   production en:det -> "a" | "the". production en:n -> word."#;
    let wanted = [
        r#"en:np(en:det("a"), en:n[num=sg]("b"))"#,
        r#"en:np(en:n[num=sg]("b"), en:n[num=sg]("b"))"#,
    ];
    assert_eq!(results(rules, "en:np(de:w, de:w)"), wanted);
    let objection = rewrite(&system(rules), "de:w").why_none().unwrap();
    assert_eq!(
        objection.message(),
        "the target grammar does not start with en:det"
    );
}
