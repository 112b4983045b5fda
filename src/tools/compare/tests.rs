//! The engines give no differing forests, so these come from grammars that differ in one rule.

use super::{Comparison, Run};
use crate::{Engine, Grammar, Parser};

struct Compared {
    agree: bool,
    text: String,
}

fn compared(common: &str, rules: [&str; 2], sentence: &str) -> Compared {
    let [first, second] =
        rules.map(|rules| Grammar::from_text("g.gpsg", &format!("{common}\n{rules}")).unwrap());
    let run = |grammar, engine| Run {
        engine,
        forest: Parser::new(grammar).engine(engine).parse(sentence).unwrap(),
        time: Default::default(),
        own_tree: None,
    };
    let comparison = Comparison::new([
        run(&first, Engine::Datalog),
        run(&second, Engine::Procedural),
    ])
    .unwrap();
    Compared {
        agree: comparison.engines_agree(),
        text: comparison.to_string(),
    }
}

const WORDS: &str = r#"category S, A, B, X. start S. word "a": A. word "b": B."#;

#[test]
fn equal_counts_of_different_trees_are_a_difference() {
    let rules = [
        "rule S -> X A. rule early: X -> A A.",
        "rule S -> A X. rule late: X -> A A.",
    ];
    let Compared { agree, text } = compared(WORDS, rules, "a a a");
    assert!(!agree);
    assert_eq!(text.matches("1 analysis").count(), 2, "{text}");
    let (left, right) = text
        .split_once("only datalog has:")
        .unwrap()
        .1
        .split_once("only procedural has:")
        .unwrap();
    let column = |tree: &str, name: &str| tree.lines().position(|line| line.contains(name));
    assert!(
        text.starts_with("DIFFERENT: a a a\n") && column(left, "X") < column(right, "X"),
        "{text}"
    );
}

#[test]
fn one_more_rule_is_found_among_very_many_analyses() {
    let common = format!("{WORDS} rule S -> S S. rule S -> A. rule S -> B.");
    let sentence = "a ".repeat(50) + "b b " + &"a ".repeat(50);
    let same = compared(&common, ["", ""], &sentence);
    assert!(
        same.agree && same.text.split(' ').any(|word| word.len() > 50),
        "{}",
        same.text
    );
    let Compared { agree, text } = compared(&common, ["", "rule extra: S -> B B."], &sentence);
    assert!(
        !agree && !text.contains("only datalog") && text.contains("only procedural has:"),
        "{text}"
    );
    assert_eq!(text.matches("extra").count(), 1, "{text}");
}

#[test]
fn cyclic_forests_are_told_apart() {
    let common = format!("{WORDS} rule S -> A. rule S -> S.");
    assert!(compared(&common, ["", ""], "a").agree);
    let Compared { agree, text } = compared(&common, ["rule round: S -> X. rule X -> S.", ""], "a");
    assert_eq!(text.matches("infinitely many").count(), 2, "{text}");
    assert!(
        !agree
            && text.contains("only datalog has:")
            && text.contains("round")
            && !text.contains("only procedural"),
        "{text}"
    );
}

#[test]
fn a_forest_without_analyses_differs_from_one_with() {
    let Compared { agree, text } = compared(WORDS, ["rule S -> A B.", "rule S -> B A."], "a b");
    assert!(
        !agree && text.contains("no analysis") && text.contains("only datalog has:"),
        "{text}"
    );
}
