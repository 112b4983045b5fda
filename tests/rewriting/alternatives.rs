//! Input terms with alternatives, and terms too large to unfold.

use gpsg::render::ResultListing;
use gpsg::rewriting::Term;
use gpsg::{ErrorKind, Limits};

use crate::{results, rewrite, system};

const RULES: &str = "rule de:l(?xs...) => en:l(?xs...).
    rule de:n[cas=nom](?w) => en:subject(?w). rule de:n[cas=acc|dat](?w) => en:object(?w).";

#[test]
fn values_and_terms_may_be_disjunctive() {
    assert_eq!(
        results(RULES, r#"de:n[cas=nom|gen|acc|dat]("a" | "b") | en:x"#),
        [
            r#"en:object("a")"#,
            r#"en:object("b")"#,
            r#"en:subject("a")"#,
            r#"en:subject("b")"#,
            "en:x"
        ]
    );
    let term = Term::parse(r#"de:l(de:n[cas=nom|acc], "a" | "b")"#, &Limits::default()).unwrap();
    assert_eq!(
        term.to_string(),
        r#"de:l(de:n[cas=nom] | de:n[cas=acc], "a" | "b")"#
    );
    assert_eq!(term.children()[1].as_word(), None);
    assert_eq!(term.children()[1].alternatives().len(), 2);
}

#[test]
fn they_are_not_multiplied_out() {
    let term = format!(
        "de:l({})",
        [r#"de:n[cas=nom|acc|dat]("a" | "b")"#; 40].join(", ")
    );
    assert_eq!(
        rewrite(&system(RULES), &term).count().to_string(),
        4u128.pow(40).to_string()
    );
    let deep = format!("{}\"a\"{}", "de:n[cas=nom|acc](".repeat(40), ")".repeat(40));
    assert_eq!(
        rewrite(&system(RULES), &deep).count().to_string(),
        2u128.pow(40).to_string()
    );
}

#[test]
fn too_many_combinations_on_one_node_are_a_limit_error() {
    let features: Vec<String> = (0..70).map(|n| format!("f{n}=a|b")).collect();
    let error = Term::parse(
        &format!("de:n[{}]", features.join(", ")),
        &Limits::default(),
    );
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_term_too_large_to_print_is_a_limit_error() {
    let limits = Limits::default();
    let system = system("rule de:n(?x) => en:n(?x, ?x) where finished ?x.");
    let text = format!("{}\"x\"{}", "de:n(".repeat(40), ")".repeat(40));
    let term = Term::parse(&text, &limits).unwrap();
    let results = system.rewrite(&term, &limits).unwrap();
    assert_eq!(results.count().to_u64(), Some(1));
    let listing = ResultListing::new(&term, &results, &limits);
    let mut out = Vec::new();
    for outcome in [listing.write_text(&mut out), listing.write_json(&mut out)] {
        assert!(
            outcome
                .unwrap_err()
                .to_string()
                .contains("too large to print")
        );
    }
    assert!(out.is_empty());
    let result = results.iter().next().unwrap();
    assert_eq!(
        results.derivation(&result).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert!(
        rewrite(&system, &format!("de:stuck({text})"))
            .why_none()
            .is_some()
    );
}
