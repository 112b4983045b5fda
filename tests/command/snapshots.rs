//! `gpsg snapshot`.

use crate::Folder;

const SNAPSHOT: [&str; 3] = ["snapshot", "grammar.gpsg", "grammar.suite"];
const ACCEPT: [&str; 4] = ["snapshot", "grammar.gpsg", "grammar.suite", "--accept"];

#[test]
fn changes_are_reported_until_they_are_accepted() {
    let folder = Folder::starter();
    folder
        .run(&SNAPSHOT)
        .prints(0, "recorded 6 sentences in grammar.snapshot\n");
    // Moving rules to other lines changes no analysis.
    folder.edit("grammar.gpsg", "start S.", "\n\nstart S.");
    folder.run(&SNAPSHOT).prints(0, "6 unchanged\n");
    let recorded = folder.read("grammar.snapshot");
    folder.edit("grammar.gpsg", "V[tr, +head], NP.", "V[tr, +head], (NP).");
    folder.edit("grammar.gpsg", "noun(\"children\")", "noun");
    folder.edit("grammar.gpsg", "rule intransitive:", "rule alone:");
    folder.edit("grammar.suite", "*a dogs sleep", "*dog");
    let report = folder.run(&SNAPSHOT).says(1, "--accept").out;
    assert_eq!(folder.read("grammar.snapshot"), recorded);
    insta::with_settings!({ snapshot_path => "../../snapshots/command", prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("snapshot_changes", report);
    });
    folder.run(&ACCEPT).prints(0, &report);
    folder.run(&SNAPSHOT).prints(0, "6 unchanged\n");
}

#[test]
fn a_file_of_version_1_is_read() {
    let folder = Folder::starter();
    let file = "gpsg snapshot 1\n\n> the dog sleeps\n= 1\n* S[sg] (clause)\n    NP[+agr, sg] (noun-phrase)\n      Det[+agr, sg] \"the\"
      N[+agr, sg] \"dog\"\n    VP[+agr, sg] (intransitive)\n      V[sg, intr] \"sleeps\" from \"sleep\"\n\n> dog\n= 0\n";
    folder.write("grammar.suite", "the dog sleeps\ndog\nthe dog sleeps");
    folder.write("grammar.snapshot", file.replace('\n', " \r\n"));
    folder.run(&SNAPSHOT).prints(0, "2 unchanged\n");
}

#[test]
fn translations_are_recorded_too() {
    let folder = Folder::starter();
    folder.write("two.suite", "a dog sleeps\ndog");
    folder
        .run(&["snapshot", "program.toml", "two.suite"])
        .says(0, "");
    assert_eq!(
        folder.read("two.snapshot"),
        "gpsg snapshot 1\n\n> a dog sleeps\n= 1\n* some dogs sleep\n\n> dog\n= 0\n"
    );
}

#[test]
fn nothing_is_lost() {
    let folder = Folder::starter();
    folder
        .run(&[
            "snapshot",
            "grammar.gpsg",
            "grammar.suite",
            "--accept",
            "--file",
            "grammar.gpsg",
        ])
        .says(2, "not a snapshot");
    folder
        .run(&[&SNAPSHOT[..], &["--max", "0"]].concat())
        .says(0, "only the count, 1, is recorded");
    let recorded = folder.read("grammar.snapshot");
    folder
        .run(&[&ACCEPT[..], &["--limit-sentence-length", "3"]].concat())
        .says(2, "left as it is");
    assert_eq!(folder.read("grammar.snapshot"), recorded);
    folder.write("grammar.snapshot", recorded + "<<<<<<< HEAD\n");
    folder.run(&ACCEPT).says(2, "expected `> sentence`");
}
