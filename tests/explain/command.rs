//! `gpsg explain`.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::json;

use super::*;

fn run(arguments: &[&str], input: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gpsg"));
    let command = command
        .arg("explain")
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

#[test]
fn the_exit_code_says_whether_it_parses() {
    assert_eq!(run(&[CASES, "der Hund bellt"], "").0, 0);
    assert_eq!(run(&[CASES, "DER HUND BELLT", "--ignore-case"], "").0, 0);
    assert_eq!(run(&[CASES, "der Hund bellt", "der Hund bellen"], "").0, 1);
    assert_eq!(run(&["no-such.gpsg", "der Hund bellt"], "").0, 2);
}

#[test]
fn standard_input_gives_what_the_library_does() {
    let expected = ["der Hund bellen", "der Hund bellt"]
        .map(|sentence| explain(&load(CASES), sentence).to_string());
    assert_eq!(
        run(&[CASES], "der Hund bellen\n\nder Hund bellt\n"),
        (1, expected.join("\n"))
    );
}

#[test]
fn json_has_one_line_for_each_sentence() {
    let arguments = [CASES, "--format", "json", "--limit-sentence-length", "3"];
    let (code, output) = run(
        &arguments,
        "der Hund bellen\nder Hund sieht den Mann\nder <b>\"\\\n",
    );
    let lines: Vec<Value> = output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!((code, lines.len()), (2, 3));
    let expected = json!({
        "kind": "clash",
        "message": "`der Hund` and `bellen` clash in AGR.NUM: sg against pl",
        "feature": "AGR.NUM",
        "values": ["sg", "pl"],
        "words": [
            {"text": "der Hund", "start": 0, "end": 8, "label": "AGR.NUM=sg"},
            {"text": "bellen", "start": 9, "end": 15, "label": "AGR.NUM=pl"},
        ],
        "statements": [{"file": CASES, "line": 2, "label": "this rule gives both the same AGR.NUM"}],
        "notes": [],
    });
    assert_eq!(lines[0]["misses"][0]["causes"], json!([expected]));
    assert_eq!(lines[0]["misses"][0]["mend"], "der Hund bellt");
    assert_eq!(
        (&lines[1]["version"], &lines[1]["accepted"]),
        (&json!(1), &Value::Null)
    );
    assert_eq!(lines[2]["unknown_words"], json!(["<b>\"\\"]));
}
