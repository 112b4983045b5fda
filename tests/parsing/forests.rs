//! Counting, listing, and trees of any depth.

use std::collections::BTreeSet;

use gpsg::{Grammar, Parser};

use crate::{ENGINES, brackets, grammar};

#[test]
fn listing_is_lazy_and_gives_each_tree_once() {
    let catalan = grammar("S -> S S | 'a'");
    let forest = Parser::new(&catalan).parse(&"a ".repeat(40)).unwrap();
    assert_eq!(forest.count().to_string(), "680425371729975800390");
    assert_eq!(forest.trees().take(3).count(), 3);
    assert_eq!(
        brackets(&catalan, &"a ".repeat(7))
            .into_iter()
            .collect::<BTreeSet<_>>()
            .len(),
        132
    );
}

#[test]
fn the_order_of_trees_does_not_depend_on_earlier_sentences() {
    let ambiguous = grammar(
        "S[F=?f] -> X[F=?f] X | X[F=?f] S[F=?f]\n X[F=?f] -> W[F=?f]\n\
         W[F=a] -> 'w' | 'u'\n W[F=b] -> 'w'\n W[F=c] -> 'w' | 'v'",
    );
    for engine in ENGINES {
        let order = |earlier: &[&str]| {
            let mut parser = Parser::new(&ambiguous).engine(engine);
            earlier
                .iter()
                .for_each(|sentence| drop(parser.parse(sentence)));
            parser
                .parse("w w w")
                .unwrap()
                .trees()
                .map(|tree| tree.unwrap().to_brackets())
                .collect::<Vec<_>>()
        };
        assert_eq!(order(&[]).len(), 9);
        assert_eq!(order(&[]), order(&["v v u", "u v"]));
        assert_eq!(order(&[]), order(&["u u", "v w"]));
    }
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let words = "a ".repeat(20_000);
    for rules in [
        "S[N=?n] -> S[N=?n] 'a' | A[N=?n]",
        "S[N=?n] -> 'a' S[N=?n] | A[N=?n]",
    ] {
        let list = grammar(&format!("{rules}\nA -> 'a'"));
        let forest = Parser::new(&list).parse(&words).unwrap();
        let tree = forest.trees().next().unwrap().unwrap();
        assert_eq!(forest.count().to_u64(), Some(1));
        assert_eq!(tree.nodes().count(), 40_000);
        assert_eq!(tree.to_brackets().matches("(S").count(), 20_000);
        assert!(tree.to_string().contains("\n[depth 20000] └─ A \"a\"\n"));
        assert!(tree.to_json().ends_with("]}"));
    }
}

#[test]
fn a_node_tells_its_features_word_rule_and_span() {
    let tiny = Grammar::bundled("tiny").unwrap();
    let tree = Parser::new(&tiny)
        .parse("the dogs sleep")
        .unwrap()
        .trees()
        .next()
        .unwrap()
        .unwrap();
    let subject = tree.root().children().next().unwrap();
    assert_eq!(
        (
            subject.name().as_str(),
            subject.span(),
            subject.rule().as_deref()
        ),
        ("NP", 0..2, Some("noun-phrase"))
    );
    let article = subject.children().next().unwrap();
    assert_eq!(
        (
            article.word(),
            article.feature("NUM").as_deref(),
            article.feature("CAS")
        ),
        (Some("the"), Some("pl"), None)
    );
}

#[test]
fn likelier_trees_come_first() {
    let weighted =
        grammar("S -> S S [0.3] | A [0.5] | B [0.2]\nA -> 'a' [0.4] | A A [0.6]\nB -> 'a' [1.0]");
    let forest = Parser::new(&weighted).parse("a a a a").unwrap();
    let trees: Vec<_> = forest.trees().map(Result::unwrap).collect();
    assert_eq!(
        Some(
            trees
                .iter()
                .map(|tree| tree.to_brackets())
                .collect::<BTreeSet<_>>()
                .len() as u64
        ),
        forest.count().to_u64()
    );
    assert!(trees.windows(2).all(
        |pair| pair[0].probability().unwrap() >= pair[1].probability().unwrap() * (1.0 - 1e-9)
    ));
}

#[test]
fn grammars_and_forests_can_go_to_other_threads() {
    let tiny = Grammar::bundled("tiny").unwrap();
    let forest = std::thread::scope(|scope| {
        scope
            .spawn(|| Parser::new(&tiny).parse("she sleeps"))
            .join()
    })
    .unwrap();
    assert_eq!(forest.unwrap().count().to_u64(), Some(1));
}
