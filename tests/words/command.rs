//! What the command shows of guesses, pieces, words and internal features.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

fn pipe(arguments: &[&str], input: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gpsg"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
    )
}

fn run(arguments: &[&str]) -> (i32, String) {
    pipe(arguments, "")
}

#[test]
fn every_output_marks_a_guess() {
    for (flags, mark) in [
        (["parse", "--format=tree"], "\"wug\" (guessed)"),
        (["parse", "--format=bracket"], "]? wug)"),
        (["parse", "--format=json"], "\"guessed\":true"),
        (["parse", "--format=svg"], "guessed"),
        (["parse", "--format=latex"], "guessed"),
        (["parse", "--format=html"], "guessed"),
        (["parse", "--count"], "# guessed: wug\n1: "),
        (["explain", "--format=text"], "guessed: wug"),
        (["explain", "--format=json"], "\"guessed_words\":[\"wug\"]"),
    ] {
        let output = |sentence| run(&[flags[0], flags[1], "--guess", "french", sentence]);
        let (code, guessed) = output("Le wug dort.");
        assert!(code == 0 && guessed.contains(mark), "{flags:?}: {guessed}");
        assert!(!output("Le chat dort.").1.contains("guessed"), "{flags:?}");
    }
}

#[test]
fn pieces_are_never_an_analysis() {
    let (code, text) = run(&["parse", "tiny", "--partial", "she often"]);
    let wanted = "no analysis: she often\n\npiece 1 of 2: she\nNP[sg, nom] \"she\"\n\npiece 2 of 2: often (in no constituent)\n";
    assert_eq!((code, text.as_str()), (1, wanted));
    let (code, text) = run(&["parse", "tiny", "--partial", "--format=json", "she often"]);
    let object: Value = serde_json::from_str(&text).unwrap();
    assert_eq!((code, &object["trees"]), (1, &json!([])));
    assert_eq!(object["partial"][0]["tree"]["word"], "she");
    assert_eq!(
        object["partial"][1],
        json!({"text": "often", "bytes": [4, 9], "tree": null})
    );
}

#[test]
fn internal_features_are_shown_only_when_asked_for() {
    let shows = |flags: &[&str]| {
        let (_, text) = run(&[&["parse", "french", "Le petit chat dort."], flags].concat());
        assert!(text.contains("petit"));
        text.contains("PRE")
    };
    for format in ["tree", "bracket", "svg", "latex"] {
        assert!(!shows(&["--format", format]), "{format}");
        assert!(shows(&["--format", format, "--internal"]), "{format}");
    }
    assert!(shows(&["--format=json"]) && shows(&["--format=svg", "--features=PRE"]));
}

#[test]
fn words_gives_morphs_and_tables_also_in_the_repl() {
    let (code, text) = run(&["words", "japanese", "食べさせた", "--format=json"]);
    let object: Value = serde_json::from_str(&text).unwrap();
    let morphs = json!([
        {"letters": "食べ", "gloss": "食べる"}, {"letters": "させ", "gloss": "CAUS"}, {"letters": "た", "gloss": "PST"}
    ]);
    assert_eq!((code, &object["analyses"][0]["morphs"]), (0, &morphs));
    let (code, table) = run(&["words", "turkish", "ağız"]);
    assert!(
        code == 0 && table.contains("forms of ağız") && table.contains("ağz-ımız-da "),
        "{table}"
    );
    assert_eq!(pipe(&["repl", "turkish"], ":words ağız\n").1, table);
    assert!(
        run(&["words", "french", "l'homme"])
            .1
            .contains("homme  homme  N[sg")
    );
    assert_eq!(run(&["words", "turkish", "evlar"]), (1, String::new()));
}
