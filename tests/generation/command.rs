//! `gpsg generate`, as a user runs it.

use std::process::Command;

use crate::snapshot;

const FILES: [(&str, &str); 4] = [
    ("tiny.gpsg", include_str!("../../grammars/tiny.gpsg")),
    (
        "digits.cfg",
        "S -> D D D \n D -> '0' | '1' | '2' | '3' | '4' | '5'",
    ),
    ("endless.cfg", "S -> D | D S \n D -> '0' | '1'"),
    ("empty.cfg", "S -> 'a' S"),
];

/// The exit code, standard output and standard error.
fn generate(arguments: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    FILES
        .iter()
        .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let output = Command::new(env!("CARGO_BIN_EXE_gpsg"))
        .current_dir(&folder)
        .arg("generate")
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn only_an_infinite_language_stops_at_the_default_maximum() {
    let summary = |arguments: &[&str]| {
        let (code, out, err) = generate(arguments);
        (code, out.lines().count(), err.starts_with("stopped after"))
    };
    assert_eq!(summary(&["digits.cfg"]), (0, 216, false));
    assert_eq!(summary(&["digits.cfg", "--max", "216"]), (0, 216, false));
    assert_eq!(summary(&["digits.cfg", "--max", "215"]), (0, 215, true));
    assert_eq!(summary(&["endless.cfg"]), (0, 100, true));
    assert_eq!(
        summary(&["endless.cfg", "--max-words", "7"]),
        (0, 254, false)
    );
    assert_eq!(summary(&["digits.cfg", "--random", "300"]), (0, 300, false));
}

#[test]
fn transcript() {
    let runs: [&[&str]; 11] = [
        &["tiny.gpsg", "--max", "4"],
        &["tiny.gpsg", "--start", "NP[nom, sg]", "--max-words", "1"],
        &["tiny.gpsg", "--start", "S/NP", "--max", "2"],
        &["tiny.gpsg", "--start", "NP[plural]"],
        &["tiny.gpsg", "--max-words", "1"],
        &["tiny.gpsg", "--random", "5", "--seed", "7"],
        &[
            "tiny.gpsg",
            "--term",
            r#"en:S(en:VP(en:V("sleeps")), en:NP(en:N("dog"), en:Det))"#,
        ],
        &[
            "tiny.gpsg",
            "--term",
            r#"en:NP(en:N, en:Det("a"))"#,
            "--start",
            "NP",
            "--max",
            "2",
        ],
        &[
            "tiny.gpsg",
            "--term",
            r#"en:S(en:VP(en:V("sleep")), en:NP("she"))"#,
        ],
        &["empty.cfg"],
        &["empty.cfg", "--random", "3"],
    ];
    let transcript = runs.map(|arguments| {
        let (code, out, err) = generate(arguments);
        format!(
            "$ gpsg generate {}\n{out}{err}[exit {code}]\n",
            arguments.join(" ")
        )
    });
    snapshot("command", &transcript.join("\n"));
}
