//! What a grammar means, where random grammars seldom go.

use std::path::Path;

use gpsg::{ErrorKind, Grammar, Limits, Parser};

use crate::{ENGINES, brackets, check, grammar, snapshot};

const DECLARATIONS: &str =
    "category S, P, A, B. feature F, H: a, b. feature SLASH: category. start S.";

fn with(statements: &str) -> Grammar {
    grammar(&format!("{DECLARATIONS}\n{statements}"))
}

#[test]
fn each_part_of_the_formalism_passes_its_suite() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/parsing/cases");
    let suites: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "suite")
        .collect();
    assert_eq!(suites.len(), 10);
    for suite in suites {
        check(
            &Grammar::load(suite.with_extension("gpsg")).unwrap(),
            &std::fs::read_to_string(suite).unwrap(),
        );
    }
}

#[test]
fn trees_show_final_features() {
    let cases = [
        (
            "tiny",
            "grammars/tiny.gpsg",
            &[
                "the cats the dog chases",
                "she sees the dog with a telescope",
            ][..],
        ),
        (
            "agreement_groups",
            "grammars/examples/figure-1.gpsg",
            &["sie habe ich gebeten sich zu-beeilen"],
        ),
        (
            "delayed_instantiation",
            "tests/parsing/cases/delayed-instantiation.gpsg",
            &["x y za", "y x zb", "x y z"],
        ),
        (
            "head_features",
            "tests/parsing/cases/head-features.gpsg",
            &["Kim and Lee sing", "Kim danced and sings"],
        ),
    ];
    for (name, path, sentences) in cases {
        let grammar = Grammar::load(path).unwrap();
        let forests = sentences
            .iter()
            .map(|sentence| Parser::new(&grammar).parse(sentence).unwrap());
        let trees = forests.flat_map(|forest| {
            forest
                .trees()
                .map(|tree| format!("{}\n{}\n", forest.sentence(), tree.unwrap()))
                .collect::<Vec<_>>()
        });
        snapshot(name, &trees.collect::<String>());
    }
}

#[test]
fn identical_daughters_are_interchangeable_starred_or_not() {
    check(
        &with(r#"rule S -> A, A*, A*. word "a": A."#),
        "1: a\n1: a a a",
    );
    check(
        &with(r#"rule S -> A* B* A*. word "a": A. word "b": B."#),
        "1:\n1: a a\n1: a b a\n0: b a b",
    );
    check(
        &with(r#"rule S -> A[F=?x], A[F=?y]. word "a": A."#),
        "1: a a",
    );
    check(
        &with(r#"rule S -> A[F=?x], A[F=?y], B[F=?x, H=?y]. word "a": A. word "b": B."#),
        "2: a a b",
    );
    check(
        &with(r#"foot F. rule S -> A[F=?x], A[F=?y]. word "a": A."#),
        "2: a a",
    );
}

#[test]
fn a_rule_written_twice_is_one_rule() {
    let rules =
        "rule S -> A[F=?x], A[F=?y], B[F=?x, H=?y]. rule S -> B[H=?p, F=?q], A[F=?p], A[F=?q].";
    check(
        &with(&format!(r#"{rules} word "a": A. word "b": B."#)),
        "2: a b a",
    );
    check(
        &with(
            r#"rule S -> A (B). rule S -> A, (B), (B). word "a": A. word "a": A[F=?x]. word "b": B."#,
        ),
        "1: a\n2: a b\n1: b a",
    );
}

#[test]
fn repetitions_share_their_named_variables() {
    check(
        &with(r#"rule S -> A[F=?x]*. word "a": A[F=a]. word "b": A[F=b]."#),
        "1: a a\n0: a b",
    );
    check(
        &with(r#"rule S -> A*. word "a": A[F=a]. word "b": A[F=b]."#),
        "1: a b",
    );
}

#[test]
fn left_recursion_and_empty_rules() {
    check(
        &with(r#"rule S -> P S A. rule S -> . rule P -> . word "a": A."#),
        "1:\n1: a\n1: a a a",
    );
    check(
        &with(r#"rule S -> P, P, A. rule P -> . rule P -> B. word "a": A. word "b": B."#),
        "3: a\n3: b a\n1: b a b",
    );
}

#[test]
fn a_cycle_is_infinite_and_lists_the_trees_without_it() {
    let cyclic = with(r#"rule S -> P. rule P -> S. rule P -> A. word "a": A. word "b": B."#);
    check(&cyclic, "infinite: a\n0: b");
    assert_eq!(brackets(&cyclic, "a"), ["(S (P (A a)))"]);
    // A cycle that no analysis passes through does not count.
    check(
        &with(r#"rule S -> A. rule P -> P. rule P -> A. word "a": A."#),
        "1: a",
    );
    check(
        &with(r#"rule S -> A, P*. rule P -> . lp [F=a] < [H=b]. word "a": A."#),
        "infinite: a",
    );
}

#[test]
fn a_tangle_of_cycles_is_listed_without_dead_ends() {
    let names: Vec<String> = (0..30).map(|n| format!("X{n}")).collect();
    let tangle: String = names
        .iter()
        .map(|name| format!("{name} -> {} | S\n", names.join(" | ")))
        .collect();
    assert_eq!(
        brackets(&grammar(&format!("S -> X0 | A\nA -> 'a'\n{tangle}")), "a"),
        ["(S (A a))"]
    );
}

#[test]
fn no_category_contains_itself() {
    check(
        &with(r#"rule S -> A ?x @ A[SLASH=?x]. word "a": A."#),
        "0: a a",
    );
    check(
        &grammar("S -> A[F=?x, G=[H=?x]]\nA[F=?y, G=?y] -> 'a'\nA -> 'b'"),
        "0: a\n1: b",
    );
}

#[test]
fn statements_can_share_variables() {
    let same = with(
        r#"rule S -> A, B. lp A[F=?x] < B[F=?x]. word "a": A[F=a]. word "b": B[F=a]. word "c": B[F=b]."#,
    );
    check(&same, "1: a b\n0: b a\n1: c a");
    let copied = with(r#"rule S -> A[H=b]. fcr A[F=?x] => [H=?x]. word "a": A[F=a]. word "b": A."#);
    check(&copied, "0: a");
    assert_eq!(brackets(&copied, "b"), ["(S (A[F=b,H=b] b))"]);
}

#[test]
fn fcrs_reach_into_category_values() {
    let gaps = with(
        r#"rule S -> A/?x ?x @ B. fcr B[F=a] => [H=a]. word "a": A/[H=b]. word "b": B[F=a]. word "c": B."#,
    );
    check(&gaps, "0: a b\n1: a c");
}

#[test]
fn constraints_out_of_reach_are_settled_together() {
    let text = r#"total F. rule S -> A B. lp B[F=a] < A[F=a]. lp B[F=b] < A[F=a]. word "a": A. word "b": B."#;
    check(&with(text), "1: a b");
    check(
        &with(&format!("{text} fcr A[F=b] => [H=a]. fcr A[F=b] => [H=b].")),
        "0: a b",
    );
}

#[test]
fn ambiguous_daughters_of_a_flat_rule_do_not_multiply_the_edges() {
    let flat = with(
        r#"head F. rule S -> B[+head], A*. lp B < A. lp [H=a] < B. word "a": A[F=a|b]. word "b": B."#,
    );
    check(
        &flat,
        &format!("1267650600228229401496703205376: b{}", " a".repeat(100)),
    );
}

#[test]
fn ambiguous_daughters_that_agree_do_not_multiply_the_edges() {
    let names: Vec<String> = (0..20).map(|n| format!("X{n}")).collect();
    let words: String = names
        .iter()
        .map(|name| format!(r#"word "{name}": {name}[a|b]. word "{name}": {name}."#))
        .collect();
    let rule = format!("rule S -> {}[+agr].", names.join("[+agr], "));
    let wide = grammar(&format!(
        "category S, {}. feature F: a, b. agreement F. start S. lp X0 < X1. {rule} {words}",
        names.join(", ")
    ));
    // All are `a` or open, or all are `b` or open.
    check(
        &wide,
        &format!("{}: {}", 2 * (1 << 20) - 1, names.join(" ")),
    );
}

#[test]
fn growing_categories_name_the_limit_and_the_rule() {
    let mut limits = Limits::default();
    limits.chart_size = 200_000;
    let cases = [
        (
            "rule deeper: S[SLASH=S/?x] -> S/?x. rule S -> A.",
            "rule `deeper`",
            "nesting",
        ),
        (
            "rule one: S[SLASH=A/?x] -> S/?x. rule two: S[SLASH=B/?x] -> S/?x. rule S -> A.",
            "rule `",
            "chart-size",
        ),
        (
            "fcr again: A => [SLASH=A]. rule S -> A.",
            "FCR `again`",
            "nesting",
        ),
    ];
    for (rules, culprit, limit) in cases {
        let text = format!(r#"{DECLARATIONS} {rules} rule S -> B B. word "a": A. word "b": B."#);
        let grammar = Grammar::from_text_with("growth.gpsg", &text, &limits).unwrap();
        for engine in ENGINES {
            let error = Parser::new(&grammar).engine(engine).parse("a").unwrap_err();
            let message = error.diagnostics()[0].message();
            assert_eq!(error.kind(), ErrorKind::Limit);
            // Which limit comes first depends on the order in which an engine works.
            assert!(
                message.contains(culprit)
                    && (message.contains(limit) || message.contains("nesting")),
                "{message}"
            );
        }
    }
}
