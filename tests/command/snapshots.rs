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

fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path()).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

const SMALL: [&str; 4] = ["snapshot", "g.cfg", "s.suite", "--accept"];

fn small() -> Folder {
    let folder = Folder::new();
    folder.write("g.cfg", "S -> 'a' | 'b' | 'd'");
    folder.write("s.suite", "a\nb\nd");
    folder
}

#[test]
fn comments_stay_with_their_sentences() {
    let folder = small();
    folder.write("g.cfg", "S -> W\nW -> 'a' | 'b' | 'd'");
    let old = "# top\ngpsg snapshot 1\n# below the header\n\n# on a\n> a\n= 1\n* S\n# in a\n    W \"a\"\n# after a\n\n\
               > b\n= 1\n* X\n# in b\n    W \"b\"\n\n# on c\n> c\n= 0\n\n> d\n= 0\n\n# the end\n";
    folder.write("s.snapshot", old);
    folder.run(&SMALL).says(0, "is updated");
    let new = "# top\ngpsg snapshot 1\n# below the header\n\n# on a\n> a\n= 1\n* S\n# in a\n    W \"a\"\n# after a\n\n\
               > b\n= 1\n# in b\n* S\n    W \"b\"\n\n# on c\n> d\n= 1\n* S\n    W \"d\"\n\n# the end\n";
    assert_eq!(folder.read("s.snapshot"), new);
    assert_eq!(names(&folder), ["g.cfg", "s.snapshot", "s.suite"]);
}

#[test]
fn a_file_that_is_read_only_or_no_snapshot_is_left_alone() {
    let folder = small();
    folder.write("s.snapshot", "# My notes\n");
    folder.run(&SMALL).says(2, "not a snapshot");
    assert_eq!(folder.read("s.snapshot"), "# My notes\n");
    folder
        .run(&[&SMALL[..], &["--file", "."]].concat())
        .says(2, "not a snapshot");

    folder.write("s.snapshot", "gpsg snapshot 1\n");
    let path = folder.path().join("s.snapshot");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    folder.run(&SMALL).says(2, "read-only");
    assert_eq!(folder.read("s.snapshot"), "gpsg snapshot 1\n");
    assert_eq!(names(&folder), ["g.cfg", "s.snapshot", "s.suite"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_even_before_its_target_is_there() {
    let folder = small();
    let link = folder.path().join("s.snapshot");
    std::os::unix::fs::symlink("target", &link).unwrap();
    for suite in ["a", "b"] {
        folder.write("s.suite", suite);
        folder.run(&SMALL).says(0, "");
        assert!(link.is_symlink() && folder.read("target").contains(&format!("> {suite}")));
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_nothing_behind() {
    let folder = small();
    folder.write("s.snapshot", "gpsg snapshot 1\n");
    for arguments in [&SMALL[..], &["new", "deep/down"]] {
        let mut shell = std::process::Command::new("sh");
        shell.args([
            "-c",
            "ulimit -f 0; exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_gpsg"),
        ]);
        let output = shell
            .args(arguments)
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{output:?}");
        assert_eq!(folder.read("s.snapshot"), "gpsg snapshot 1\n");
        assert_eq!(names(&folder), ["g.cfg", "s.snapshot", "s.suite"]);
    }
}

#[test]
fn a_quoted_word_of_a_term_keeps_its_spaces() {
    let folder = Folder::new();
    folder.write("s.trs", "from a to b. rule a:n(?x) => b:n(?x).");
    folder.write("p.toml", "[[stage]]\nname = \"b\"\nrewrite = \"s.trs\"");
    folder.write("s.suite", "a:n(\"x  y\")\na:n(  \"x y\")");
    let snapshot = ["snapshot", "p.toml", "s.suite"];
    folder.run(&snapshot).says(0, "");
    assert!(
        folder
            .read("s.snapshot")
            .contains("> a:n(\"x  y\")\n= 1\n* b:n(\"x  y\")\n")
    );
    folder.run(&snapshot).prints(0, "2 unchanged\n");
}

#[test]
fn a_snapshot_too_large_to_read_again_is_not_written() {
    let folder = Folder::new();
    folder.write("g.cfg", "S -> S 'a' | 'a'");
    let limited = ["snapshot", "g.cfg", "s.suite", "--limit-file-size", "20000"];
    folder.write("s.suite", "a ".repeat(500));
    folder.run(&limited).says(2, "the trees are too large");
    folder.write(
        "s.suite",
        (1..50)
            .map(|words| "a ".repeat(words) + "\n")
            .collect::<String>(),
    );
    folder.run(&limited).says(2, "the snapshot is too large");
    assert_eq!(names(&folder), ["g.cfg", "s.suite"]);
}
