//! Work that explodes ends with the error of a limit, in whichever phase it does.

use crate::Folder;

/// Each level has two of the next, and the last is empty: one tree of 2^depth nodes.
fn doubling(depth: usize, alternative: &str) -> String {
    let rules = (0..depth).map(|n| format!("A{n} -> A{0} A{0} {alternative}\n", n + 1));
    format!("S -> A0 'a'\n{}A{depth} ->\n", rules.collect::<String>())
}

#[test]
fn a_count_too_long_to_hold_is_a_limit() {
    let folder = Folder::new();
    folder.write("g.cfg", doubling(40, "|"));
    folder.write("s.suite", "a");
    for [command, input] in [
        ["parse", "a"],
        ["explain", "a"],
        ["compare", "a"],
        ["test", "s.suite"],
    ] {
        folder
            .run(&[command, "g.cfg", input, "--limit-steps", "20000"])
            .says(2, "too many digits");
    }
    folder.write("g.cfg", doubling(4, "|"));
    folder
        .run(&["parse", "g.cfg", "a", "--count"])
        .prints(0, "677: a\n");
}

#[test]
fn long_counts_are_exact() {
    let folder = Folder::new();
    folder.write(
        "g.cfg",
        "S -> S A | A\nA -> 'a' | B | C | D | E | F | G | H | I | J\n".to_owned()
            + &"BCDEFGHIJ"
                .chars()
                .map(|name| format!("{name} -> 'a'\n"))
                .collect::<String>(),
    );
    let sentence = ["a"; 400].join(" ");
    folder
        .run(&["parse", "g.cfg", "--count", &sentence])
        .prints(0, &format!("1{}: {sentence}\n", "0".repeat(400)));
}

#[test]
fn a_tree_too_large_to_hold_is_a_limit() {
    let folder = Folder::new();
    folder.write("g.cfg", doubling(40, ""));
    folder
        .run(&["parse", "g.cfg", "a", "--count"])
        .prints(0, "1: a\n");
    for format in ["tree", "bracket", "json", "svg"] {
        folder
            .run(&[
                "parse",
                "g.cfg",
                "a",
                "-f",
                format,
                "--limit-chart-size",
                "100000",
            ])
            .says(2, "too many nodes");
    }
    folder
        .run(&["explain", "g.cfg", "a a", "--limit-chart-size", "100000"])
        .says(2, "too many nodes");
    folder
        .run(&["parse", "g.cfg", "a", "--timeout", "0.05"])
        .says(2, "timeout");
}

#[test]
fn the_timeout_holds_in_the_metarule_closure() {
    let folder = Folder::new();
    let mut grammar = "category S, A. start S. rule S -> A, A. word \"a\": A.\n".to_owned();
    for n in 0..17 {
        grammar += &format!("feature F{n}: bool. metarule S[-F{n}] -> W => S[+F{n}] -> W.\n");
    }
    folder.write("g.gpsg", grammar);
    for command in ["check", "expand", "relations", "generate"] {
        folder
            .run(&[command, "g.gpsg", "--timeout", "0.05"])
            .says(2, "timeout");
    }
    for command in ["parse", "explain", "compare"] {
        folder
            .run(&[command, "g.gpsg", "a a", "--timeout", "0.05"])
            .says(2, "timeout");
    }
}

#[test]
fn a_long_sentence_is_not_blamed_on_a_sound_rule() {
    let folder = Folder::new();
    let long = "a ".repeat(300);
    folder.write(
        "g.fcfg",
        "% start S\nS[N=[M=?n]] -> S[N=?n] 'a'\nS[N=0] -> 'a'",
    );
    let said = folder
        .run(&["parse", "g.fcfg", &long])
        .says(2, "the rules are sound");
    assert!(!said.err.contains("grow"), "{said:?}");
    folder
        .run(&[
            "parse",
            "g.fcfg",
            "--count",
            &long,
            "--limit-nesting",
            "400",
        ])
        .says(0, "");

    folder.write(
        "g.fcfg",
        "% start S\nS[N=[M=?n]] -> T[N=?n] E\nT[N=?n] -> S[N=?n]\nE ->\nS[N=0] -> 'a'",
    );
    folder
        .run(&["parse", "g.fcfg", "a"])
        .says(2, "keep growing");
}
