//! `gpsg run`, `gpsg new`, and `gpsg check` on programs.

use serde_json::Value;

use crate::Folder;

#[test]
fn the_starter_works_and_is_never_overwritten() {
    let folder = Folder::starter();
    folder
        .run(&["test", "grammar.gpsg", "grammar.suite"])
        .prints(0, "6 passed, 0 failed\n");
    assert_eq!(folder.run(&["check", "program.toml"]).says(0, "").err, "");
    folder
        .run(&[
            "run",
            "program.toml",
            "the child sees a cat",
            "a dog sleeps",
        ])
        .prints(0, "the children see some cats\n\nsome dogs sleep\n");
    folder.write("grammar.gpsg", "mine");
    folder.run(&["new", "."]).says(2, "exists already");
    assert_eq!(folder.read("grammar.gpsg"), "mine");
}

#[test]
fn a_failure_names_its_stage_and_the_batch_goes_on() {
    let folder = Folder::starter();
    folder.edit("plural.trs", "given:?name(?children...) => plural:?name(?children...).", "given:?name(?xs...) => plural:?name(?xs...) where ?name != V.\nrule given:V(\"sleep\") => plural:V(\"sleep\").\nrule given:V(\"like\") => plural:V(\"love\").");
    let output = folder.pipe(
        &["run", "program.toml", "--max", "1"],
        "a cow sleeps\na dog sleep\na dog sees a cat\na dog likes a cat\na dog sleeps",
    );
    let causes = [
        "stage `syntax`: unknown word `cow`",
        "stage `syntax`: no analysis",
        "stage `plural`: ",
        "\"see\"",
        "stage `text`: ",
        "love",
    ];
    causes.into_iter().fold(
        output.prints(1, "\n\n\n\nsome dogs sleep\n"),
        |output, cause| output.says(1, cause),
    );
}

#[test]
fn until_and_trace_show_the_levels() {
    let folder = Folder::starter();
    let term = r#"plural:S(plural:NP[NUM=pl](plural:Det("a"), plural:N("dog")), plural:VP(plural:V("sleep")))"#;
    folder
        .run(&["run", "program.toml", "--until", "plural", "a dog sleeps"])
        .prints(0, &format!("{term}\n"));
    folder
        .run(&["run", "program.toml", "--until", "plurl", "a"])
        .says(2, "did you mean `plural`?");
    let json: Value = serde_json::from_str(
        &folder
            .run(&[
                "run",
                "program.toml",
                "--trace",
                "--format",
                "json",
                "a dog sleeps",
            ])
            .out,
    )
    .unwrap();
    assert_eq!(
        (&json["results"][0], &json["levels"][1]["items"][0]["text"]),
        (&"some dogs sleep".into(), &term.into())
    );
    assert!(
        json["levels"][1]["items"][0]["rules"]
            .as_array()
            .unwrap()
            .contains(&"noun-phrase".into())
    );
    // The rest of the program takes up where that stopped.
    folder.write(
        "rest.toml",
        "[[stage]]\nname = 'text'\ngenerate = 'grammar.gpsg'",
    );
    folder
        .run(&["run", "rest.toml", term])
        .prints(0, "some dogs sleep\n");
}

#[test]
fn stages_that_do_not_fit_are_refused() {
    let folder = Folder::starter();
    folder.write(
        "ab.trs",
        "from a to b. feature b:f = x, y. category b:n[f]. rule a:n => b:n.",
    );
    folder.write(
        "bc.trs",
        "from b to c. feature b:f = x. category b:n[f]. rule b:n => c:n.",
    );
    let cases = [
        (
            "rewrite = 'plural.trs'",
            "rewrite = 'ab.trs'",
            "gives the level plural, and the next takes a",
        ),
        (
            "rewrite = 'ab.trs'",
            "rewrite = 'bc.trs'",
            "`y` is not a value",
        ),
        (
            "parse = 'tiny'",
            "parse = 'tiny'",
            "the next takes sentences",
        ),
        (
            "parse = 'tiny'",
            "rewrite = 'missing.trs'",
            "cannot read missing.trs",
        ),
        (
            "parse = 'tiny'",
            "rewrite = 'ab.trs'\ngenerate = 'tiny'",
            "exactly one of",
        ),
        (
            "parse = 'tiny'",
            "rewrite = 'ab.trs'\n[[stage]]\nname = 'a b'",
            "only letters",
        ),
        (
            "parse = 'tiny'",
            "rewirte = 'ab.trs'",
            "unknown field `rewirte`",
        ),
    ];
    for (first, second, cause) in cases {
        folder.write(
            "p.toml",
            format!("[[stage]]\nname = 'one'\n{first}\n[[stage]]\nname = 'two'\n{second}"),
        );
        folder.run(&["check", "p.toml"]).says(1, cause);
        folder.run(&["run", "p.toml", "a"]).says(2, cause);
    }
}

#[test]
fn check_warns_of_names_that_the_grammar_lacks() {
    let folder = Folder::starter();
    folder.edit("plural.trs", "given:NP(", "given:NP[rule=nounphrase](");
    folder.edit("plural.trs", "NUM=pl", "NUM=plural");
    folder
        .run(&["check", "program.toml"])
        .says(0, "did you mean `noun-phrase`?")
        .says(0, "no NUM value `plural`");
}

#[test]
fn too_many_analyses_are_a_limit() {
    let folder = Folder::new();
    folder.write("a.cfg", "S -> S S | 'a'");
    folder.write("p.toml", "[[stage]]\nname = 'syntax'\nparse = 'a.cfg'");
    folder
        .run(&["run", "p.toml", &"a ".repeat(30)])
        .says(2, "rewrite-size")
        .prints(2, "");
}
