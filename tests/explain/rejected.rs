//! Each kind of cause, and the order among causes.

use super::*;

fn case(name: &str) -> Grammar {
    load(&format!("tests/parsing/cases/{name}.gpsg"))
}

#[test]
fn a_clash_names_the_feature_both_values_and_their_words() {
    let grammar = case("agreement");
    assert_eq!(
        causes(&grammar, "sieht der Hunde den Hund"),
        ["`der` and `Hunde` do not agree in NUM: sg against pl"]
    );
    let clauses = [
        "Her sleeps.",
        "She thinks that the dogs in the garden sleeps.",
    ];
    snapshot(
        "clashes",
        &[
            (
                &grammar,
                &["sieht der Hunde den Hund", "sehen der Hund die Katzen"],
            ),
            (&load(CLAUSES), &clauses),
        ],
    );
}

#[test]
fn a_pending_constraint_is_named_where_it_fails() {
    let grammar = load("grammars/examples/delayed-constraints.gpsg");
    assert_eq!(
        causes(&grammar, "e d cm"),
        ["`d` must come before `e`: the LP statement says [minus] < [star]"]
    );
    assert_eq!(
        causes(&grammar, "d e cp")[0],
        "`d` violates the FCR D[plus] => [G=2]: it has G=3"
    );
    let others = [
        (&case("delayed-instantiation"), &["y x za"][..]),
        (&case("total-features"), &["y x"]),
    ];
    snapshot(
        "pending",
        &[(&grammar, &["e d cm", "cp e d"]), others[0], others[1]],
    );
}

#[test]
fn order() {
    snapshot(
        "order",
        &[
            (
                &load(CLAUSES),
                &["She her sees.", "In the garden dog the sleeps."],
            ),
            (&case("lp-transitive"), &["c a"]),
        ],
    );
}

#[test]
fn one_daughter_out_of_order_is_one_cause() {
    let expected = "`lehrt` must come before `er`: the LP statement says V < NP";
    assert_eq!(
        causes(&case("free-order"), "er ihn heute mich lehrt"),
        [expected]
    );
}

#[test]
fn daughters() {
    let sentences = [
        "She sees.",
        "She sleeps the cat.",
        "The dog that sleeps sees her.",
        "She sleeps?",
        "She sees and dog.",
    ];
    snapshot("daughters", &[(&load(CLAUSES), &sentences)]);
}

#[test]
fn gaps() {
    let sentences = [
        "Her she sleeps.",
        "She this dog thinks that the cat sees.",
        "Her this cat with sees the dog.",
        "She sees who.",
    ];
    snapshot("gaps", &[(&load(CLAUSES), &sentences)]);
    let rises = read(
        "g.gpsg",
        r#"category S, A, B. feature SLASH: category. foot SLASH. start S. rule S -> A. word "a": A/B."#,
    );
    assert_eq!(causes(&rises, "a"), ["nothing fills the B gap in `a`"]);
}

#[test]
fn nltk() {
    let sentences = [
        "der Hund bellen",
        "der Mann sieht der Hund",
        "Hund der bellt",
        "der Hund",
        "der Hnud bellt",
    ];
    snapshot("nltk", &[(&load(CASES), &sentences)]);
}

#[test]
fn the_fewest_faults_win_and_each_is_told_once() {
    let grammar = load(CLAUSES);
    // The noun phrase has no number to clash with the verb's.
    assert_eq!(
        causes(&grammar, "This dogs sleep."),
        ["`This` and `dogs` do not agree in NUM: sg against pl"]
    );
    let both = [
        "`This` and `dogs` do not agree in NUM: sg against pl",
        "`she` has CAS=nom, but rule `transitive` wants CAS=acc",
    ];
    assert_eq!(causes(&grammar, "This dogs see she."), both);
}

#[test]
fn a_sound_phrase_is_blamed_as_a_whole() {
    let grammar = read(
        "g.fcfg",
        "S -> 'mit' NP[CASE=dat] \n NP[CASE=?c] -> Det[CASE=?c, NUM=?n] N[NUM=?n]
         Det[CASE=acc, NUM=sg] -> 'den' \n Det[CASE=dat, NUM=pl] -> 'den' \n N[NUM=sg] -> 'Hund'",
    );
    assert_eq!(
        causes(&grammar, "mit den Hund"),
        ["`den` has CASE=acc, but the rule on line 1 wants CASE=dat"]
    );
}

#[test]
fn a_missing_object_comes_before_another_verb() {
    let text = r#"category S, V, NP. feature SUB: intr, tr. feature SLASH: category. foot SLASH. start S. lp V < NP.
        rule S -> V[intr, +head]. rule S -> V[tr, +head], NP. rule S -> ?x @ NP S/?x. word "sees": V[tr]. word "sleeps": V[intr]."#;
    assert_eq!(
        causes(&read("g.gpsg", text), "sees"),
        ["NP is missing after `sees`"]
    );
}

#[test]
fn a_logic_expression_clashes_as_a_whole() {
    let grammar = read("g.fcfg", "S -> A[F=<run(ann)>] \n A[F=<run(bob)>] -> 'a'");
    assert_eq!(
        causes(&grammar, "a"),
        ["`a` has F=run(bob), but the rule on line 1 wants F=run(ann)"]
    );
}

#[test]
fn the_start_category_can_be_the_cause() {
    let grammar = read(
        "g.fcfg",
        "% start S[+FIN] \n S[FIN=?f] -> V[FIN=?f] \n V[-FIN] -> 'be'",
    );
    assert_eq!(
        causes(&grammar, "be"),
        ["`be` has FIN=False, but the start category wants FIN=True"]
    );
}

#[test]
fn an_explanation_says_when_it_has_no_cause() {
    let grammar = read("g.cfg", "S -> 'a' \n X -> 'b'");
    for sentence in ["", "b b b b b b b b b b b b"] {
        let explanation = explain(&grammar, sentence);
        assert!(explanation.causes().is_empty() && !explanation.is_accepted());
        assert!(
            explanation.to_string().contains("no tree comes near"),
            "{explanation}"
        );
    }
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let grammar = read(
        "g.cfg",
        "S -> X 'b' 'b' 'b' 'b' 'b' 'b' 'b' 'b' \n X -> X X | 'a'",
    );
    let sentence = "a ".repeat(400);
    assert!(
        explain(&grammar, &sentence)
            .to_string()
            .contains("the search was cut short")
    );
}
