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

#[test]
fn lines_are_decoded_as_for_any_command() {
    let folder = Folder::new();
    folder.write("g.cfg", "S -> 'schläft'");
    let output = folder.pipe(
        &["repl", "g.cfg"],
        b"schl\xe4ft\r\nnot \0 text at all, but for a long line of it\nschl\xc3\xa4ft",
    );
    assert_eq!(output.code, 0);
    assert_eq!(output.out.matches("1 analysis").count(), 2, "{output:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_cancels_the_sentence_and_not_the_session() {
    let folder = Folder::new();
    folder.write("g.cfg", "S -> S S | 'a'");
    let mut child = folder.spawn(&["repl", "g.cfg", "--max", "all"]);
    let mut stdin = child.stdin.take().unwrap();
    writeln!(stdin, "{}\na a a", "a ".repeat(30)).unwrap();
    drop(stdin);
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    // The listing of these has begun, and would never end.
    assert_eq!(lines.next().unwrap(), "1002242216651368 analyses");
    let kill = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    assert!(lines.any(|line| line == "2 analyses"));
    assert!(lines.count() > 0);
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("cancelled")
    );
}
