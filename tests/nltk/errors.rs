//! What is refused, and what is said about it.

use std::process::Command;

use gpsg::{ErrorKind, Grammar};

use super::snapshot;

fn refusal(name: &str, text: &str) -> String {
    let error = Grammar::from_text(name, text).expect_err(text);
    assert_eq!(error.kind(), ErrorKind::Invalid, "{text}");
    error.to_string()
}

#[test]
fn errors_show_their_place_and_cause() {
    let features = [
        r"S[SEM=<\x.see(x>] -> 'w'",
        r"S[SEM=<\x.see(x)] -> 'w'",
        r"S[SEM=<\x.(P x)>] -> 'w'",
        r"S[SEM=<all man.see(man)>] -> 'w'",
        r"S[SEM=<\x.x(ann)>] -> 'w'",
        r"S[SEM=<>] -> 'w'",
        "S[SEM=<DRS([x],[fox(x)])>] -> 'a'\nS[SEM=<([x],[hare(x)])>] -> 'b'",
        "S[F=(a b)] -> 'w'",
        "S[F=[a, G=b]] -> 'w'",
        r"S[F='\xg0'] -> 'w'",
        "S[*head*=a] -> 'w'",
        "S[F=(1)[G->(1)]] -> 'w'",
        "S[F=a, F=b] -> \\\n  'w' | \\\n  'v'",
        "% include other.fcfg",
    ];
    let mut messages: Vec<String> = features
        .iter()
        .map(|text| refusal("test.fcfg", text))
        .collect();
    messages.push(refusal(
        "test.pcfg",
        "S -> A [0.5] | B\nA -> 'a' [0.995]\nB -> 'b' [0]",
    ));
    snapshot("errors", &messages.join("\n\n"));
}

#[test]
fn check_warns_where_nltk_does_not_do_what_is_meant() {
    let folder = tempfile::tempdir().unwrap();
    let text = "S[SEM=<app(?f,?x1)>] -> A[F=?f, X=?x1]\nA[F=<run>, X=<ann>] -> 'w'\n";
    std::fs::write(folder.path().join("test.fcfg"), text).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_gpsg"))
        .current_dir(&folder)
        .args(["check", "test.fcfg"])
        .output();
    let output = output.unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(
        said.contains("`app` is an ordinary predicate here"),
        "{said}"
    );
    assert!(said.contains("name the start category"), "{said}");
}
