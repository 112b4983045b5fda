//! What one metarule makes of a rule, and closures that have no end.

use gpsg::{Engine, ErrorKind, Grammar, Limits, Parser};

use crate::{counts, gpsg, grammar};

const DECLARATIONS: &str = r#"
    category S, V, A, B, C. feature F, G: bool. feature SLASH: category. foot SLASH. start S.
    word "v": V. word "a": A. word "b": B. word "c": C.
"#;

/// The derived rules, each with its derivation, sorted.
fn derived(statements: &str) -> Vec<String> {
    let (out, _) = gpsg("expand", &format!("{DECLARATIONS}{statements}"), &[], 0);
    let lines = out
        .lines()
        .filter_map(|line| line.strip_prefix("rule "))
        .filter(|line| line.contains('#'));
    let mut rules: Vec<String> = lines.map(|line| line.replace(".  #", " #")).collect();
    rules.sort();
    rules
}

fn counted(statements: &str, sentences: &[&str]) -> String {
    counts(&grammar(&format!("{DECLARATIONS}{statements}")), sentences).join(" ")
}

#[test]
fn the_mother_unifies_and_a_variable_is_replaced_in_one_place() {
    let rules =
        derived("rule S[F=?f] -> V[F=?f]. rule S[+F] -> A. metarule m: S[-F] -> W => S[+F] -> W.");
    assert_eq!(rules, ["S[+F] -> V[-F] # m"]);
}

#[test]
fn a_daughter_must_extend_its_pattern() {
    let rules = derived(
        "rule S -> V, A. rule S -> B, A[+F, +G]. rule S -> C, A[F=?f, G=?f]. metarule m: S -> W, A[+F] => S -> W.",
    );
    assert_eq!(rules, ["S -> B # m"]);
}

#[test]
fn ordered_rules_and_starred_daughters_are_not_matched() {
    assert_eq!(
        derived(
            "rule S -> V A. rule S -> V, A*. rule S -> B*, A. metarule m: S -> W, A => S -> W."
        ),
        ["S -> B* # m"]
    );
}

#[test]
fn without_rest_there_may_be_no_other_daughters() {
    assert_eq!(
        derived("rule S -> V, A. rule S[+F] -> V, A, B*. metarule m: S -> V, A => S -> V."),
        ["S -> V # m"]
    );
}

#[test]
fn a_tag_as_a_value_is_the_daughter_with_its_variables_and_without_head() {
    let rules = derived(
        "rule S -> V[F=?f], A[F=?f, +agr, +head]. metarule m: S -> W, ?x @ A => S/?x -> W.",
    );
    assert_eq!(rules, ["S/A[+agr, F=?a] -> V[F=?a] # m"]);
}

#[test]
fn a_foot_feature_of_the_output_alone_is_undefined_in_the_input() {
    let rules = derived(
        "rule S -> V, A, B. rule S/?y -> C/?y, A. metarule m: S -> W, ?x @ [cat=A|B] => S/?x -> W.",
    );
    assert_eq!(
        rules,
        ["S/A -> C[~SLASH] # m", "S/A -> V, B # m", "S/B -> V, A # m"]
    );
}

#[test]
fn looking_at_a_foot_feature_does_not_mention_it() {
    assert_eq!(
        derived("rule S -> V, A. metarule m: S -> V[SLASH=?x], A => S -> V."),
        ["S -> V # m"]
    );
}

#[test]
fn a_name_is_written_over_only_if_one_untagged_input_has_it() {
    let once = derived("rule S -> A[+F, +head], B. metarule m: S -> A, B => S -> A[+G].");
    assert_eq!(once, ["S -> A[+F, +G, +head] # m"]);
    assert_eq!(
        derived("rule S -> A[+F], A[+F]. metarule m: S -> A, A => S -> A[+G]."),
        ["S -> A[+G] # m"]
    );
}

#[test]
fn a_changed_daughter_shares_its_other_values_with_its_tag() {
    let rules = derived("rule S -> V, A. metarule m: S -> W, ?x @ A => S/?x -> W, ?x @ A[+F].");
    assert_eq!(rules, ["S/A[agr=?a, G=?b] -> V, A[agr=?a, +F, G=?b] # m"]);
}

#[test]
fn a_rule_with_several_derivations_counts_once() {
    let text = "rule S -> V, A, B. rule S -> V, A, C. rule S -> V, C. metarule S -> V, W, [] => S -> V, W.";
    assert_eq!(counted(text, &["v", "v a", "c v", "v b c"]), "1 1 1 0");
}

#[test]
fn finite_closure_follows_every_derivation_of_a_rule() {
    // Both give `S -> V, A`, and only one of the two derivations leaves `one` to be used.
    let text = "rule S -> V, A, B. closure finite.
        metarule one: S -> V, W, [] => S -> V, W. metarule two: S -> V, A, B => S -> V, A.";
    assert_eq!(counted(text, &["v", "v a", "v b"]), "1 1 1");
    assert_eq!(
        counted(
            "rule S -> V. closure finite. metarule S -> W => S -> W, (A), (B).",
            &["v a b", "v a a"]
        ),
        "1 0"
    );
}

const ADVERB: &str = "rule S -> V. metarule add: S -> V, W => S -> V, W, A.";

#[test]
fn added_daughters_have_no_cap() {
    assert_eq!(
        counted(
            ADVERB,
            &[&("a ".repeat(70) + "v" + &" a".repeat(70)), "a a"]
        ),
        "1 0"
    );
}

#[test]
fn a_derivation_may_pass_through_a_longer_rule() {
    let text = format!("{ADVERB} metarule use: S[-F] -> V, W, A, A, A, A, A => S[+F] -> V, W, B.");
    assert_eq!(counted(&text, &["v b", "v b a", "v b b"]), "1 1 0");
    assert!(derived(&text).contains(&"S[+F] -> V, B # add x5, use".to_owned()));
    // Adding a daughter and deleting it leaves a rule with another mother.
    let text =
        "rule S -> V. metarule S[-F] -> V, W => S -> V, W, A. metarule S -> V, W, A => S -> V, W.";
    assert_eq!(counted(text, &["v", "v a", "v a a a"]), "2 1 1");
}

#[test]
fn added_daughters_can_be_changed_any_number_of_times() {
    let text = format!("{ADVERB} metarule swap: S -> W, A, A => S -> W, B.");
    assert_eq!(counted(&text, &["v b b b b b b b a", "b"]), "1 0");
    assert!(derived(&text).contains(&"S -> V, B, B # add x4, swap x2".to_owned()));
}

#[test]
fn daughters_that_are_added_together_stay_together() {
    let text = "rule S -> V. metarule S -> V, W => S -> V, W, A[F=?f], B[F=?f].";
    // Two pairs can be formed in two ways, and each way can take either of the rule's pairs first.
    assert_eq!(counted(text, &["v a b", "v a a b", "v a b a b"]), "1 0 4");
}

#[test]
fn an_added_daughter_may_need_another() {
    let text = format!("{ADVERB} metarule S -> W, A => S -> W, A, B.");
    assert_eq!(counted(&text, &["v b", "v b b b a", "v a a a b"]), "0 1 1");
}

#[test]
fn a_closure_that_is_too_large_is_an_error() {
    let mut limits = Limits::default();
    limits.derived_rules = 10;
    let text = format!(
        "{DECLARATIONS} rule S -> V, A, B, C, A[+F], B[+F]. metarule omit: S -> V, W, [] => S -> V, W."
    );
    let grammar = Grammar::from_text_with("g.gpsg", &text, &limits).unwrap();
    for engine in [Engine::Datalog, Engine::Procedural] {
        let error = Parser::new(&grammar)
            .engine(engine)
            .parse("v a")
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit
                && error.to_string().contains("`omit` derives too many rules"),
            "{error}"
        );
    }
}
