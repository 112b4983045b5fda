//! Streams, exit codes and limits.

use std::io::{BufRead, BufReader, Write};

use serde_json::Value;

use crate::Folder;

#[test]
fn counts_are_a_suite_and_a_bad_sentence_stops_nothing() {
    let folder = Folder::new();
    let counted = folder.pipe(
        &["parse", "tiny", "--count"],
        "she sleeps\n\n  the  dgo sleeps\nshe sleep\nshe sees him",
    );
    let counted = counted
        .prints(
            1,
            "1: she sleeps\n0: the dgo sleeps\n0: she sleep\n1: she sees him\n",
        )
        .says(1, "unknown word `dgo`");
    folder.write("all.suite", counted.out);
    folder
        .run(&["test", "tiny", "all.suite"])
        .prints(0, "4 passed, 0 failed\n");
    folder.edit("all.suite", "0: she sleep\n", "she sleep\n");
    folder.run(&["test", "tiny", "all.suite"]).prints(
        1,
        "all.suite:3: expected at least 1, found 0: she sleep\n3 passed, 1 failed\n",
    );
}

#[test]
fn threads_change_no_byte() {
    let folder = Folder::new();
    let sentences: String = (0..300)
        .map(|n| {
            format!(
                "she sees the {}{}\n",
                ["dog", "dgo"][n % 7 / 6],
                " in a garden".repeat(n % 4)
            )
        })
        .collect();
    let [one, four] = ["1", "4"]
        .map(|jobs| folder.pipe(&["parse", "tiny", "--max", "2", "--jobs", jobs], &sentences));
    assert_eq!(one.out.matches("analys").count(), 300);
    assert!(one == four);
}

#[test]
fn each_answer_comes_before_the_next_line_is_given() {
    for jobs in ["1", "2"] {
        let mut child = Folder::new().spawn(&["parse", "tiny", "--count", "--jobs", jobs]);
        let (mut stdin, mut lines) = (
            child.stdin.take().unwrap(),
            BufReader::new(child.stdout.take().unwrap()).lines(),
        );
        for sentence in ["she sleeps", "he sleeps"] {
            writeln!(stdin, "{sentence}").unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), format!("1: {sentence}"));
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_listing_quietly() {
    let folder = Folder::new();
    folder.write("a.cfg", "S -> S S | 'a'");
    let sentence = "a ".repeat(30);
    for jobs in ["1", "2"] {
        let mut child = folder.spawn(&[
            "parse", "a.cfg", "--max", "all", "--jobs", jobs, &sentence, &sentence,
        ]);
        assert!(
            BufReader::new(child.stdout.take().unwrap())
                .lines()
                .nth(5)
                .is_some()
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn a_failed_suite_fails_also_if_nobody_reads_why() {
    let folder = Folder::new();
    folder.write("wrong.suite", "*she sleeps\n".repeat(5000));
    let mut child = folder.spawn(&["test", "tiny", "wrong.suite"]);
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn unusable_input_is_exit_2_but_an_answer_for_check() {
    let folder = Folder::new();
    folder.write("broken.gpsg", "category S. start T.");
    folder
        .run(&["parse", "broken.gpsg", "a"])
        .says(2, "unknown category `T`");
    folder
        .run(&["check", "broken.gpsg"])
        .says(1, "unknown category `T`");
    folder
        .run(&["check", "missing.gpsg"])
        .says(2, "cannot read missing.gpsg");
    folder
        .run(&["parse", "germna", "a"])
        .says(2, "did you mean `german`?");
    folder
        .run(&["parse", "de-en", "a"])
        .says(2, "the bundled `de-en` is a program");
    folder.write("system.txt", "from a to b.");
    folder
        .run(&["rewrite", "broken.gpsg", "a:b"])
        .says(2, "is a grammar, not a rewrite system");
    folder
        .run(&["parse", "system.txt", "a"])
        .says(2, "is a rewrite system, not a grammar");
    folder
        .run(&["parse", "tiny", "--show", "NUN", "a"])
        .says(2, "did you mean `NUM`?");
    folder.pipe(&["parse", "tiny"], "\n \n").prints(0, "");
    folder
        .run(&["parse", "tiny", "--count", ""])
        .prints(1, "0: \n");
}

#[test]
fn a_limit_is_named_and_the_batch_goes_on() {
    let folder = Folder::new();
    folder.write("a.cfg", "S -> S S | 'a'");
    let long = "a ".repeat(200);
    let cases = [
        (
            "--limit-sentence-length",
            "50",
            "sentence-length limit of 50",
        ),
        ("--limit-chart-size", "1000", "chart-size limit of 1000"),
        ("--timeout", "0.02", "timeout"),
    ];
    for (flag, value, name) in cases {
        for engine in ["datalog", "procedural"] {
            let output = folder
                .run(&[
                    "parse", "a.cfg", "--count", "--engine", engine, flag, value, &long, "b",
                ])
                .says(2, name);
            assert_eq!(
                output.out,
                format!("# not counted: {}\n0: b\n", long.trim())
            );
        }
    }
    folder
        .run(&["parse", "a.cfg", "--limit-file-size", "5", "a"])
        .says(2, "file-size limit of 5");
    folder
        .pipe(
            &["parse", "a.cfg", "-c", "--limit-file-size", "20"],
            format!("{long}\na"),
        )
        .says(2, "line is too long")
        .prints(2, "1: a\n");
}

#[test]
fn the_timeout_ends_a_listing() {
    let folder = Folder::new();
    folder.write("a.cfg", "S -> S S | 'a'");
    folder
        .run(&[
            "parse",
            "a.cfg",
            "--max",
            "all",
            "--timeout",
            "0.2",
            &"a ".repeat(25),
        ])
        .says(2, "timeout");
    folder.write("ab.trs", "from a to b. rule a:n => b:x. rule a:n => b:y.");
    folder
        .run(&[
            "rewrite",
            "ab.trs",
            "--timeout",
            "0.2",
            &format!("b:all({})", ["a:n"; 40].join(", ")),
        ])
        .says(2, "timeout");
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_comes_before_the_memory_ends() {
    let folder = Folder::new();
    folder.write("a.cfg", "S -> S S | 'a'");
    let script = format!(
        "ulimit -v 400000; '{}' parse a.cfg --count '{}'",
        env!("CARGO_BIN_EXE_gpsg"),
        "a ".repeat(2000)
    );
    let output = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("chart-size")
    );
}

#[test]
fn a_shortened_listing_says_so() {
    let sentence = "she sees the dog with a telescope";
    let output = Folder::new()
        .run(&[
            "parse", "tiny", "--format", "bracket", "--max", "1", sentence,
        ])
        .says(0, "1 of 2 analyses shown");
    assert_eq!(output.out.lines().count(), 1);
}

#[test]
fn json_is_one_object_a_line_and_words_stay_text() {
    let folder = Folder::new();
    folder.write(
        "odd.cfg",
        r#"S -> '"' W '\' | S S
        W -> '<b>&(]'"#,
    );
    let output = folder.run(&[
        "parse",
        "odd.cfg",
        "--format",
        "json",
        "--limit-sentence-length",
        "3",
        r#"" <b>&(] \"#,
        "what",
        "a b c d",
    ]);
    let objects: Vec<Value> = output
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let words: Vec<&str> = objects[0]["trees"][0]["children"]
        .as_array()
        .unwrap()
        .iter()
        .map(|leaf| leaf["word"].as_str().unwrap())
        .collect();
    assert_eq!(
        (&objects[0]["version"], &objects[0]["count"], words),
        (&1.into(), &"1".into(), vec!["\"", "<b>&(]", "\\"])
    );
    assert_eq!(
        (&objects[1]["count"], &objects[1]["unknown_words"][0]),
        (&"0".into(), &"what".into())
    );
    assert!(
        objects[2]["count"].is_null()
            && objects[2]["errors"][0]
                .as_str()
                .unwrap()
                .contains("sentence-length")
    );
}

#[test]
fn coverage_lists_what_the_suite_never_uses() {
    let folder = Folder::starter();
    folder.write("short.suite", "the dog sleeps\n*the dog sees");
    let wanted =
        "grammar.gpsg:13: unused rule transitive\n3 of 4 rules are used\n2 passed, 0 failed\n";
    folder
        .run(&["test", "grammar.gpsg", "short.suite", "--coverage"])
        .prints(0, wanted);
}

#[test]
fn relations_list_the_grammar_and_the_parser() {
    let listing = Folder::starter().run(&["relations", "grammar.gpsg"]).out;
    insta::with_settings!({ snapshot_path => "../../snapshots/command", prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("relations", listing);
    });
}

#[test]
fn every_command_has_an_example_and_completions() {
    let folder = Folder::new();
    let (help, script) = (
        folder.run(&["--help"]).out,
        folder.run(&["completions", "bash"]).out,
    );
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|&command| command != "help").collect();
    assert!(commands.len() >= 14);
    for command in commands {
        assert!(
            folder
                .run(&[command, "--help"])
                .out
                .contains(&format!("\n  gpsg {command} ")),
            "{command}"
        );
        assert!(script.contains(command));
    }
}
