//! Long sentences, endless reductions and damaged files.

use gpsg::{ErrorKind, Grammar, Limits, Parser};

use super::meanings;

fn limit_reached(text: &str, sentence: &str) -> String {
    let mut limits = Limits::default();
    limits.steps = 100_000;
    limits.category_size = 10_000;
    let grammar = Grammar::from_text_with("test.fcfg", &format!("% start S\n{text}"), &limits);
    let error = grammar
        .and_then(|grammar| Parser::new(&grammar).parse(sentence))
        .map(drop)
        .expect_err(text);
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    error.diagnostics()[0].message().to_owned()
}

#[test]
fn a_long_sentence_adds_no_nesting() {
    let words = Limits::default().nesting + 50;
    let sentence = format!("first{}", " next".repeat(words));
    let text = r"S[SEM=<-?a>] -> S[SEM=?a] 'next'
                 S[SEM=<rain>] -> 'first'";
    assert_eq!(meanings(text, &sentence), ["-".repeat(words) + "rain"]);
    let text = "S[SEM=(?a + b)] -> S[SEM=?a] 'next'\nS[SEM=(a)] -> 'first'";
    assert_eq!(
        meanings(text, &sentence),
        [format!("(a{})", ", b".repeat(words))]
    );
    let text = "S[SEM=?out] -> A[IN=<rain>, OUT=?out]
                A[IN=?a, OUT=?out] -> A[IN=<-?a>, OUT=?out] 'next'
                A[IN=?a, OUT=?a] -> 'first'";
    assert_eq!(meanings(text, &sentence), ["-".repeat(words) + "rain"]);
}

#[test]
fn an_endless_reduction_is_stopped() {
    let message = limit_reached(r"S[SEM=<(\P.P(P))(\P.P(P))>] -> 'w'", "w");
    assert_eq!(
        message,
        "this expression keeps reducing: the steps limit of 100000 is reached"
    );
    let message = limit_reached(
        "S[SEM=<?f(?f)>] -> A[SEM=?f]\nA[SEM=<\\P.P(P)>] -> 'w'",
        "w",
    );
    assert!(
        message.contains("test.fcfg:2") && message.contains("the steps limit"),
        "{message}"
    );
}

#[test]
fn values_that_double_are_stopped() {
    for doubled in ["<?a & ?a>", "(?a + ?a)", "{(?a, ?a)}"] {
        let text = format!("S[SEM={doubled}] -> S[SEM=?a]\nS[SEM=<rain>] -> 'w'");
        assert!(
            limit_reached(&text, "w").contains("the category-size limit"),
            "{doubled}"
        );
    }
}

#[test]
fn deep_values_are_refused() {
    for (before, step) in [
        ("<", "("),
        ("<", "-"),
        ("<", "see("),
        ("<", "A & ("),
        ("", "("),
        ("", "{"),
        ("", "["),
        ("", "[F="),
    ] {
        let text = format!("S[SEM={before}{}", step.repeat(10_000));
        assert!(
            limit_reached(&text, "w").contains("the nesting limit"),
            "{step}"
        );
    }
}

#[test]
fn a_damaged_grammar_is_read_or_refused_at_a_place() {
    let whole: Vec<char> =
        r#"S[A=<?f(@x,y)>, B={?s+{1}}, C=[(1)[], ->(1)]]/?g -> T[A=?f, B=?s] U[D=(r'é\'' + ?s)]/?g
T[A=<\P x.all y.(P(y) -> -x != y)>, B={True, "\x41"}] -> 'w'
U/V ->"#
            .chars()
            .collect();
    let (mut random, mut read) = (fastrand::Rng::with_seed(9), 0);
    for _ in 0..2000 {
        let mut text = whole.clone();
        for _ in 0..random.usize(1..3) {
            let (at, other) = (
                random.usize(..text.len()),
                whole[random.usize(..whole.len())],
            );
            text.splice(at..at + random.usize(0..2), random.bool().then_some(other));
        }
        match Grammar::from_text(
            "test.fcfg",
            &format!("% start S/V\n{}", String::from_iter(text)),
        ) {
            Ok(grammar) => {
                let forest = Parser::new(&grammar).parse("w").unwrap();
                for tree in forest.trees() {
                    serde_json::from_str::<serde_json::Value>(&tree.unwrap().to_json()).unwrap();
                    read += 1;
                }
            }
            Err(error) => assert!(
                error.diagnostics().iter().all(|each| each.line().is_some()),
                "{error}"
            ),
        }
    }
    assert!(read > 100, "only {read} trees");
}
