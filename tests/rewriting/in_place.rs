//! Rules whose arrows stand inside.

use crate::results;

const REST: &str = "rule de:?c[?f...](?xs...) => en:?c[?f...](?xs...).";

fn only(rules: &str, term: &str) -> String {
    let results = results(&format!("{rules} {REST}"), term);
    assert_eq!(results.len(), 1, "{results:?}");
    results[0].clone()
}

#[test]
fn the_context_keeps_all_its_features_and_its_order() {
    let rule = r#"rule de:s[k=1|2]{de:v("a") => en:v("b"), de:t[role=agent](...), ...}."#;
    assert_eq!(
        only(
            rule,
            r#"de:s[k=2, m=x](de:p, de:t[role=agent, n=1]("w"), de:q, de:v[z=1]("a"))"#
        ),
        r#"en:s[k=2, m=x](en:p, en:t[n=1, role=agent]("w"), en:q, en:v("b"))"#
    );
}

#[test]
fn features_are_changed_added_and_removed() {
    assert_eq!(
        only(
            "rule de:t[a=1, b=?x, ~c => a=2, ~b, c=?x, ~d].",
            "de:t[a=1, b=7, d=1, e=1]"
        ),
        "en:t[a=2, c=7, e=1]"
    );
    assert_eq!(
        only(
            "rule (de:t => en:u)[=> k=1](?_, ...).",
            r#"de:t[m=1]("a", "b")"#
        ),
        r#"en:u[k=1, m=1]("a", "b")"#
    );
}

#[test]
fn children_are_deleted_and_inserted() {
    let term = "de:s(de:a, de:gone, de:b)";
    assert_eq!(
        only(
            "rule de:s(?_, de:gone => nothing, nothing => en:new, ...).",
            term
        ),
        "en:s(en:a, en:new, en:b)"
    );
    assert_eq!(
        only(
            "rule de:s{nothing => en:new, de:gone => nothing, ...}.",
            term
        ),
        "en:s(en:a, en:b, en:new)"
    );
    assert_eq!(
        only(
            "rule de:s(nothing:x => nothing, de:a => en:b).",
            "de:s(nothing:x, de:a)"
        ),
        "en:s(en:b)"
    );
}

#[test]
fn rules_that_commute_at_one_node_give_one_result() {
    let rules = "rule de:s{de:a => en:x, ...}. rule de:s{de:b => en:y, ...}.";
    assert_eq!(
        only(rules, "de:s(de:c, de:b, de:a)"),
        "en:s(en:c, en:y, en:x)"
    );
}

#[test]
fn the_links_of_a_chain_may_differ() {
    let term = r#"de:t(de:s[f=1](de:x, de:s[f=2]("w")))"#;
    for value in ["1|2", "?_"] {
        assert_eq!(
            only(
                &format!(r#"rule de:t(de:s[f={value}]+("w")) => en:ok."#),
                term
            ),
            "en:ok"
        );
    }
    for value in ["1|3", "?same"] {
        assert_ne!(
            only(
                &format!(r#"rule de:t(de:s[f={value}]+("w")) => en:ok."#),
                term
            ),
            "en:ok"
        );
    }
    assert_eq!(
        only(
            r#"rule de:t(de:?_+("w")) => en:ok."#,
            r#"de:t(de:a(de:b("w")))"#
        ),
        "en:ok"
    );
    assert_eq!(
        only(r#"rule de:t((de:s => en:z)[f=1|2]+("w" => "v"))."#, term),
        r#"en:t(en:z[f=1](en:x, en:z[f=2]("v")))"#
    );
}
