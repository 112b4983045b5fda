//! What people read is safe to show, and has no names of our own making.

use crate::Folder;

#[test]
fn control_characters_of_a_sentence_are_shown_as_signs() {
    let folder = Folder::starter();
    let sentence = "the \x1b]0;title\x07dog \u{9b}2J sleeps\x08\x7f";
    folder.write("s.suite", sentence);
    folder.write("s.snapshot", "gpsg snapshot 1");
    for arguments in [
        &["parse", "grammar.gpsg"][..],
        &["parse", "grammar.gpsg", "--count"],
        &[
            "parse",
            "grammar.gpsg",
            "--count",
            "--limit-sentence-length",
            "1",
        ],
        &["parse", "grammar.gpsg", "--format", "bracket"],
        &["explain", "grammar.gpsg"],
        &["compare", "grammar.gpsg"],
        &["repl", "grammar.gpsg"],
        &["run", "program.toml", "--trace"],
        &["test", "grammar.gpsg", "s.suite"],
        &["snapshot", "grammar.gpsg", "s.suite"],
    ] {
        let output = folder.pipe(arguments, sentence);
        let said = output.out + &output.err;
        assert!(said.contains("␛]0;title␇dog"), "{arguments:?}: {said}");
        assert!(
            !said.contains(|c: char| c.is_control() && c != '\n'),
            "{arguments:?}: {said:?}"
        );
    }
}

#[test]
fn explain_numbers_no_variables() {
    let folder = Folder::new();
    let features: Vec<String> = (0..30).map(|n| format!("F{n}=?x{n}")).collect();
    let all = features.join(", ");
    folder.write(
        "g.fcfg",
        format!(
            "% start S\nS[{all}] -> A[{all}] | A[{all}, G=?g]\nA[{all}, H=1] -> 'a'\nA[H=2] -> 'a'"
        ),
    );
    let output = folder.run(&["explain", "g.fcfg", "a"]).says(0, "");
    assert!(
        output.out.contains("S[F0=?") && !output.out.contains("?v2"),
        "{}",
        output.out
    );
}
