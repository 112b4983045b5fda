//! `gpsg repl`, through a pipe.

use std::io::{BufRead, BufReader, Write};

use crate::Folder;

#[test]
fn a_failure_is_explained_at_once() {
    let output = Folder::starter().pipe(
        &["repl", "grammar.gpsg"],
        "the dog sleeps\na dogs sleep\n:mx\n:quit\nthe cat sleeps\n",
    );
    let out = output.says(0, "did you mean `:max`?").out;
    assert!(
        out.starts_with("1 analysis\nS[sg]") && out.contains("NUM") && !out.contains("\"cat\""),
        "{out}"
    );
}

#[test]
fn edits_count_from_the_next_line_on() {
    let folder = Folder::starter();
    let mut child = folder.spawn(&["repl", "program.toml"]);
    let (mut stdin, mut lines) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()).lines(),
    );
    let mut ask = || {
        writeln!(stdin, "a child sleeps")
            .map(|()| lines.next().unwrap().unwrap())
            .unwrap()
    };
    assert_eq!(ask(), "some children sleep");
    folder.edit("grammar.gpsg", "children", "kids");
    assert_eq!(ask(), "some kids sleep");
    folder.edit("plural.trs", "=>", "=");
    assert_eq!(ask(), "some kids sleep");
    drop(stdin);
    let remarks = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(
        remarks.contains("reloaded program.toml") && remarks.contains("plural.trs:3"),
        "{remarks}"
    );
}
