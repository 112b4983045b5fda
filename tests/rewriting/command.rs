//! `gpsg rewrite` and `gpsg check`, as a user runs them.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Run {
    code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn expect(self, code: i32) -> (String, String) {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        (self.out, self.err)
    }
}

fn gpsg_in(folder: &Path, arguments: &[&str]) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_gpsg"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: output.status.code(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn gpsg(arguments: &[&str]) -> Run {
    gpsg_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments)
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

const SYSTEM: &str = "programs/examples/schwimmen.trs";
const AMBIGUOUS: &str = r#"de:np("Treiber")"#;

#[test]
fn counts_and_shows_the_first_results() {
    assert_eq!(
        gpsg(&["rewrite", SYSTEM, AMBIGUOUS, "--count"]).expect(0).0,
        "2\n"
    );
    let (out, err) = gpsg(&["rewrite", SYSTEM, AMBIGUOUS, "--max", "1"]).expect(0);
    assert_eq!(
        (out.as_str(), err.as_str()),
        ("en:np[anim=+](\"drover\")\n", "1 of 2 results shown\n")
    );
    assert_eq!(
        gpsg(&["rewrite", SYSTEM, "de:x", "--count"]).expect(1).0,
        "0\n"
    );
}

#[test]
fn json_has_results_derivations_and_reasons() {
    let run = |arguments: &[&str], code| -> Value {
        serde_json::from_str(
            &gpsg(&[&["rewrite", SYSTEM, "--format", "json"], arguments].concat())
                .expect(code)
                .0,
        )
        .unwrap()
    };
    let it = r#"en:np("it")"#;
    let result = json!({ "term": it, "derivation": [{ "rule": "it", "path": [], "term": it }] });
    let term = r#"de:np("es")"#;
    assert_eq!(
        run(&[term, "--trace"], 0),
        json!({ "version": 1, "term": term, "count": "1", "results": [result] })
    );
    assert_eq!(
        run(&[AMBIGUOUS, "--count"], 0),
        json!({ "version": 1, "term": AMBIGUOUS, "count": "2" })
    );
    assert_eq!(run(&["de:x"], 1)["reason"], "no rule rewrites de:x");
}

#[test]
fn one_file_of_word_pairs_serves_both_directions() {
    let folder = folder(&[
        (
            "de-en.trs",
            r#"from de to en. include "shared/all.trs". include "./shared/../shared/words.trs"."#,
        ),
        ("en-de.trs", r#"from en to de. include "shared/all.trs"."#),
        ("shared/all.trs", r#"include "words.trs"."#),
        (
            "shared/words.trs",
            "# Nouns\nrule de:n(\"Hof\") <=> en:n(\"yard\").\nrule dog: de:n(\"Hund\") <=> en:n(\"dog\").",
        ),
        ("yard.term", "en:n(\"yard\")\n"),
    ]);
    let out = gpsg_in(
        folder.path(),
        &["rewrite", "de-en.trs", r#"de:n("Hof")"#, "--trace"],
    )
    .expect(0)
    .0;
    assert!(
        out.starts_with("en:n(\"yard\")\n") && out.ends_with("# words.trs:2 at the root\n"),
        "{out}"
    );
    assert_eq!(
        gpsg_in(
            folder.path(),
            &["rewrite", "en-de.trs", "--file", "yard.term"]
        )
        .expect(0)
        .0,
        "de:n(\"Hof\")\n"
    );
    assert!(
        gpsg_in(folder.path(), &["check", "de-en.trs"])
            .expect(0)
            .0
            .starts_with("from de to en: 2 rules")
    );
}

#[test]
fn bad_includes_are_named() {
    let folder = folder(&[
        ("a.trs", r#"from de to en. include "b.trs"."#),
        ("b.trs", r#"include "a.trs". include "c.trs"."#),
    ]);
    let err = gpsg_in(folder.path(), &["check", "a.trs"]).expect(1).1;
    assert!(
        err.contains("includes itself: a.trs includes b.trs includes a.trs")
            && err.contains("cannot read c.trs"),
        "{err}"
    );
    gpsg_in(folder.path(), &["rewrite", "a.trs", "de:x"]).expect(2);
}

#[test]
fn check_shows_cycles_chains_and_alternatives() {
    let rules = r#"from de to en.
        rule any:    de:?c(?xs...) => en:?c(?xs...).
        rule verb:   de:v(?w) => en:v(?w).
        rule swim:   de:v("schwimmen") => en:v("swim").
        rule first:  de:p("a", ?y) => en:first(?y).
        rule second: de:p(?x, "b") => en:second(?x).
        rule cons:   de:list(?x, en:list(?xs...)) => en:list(?x, ?xs...).
        rule typo:   de:q(de:r) => de:s(eng:t)."#;
    let folder = folder(&[("rules.trs", rules)]);
    let (out, err) = gpsg_in(folder.path(), &["check", "rules.trs"]).expect(0);
    crate::snapshot("check", &format!("{rules}\n\n{err}\n{out}"));
}

#[test]
fn a_limit_is_exit_2_with_its_name_and_no_answer() {
    let deep = |depth| {
        format!(
            "{}de:np(\"es\"){}",
            "de:clause(".repeat(depth),
            ")".repeat(depth)
        )
    };
    let wide = format!("de:clause({})", [AMBIGUOUS; 40].join(", "));
    let folder = folder(&[
        ("deep.term", &deep(100_000)),
        (
            "runs.trs",
            "from de to en. rule de:clause(?a..., ?b..., ?c...) => en:x.",
        ),
    ]);
    let file = |name| folder.path().join(name).display().to_string();
    let cases: [(&[&str], &str); 4] = [
        (&[SYSTEM, "--file", &file("deep.term")], "nesting limit"),
        (
            &[SYSTEM, &wide, "--limit-rewrite-size", "200"],
            "rewrite-size limit",
        ),
        (
            &[&file("runs.trs"), &wide, "--limit-steps", "100"],
            "steps limit",
        ),
        (&[SYSTEM, &wide, "--timeout", "0.000001"], "timeout"),
    ];
    for (arguments, name) in cases {
        let (out, err) = gpsg(&[&["rewrite", "--count"], arguments].concat()).expect(2);
        assert!(out.is_empty() && err.contains(name), "{name}: {err}");
    }
    assert_eq!(
        gpsg(&[
            "rewrite",
            SYSTEM,
            &deep(1000),
            "--count",
            "--limit-nesting",
            "1001"
        ])
        .expect(0)
        .0,
        "1\n"
    );
}
