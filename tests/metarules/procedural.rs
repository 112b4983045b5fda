//! What the procedural parser must do as well as the Datalog one, and what it does differently.

use std::time::Duration;

use gpsg::{Engine, ErrorKind, Grammar, Limits, Parser};

use crate::{GERMAN, counts, gpsg, grammar};

fn parser(grammar: &Grammar) -> Parser<'_> {
    Parser::new(grammar).engine(Engine::Procedural)
}

fn nltk(text: &str, sentences: &[&str]) -> String {
    counts(&Grammar::from_text("g.fcfg", text).unwrap(), sentences).join(" ")
}

#[test]
fn empty_rules_and_cycles() {
    assert_eq!(
        nltk(
            "S -> A A 'x' A \n A -> 'a' | ",
            &["x", "a x", "a a x a", "a a a x"]
        ),
        "1 2 1 0"
    );
    assert_eq!(nltk("S -> A A \n A -> B | \n B -> ", &[""]), "4");
    assert_eq!(nltk("S -> S E | 'x' \n E -> ", &["x"]), "infinite");
}

#[test]
fn twins_count_once() {
    let text = "S -> N[NUM=?n] \n S -> N[NUM=pl] \n N[NUM=pl] -> 'dogs' \n N -> 'sheep'";
    assert_eq!(nltk(text, &["dogs", "sheep"]), "1 2");
}

#[test]
fn a_word_in_a_rule_matches_only_itself() {
    let text = r#"category S, A. start S. rule S -> "x", []. metarule S -> W, "x" => S -> W, "y". word "a": A."#;
    assert_eq!(
        counts(&grammar(text), &["x a", "a y", "x x", "x y"]),
        ["1", "1", "0", "0"]
    );
}

#[test]
fn long_sentences_need_few_edges() {
    let mut limits = Limits::default();
    limits.chart_size = 100_000;
    for text in ["S -> 'a' S | 'a'", "S -> S 'a' | 'a'"] {
        let grammar = Grammar::from_text_with("g.cfg", text, &limits).unwrap();
        assert_eq!(
            parser(&grammar)
                .parse(&"a ".repeat(5000))
                .unwrap()
                .count()
                .to_u64(),
            Some(1)
        );
    }
}

#[test]
fn limits_stop_it_and_it_goes_on_afterwards() {
    let (mut small, mut brief) = (Limits::default(), Limits::default());
    small.chart_size = 5000;
    brief.timeout = Some(Duration::ZERO);
    let [small, brief] = [small, brief]
        .map(|limits| Grammar::from_text_with("g.cfg", "S -> S S | 'a'", &limits).unwrap());
    assert!(
        parser(&brief)
            .parse(&"a ".repeat(60))
            .unwrap_err()
            .to_string()
            .contains("timeout")
    );
    let mut parser = parser(&small);
    assert_eq!(
        parser.parse(&"a ".repeat(60)).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(parser.parse("a a a a").unwrap().count().to_u64(), Some(5));
}

#[test]
fn the_order_of_trees_does_not_depend_on_earlier_sentences() {
    let sentences = crate::random::sentences(3);
    let mut ambiguous = 0;
    for grammar in (0..30)
        .filter_map(|seed| Grammar::from_text("g.gpsg", &crate::random::sample(seed).text()).ok())
    {
        let trees = |parser: &mut Parser, sentence: &String| -> Vec<String> {
            parser
                .parse(sentence)
                .unwrap()
                .trees()
                .take(8)
                .map(|tree| tree.unwrap().to_string())
                .collect()
        };
        let (mut forwards, mut backwards) = (parser(&grammar), parser(&grammar));
        let first: Vec<_> = sentences
            .iter()
            .map(|sentence| trees(&mut forwards, sentence))
            .collect();
        assert!(
            sentences
                .iter()
                .rev()
                .map(|sentence| trees(&mut backwards, sentence))
                .eq(first.iter().rev().cloned())
        );
        ambiguous += first.iter().filter(|trees| trees.len() > 1).count();
    }
    assert!(
        ambiguous >= 20,
        "only {ambiguous} sentences had several trees"
    );
}

#[test]
fn metarules_are_applied_only_to_rules_that_a_sentence_uses() {
    let mut limits = Limits::default();
    limits.derived_rules = 10;
    let text = r#"category S, T, A, B, C, D, E. start S. rule S -> A. rule S -> B T. rule T -> A, B, C, D, E.
        metarule T -> A, W, [] => T -> A, W. word "a": A. word "b": B."#;
    let grammar = Grammar::from_text_with("g.gpsg", text, &limits).unwrap();
    assert_eq!(
        parser(&grammar).parse("a").unwrap().count().to_u64(),
        Some(1)
    );
    assert_eq!(
        parser(&grammar).parse("b a").unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(
        Parser::new(&grammar).parse("a").unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_basic_rule_and_its_derived_rules_share_their_edges() {
    let edges = |text: &str| -> usize {
        let (out, _) = gpsg(
            "compare",
            text,
            &["er behauptet ihn gesehen zu-haben", "ihn sieht er"],
            0,
        );
        out.split_whitespace().nth_back(1).unwrap().parse().unwrap()
    };
    assert!(edges(GERMAN) < edges(&gpsg("expand", GERMAN, &[], 0).0));
}
