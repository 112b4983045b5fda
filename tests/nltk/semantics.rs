//! Logic expressions: how they are read, reduced and printed.

use gpsg::{Grammar, Parser, Suite};

use super::{grammar, meanings, printed, snapshot, trees};

fn assert_prints(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(
            printed(&format!("<{expression}>")),
            *expected,
            "{expression}"
        );
    }
}

#[test]
fn every_spelling_is_read() {
    assert_prints(&[
        ("not A and !B ^ -C", "(-A & -B & -C)"),
        ("(A or B | C) implies (A => B)", "((A | B | C) -> (A -> B))"),
        ("(A iff B) <-> (A <=> B)", "((A <-> B) <-> (A <-> B))"),
        ("ann == bob & ann != bob", "((ann = bob) & -(ann = bob))"),
        (
            "some x.exist y.exists z.forall u.all v.iota w.R(x,w)",
            "exists x y z.all u v.iota w.R(x,w)",
        ),
        (r"\x \y (see(x)(y))", r"\x y.see(x,y)"),
        (
            "λP.∀x.(¬P(x) ∧ A ∨ B → ∃y.x ≠ y)",
            r"\P.all x.(((-P(x) & A) | B) -> exists y.-(x = y))",
        ),
        ("λόγος(año_2, 3, o'clock)", "λόγος(año_2,3,o'clock)"),
    ]);
}

#[test]
fn precedence_is_that_of_nltk() {
    assert_prints(&[
        ("A | B & C -> D <-> E", "(((A | (B & C)) -> D) <-> E)"),
        ("A -> B -> C", "((A -> B) -> C)"),
        ("-ann = bob", "(-ann = bob)"),
        ("all x.x = ann & rain", "(all x.(x = ann) & rain)"),
        (r"\x.see(x) & rain", r"(\x.see(x) & rain)"),
        (r"\x.see(x)(ann)", "see(ann)"),
        ("believe(ann, A & B)", "believe(ann,(A & B))"),
    ]);
}

#[test]
fn reduction_captures_nothing() {
    assert_prints(&[
        (r"\y.((\x y.see(x,y))(y))", r"\y y1.see(y,y1)"),
        (r"(\x.all y.see(x,y))(y)", "all y1.see(y,y1)"),
        (
            r"(\P.(P(ann) & P(bob)))(\x.exists e.run(e,x))",
            "(exists e.run(e,ann) & exists e.run(e,bob))",
        ),
        (r"\x.((\P.P(ann))(x))", r"\F.F(ann)"),
        (r"(\x.rain)((\P.P(P))(\P.P(P)))", "rain"),
        (
            r"(\M N.N(M))(\F x.F(F(x)), \F x.F(F(F(x))), succ, zero)",
            &format!("{}zero{}", "succ(".repeat(8), ")".repeat(8)),
        ),
    ]);
    let text = "S[SEM=<all x.see(x,?a)>] -> A[SEM=?a]\nA[SEM=<x>] -> 'w'";
    assert_eq!(meanings(text, "w"), ["all x1.see(x1,x)"]);
}

#[test]
fn app_is_application_only_in_its_one_form() {
    let text = "S[SEM=<app(?f , ?a)>] -> A[F=?f, A=?a]\nS[SEM=<app(?f,?A)>] -> A[F=?f, A=?A]\nA[F=<run>, A=<ann>] -> 'w'";
    let mut found = meanings(text, "w");
    found.sort();
    assert_eq!(found, ["app(run,ann)", "run(ann)"]);
}

#[test]
fn each_use_of_a_placeholder_is_a_new_variable() {
    let text =
        "S[SEM=[CORE=<see(?a,?b)>, STORE=(?s + ?t)]] -> NP[CORE=?a, STORE=?s] NP[CORE=?b, STORE=?t]
                NP[CORE=<@x>, STORE=(<bo(fox,@x)>)] -> 'fox'";
    assert_eq!(
        meanings(text, "fox fox"),
        ["[CORE=<see(z1,z2)>, STORE=(<bo(fox,z1)>, <bo(fox,z2)>)]"]
    );
    let text = "S[SEM={?a + ?b + ?a}] -> N[SEM=?a] N[SEM=?b]\nN[SEM={<fox(@x)>}] -> 'fox'";
    assert_eq!(meanings(text, "fox fox"), ["{fox(z1), fox(z2)}"]);
}

#[test]
fn a_variable_may_get_its_value_from_above_or_never() {
    let text = r"S[SEM=?s] -> VP[SUBJ=<ann>, SEM=?s] | 'just' VP[SEM=?s]
                 VP[SUBJ=?x, SEM=<(\y.run(y))(?x)>] -> 'runs'";
    assert_eq!(meanings(text, "runs"), ["run(ann)"]);
    assert_eq!(meanings(text, "just runs"), ["run(?a)"]);
    let tree = &trees(&grammar("test.fcfg", &format!("% start S\n{text}")), "runs")[0];
    assert_eq!(
        tree.nodes().last().unwrap().label(),
        "VP[SEM=<run(ann)>, SUBJ=<ann>]"
    );
}

#[test]
fn other_values_may_stand_in_an_expression() {
    let text = "S[SEM=<see(?a,?b,?c)>] -> A[A=?a, B=?b, C=?c]\nA[A=ann, B=2, C=(a, b)] -> 'w'";
    assert_eq!(meanings(text, "w"), ["see(ann,2,(a, b))"]);
}

#[test]
fn the_teaching_grammar_passes_its_suite() {
    let grammar = Grammar::load("grammars/semantics.fcfg").unwrap();
    let (suite, mut text) = (
        Suite::load("grammars/semantics.suite").unwrap(),
        String::new(),
    );
    for case in suite.cases() {
        let forest = Parser::new(&grammar).parse(&case.sentence).unwrap();
        assert!(
            case.expectation.is_met_by(forest.count()),
            "{}",
            case.sentence
        );
        for tree in forest.trees() {
            text += &format!(
                "{}\n    {}\n",
                case.sentence,
                tree.unwrap().root().feature("SEM").unwrap()
            );
        }
    }
    snapshot(
        "semantics",
        &format!("{text}\n{}", trees(&grammar, "every fox follows a hare")[0]),
    );
}
