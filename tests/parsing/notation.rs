//! Reading `.gpsg` files, and what is said about broken ones.

use gpsg::{ErrorKind, Expectation, Grammar, Suite};

use crate::{brackets, check, grammar, snapshot};

fn errors(text: &str) -> String {
    Grammar::from_text("broken.gpsg", text)
        .unwrap_err()
        .to_string()
}

#[test]
fn all_errors_are_shown_at_once() {
    snapshot(
        "errors_in_names",
        &errors(
            "category S, Noun, Verb.
feature CAS: nom, acc.
feature ROLE: nom, agent.
feature PAS: bool.
head CASE.
start S.
alias A = B. alias B = A[acc].
rule S -> Nuon[CAS=nmo], Verb[+PASS].
rule S -> Noun[nom] Verb[PAS].
rule S/Noun -> Verb[CAS=acc, CAS=nom].
rule S[+head] -> ?x @ Noun[CAS=?x].
word \"dog\": Noun[CAS=Noun[acc]].",
        ),
    );
    snapshot(
        "errors_in_syntax",
        &errors(
            "category S, A, B.
start S.
rule S -> A, B A.
rule S -> A
rule S -> A[, B.
word 'a': A.
word \"New York \": A.
word \"b: B.
lp A.
rule S -> C.",
        ),
    );
}

#[test]
fn each_fault_names_its_cause() {
    let cases = [
        ("category S.", "no `start`"),
        ("category S. start S. start S.", "one `start`"),
        ("category S. start S. rul S -> .", "did you mean `rule`?"),
        (
            "category S. start S.\nS -> S.",
            "starts with the keyword `rule`",
        ),
        (
            "category S. feature F: a. feature F: b. start S.",
            "declared twice",
        ),
        ("category S. feature agr: a. start S.", "built in"),
        (
            "category S. feature F: a, b. start S. fcr S => [a|b].",
            "cannot have alternative values",
        ),
        (
            "category S. start S. metarule S -> S => S -> S, W.",
            "the input does not",
        ),
        (
            "category S. start S. include \"missing.gpsg\".",
            "cannot read missing.gpsg",
        ),
        (
            "category S. start S. stem \"a\": S nuon. paradigm noun: stem.",
            "did you mean `noun`?",
        ),
        (
            "category S. start S. paradigm p: q. paradigm q: p.",
            "uses itself",
        ),
        (
            "category S. start S. paradigm p(x): x. stem \"a\": S p.",
            "needs a value for `x`",
        ),
        (
            "category S, A. start S. paradigm p: stem: A. stem \"a\": S p.",
            "has no forms",
        ),
        (
            "category S. start S. text attach \",\".",
            "unknown word `,`",
        ),
        ("from a to b.", "is a rewrite system"),
    ];
    for (text, cause) in cases {
        assert!(errors(text).contains(cause), "{text}\n{}", errors(text));
    }
}

#[test]
fn an_error_has_its_place() {
    let error = Grammar::from_text("größe.gpsg", "category Ä.\nstart Ä. rule Ä -> Ö.").unwrap_err();
    let diagnostic = &error.diagnostics()[0];
    assert_eq!(
        (diagnostic.file(), diagnostic.line(), diagnostic.column()),
        (Some("größe.gpsg"), Some(2), Some(20))
    );
}

#[test]
fn statements_come_in_any_order_and_aliases_name_the_nodes() {
    let text = r#"word "v": V0[fin]. rule V1 -> H. start V1. alias H = V0[+head]. alias V0 = V[BAR=0].
        alias V1 = V[BAR=1]. head VFORM. feature VFORM: fin, zu-inf. feature BAR: 0, 1. category V."#;
    assert_eq!(brackets(&grammar(text), "v"), ["(V1[fin] (V0[fin] v))"]);
}

#[test]
fn notation_pasted_from_a_paper_is_read() {
    let text = "category S, A, B. feature F, G: bool. start S.\u{a0}rule S → A[−F], B[∼G]. lp A ≺ B. fcr A ⊃ [+G]. fcr B ⇒ [+F].
        word “a”: A. word „b“: B.";
    check(&grammar(text), "1: a b\n0: b a");
}

#[test]
fn includes_are_relative_count_once_and_have_no_cycles() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    write(
        "main.gpsg",
        r#"include "parts/words.gpsg". include "names.gpsg". start S."#,
    );
    write("names.gpsg", "category S. feature F: a.");
    write(
        "parts/words.gpsg",
        r#"include "../names.gpsg". word "a": S."#,
    );
    check(
        &Grammar::load(folder.path().join("main.gpsg")).unwrap(),
        "1: a",
    );
    write("names.gpsg", r#"include "./main.gpsg"."#);
    assert!(
        Grammar::load(folder.path().join("main.gpsg"))
            .unwrap_err()
            .to_string()
            .contains("includes itself")
    );
}

#[test]
fn huge_statements_reach_a_limit() {
    let aliases: String = (0..60)
        .map(|n| format!("alias A{n} = [X=A{}, Y=A{}].", n + 1, n + 1))
        .collect();
    let cases = [
        (
            format!(
                "rule S -> {}S{}.",
                "[X=".repeat(100_000),
                "]".repeat(100_000)
            ),
            "nesting",
        ),
        (format!("rule S -> S{}.", "/S".repeat(100_000)), "nesting"),
        (format!("{aliases} alias A60 = S."), "category-size"),
        (
            format!("rule S -> S{}.", ", (S)".repeat(40)),
            "derived-rules",
        ),
        ("lp S/?x < S[SLASH=S/?x].".to_owned(), "nesting"),
    ];
    let mut limits = gpsg::Limits::default();
    (limits.derived_rules, limits.nesting) = (1000, 100);
    for (statements, limit) in cases {
        let text = format!("category S. feature X, Y, SLASH: category. start S. {statements}");
        let error = Grammar::from_text_with("huge.gpsg", &text, &limits).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(
            error.diagnostics()[0].message().contains(limit),
            "{}",
            error.diagnostics()[0].message()
        );
    }
}

#[test]
fn a_suite_has_counts_stars_and_bare_sentences() {
    let suite = Suite::from_text(
        "s",
        "# no\n% no\n12 : a  b\n\n* c\nd: e\n10:30 is late\ninfinite: f\nFalse: g\nTrue: h",
    )
    .unwrap();
    let read: Vec<String> = suite
        .cases()
        .iter()
        .map(|case| format!("{} {} | {}", case.line, case.expectation, case.sentence))
        .collect();
    let wanted = [
        "3 12 | a b",
        "5 0 | c",
        "6 at least 1 | d: e",
        "7 at least 1 | 10:30 is late",
        "8 infinite | f",
        "9 0 | g",
        "10 at least 1 | h",
    ];
    assert_eq!(read, wanted);
    assert!(!Expectation::Some.is_met_by(&0.into()));
    assert!(Suite::from_text("s", "# only a comment").is_err());
}

/// Random edits of good files: whatever comes out, it is a grammar or an error.
#[test]
fn damaged_grammars_never_panic() {
    let texts = [
        include_str!("../../grammars/tiny.gpsg"),
        include_str!("../../programs/starter/grammar.gpsg"),
        "% start S\nS[F=<?v(?n)>] -> N[F=?n, A=(1)[+B], C->(1)] V[F=?v]/?x\nN[F=<d>] -> 'the' 'dog' | \"x\"\nV[F=<\\x.s(x)>, T=(a, 1)]/N -> 'sleeps'",
    ];
    let (mut rng, mut outcomes) = (fastrand::Rng::with_seed(7), [0, 0]);
    for _ in 0..600 {
        let mut chars: Vec<char> = rng.choice(texts).unwrap().chars().collect();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..chars.len());
            match rng.u8(..3) {
                0 => drop(chars.drain(at..chars.len().min(at + rng.usize(1..12)))),
                1 => chars.insert(
                    at,
                    rng.choice("[]()<>\"'?@/*|,.:;=+-~\\\nä→".chars().collect::<Vec<_>>())
                        .unwrap(),
                ),
                _ => chars[at] = chars[rng.usize(..chars.len())],
            }
        }
        let read = Grammar::from_text("damaged", &chars.into_iter().collect::<String>());
        outcomes[usize::from(read.is_ok())] += 1;
        match read.and_then(|grammar| gpsg::Parser::new(&grammar).parse("the dog sleeps")) {
            Ok(forest) => assert_eq!(forest.trees().next().is_some(), !forest.count().is_zero()),
            Err(error) => assert!(error.to_string().starts_with("error: ")),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}
