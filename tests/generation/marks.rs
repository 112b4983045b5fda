//! `marked`: the order of trees, and the choice of random sentences.

use gpsg::generation::Generator;
use gpsg::{Engine, Grammar, Parser};

use crate::grammar;

/// "x x" is an A, a B, or a C that a metarule has given its second daughter.
fn readings(marks: &str) -> Grammar {
    grammar(&format!(
        "category S, A, B, C, X.  feature LONG: bool.  start S.  word \"x\": X.
         rule S -> A.  rule S -> B.  rule S -> C[+LONG].
         rule a: A -> X X.  rule b: B -> X X.  rule c: C -> X.
         metarule longer: C[-LONG] -> W => C[+LONG] -> W, X.
         {marks}"
    ))
}

/// The category under the root of each tree, in the order of listing, which both engines must share.
#[track_caller]
fn order(grammar: &Grammar) -> String {
    let [first, second] = [Engine::Datalog, Engine::Procedural].map(|engine| {
        let forest = Parser::new(grammar).engine(engine).parse("x x").unwrap();
        let trees = forest.trees().map(|tree| tree.unwrap().to_brackets());
        trees
            .map(|text| text.chars().find(|c| "ABC".contains(*c)).unwrap())
            .collect::<String>()
    });
    assert_eq!(first, second);
    first
}

#[test]
fn trees_with_fewer_marks_come_first() {
    assert_eq!(order(&readings("marked a. marked 2: b.")), "CAB");
    assert_eq!(order(&readings("marked 2: c. marked a.")), "BAC");
}

#[test]
fn the_marks_of_a_name_add_up() {
    assert_eq!(order(&readings("marked a, a, b. marked 2: b.")), "CAB");
}

#[test]
fn a_derived_rule_has_the_marks_of_its_rule_and_its_metarules() {
    let marks = "marked 2: c, longer. marked 3: a. marked 5: b.";
    assert_eq!(order(&readings(marks)), "ACB");
}

#[test]
fn marks_change_no_count_and_give_no_probability() {
    let grammar = readings("marked 100: a, b, c.");
    let forest = Parser::new(&grammar).parse("x x").unwrap();
    assert_eq!(forest.count().to_string(), "3");
    assert!(
        forest
            .trees()
            .all(|tree| tree.unwrap().probability().is_none())
    );
}

#[test]
fn a_marked_rule_is_rarer_in_random_sentences() {
    let rare = |marks: &str| {
        let grammar = grammar(&format!(
            "category S, N.  start S.  word \"a\", \"b\", \"c\", \"d\", \"e\", \"f\": N.
             rule S -> \"usual\" N N N N.  rule odd: S -> \"odd\" N N N N.  {marks}"
        ));
        let generator = Generator::new(&grammar);
        let sentences = generator.random(1).take(200).map(Result::unwrap);
        sentences.filter(|text| text.starts_with("odd")).count()
    };
    let (unmarked, marked) = (rare(""), rare("marked 3: odd."));
    assert!(0 < marked && marked * 3 < unmarked, "{marked}, {unmarked}");
}

#[test]
fn an_expanded_grammar_keeps_the_marks_of_its_rules() {
    let expanded = readings("marked 2: c. marked a.").expand(2).unwrap();
    assert_eq!(order(&grammar(&expanded.to_string())), "BAC");
}

#[test]
fn faults_are_named() {
    let fault = |marks: &str| {
        let text = format!("category S. start S. rule topic: S -> \"x\". {marks}");
        Grammar::from_text("test", &text).unwrap_err().to_string()
    };
    let unknown = fault("marked topik.");
    assert!(unknown.contains("no rule or metarule is called `topik`"));
    assert!(unknown.contains("did you mean `topic`"));
    for number in ["0", "99999999999", "often"] {
        assert!(fault(&format!("marked {number}: topic.")).contains("from 1 to"));
    }
}

#[test]
fn marked_is_still_free_as_a_name() {
    let grammar = grammar("category S, marked. start S. word \"x\": marked.\nrule S ->\nmarked.");
    assert!(crate::parses(&mut Parser::new(&grammar), "x"));
}
